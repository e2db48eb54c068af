package signaling

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// returnedPath returns the Path that the next node handed back, if any.
func (l *lsp) returnedPath() *rsvp.Path {
	m, ok := l.engine.recovery.returned[l.id]
	if !ok || !l.recovering || l.in.leadsTo(m.From) || l.out.signalled() && !l.out.leadsTo(m.From) {
		return nil
	}
	return returnedPathOf(m)
}

// preferFormerLink keeps a recovering LSP to the component of a bundle that the
// next node or the hardware has it on. If neither tells, it must not guess while a
// live LSP could yet claim the same.
func (l *lsp) preferFormerLink() *refusal {
	e, returned := l.engine, l.returnedPath()
	former := slices.DeleteFunc(slices.Clone(l.untried), func(link *dataLink) bool {
		if returned != nil {
			return gmpls.LinkID(link.ID) != returned.Hop.Interface.Link
		}
		l.out = side{link: link}
		return l.traffic == nil || !l.recallLabels() || !l.installed() // With no traffic, the link refuses the signal.
	})
	if len(former) > 1 && l.recoveryIsEnding() { // The signal is bridged onto several, for several LSPs.
		i := slices.IndexFunc(former, func(link *dataLink) bool {
			return !slices.ContainsFunc(link.lsps, func(other *lsp) bool { return other.carrier().Tunnel == l.carrier().Tunnel })
		})
		former = former[max(i, 0):][:1]
	}
	if len(former) > 0 {
		l.untried = former
	}
	l.guessed = l.guessed || len(l.untried) > 1
	if l.guessed && l.mayBeLive() && slices.ContainsFunc(l.untried, e.hasLeftovers) {
		r := refuse(rsvp.NoRoute, nil, "the LSP's former fibre is not known yet")
		r.premature = true
		return r
	}
	return nil
}

// recallLabels gives a recovering LSP the labels and the client port that it
// had, and reports whether they are all known (RFC 5063 §4.5.2.2).
func (l *lsp) recallLabels() bool {
	brought := [2]gmpls.Label{cmp.Or(l.path.RecoveryLabel, l.path.SuggestedLabel).Value, l.path.UpstreamLabel.Value}
	if l.in.signalled() {
		l.in.labels = brought
	}
	var returned [2]gmpls.Label
	if path := l.returnedPath(); path != nil {
		returned = [2]gmpls.Label{path.RecoveryLabel.Value, path.UpstreamLabel.Value}
	}
	for _, direction := range l.directions() {
		label := cmp.Or(returned[direction], l.explicit[direction])
		if label == "" {
			label = l.installedLabel(direction)
		}
		if label == "" && l.traffic.Continuous() {
			label = brought[direction]
		}
		if !l.isTail() && label == "" && l.out.link.Segment == nil {
			return false
		} else if !l.isTail() {
			l.out.labels[direction] = label
		}
	}
	for _, s := range l.links() {
		for _, direction := range l.directions() {
			s.labels[direction] = l.onSegment(s, direction, s.labels[direction])
		}
	}
	if len(l.ports) > 0 && l.isTail() {
		l.out.client = l.ports[0]
	} else if len(l.ports) > 0 {
		l.in.client = l.ports[0]
	}
	return true
}

// installedLabel looks in a switch that can change a label for the outgoing one
// that it joins to the incoming (RFC 3473 §9.5.2).
func (l *lsp) installedLabel(direction gmpls.Direction) gmpls.Label {
	if l.traffic.Continuous() && !l.engine.hardware.Converts() || l.in.link == nil && l.in.client == 0 || !l.out.signalled() {
		return ""
	}
	return l.engine.joinedLabel(l.out.link, l.in.at(direction), l.traffic, l.facing(&l.out, direction))
}

// installed reports whether the hardware has a cross-connect of the LSP.
func (l *lsp) installed() bool {
	return slices.ContainsFunc(l.directions(), func(direction gmpls.Direction) bool {
		input, output := l.ends(direction)
		_, installed := l.engine.hardware.Installed(input, output, l.traffic)
		return installed
	})
}

// recoverFlows binds the LSP to the cross-connects that it had.
func (l *lsp) recoverFlows() *refusal {
	l.adopted = l.installed()
	if l.isOrigin() && !l.adopted && l.tenureHere() != gmpls.Standby {
		return refuse(rsvp.LSPFailure, nil, "the switch lost the cross-connects while its controller was stopped")
	}
	take := l.engine.hardware.Recover
	wary := !l.adopted && (!l.mayStandBy() || l.leadsToAnotherClient())
	if wary { // Any leftover on its labels is a stranger's.
		take = l.engine.hardware.Reserve
	}
	for _, direction := range l.directions() {
		input, output := l.ends(direction)
		if err := take(l.claim(direction), input, output, l.traffic); err != nil {
			l.release()
			r := refuse(rsvp.LabelAllocationFailure, nil, "after a restart: %v", err)
			r.premature = wary && l.mayBeLive()
			return r
		}
	}
	if !l.isTail() {
		l.offered = gmpls.LabelSet{l.out.labels[gmpls.Downstream]}
	}
	return nil
}

// leadsToAnotherClient reports whether the switch delivers the LSP's incoming label
// to a client port that is not the LSP's. That leftover is another service's.
func (l *lsp) leadsToAnotherClient() bool {
	if l.out.client == 0 || !l.in.signalled() {
		return false
	}
	port, installed := l.engine.hardware.Installed(l.in.at(gmpls.Downstream), gmpls.PortLabel{}, l.traffic)
	return installed && port != l.out.client.Port()
}

// mayStandBy reports whether a live LSP could have no cross-connect here, since
// others of its signal feed its outputs. A two-way one is bridged, even then.
func (l *lsp) mayStandBy() bool {
	if l.tenureHere() == gmpls.Standby || l.carrier() != l.id || schemeOf(l.path) == gmpls.Segment {
		return true
	}
	return !l.bidirectional && (l.path.Protection != nil || l.id.Instance > 1)
}

// recovered follows the admission of a recovering LSP.
func (l *lsp) recovered() {
	e := l.engine
	if !l.adopted && !l.mayStandBy() {
		e.bereftUntil = e.clock.Now().Add(e.timers.Refresh)
	}
	if e.recovers() {
		e.recovery.settles = e.clock.Now().Add(e.timers.Refresh)
	}
	if l.isOrigin() {
		e.recovery.adopted[l.in.client] = append(e.recovery.adopted[l.in.client], l)
	}
	l.remindAll()
	l.tellEnd()
	if schemeOf(l.path) == gmpls.Segment && len(e.waiting.paths) > 0 {
		e.clock.After(0, e.RetryWaiting)
	}
}
