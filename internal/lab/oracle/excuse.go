package oracle

import (
	"slices"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// excuse is why a service was entitled to lose its light. A move, a reversion, a
// drain and a fault of the control plane are not among them.
type excuse uint8

const (
	// unexcused leaves only a preemption, which shows once another service has the resource.
	unexcused excuse = iota
	// ownFault is a fault of the plant on the route that fed a receiver.
	ownFault
	// operator is a withdrawal, a command that pins the signal to a failed route, or
	// a retune that the order allows.
	operator
	// forgotten is the loss of every record of the service.
	forgotten
)

// outage is the time from a loss of light until every signal arrives again.
type outage struct {
	began  instant
	excuse excuse
	// lost is the route that fed the receivers until then.
	lost route

	// remedy is what the plant has offered without a break since owedSince.
	remedy    remedy
	owedSince instant
	// prompt is set while nothing but the scheme itself can have delayed the recovery.
	prompt bool
}

func (o *Oracle) beginOutage(s *record) {
	s.outage = &outage{began: o.now(), owedSince: o.now(), excuse: o.excuseFor(s), lost: s.lastLit.feeding}
	s.outage.prompt = s.outage.excuse == ownFault && s.relitAt < o.now()-2*longestRetry && !o.failedEarlier(s)
	o.tally.Outages++
	switch s.outage.excuse {
	case unexcused:
		o.suspect(s)
	case ownFault:
		s.hitAt = o.now()
	}
}

// failedEarlier reports whether another leg had failed before this outage, so
// that the head-end may be resting from a search for a route.
func (o *Oracle) failedEarlier(s *record) bool {
	return slices.ContainsFunc(s.lastLit.hops, func(h hop) bool {
		return h.fibre != nil && (h.fibre.degraded || h.fibre.cutAt > longAgo && h.fibre.cutAt < o.steppedAt)
	})
}

func (o *Oracle) endOutage(s *record) {
	// After a repair, a recovery that is under way may still take the signal over.
	// After a recovery, the fault excuses nothing more.
	if s.hitAt = longAgo; s.outage.excuse == ownFault && !s.outage.lost.dark() {
		s.hitAt = o.now()
	}
	if means := s.outage.remedy.means; means == Reconnection || means == Setup || means != None && s.outage.lost.dark() {
		o.tally.Recoveries[means]++
	}
	s.mayBeRestored = s.mayBeRestored || s.inForce.Restore && s.outage.remedy.means != Selector
	s.outage, s.relitAt = nil, o.now()
}

func (o *Oracle) excuseFor(s *record) excuse {
	// A signal may be moved onto a route before the fault there can be known.
	recently := o.now() - o.timeToLocalise()
	switch {
	case s.hitAt >= o.now()-o.timeToReact(s), s.present.feeding.failedSince(recently),
		!s.whole() && s.heldSince(recently).failedSince(recently):
		return ownFault
	case s.relitAt >= o.now()-o.timeToSetUp() && s.present.feeding.dark():
		return ownFault // Its recovery has taken a route whose cut only light could show.
	case s.withdrawn, s.commanded() && o.hasFailedLeg(s), o.retunedByRight(s):
		return operator
	case s.orphaned():
		return forgotten
	}
	return unexcused
}

// hasFailedLeg reports whether a branch of the service passes no light, for a
// fault of the plant.
func (o *Oracle) hasFailedLeg(s *record) bool {
	hops := s.heldSince(o.now() - o.timeToSetUp())
	return hops.dark() || slices.ContainsFunc(hops.nodes(), func(n *node) bool {
		reconnected := n.settled(o.now()-recoveryPeriod) && o.knows(n, s)
		return (n.wipedAt > longAgo || len(n.tamperedAt) > 0) && !reconnected
	})
}

// mayLoseLight reports whether an outage that began now would need no further proof.
func (o *Oracle) mayLoseLight(s *record) bool {
	return o.excuseFor(s) != unexcused || o.presumePreempted(&suspect{victim: s, at: o.now(), held: s.present.hops})
}

// timeOutage ends an excuse once the plant has had a remedy for as long as the
// scheme needs to use it.
func (o *Oracle) timeOutage(s *record) {
	out := s.outage
	if out == nil {
		return
	}
	r := o.remedyFor(s)
	if r.means != out.remedy.means && out.began != o.now() {
		out.owedSince, out.prompt = o.now(), false
	}
	if out.remedy = r; r.means == None {
		return
	}
	allowed := o.allowance(s, r, out.prompt)
	if o.expired(max(out.owedSince, o.steppedAt) + allowed) {
		o.breach(s, labfile.Hitless, o.describe("%s stayed dark for more than the %v that its scheme allows, though %v", s.Order.Name, rounded(allowed), r))
		out.owedSince, out.prompt = o.now(), false
	}
}
