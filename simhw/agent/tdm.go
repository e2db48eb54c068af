package agent

import (
	"errors"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/tdm"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// tdmSwitch is an electrical cross-connect, with any wavelength converters.
func tdmSwitch(Options) (*model, error) {
	return &model{
		schema: tdm.Schema(), modules: []*gnmi.ModelData{{Name: tdm.Module, Organization: "gmplsd", Version: tdm.Version}},
		list: tdm.Connections, read: readConnection, write: writeConnection, sense: putConditions, kind: simhw.TDM,
	}, nil
}

func readConnection(node *datatree.Node) (*entry, error) {
	c, err := tdm.ReadConnection(node, "config")
	if err == nil && !tdm.Takes(c.CrossConnect) {
		err = errors.New("a connection joins time slots, or converts a wavelength")
	}
	return &entry{node: node, x: c.CrossConnect, enabled: true, managed: c.Managed}, err
}

func writeConnection(tree *datatree.Node, x gmpls.CrossConnect, managed bool) *datatree.Node {
	if !tdm.Takes(x) {
		return nil
	}
	return tdm.Connection{CrossConnect: x, Managed: managed}.AddTo(tree)
}

func putConditions(tree *datatree.Node, now snapshot) {
	for _, port := range now.ports {
		if !device.IsClient(port) {
			tdm.PutCondition(tree, gmpls.Endpoint{Port: port}, gmpls.SignalFail)
		}
	}
	for _, x := range now.installed {
		if !device.IsClient(x.In.Port) {
			tdm.PutCondition(tree, x.In, gmpls.SignalFail)
		}
	}
	for _, input := range now.lit {
		tdm.PutCondition(tree, input, gmpls.SignalOK)
	}
}
