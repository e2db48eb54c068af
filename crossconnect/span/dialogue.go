package span

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

const (
	// firstRepeat, plus a round trip, is the first wait for an answer. It doubles
	// eagerTries times, and after that the message is repeated at slowRepeat.
	firstRepeat = 10 * time.Millisecond
	eagerTries  = 7
	slowRepeat  = 3 * time.Second
	// refresh finds a neighbour that has come back without protection.
	refresh = 30 * time.Second
)

// dialogue keeps the two ends of a link told of each other's state.
type dialogue struct {
	session, version uint64
	said             message
	// owed is set while the neighbour waits for an answer.
	owed   bool
	tries  int
	repeat *timer.Timer

	// peer has the neighbour's latest header, and the entries last believed.
	peer message
	// informed is set if those entries were sent in answer to our version
	// challenge or a later one. A controller that has since died cannot have.
	informed  bool
	challenge uint64
	// mismatch says how the two ends disagree, if they do.
	mismatch string
}

func (g *group) open() {
	e := g.engine
	// The time tells apart two controllers that were given the same seed.
	g.session = max(e.rand.Uint64()^uint64(e.clock.Now().UnixNano()), 1)
	g.repeat = e.clock.NewTimer(func() {
		if !g.unanswered() {
			g.version++
		}
		g.tries++
		g.owed = true
		e.wake()
	})
}

func (g *group) unanswered() bool { return !g.informed || g.peer.EchoVersion < g.version }

func (g *group) remoteLink() gmpls.LinkID {
	for _, f := range g.fibres {
		if f.RemoteLink != 0 && !f.Miswired {
			return f.RemoteLink
		}
	}
	return 0
}

// Receive takes in what a neighbour's engine sent. The error is for a message
// that is malformed, which changes nothing.
func (e *Engine) Receive(from gmpls.NodeID, encoded []byte) error {
	m, err := decode(encoded)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(e.groups, func(g *group) bool {
		remote := g.remoteLink()
		return g.Neighbour == from && (remote == m.Link && m.RemoteLink == 0 || g.ID == m.RemoteLink && (remote == 0 || remote == m.Link))
	})
	switch {
	case i >= 0:
		e.groups[i].hear(m)
		e.wake()
	case m.Session != 0 && m.RemoteLink != 0:
		e.disown(from, m.RemoteLink, m.header)
	}
	return nil
}

// disown answers that a link has no protection at this end.
func (e *Engine) disown(neighbour gmpls.NodeID, link gmpls.LinkID, to header) {
	e.config.Send(neighbour, message{header: header{
		Scheme: gmpls.Unprotected, Link: link, RemoteLink: to.Link, EchoSession: to.Session, EchoVersion: to.Version,
	}}.encode())
}

func (g *group) hear(m message) {
	ours := m.EchoSession == g.session && m.EchoVersion <= g.version
	if m.Session == 0 {
		if ours && m.EchoVersion == g.version {
			g.peer, g.informed, g.tries = m, false, eagerTries
		}
		return
	}
	if m.Session != g.peer.Session {
		g.version++
		g.challenge, g.informed, g.tries = g.version, false, 0
		g.peer.Session, g.peer.Version = m.Session, 0
	}
	g.owed = g.owed || m.Flags&flagAsk != 0
	fresh := ours && m.EchoVersion >= g.challenge
	switch overtaken := m.Version == g.peer.Version && g.informed && (!fresh || m.EchoVersion < g.peer.EchoVersion); {
	case m.Version < g.peer.Version || overtaken:
	case fresh:
		g.peer, g.informed = m, true
	default:
		g.peer.Version, g.informed = m.Version, false
	}
}

// speak sends our state if it is new or asked for, and repeats it until the
// neighbour echoes it.
func (g *group) speak() {
	m := g.state()
	if m.Flags != g.said.Flags || m.RemoteLink != g.said.RemoteLink || !slices.Equal(m.entries, g.said.entries) {
		g.version++
		g.tries = 0
	}
	m.Version = g.version
	send := g.owed || m.Version != g.said.Version
	g.said, g.owed = m, false
	if g.unanswered() {
		m.Flags |= flagAsk
	}
	if send {
		g.engine.config.Send(g.Neighbour, m.encode())
	}
	switch {
	case !g.unanswered():
		g.tries = 0
		g.repeat.StartIdle(refresh)
	case !send && g.repeat.Running():
	case g.tries < eagerTries:
		g.repeat.Start(min((firstRepeat+2*g.Delay)<<g.tries, slowRepeat))
	default:
		g.repeat.StartIdle(slowRepeat)
	}
}

func (g *group) state() message {
	m := message{header: header{
		Scheme: g.Scheme, Link: g.ID, RemoteLink: g.remoteLink(),
		Session: g.session, EchoSession: g.peer.Session, EchoVersion: g.peer.Version,
	}}
	if g.informed {
		m.Flags = flagInformed
	}
	for i, f := range g.fibres {
		e := entry{ID: f.ID, Remote: f.Remote, Flags: entryFailed.when(f.dark()) | entryBlamed.when(f.TransmitFault)}
		if i >= len(g.working) {
			e.Flags |= entrySpare | entryTaken.when(f.taken()) | entrySelected.when(f.selected()) |
				entryLeaving.when(f.leaving) | entryBarred.when(f.barredHere())
		}
		if f.carries != nil {
			e.Carries = f.carries.ID
		}
		m.entries = append(m.entries, e)
	}
	return m
}

func (flag entryFlags) when(set bool) entryFlags {
	if set {
		return flag
	}
	return 0
}
