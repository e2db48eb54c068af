package report

import (
	"io"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// Network describes the nodes and links, in the order of the file.
type Network struct {
	Nodes []Node `json:"nodes"`
	Links []Link `json:"links"`
}

// Node describes a node.
type Node struct {
	Name     string   `json:"name"`
	RouterID string   `json:"router_id"`
	Lat      *float64 `json:"lat,omitempty"`
	Lon      *float64 `json:"lon,omitempty"`
}

// Link describes a link.
type Link struct {
	Name   string       `json:"name"`
	Ends   [2]string    `json:"ends"`
	KM     float64      `json:"km"`
	Metric gmpls.Metric `json:"metric"`
	Line   string       `json:"line"`
	Fibres int          `json:"fibres"`
	SRLGs  []gmpls.SRLG `json:"srlg"`
}

// Describe returns the network of a lab.
func Describe(lab *labfile.Lab) Network {
	network := Network{Nodes: make([]Node, len(lab.Nodes)), Links: make([]Link, len(lab.Links))}
	for i, n := range lab.Nodes {
		network.Nodes[i] = Node{Name: n.Name, RouterID: n.ID.String()}
		if n.Place != nil {
			network.Nodes[i].Lat, network.Nodes[i].Lon = &n.Place.Lat, &n.Place.Lon
		}
	}
	for i, l := range lab.Links {
		network.Links[i] = Link{
			Name: l.Name, Ends: [2]string{l.Ends[0].Name, l.Ends[1].Name}, KM: l.KM, Metric: l.Metric,
			Line: l.Line.Spec().Name, Fibres: len(l.Ports), SRLGs: append([]gmpls.SRLG{}, l.SRLGs...),
		}
	}
	return network
}

// WriteJSON writes a report that has only the network.
func (n Network) WriteJSON(w io.Writer) error {
	return writeJSON(w, struct {
		Format  int     `json:"format"`
		Network Network `json:"network"`
	}{format, n})
}
