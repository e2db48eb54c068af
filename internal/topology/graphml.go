package topology

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// graphMLKeys are the attributes that a GraphML file declares.
type graphMLKeys struct {
	names map[string]string // by ID
	// defaults has those for "node", "edge" and "all".
	defaults map[string][]*element
}

func readGraphML(root *element, b *builder) error {
	graph, err := onlyGraph(root)
	if err != nil || graph == nil {
		return err
	}
	keys := graphMLKeys{map[string]string{}, map[string][]*element{}}
	for _, key := range root.all("key") {
		name := strings.ToLower(cmp.Or(key.value("attr.name"), key.value("id")))
		keys.names[key.value("id")] = name
		if text := key.value("default"); text != "" && slices.Contains(attributes, name) {
			owner := cmp.Or(strings.ToLower(key.value("for")), "all")
			if !slices.ContainsFunc(keys.defaults[owner], func(e *element) bool { return e.name == name }) {
				keys.defaults[owner] = append(keys.defaults[owner], &element{name: name, text: text, at: key.at})
			}
		}
	}
	for _, e := range graph.children {
		switch {
		case e.name == "hyperedge":
			return e.at.Errorf("a hyperedge cannot be a link, which has two ends")
		case e.first("graph") != nil:
			return e.at.Errorf("this %s holds a graph of its own: ungroup it", textfile.Quote(e.name))
		case e.name == "node" || e.name == "edge":
			if err := keys.resolve(e); err != nil {
				return err
			}
		}
	}
	return readGraph(graph, b)
}

// resolve gives an element its data as children with their own names, as GML
// has them. They come last, so that data called "id" does not hide the real ID.
func (k graphMLKeys) resolve(e *element) error {
	var drawn []*element
	for _, data := range e.all("data") {
		name, declared := k.names[data.value("key")]
		if !declared {
			return data.at.Errorf("the key %s is not declared", textfile.Quote(data.value("key")))
		}
		e.children = append(e.children, &element{name: name, text: data.text, at: data.at})
		// yEd keeps a node's name in its drawing.
		for _, shape := range data.children {
			if text := shape.value("nodelabel"); text != "" {
				drawn = append(drawn, &element{name: "label", text: text, at: shape.at})
			}
		}
	}
	e.children = slices.Concat(e.children, drawn, k.defaults[e.name], k.defaults["all"])
	return nil
}
