package node

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/route"
)

// Directory is a configured list of node names. A nil Directory is empty.
type Directory struct {
	ids   map[string]gmpls.NodeID
	names map[gmpls.NodeID]string
	// Links, if set, has an end of each link that goes by a name of its own.
	Links map[string]gmpls.LinkEnd
}

// NewDirectory returns a directory of the nodes. Where a node has several
// names, it is shown by the first in alphabetical order.
func NewDirectory(ids map[string]gmpls.NodeID) *Directory {
	d := &Directory{ids: ids, names: make(map[gmpls.NodeID]string, len(ids))}
	for name, id := range ids {
		if other, ok := d.names[id]; !ok || name < other {
			d.names[id] = name
		}
	}
	return d
}

// network is what the service layer sees of the other nodes.
type network struct {
	self      gmpls.NodeID
	directory *Directory
	ted       *ted.Database
	*route.Finder
}

func (n network) Resolve(name string) (gmpls.NodeID, error) {
	if n.directory != nil {
		if id, ok := n.directory.ids[name]; ok {
			return id, nil
		}
	}
	if id, err := gmpls.ParseNodeID(name); err == nil {
		return id, nil
	}
	id, err := n.ted.NodeNamed(name)
	if err != nil {
		return 0, fmt.Errorf("no route: %w", err)
	}
	return id, nil
}

func (n network) Name(id gmpls.NodeID) string {
	if n.directory != nil && n.directory.names[id] != "" {
		return n.directory.names[id]
	}
	return n.ted.Name(id)
}

func (n network) FindRoute(request route.Request) (route.Route, error) { return n.Find(request) }

// ResolveLink knows a link by the directory, as Oslo#3 for the node's link with
// that ID, or as Oslo-Berlin for every link between two nodes.
func (n network) ResolveLink(name string) ([]gmpls.LinkEnd, error) {
	if n.directory != nil {
		if end, ok := n.directory.Links[name]; ok {
			return []gmpls.LinkEnd{end}, nil
		}
	}
	if i := strings.LastIndex(name, "#"); i > 0 {
		node, unknown := n.Resolve(name[:i])
		if id, err := strconv.ParseUint(name[i+1:], 10, 32); err == nil && unknown == nil {
			return []gmpls.LinkEnd{{Node: node, Link: gmpls.LinkID(id)}}, nil
		}
	}
	for i, r := range name { // A node's own name may have a hyphen.
		if r != '-' {
			continue
		}
		a, unknownA := n.Resolve(name[:i])
		if b, unknownB := n.Resolve(name[i+1:]); unknownA == nil && unknownB == nil {
			return n.LinksBetween(a, b), nil
		}
	}
	return nil, fmt.Errorf("no link is known by the name %q: name it by its ends, as in Oslo-Berlin", name)
}
