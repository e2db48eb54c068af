package topology

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// builder applies the rules of import that are the same for every format.
type builder struct {
	Network
	nodes                             map[string]int // the index of each
	nodeNames, linkNames, demandNames Names
}

func newBuilder() *builder {
	return &builder{nodes: map[string]int{}, nodeNames: Names{}, linkNames: Names{}, demandNames: Names{}}
}

func (b *builder) warn(at textfile.Position, format string, args ...any) {
	b.Warnings = append(b.Warnings, &textfile.Problem{Position: at, Cause: fmt.Sprintf(format, args...)})
}

func (b *builder) unique(at textfile.Position, kind string, names Names, name string) (string, error) {
	unique := names.Unique(name)
	if err := textfile.CheckName(unique); err != nil {
		return "", at.Errorf("%v", err)
	}
	if unique != name {
		b.warn(at, "there is already a %s %q, so this one is named %q", kind, name, unique)
	}
	return unique, nil
}

func (b *builder) addNode(node Node) (err error) {
	node.Name, err = b.unique(node.At, "node", b.nodeNames, node.Name)
	b.nodes[node.Name] = len(b.Nodes)
	b.Nodes = append(b.Nodes, node)
	return err
}

func (b *builder) checkEnds(at textfile.Position, ends [2]string) error {
	for _, end := range ends {
		if _, ok := b.nodes[end]; !ok {
			return at.Errorf("unknown node %s%s", textfile.Quote(end), suggest.Hint(end, slices.Collect(maps.Keys(b.nodes))))
		}
	}
	return nil
}

func (b *builder) addLink(at textfile.Position, ends [2]string) (err error) {
	if err := b.checkEnds(at, ends); err != nil {
		return err
	}
	if ends[0] == ends[1] {
		b.warn(at, "the link from %s to itself is dropped", ends[0])
		return nil
	}
	link := Link{Ends: ends, At: at}
	if link.Name, err = b.unique(at, "link", b.linkNames, ends[0]+"-"+ends[1]); err != nil {
		return err
	}
	if from, to := b.Nodes[b.nodes[ends[0]]].Place, b.Nodes[b.nodes[ends[1]]].Place; from != nil && to != nil {
		link.KM, link.Measured = from.KMTo(*to), true
	} else {
		b.warn(at, "link %s has the default length, since an end has no place on Earth", link.Name)
	}
	b.Links = append(b.Links, link)
	return nil
}

func (b *builder) addDemand(at textfile.Position, name string, ends [2]string) (err error) {
	if err := b.checkEnds(at, ends); err != nil {
		return err
	}
	if ends[0] == ends[1] {
		b.warn(at, "the demand from %s to itself is dropped", ends[0])
		return nil
	}
	name, err = b.unique(at, "demand", b.demandNames, name)
	b.Demands = append(b.Demands, Demand{Name: name, From: ends[0], To: ends[1], At: at})
	return err
}
