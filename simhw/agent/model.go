package agent

import (
	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

var models = map[string]func() *model{"roadm": roadm}

// model is what differs between kinds of device.
type model struct {
	schema  *datatree.Schema
	modules []*gnmi.ModelData
	// list is the path of the cross-connects. Nothing else can be set.
	list string
	// read says what an entry of the list asks for, or what is wrong with it.
	read func(node *datatree.Node) (*entry, error)
	// write adds an entry for a cross-connect that was made by other means.
	write func(tree *datatree.Node, x gmpls.CrossConnect, managed bool) *datatree.Node
	// status adds to the state of an entry what is not its configuration.
	status func(node *datatree.Node, e *entry)
	// sense adds the ports and what they measure.
	sense func(tree *datatree.Node, now snapshot)
}

// entry is an entry of the list of cross-connects. It never changes.
type entry struct {
	node *datatree.Node
	x    gmpls.CrossConnect
	// enabled is set if the fabric is to hold x.
	enabled bool
	// managed is set if it is marked as a controller's.
	managed bool
}

// snapshot is a switch at one instant.
type snapshot struct {
	configured, effective entries
	ports                 []gmpls.Port
	installed             []gmpls.CrossConnect
	lit                   []gmpls.Endpoint
}

func (m *model) render(now snapshot) *datatree.Node {
	tree := m.treeOf(now.configured)
	for _, e := range now.effective {
		m.status(tree.GraftAsState(e.node), e)
	}
	m.sense(tree, now)
	return tree
}

func (m *model) treeOf(lists ...entries) *datatree.Node {
	tree := datatree.New(m.schema)
	for _, list := range lists {
		for _, e := range list {
			tree.Graft(e.node)
		}
	}
	return tree
}
