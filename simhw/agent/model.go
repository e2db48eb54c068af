package agent

import (
	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// model is what differs between kinds of device.
type model struct {
	schema  *datatree.Schema
	modules []*gnmi.ModelData
	// list is the path of the cross-connects. Nothing else can be set, but for the
	// trail traces of a model that is traced.
	list   string
	traced bool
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
