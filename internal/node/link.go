package node

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted"
)

// lightGrace is how long a port waits for a new service's light before it
// calls the darkness a loss. The head-end connects its client only after the
// Resv has reached it, and the light has then to come back.
const lightGrace = 250 * time.Millisecond

// link joins what the engines know of one TE link. Its one data link has the
// same number.
type link struct {
	Link
	node   *Node
	status lmp.DataLinkStatus
	// awaited is set while light is expected and has had time to come; grace
	// runs until then.
	awaited bool
	grace   *timer.Timer
}

func (l *link) interfaceID() gmpls.InterfaceID { return gmpls.InterfaceID(l.ID) }

func (n *Node) addLinks() error {
	for _, config := range n.config.Links {
		switch {
		case config.ID == 0 || config.ID > gmpls.MaxLinkID:
			return fmt.Errorf("link %s: its ID must be from 1 to %d", config.Name, gmpls.MaxLinkID)
		case n.links[config.ID] != nil:
			return fmt.Errorf("links %s and %s have the same ID", n.links[config.ID].Name, config.Name)
		case n.inUse[config.Neighbour] == nil:
			return fmt.Errorf("link %s: there is no control channel to %s", config.Name, n.network.Name(config.Neighbour))
		}
		l := &link{Link: config, node: n}
		l.grace = n.world.Clock.NewTimer(func() {
			l.awaited = true
			l.watchLight()
		})
		n.links[l.ID], n.ports[l.Port] = l, l
	}
	return nil
}

// watchLight tells LMP what it needs to localise a fault.
func (l *link) watchLight() {
	n, id := l.node, l.interfaceID()
	port := n.hardware.Status(l.Port)
	switch expected := n.inContact && (l.Supervisory || port.Expecting); {
	case !expected || port.Receiving:
		l.grace.Stop()
		l.awaited = expected
	case !l.awaited && !l.grace.Running():
		l.grace.Start(lightGrace)
	}
	light := lmp.LightUnknown
	if port.Receiving && n.inContact {
		light = lmp.LightOK
	} else if l.awaited {
		light = lmp.LightLost
	}
	n.lmp.SetAllocated(id, port.Allocated)
	n.lmp.SetSending(id, port.Sending && n.inContact)
	n.lmp.SetReceiving(id, light)
}

func (l *link) usable() bool { return l.status.Usable && l.node.inContact }

// publish passes LMP's verdict on to signalling, routing and the operator.
func (l *link) publish() {
	n, s := l.node, l.status
	l.advertise()
	n.signaling.SetDataLink(l.interfaceID(), signaling.DataLinkState{
		Remote: s.RemoteInterface, RemoteLink: s.RemoteLink, Usable: l.usable(),
		InputFailed: s.ReceiveFault, OutputFailed: s.TransmitFault,
	})
	alarm := Alarm{Kind: LinkFailed, Link: l.Name, Text: s.Reason}
	n.setAlarm(uint32(l.ID), alarm, s.ReceiveFault || s.TransmitFault)
	alarm.Kind = LinkMismatch
	n.setAlarm(uint32(l.ID), alarm, s.Problem == lmp.ProblemMismatch || s.Problem == lmp.ProblemMiswired)
}

// advertise floods the link with its present room, or withdraws it.
func (l *link) advertise() {
	n := l.node
	if !l.usable() {
		n.ospf.Withdraw(l.ID)
		return
	}
	err := n.ospf.Advertise(ted.Link{
		From: gmpls.LinkEnd{Node: n.config.ID, Link: l.ID}, To: gmpls.LinkEnd{Node: l.Neighbour, Link: l.status.RemoteLink},
		Metric: l.Metric, Colours: l.Colours, Protection: gmpls.Unprotected, Delay: l.Delay, SRLGs: l.SRLGs,
		Capabilities: []gmpls.Capability{n.hardware.Capability(l.Port)},
	})
	n.setAlarm(uint32(l.ID), Alarm{Kind: LinkUnadvertised, Link: l.Name, Text: errorText(err)}, err != nil)
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
