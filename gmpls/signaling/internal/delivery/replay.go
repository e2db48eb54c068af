package delivery

import "github.com/gmplsd/gmplsd/gmpls/rsvp"

// RFC 3473 §9 gives a restarted node no way to tell a neighbour that has nothing
// more to replay from one whose replay is being lost. So our Hellos ask for the
// replay until the neighbour says that all of it has been acknowledged.

// ReplayFlags are what a Hello says of that.
type ReplayFlags uint8

const (
	asksForReplay ReplayFlags = 1 << iota
	replayUnderWay
	replayDelivered
)

// Replay is how far a neighbour has come in replaying its LSPs to us.
type Replay uint8

// The stages. The last two are final.
const (
	// ReplayAwaited holds until the neighbour's Hellos say more.
	ReplayAwaited Replay = iota
	// ReplayPartial is that of a neighbour which has delivered what it has, but
	// may recover more after a restart of its own.
	ReplayPartial
	ReplayComplete
	// ReplayUntold is that of a neighbour which does not say.
	ReplayUntold
)

// Open reports whether the neighbour may yet say more.
func (r Replay) Open() bool { return r < ReplayComplete }

// carriesState reports whether a message is of a kind that a replay consists of.
func carriesState(body rsvp.Body) bool {
	return body.Type() == rsvp.TypePath || body.Type() == rsvp.TypeRecoveryPath
}

// replayFlags returns those for our next Hello.
func (p *peer) replayFlags() (flags ReplayFlags) {
	if p.replay.Open() {
		flags = asksForReplay
	}
	if p.replaying = p.hello.asks && p.undelivered > 0; p.replaying {
		flags |= replayUnderWay
	} else if p.hello.asks {
		flags |= replayDelivered
	}
	return flags
}

// heardOfReplay takes the flags of a Hello whose sender has heard of our restart.
func (p *peer) heardOfReplay(flags ReplayFlags, recovering bool) {
	switch {
	case !p.replay.Open():
	case flags&replayUnderWay != 0:
		p.replay = ReplayAwaited
	case flags&replayDelivered == 0:
		p.replay = ReplayUntold
	case recovering:
		p.replay = ReplayPartial
	default:
		p.replay = ReplayComplete
	}
}

// announceDelivery does not wait for the next Hello to be due.
func (p *peer) announceDelivery() {
	if p.replaying && p.undelivered == 0 {
		p.writeHello(false)
	}
}
