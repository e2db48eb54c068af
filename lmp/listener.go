package lmp

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// listenerSlack allows for a neighbour with more links or fibres than are
// configured here, while bounding what it can make this node hold.
const listenerSlack = 8

// listener is the receiving side of one verification (RFC 4204 §5). It listens
// on every port, since which of them the fibres meet is the question. Its
// timers are never work: the sending side waits for the outcome.
type listener struct {
	neighbour *neighbour
	id        wire.VerifyID
	remote    gmpls.LinkID
	begun     wire.MessageID
	reached   []*dataLink
	failures  int // since the last success
	status    *outbox
	deadTimer *timer.Timer
}

func (n *neighbour) receiveBeginVerify(c *channel, m wire.Message) bool {
	remote, id := get[wire.LocalLinkID](m).ID, get[wire.MessageID](m)
	var s *listener
	if i := slices.IndexFunc(n.listeners, func(s *listener) bool { return unnumbered(s.remote) == remote }); i >= 0 {
		if s = n.listeners[i]; before(id, s.begun) {
			return false // a straggler must not end its successor
		}
	}
	if s == nil || s.begun != id {
		if s != nil {
			s.close()
		}
		if reasons := n.refuseVerification(m); reasons != 0 {
			c.send(wire.TypeBeginVerifyNack, acknowledge(m), reasons)
			return true
		}
		s = n.newListener(gmpls.LinkID(remote.Number), id)
		if get[wire.BeginVerify](m).Flags&wire.VerifyAllLinks != 0 {
			for _, l := range n.linksTo(remote) {
				l.verifyInReturn()
			}
		}
	}
	accept := wire.BeginVerifyAck{DeadInterval: milliseconds(n.engine.config.TestDeadInterval), Transport: wire.TransportPayload}
	c.send(wire.TypeBeginVerifyAck, acknowledge(m), accept, s.id)
	return true
}

// refuseVerification returns the errors of RFC 4204 §12.5.3, if any apply.
func (n *neighbour) refuseVerification(m wire.Message) wire.BeginVerifyError {
	if n.engine.suspended {
		return wire.VerifyUnwilling
	}
	offer, known := wire.Find[wire.BeginVerify](m)
	remote := get[wire.LocalLinkID](m).ID
	local, named := wire.Find[wire.RemoteLinkID](m)
	candidates := n.linksTo(remote)
	if len(candidates) == 0 {
		candidates = n.links
	}
	switch {
	case !known:
		return wire.VerifyUnknownCType
	case remote.Number == 0 || named && n.link(local.ID) == nil:
		return wire.VerifyBadLinkID
	case !slices.ContainsFunc(candidates, func(l *link) bool { return !l.config.NoTest }):
		return wire.VerifyUnsupported
	case offer.Transport&wire.TransportPayload == 0:
		return wire.VerifyBadTransport
	case len(n.listeners) >= len(n.links)+listenerSlack:
		return wire.VerifyUnwilling
	}
	return 0
}

func (n *neighbour) newListener(remote gmpls.LinkID, begun wire.MessageID) *listener {
	e := n.engine
	s := &listener{neighbour: n, remote: remote, begun: begun, status: n.newOutbox()}
	// A random ID is unlikely to mean anything to a node that a stray fibre leads to.
	for s.id == 0 || e.listeners[s.id] != nil {
		s.id = wire.VerifyID(e.random.Uint32())
	}
	s.deadTimer = e.newTimer(s.nothingArrived)
	s.deadTimer.StartIdle(e.config.TestDeadInterval)
	e.listeners[s.id] = s
	n.listeners = append(n.listeners, s)
	s.touchLinks()
	return s
}

func (d *dataLink) receiveTest(m wire.Message) bool {
	l := d.link
	s, port := l.engine.listeners[get[wire.VerifyID](m)], get[wire.LocalInterfaceID](m)
	switch {
	case s == nil || port.Number == 0 || l.config.NoTest:
		return false
	case s.neighbour != l.neighbour:
		if d.stranger != s.neighbour.id {
			d.stranger = s.neighbour.id
			d.forget()
		}
		return true
	case slices.Contains(s.reached, d):
		return true
	}
	d.testArrived(farEnd{s.remote, gmpls.InterfaceID(port.Number)})
	s.reached, s.failures = append(s.reached, d), 0
	s.deadTimer.Stop()
	// This replaces any earlier status, since the sender has moved on from it.
	s.status.send(false, wire.TypeTestStatusSuccess, l.localID(), l.neighbour.ids.next(),
		wire.LocalInterfaceID{ID: unnumbered(d.id)}, wire.RemoteInterfaceID(port), s.id)
	return true
}

func (d *dataLink) testArrived(far farEnd) {
	news := d.from != far || d.blamedThere
	d.stranger = 0
	d.line().passed(inward)
	d.lost = d.lost && d.receiving == LightLost
	d.learn(incoming, far)
	// One fibre's repair is a good moment to try the other, and so is the first
	// sign that the neighbour has been given the link.
	if news && (d.astray || d.link.round.refusal != "" || d.blamed && !d.darknessProvesFault()) {
		d.wantTest(dueAlways, true)
	}
}

// nothingArrived reports a failure. Only the sender knows which fibre it was
// testing, so it marks the fault and tells this node by ChannelStatus.
func (s *listener) nothingArrived() {
	n := s.neighbour
	if s.failures++; s.failures > conclusiveScore*len(n.dataLinks)+listenerSlack {
		s.close()
		return
	}
	s.status.send(false, wire.TypeTestStatusFailure, n.ids.next(), s.id)
}

func (s *listener) receiveAck(m wire.Message) bool {
	if !s.status.answered(m) {
		return false
	}
	s.deadTimer.StartIdle(s.neighbour.engine.config.TestDeadInterval)
	return true
}

func (n *neighbour) receiveEndVerify(c *channel, m wire.Message) {
	id := get[wire.VerifyID](m)
	if s := n.engine.listeners[id]; s != nil && s.neighbour == n {
		s.close()
	}
	c.send(wire.TypeEndVerifyAck, acknowledge(m), id)
}

func (s *listener) close() {
	n := s.neighbour
	s.status.cancel()
	s.deadTimer.Stop()
	delete(n.engine.listeners, s.id)
	n.listeners = slices.DeleteFunc(n.listeners, func(other *listener) bool { return other == s })
	s.touchLinks()
}

// touchLinks lets the data links enter or leave PasvTest.
func (s *listener) touchLinks() {
	for _, l := range s.neighbour.links {
		l.touch()
	}
}

// listenedTo reports whether a Test message is expected on the data link.
func (d *dataLink) listenedTo() bool {
	return slices.ContainsFunc(d.link.neighbour.listeners, func(s *listener) bool {
		return (!d.from.known() || d.from.link == s.remote) && !slices.Contains(s.reached, d)
	})
}
