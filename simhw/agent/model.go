package agent

import (
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// model is what differs between kinds of device.
type model struct {
	schema  *datatree.Schema
	modules []*gnmi.ModelData
	// list is the path of the cross-connects. Nothing else can be set.
	list string
	// read says what an entry of the list asks for, or what is wrong with it.
	read func(node *datatree.Node) (*entry, error)
	// write adds an entry for a cross-connect that was made by other means, or
	// returns nil if the model cannot express it.
	write func(tree *datatree.Node, x gmpls.CrossConnect, managed bool) *datatree.Node
	// stateless is set if the list has no state. It then shows what is in effect.
	stateless bool
	// status, if set, adds to the state of an entry what is not its configuration.
	status func(node *datatree.Node, e *entry)
	// sense adds the ports of its kind, and what they measure.
	sense func(tree *datatree.Node, now snapshot)
	kind  simhw.Kind
}

// entry is an entry of a list of cross-connects. It never changes.
type entry struct {
	model *model
	node  *datatree.Node
	x     gmpls.CrossConnect
	// enabled is set if the fabric is to hold x.
	enabled bool
	// managed is set if it is marked as a controller's, or the model has no mark.
	managed bool
}

// snapshot is a switch at one instant.
type snapshot struct {
	configured, effective entries
	ports                 []gmpls.Port
	// kinds has the kind of each line port.
	kinds     map[gmpls.Port]simhw.Kind
	installed []gmpls.CrossConnect
	lit       []gmpls.Endpoint
}

// only leaves out the lines of other kinds.
func (s snapshot) only(kind simhw.Kind) snapshot {
	other := func(port gmpls.Port) bool { return !device.IsClient(port) && s.kinds[port] != kind }
	s.ports = slices.DeleteFunc(slices.Clone(s.ports), other)
	s.lit = slices.DeleteFunc(slices.Clone(s.lit), func(input gmpls.Endpoint) bool { return other(input.Port) })
	s.installed = slices.DeleteFunc(slices.Clone(s.installed), func(x gmpls.CrossConnect) bool { return other(x.In.Port) || other(x.Out.Port) })
	return s
}
