package signaling

import (
	"math"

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
	if !l.everyFlow(hardware.Cleared) {
		// To pass the Path on is to vouch that no stranger's signal is left on
		// our labels, and here one may be.
		return
	}
	if !l.begun {
		l.begin()
	}
	if l.resv != nil || l.mayConnectEarly() {
		for _, direction := range l.directions() {
			hardware.Connect(l.flow(direction), l.rank())
		}
	}
	if l.resvDue && l.everyFlow(hardware.Settled) {
		l.resvDue, l.up = false, true
		l.monitor()
		l.changed()
		l.passResv()
	}
}

func (l *lsp) begin() {
	l.begun = true
	if port := max(l.in.client, l.out.client); port != 0 {
		l.engine.host.Terminated(Termination{LSP: l.id, Name: l.attribute().Name, Port: port, Bidirectional: l.bidirectional()})
	}
	l.passPath()
}

// mayConnectEarly reports whether the switch can move while the Path travels
// (RFC 3471 §3.4). It must not if the upstream side already leads to a client,
// directly, through another LSP of the tunnel, or from before a restart: the
// nodes ahead have not yet agreed to our labels, and there they may belong to
// a stranger (RFC 6383 §3).
func (l *lsp) mayConnectEarly() bool {
	return l.adopted || l.head == nil && !l.recovering && !l.engine.hardware.SharesInput(l.flow(gmpls.Downstream))
}

// rank decides which of a tunnel's LSPs feeds an output that they share. The
// newest restoration comes first, as what it replaces is dark. Otherwise the
// oldest stays, until its deletion rolls the output over to the next. Age
// is read from the LSP ID, so that it survives a restart.
func (l *lsp) rank() int {
	rank := int(l.id.Instance)
	if !l.restores() {
		rank = -rank
	}
	if l.deleting() {
		rank += math.MinInt / 2
	}
	return rank
}

func (l *lsp) restores() bool { return restoredInstance(l.path) != 0 }

// restoredInstance returns the LSP that a Path stands in for, if any. Its ID is
// in the ASSOCIATION (RFC 8131 §4.1).
func restoredInstance(path *rsvp.Path) uint16 {
	for _, a := range path.Associations {
		if a.Type == rsvp.AssociationRecovery && a.ID != uint16(path.Sender.LSP) {
			return a.ID
		}
	}
	return 0
}

// monitor makes loss of light a fault, unless the LSP is not meant to have any
// (RFC 3471 §8).
func (l *lsp) monitor() {
	inService := l.up && l.path.AdminStatus&(rsvp.AdminDeleting|rsvp.AdminDown|rsvp.AdminTesting) == 0
	for _, direction := range l.directions() {
		l.engine.hardware.Monitor(l.flow(direction), inService)
	}
}

func (l *lsp) everyFlow(holds func(gmpls.Flow) bool) bool {
	return holds(l.flow(gmpls.Downstream)) && (!l.bidirectional() || holds(l.flow(gmpls.Upstream)))
}

// reserve takes the labels that the sides have for one direction.
func (l *lsp) reserve(direction gmpls.Direction) error {
	input, output := l.ends(direction)
	return l.engine.hardware.Reserve(l.flow(direction), input, output, l.traffic, l.attribute().Holding)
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
