package agent

import (
	"errors"
	"fmt"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// oxc is an optical switch with its inputs in one slot and its outputs in
// another. The supervisory channel is dropped and measured before the input.
func oxc(Options) (*model, error) {
	return &model{
		schema: openconfig.OXC(),
		modules: []*gnmi.ModelData{
			openConfig(openconfig.OpticalSwitch, "0.1.0"), openConfig(openconfig.Platform, "0.32.0"), openConfig(openconfig.LineCommon, "0.6.0"),
			openConfig(openconfig.Transceiver, "1.0.0"),
		},
		list: openconfig.PortConnections, read: readPortConnection, write: writePortConnection, sense: putFibres, kind: simhw.Undivided,
	}, nil
}

func inSlot(slot string, port gmpls.Port) string { return slot + "/" + string(port) }

func readPortConnection(node *datatree.Node) (*entry, error) {
	c := openconfig.ReadPortConnection(node, "config")
	in, fromInput := strings.CutPrefix(c.Port, inSlot(openconfig.InputSlot, ""))
	out, toOutput := strings.CutPrefix(c.Peer, inSlot(openconfig.OutputSlot, ""))
	switch {
	case node.Text("config/slot") != node.Text("slot") || node.Text("config/port") != node.Text("port"):
		return nil, errors.New("config/slot and config/port must be the same as the keys")
	case !fromInput || !toOutput:
		return nil, fmt.Errorf("a connection runs from a port in slot %q to a peer in slot %q", openconfig.InputSlot, openconfig.OutputSlot)
	}
	return joining(node, gmpls.Port(in), gmpls.Port(out)), nil
}

// joining returns an entry that joins two whole ports, and has no mark.
func joining(node *datatree.Node, in, out gmpls.Port) *entry {
	return &entry{node: node, x: gmpls.CrossConnect{In: gmpls.Endpoint{Port: in}, Out: gmpls.Endpoint{Port: out}}, enabled: true, managed: true}
}

func joinsWholePorts(x gmpls.CrossConnect) bool {
	return x.In.Resource.IsWhole() && x.Out.Resource.IsWhole()
}

func writePortConnection(tree *datatree.Node, x gmpls.CrossConnect, _ bool) *datatree.Node {
	if !joinsWholePorts(x) || tree.Child(openconfig.PortConnections, openconfig.InputSlot, string(x.In.Port)) != nil {
		return nil
	}
	return openconfig.PortConnection{Port: inSlot(openconfig.InputSlot, x.In.Port), Peer: inSlot(openconfig.OutputSlot, x.Out.Port)}.AddTo(tree)
}

func putFibres(tree *datatree.Node, now snapshot) {
	for _, port := range now.ports {
		if !device.IsClient(port) {
			receiver := now.receivers[port]
			putMeter(tree, inSlot(openconfig.InputSlot, port), now.fibrePower(port), receiver)
			putMeter(tree, inSlot(openconfig.SupervisorySlot, port), receiver.Supervisory, receiver)
		}
	}
}

// fibrePower returns the power of an undivided line's signal.
func (s snapshot) fibrePower(port gmpls.Port) float64 {
	return s.power(gmpls.Endpoint{Port: port, Resource: gmpls.WholeFibre})
}
