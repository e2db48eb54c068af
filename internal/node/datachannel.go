package node

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// finestSignals has the smallest signal of each kind of line. Their labels name
// the data channels of RFC 5818, so that even what was cross-connected by hand,
// and has no label, can be compared with the neighbour.
var finestSignals = []gmpls.Signal{
	{Type: gmpls.OpticalChannel, Width: 12500 * gmpls.MHz}, {Type: gmpls.OpticalChannel},
	{Type: "fibre"}, {Type: "vc-3"}, {Type: "sts-1"}, {Type: "odu0"},
}

// finest returns the smallest traffic that a line carries, or nil.
func finest(line technology.Line) technology.Traffic {
	empty := line.Advertise(technology.Unused)
	for _, signal := range finestSignals {
		forms, _ := Technologies.Traffic(signal) // One that cannot be had has no forms.
		for _, traffic := range forms {
			if _, size := traffic.Room(empty, 0); size > 0 {
				return traffic
			}
		}
	}
	return nil
}

// dataChannels answers LMP's questions about what is inside the data links.
type dataChannels struct{ node *Node }

func (c dataChannels) InUse(port gmpls.InterfaceID) (labels []gmpls.Label, known bool) {
	n, f := c.node, c.node.fibres[port]
	if f == nil || !n.inContact {
		return nil, false
	}
	taken, line := n.hardware.InUse(f.Port), f.link.Line
	if len(taken) == 0 || f.unit() == nil {
		return nil, true
	}
	for _, label := range line.Free(f.unit(), technology.Unused) {
		if resource, err := line.Fit(f.unit(), label, technology.Unused); err == nil && slices.ContainsFunc(taken, resource.Overlaps) {
			labels = append(labels, label)
		}
	}
	return labels, true
}

func (c dataChannels) Name(port gmpls.InterfaceID, label gmpls.Label) (string, bool) {
	f := c.node.fibres[port]
	if f == nil || f.unit() == nil || len(label)%4 != 0 {
		return "", false
	}
	resource, err := f.link.Line.Fit(f.unit(), label, technology.Unused)
	return resource.String(), err == nil
}

// unit returns the traffic of one data channel.
func (f *fibre) unit() technology.Traffic {
	if f.finest == nil {
		f.finest = finest(f.link.Line)
	}
	return f.finest
}
