package node

import (
	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

func (n *Node) buildHardware() (err error) {
	config := crossconnect.Config{Clients: n.config.Clients, Fabric: n.config.Fabric, Troubled: n.troubled, Hardware: n.world.Driver}
	for _, l := range n.links {
		for _, f := range l.fibres {
			config.Lines = append(config.Lines, crossconnect.LinePort{Port: f.Port, Line: l.Line})
		}
	}
	for number := range uint16(n.config.Adapters.Count) {
		config.Lines = append(config.Lines, crossconnect.LinePort{Port: lineOf(gmpls.Adjacency.Port(number + 1)), Line: n.config.Adapters.Line})
	}
	if limiter, ok := n.world.Driver.(crossconnect.BridgeLimiter); ok {
		config.CannotBridge = func(x gmpls.CrossConnect) bool {
			x.In.Port, x.Out.Port = HardwarePort(x.In.Port), HardwarePort(x.Out.Port)
			return limiter.CannotBridge(x)
		}
	}
	config.Tuner, _ = n.world.Driver.(crossconnect.Tuner)
	if n.world.Changed != nil {
		config.OutputChanged = n.noteOutput
	}
	n.hardware, err = crossconnect.New(config, n.spans, hardwareHost{n}, n.world.Clock)
	return err
}

func (n *Node) handleReport(report crossconnect.Report) {
	if laser, ok := report.(crossconnect.LaserChanged); ok {
		n.alarmLaser(laser)
		return
	}
	if discovered, ok := report.(crossconnect.Discovered); ok {
		n.discovered(discovered)
	}
	test, isTest := report.(crossconnect.TestReceived)
	if !isTest {
		n.hardware.Handle(report)
	} else if f := n.ports[test.Port]; f != nil {
		n.lmp.ReceiveTest(f.ID, test.Message)
	}
}

// hardwareHost takes what the cross-connect reconciler says.
type hardwareHost struct{ *Node }

func (h hardwareHost) FlowChanged(flow gmpls.Flow) { h.signaling.FlowChanged(flow) }

func (h hardwareHost) FlowRefused(flow gmpls.Flow, err error) { h.signaling.FlowRefused(flow, err) }

func (h hardwareHost) PortChanged(port gmpls.Port) {
	h.boundary.wake()
	f := h.ports[port]
	if f == nil { // the line of an adapter
		h.boundary.reviewer.Start(0)
		return
	}
	f.knownRoom = nil
	for _, other := range f.link.fibres {
		if other == f || other.span().Carries == port {
			other.watchLight()
		}
	}
	f.link.advertise()
	h.noteAdjacency()
}

func (h hardwareHost) ContactChanged(err error) {
	h.inContact = err == nil
	h.lmp.SuspendTests(!h.inContact)
	h.noteAdjacency()
	h.setAlarm(0, Alarm{Kind: SwitchUnreachable, Text: errorText(err)}, err != nil)
	for _, l := range h.links {
		for _, f := range l.fibres {
			f.watchLight()
		}
		l.publish()
	}
	h.boundary.wake()
	if h.inContact && !h.switchRead {
		h.switchRead = true
		h.signaling.Start()
		h.services.Start(h.signaling.Recovering())
	}
}
