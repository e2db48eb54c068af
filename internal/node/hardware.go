package node

import (
	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

func (n *Node) buildHardware() (err error) {
	config := crossconnect.Config{Clients: n.config.Clients}
	for _, link := range n.config.Links {
		config.Lines = append(config.Lines, crossconnect.LinePort{Port: link.Port, Line: link.Line})
	}
	n.hardware, err = crossconnect.New(config, n.world.Driver, hardwareHost{n}, n.world.Clock)
	return err
}

func (n *Node) handleReport(report crossconnect.Report) {
	test, isTest := report.(crossconnect.TestReceived)
	if !isTest {
		n.hardware.Handle(report)
	} else if l := n.ports[test.Port]; l != nil {
		n.lmp.ReceiveTest(l.interfaceID(), test.Message)
	}
}

// hardwareHost takes what the cross-connect reconciler says.
type hardwareHost struct{ *Node }

func (h hardwareHost) FlowChanged(flow gmpls.Flow) { h.signaling.FlowChanged(flow) }

func (h hardwareHost) FlowRefused(flow gmpls.Flow, err error) { h.signaling.FlowRefused(flow, err) }

func (h hardwareHost) PortChanged(port gmpls.Port) {
	l := h.ports[port]
	l.watchLight()
	l.advertise()
}

func (h hardwareHost) ContactChanged(err error) {
	h.inContact = err == nil
	h.setAlarm(0, Alarm{Kind: SwitchUnreachable, Text: errorText(err)}, err != nil)
	for _, config := range h.config.Links {
		l := h.links[config.ID]
		l.watchLight()
		l.publish()
	}
}
