package topology

import (
	"slices"
	"strconv"
	"strings"
)

// The attributes that are read, each under the names that it goes by.
var (
	labels      = []string{"label", "name"}
	longitudes  = []string{"longitude", "lon", "long", "lng"}
	latitudes   = []string{"latitude", "lat"}
	lengthsInKM = []string{"km", "length_km", "distance_km"}
	lengths     = slices.Concat(lengthsInKM, []string{"length", "distance", "dist"})
	attributes  = slices.Concat(labels, longitudes, latitudes, lengths)
)

// onlyGraph returns the one graph of a GML or GraphML file, if it has any.
func onlyGraph(root *element) (*element, error) {
	if graphs := root.all("graph"); len(graphs) > 1 {
		return nil, graphs[1].at.Errorf("this is a second graph, and a file may have only one")
	}
	return root.first("graph"), nil
}

// readGraph reads what GML and GraphML have in common: nodes and edges with
// the attributes of the Topology Zoo.
func readGraph(graph *element, b *builder) error {
	var sites []site
	lines := map[string]int{}
	for _, node := range graph.all("node") {
		s, err := b.site(node, node.value(longitudes...), node.value(latitudes...))
		if err != nil {
			return err
		}
		if line, repeated := lines[s.id]; repeated {
			return s.At.Errorf("the node on line %d has the same id, so an edge could mean either", line)
		}
		s.Name = node.value(labels...)
		lines[s.id], sites = s.At.Line, append(sites, s)
	}
	if err := b.setNodes(sites); err != nil {
		return err
	}
	if graph.value("directed") == "1" || strings.EqualFold(graph.value("edgedefault"), "directed") {
		b.warn(graph.at, "the graph is directed, but each edge becomes a link in both directions")
	}
	return readEdges(graph.all("edge"), b)
}

func (b *builder) site(node *element, lon, lat string) (s site, err error) {
	s.id, s.At = node.value("id"), node.at
	if s.id == "" {
		return s, node.at.Errorf("this node needs an id")
	}
	s.Place, err = b.place(node.at, lon, lat)
	return s, err
}

func readEdges(edges []*element, b *builder) error {
	warned := false
	for _, edge := range edges {
		ids, err := edge.ends()
		if err != nil {
			return err
		}
		var stated length
		if text := edge.value(lengths...); text != "" {
			if stated, err = parseLength(edge.at, text); err != nil {
				return err
			}
			if _, err := strconv.ParseFloat(text, 64); err == nil && !warned && edge.value(lengthsInKM...) == "" {
				b.warn(edge.at, "lengths without a unit are taken as km")
				warned = true
			}
		}
		if err := b.addLink(edge.at, ids, stated); err != nil {
			return err
		}
	}
	return nil
}
