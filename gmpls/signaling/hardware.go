package signaling

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// FlowChanged tells the engine that the hardware has made progress on a flow.
func (e *Engine) FlowChanged(flow gmpls.Flow) {
	if l := e.lsps[flow.LSP]; l != nil {
		l.advance()
	}
}

// FlowRefused tells the engine that the hardware would not connect a flow.
func (e *Engine) FlowRefused(flow gmpls.Flow, err error) {
	if l := e.lsps[flow.LSP]; l != nil {
		l.fail(refuse(rsvp.CodeTrafficControlSystem.With(0), nil, "the switch refused a cross-connect: %v", err))
	}
}

// advance takes the LSP as far as the hardware and its neighbours allow.
func (l *lsp) advance() {
	hardware := l.engine.hardware
	if !l.alive() || !l.everyFlow(hardware.Cleared) {
		// To pass the Path on is to vouch that no stranger's signal is left on
		// our labels, and here one may be.
		return
	}
	if !l.begun {
		l.begin()
	}
	if l.resv != nil {
		l.startDetours()
	}
	l.connect()
	l.noteFirstLight()
	l.watchReceiver()
	if l.alive() && l.resv != nil && l.resvDue && l.detoursReady() && l.everyFlow(hardware.Settled) {
		l.resvDue, l.up, l.admission = false, true, admission{}
		l.monitor()
		l.watchReceiver()
		l.changed()
		l.tellEnd()
		l.passResv()
		l.mend()
	}
}

func (l *lsp) connect() {
	if l.selector != nil {
		l.selector.apply()
	} else if l.connectable() {
		for _, direction := range l.directions() {
			l.engine.hardware.Connect(l.flow(direction), l.flow(direction), l.rank())
		}
	}
}

func (l *lsp) connectable() bool { return l.begun && (l.resv != nil || l.mayConnectEarly()) }

func (l *lsp) begin() {
	l.begun = true
	// A head-end's adoption is provisional, and the port has had its client all along.
	if port := l.endPort(); port != 0 && port.Role() == "" && l.tenure() != gmpls.Standby && (l.head == nil || !l.adopted) {
		l.engine.host.Terminated(Termination{LSP: l.id, Name: l.attribute().Name, Port: port, Bidirectional: l.bidirectional})
	}
	l.passPath()
}

// mayConnectEarly reports whether the switch can move while the Path travels
// (RFC 3471 §3.4). It must not if the upstream side already leads to a client,
// directly, through another LSP of the tunnel, or from before a restart: the
// nodes ahead have not yet agreed to our labels, and there they may belong to
// a stranger (RFC 6383 §3).
func (l *lsp) mayConnectEarly() bool {
	// A node that has lost LSPs cannot tell which of its inputs are live.
	bereft := l.engine.clock.Now().Before(l.engine.bereftUntil)
	return l.adopted || l.head == nil && !l.recovering && !bereft && !l.engine.hardware.SharesInput(l.flow(gmpls.Downstream))
}

const (
	// instanceBits is the size of the instances that a head-end counts through.
	instanceBits = 15
	// maxAge keeps a rank within 32 bits.
	maxAge = 1<<29 - 1
	// deletingPenalty puts an LSP below all that are to stay.
	deletingPenalty = 2*maxAge + 1
)

// rank decides which of a tunnel's LSPs feeds an output that they share. The
// newest that takes over comes first, as what it replaces is dark. Otherwise
// the oldest stays, until its deletion rolls the output over to the next. Age
// is read from the Path, so that it survives a restart.
func (l *lsp) rank() int {
	rank := int(min(int64(l.own.wraps)<<instanceBits+int64(l.carrier().Instance), maxAge))
	if !l.takesOver() {
		rank = -rank
	}
	if l.leaving() {
		rank -= deletingPenalty
	} else if rank > 0 && l.tenure() == gmpls.Activated && l.own.command() == gmpls.Force {
		rank += gmpls.PinnedRank // A forced switch outranks a signal fail (RFC 4427 §4.13).
	}
	return rank
}

// takesOver reads another implementation's restoration LSP from its
// ASSOCIATION, which names the LSP that it stands in for (RFC 8131 §4.1).
func (l *lsp) takesOver() bool {
	return l.own.TakesOver || !l.own.present && associatedInstance(l.path) != 0
}

// inService reports whether the LSP is meant to have light (RFC 3471 §8).
func (l *lsp) inService() bool { return l.up && l.meantToBeLit() }

// isConnected also holds for an adopted LSP whose next node has not answered.
func (l *lsp) isConnected() bool { return l.up || l.adopted }

func (l *lsp) meantToBeLit() bool {
	status := l.path.AdminStatus
	if l.resv != nil {
		status |= l.resv.admin & rsvp.AdminDeleting
	}
	return l.tenureHere() != gmpls.Standby && status&(rsvp.AdminDeleting|rsvp.AdminDown|rsvp.AdminTesting) == 0
}

// monitor makes loss of light a fault, while the LSP is in service.
func (l *lsp) monitor() {
	inService := l.inService()
	for _, direction := range l.directions() {
		l.engine.hardware.Monitor(l.flow(direction), inService)
	}
}

func (l *lsp) everyFlow(holds func(gmpls.Flow) bool) bool {
	return holds(l.flow(gmpls.Downstream)) && (!l.bidirectional || holds(l.flow(gmpls.Upstream)))
}

func (l *lsp) ends(direction gmpls.Direction) (input, output gmpls.PortLabel) {
	if direction == gmpls.Upstream {
		return l.out.at(direction), l.in.at(direction)
	}
	return l.in.at(direction), l.out.at(direction)
}

func (l *lsp) release() {
	for _, direction := range l.directions() {
		l.engine.hardware.Release(l.flow(direction))
	}
}
