package delivery

import (
	"time"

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
	// The rest is what the neighbour's last Hello said (RFC 3473 §9.2).
	restarts, wantsRecoveryPath, asks bool
	recoveryEnds                      time.Time
}

// Neighbour is what a neighbour's Hellos say.
type Neighbour struct {
	ID gmpls.NodeID
	// Instance differs in each of its lives.
	Instance rsvp.Instance
	// Up is set while they arrive.
	Up bool
	// Restarts is set if it does graceful restart.
	Restarts, WantsRecoveryPath bool
	// Recovery is what is left of its recovery period.
	Recovery time.Duration
	Replay   Replay
}

// Neighbour returns what is known of a neighbour.
func (t *Transport) Neighbour(id gmpls.NodeID) Neighbour {
	p := t.peers[id]
	if p == nil {
		return Neighbour{ID: id}
	}
	return Neighbour{
		ID: id, Instance: p.hello.instance, Up: p.hello.dead.Running(), Restarts: p.hello.restarts, WantsRecoveryPath: p.hello.wantsRecoveryPath,
		Recovery: max(p.hello.recoveryEnds.Sub(t.clock.Now()), 0), Replay: p.replay,
	}
}

func (p *peer) sendHello() {
	p.writeHello(false)
	p.hello.sender.StartIdle(p.config.Hello)
}

func (p *peer) writeHello(ack bool) {
	// Our cross-connects outlast any failure of the control plane, so a
	// neighbour should wait for us without limit (RFC 3473 §9.1).
	restart := &rsvp.RestartCap{Restart: rsvp.Indefinite, Recovery: p.config.Recovery(p.id).Truncate(time.Millisecond)}
	hello := &rsvp.Hello{Ack: ack, Source: p.instance, Restart: restart, Capability: rsvp.RecoveryPathTransmit}
	if restart.Recovery > 0 { // RFC 5063 §4.4.2
		hello.Capability |= rsvp.RecoveryPathDesired
	}
	if !p.hello.lost { // RFC 3473 §9.3
		hello.Destination = p.hello.instance
	}
	if flags := p.replayFlags(); flags != 0 {
		hello.Extension = p.config.EncodeReplay(flags)
	}
	p.write(p.envelope(0), hello, false)
}

func (p *peer) receiveHello(hello *rsvp.Hello) {
	if !p.isNeighbour() || hello.Source == 0 {
		return
	}
	// A Hello that echoes an instance other than ours is for our earlier self.
	if hello.Destination == 0 || hello.Destination == p.instance {
		p.heard(hello)
		p.config.Greeted(p.id)
	}
	if !hello.Ack {
		p.writeHello(true)
	}
}

func (p *peer) heard(hello *rsvp.Hello) {
	before, wasUp := p.hello, p.hello.dead.Running()
	p.hello = helloSession{sender: before.sender, dead: before.dead, instance: hello.Source}
	if hello.Restart != nil {
		p.hello.restarts, p.hello.wantsRecoveryPath = true, hello.Capability&rsvp.RecoveryPathDesired != 0
		p.hello.recoveryEnds = p.clock.Now().Add(hello.Restart.Recovery)
	}
	flags := p.config.DecodeReplay(hello.Extension)
	if flags&asksForReplay != 0 { // With an empty switch, it may not set the R bit (RFC 5063 §4.4.2).
		p.hello.asks, p.hello.wantsRecoveryPath = true, true
	}
	if hello.Destination == p.instance {
		p.heardOfReplay(flags, p.Neighbour(p.id).Recovery > 0)
	}
	p.hello.dead.StartIdle(p.config.Hello * 7 / 2) // RFC 3209 §5.3
	if !wasUp {
		p.config.NeighbourChanged(p.id, true)
	}
	restarted := before.instance != hello.Source && (before.instance != 0 || p.hello.wantsRecoveryPath)
	if !restarted && !before.lost {
		return
	}
	p.retransmitAll()
	if restarted {
		p.config.Restarted(p.Neighbour(p.id))
	}
	p.refresh() // RFC 3473 §9.4
}

// lost removes no state: the control network and the data plane fail apart.
func (p *peer) lost() {
	p.hello.lost = true
	p.config.NeighbourChanged(p.id, false)
}
