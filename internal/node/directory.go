package node

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/route"
)

// Directory is a configured list of node names. A nil Directory is empty.
type Directory struct {
	ids   map[string]gmpls.NodeID
	names map[gmpls.NodeID]string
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
	directory *Directory
	ted       *ted.Database
	finder    *route.Finder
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

func (n network) FindRoute(request route.Request) (route.Route, error) { return n.finder.Find(request) }
