package delivery

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// helloSession is a node-ID Hello session with a neighbour (RFC 4558).
type helloSession struct {
	sender, dead *timer.Timer
	// instance is the neighbour's, or zero if it was never heard.
	instance rsvp.Instance
	// lost is set once a neighbour that was heard has fallen silent. One that
	// was never heard may simply not do Hellos (RFC 3209 §5.5).
	lost bool
}

// Up reports whether a neighbour's Hellos arrive.
func (t *Transport) Up(neighbour gmpls.NodeID) bool {
	p := t.peers[neighbour]
	return p != nil && p.hello.dead.Running()
}

func (p *peer) sendHello() {
	p.writeHello(false)
	p.hello.sender.StartIdle(p.config.Hello)
}

func (p *peer) writeHello(ack bool) {
	// Our cross-connects outlast any failure of the control plane, so a
	// neighbour should wait for us without limit (RFC 3473 §9.1).
	hello := &rsvp.Hello{Ack: ack, Source: p.instance, Restart: &rsvp.RestartCap{Restart: rsvp.Indefinite}}
	if !p.hello.lost { // RFC 3473 §9.3
		hello.Destination = p.hello.instance
	}
	p.write(p.envelope(0), hello)
}

func (p *peer) receiveHello(hello *rsvp.Hello) {
	if !p.isNeighbour() || hello.Source == 0 {
		return
	}
	// A Hello that echoes an instance other than ours is for our earlier self.
	if hello.Destination == 0 || hello.Destination == p.instance {
		p.heard(hello.Source)
	}
	if !hello.Ack {
		p.writeHello(true)
	}
}

func (p *peer) heard(instance rsvp.Instance) {
	wasUp := p.hello.dead.Running()
	back := p.hello.lost || p.hello.instance != 0 && p.hello.instance != instance
	p.hello.instance, p.hello.lost = instance, false
	p.hello.dead.StartIdle(p.config.Hello * 7 / 2) // RFC 3209 §5.3
	if !wasUp {
		p.config.NeighbourChanged(p.id, true)
	}
	if back {
		p.retransmitAll()
		p.refresh()
	}
}

// lost removes no state: the control network and the data plane fail apart.
func (p *peer) lost() {
	p.hello.lost = true
	p.config.NeighbourChanged(p.id, false)
}
