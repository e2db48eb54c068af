package agent

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/tdm"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// tdmSwitch is an electrical cross-connect, with any wavelength converters.
func tdmSwitch(Options) (*model, error) {
	return &model{
		schema: tdm.Schema(), modules: []*gnmi.ModelData{{Name: tdm.Module, Organization: "gmplsd", Version: tdm.Version}},
		list: tdm.Connections, read: readConnection, write: writeConnection, sense: putConditions, traced: true, kind: simhw.TDM,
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
	conditions := map[gmpls.Endpoint]gmpls.Condition{}
	for _, input := range now.lit {
		conditions[input] = gmpls.SignalOK
	}
	for input, m := range now.meters {
		if now.kinds[input.Port] == simhw.TDM {
			tdm.PutCondition(tree, input, conditions[input], m.Quality, m.dBm)
		}
	}
	putTraces(tree, now.traces)
}

// traces returns those that are provisioned. The switch itself keeps them.
func (s *store) traces() map[gmpls.Port]simhw.Traces {
	all := map[gmpls.Port]simhw.Traces{}
	for _, port := range s.hardware.Ports() {
		if traces, _ := s.hardware.Traces(port); traces != (simhw.Traces{}) && s.model.traced {
			all[port] = traces
		}
	}
	return all
}

func putTraces(tree *datatree.Node, all map[gmpls.Port]simhw.Traces) {
	for port, traces := range all {
		tdm.PutTraces(tree, string(port), traces.Sent, traces.Expected)
	}
}

// readTraces returns those of a candidate configuration, if the switch would take them.
func (s *store) readTraces(candidate *datatree.Node) (map[gmpls.Port]simhw.Traces, error) {
	all := map[gmpls.Port]simhw.Traces{}
	for _, node := range candidate.Entries(tdm.Traces) {
		port, traces := gmpls.Port(node.Text("port")), simhw.Traces{Sent: node.Text("sent"), Expected: node.Text("expected")}
		if err := s.hardware.CheckTraces(port); err != nil {
			return nil, fmt.Errorf("%v: %w", node, err)
		}
		if max(utf8.RuneCountInString(traces.Sent), utf8.RuneCountInString(traces.Expected)) > tdm.LongestTrace {
			return nil, fmt.Errorf("%v: a trace has at most %d characters", node, tdm.LongestTrace)
		}
		all[port] = traces
	}
	return all, nil
}

func (s *store) setTraces(all map[gmpls.Port]simhw.Traces) {
	for _, port := range s.hardware.Ports() {
		_ = s.hardware.SetTraces(port, all[port]) // It fails only for ports that readTraces would not list.
	}
}
