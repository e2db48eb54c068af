package signaling

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// allocate chooses and reserves the LSP's labels. Explicit has those that the
// route demands on the outgoing link.
func (l *lsp) allocate(explicit [2]gmpls.Label) *refusal {
	if l.recovering && l.recallLabels(explicit) {
		return l.recoverFlows()
	}
	if l.bidirectional() {
		if r := l.chooseUpstream(explicit[gmpls.Upstream]); r != nil {
			return r
		}
	}
	if r := l.chooseDownstream(explicit[gmpls.Downstream]); r != nil {
		return r
	}
	for _, direction := range l.directions() {
		if err := l.reserve(direction); err != nil {
			l.release()
			return refuse(rsvp.LabelAllocationFailure, nil, "%v", err)
		}
	}
	return nil
}

// chooseUpstream checks the upstream label that the Path brought, and finds
// the one to pass on (RFC 3473 §3.1).
func (l *lsp) chooseUpstream(explicit gmpls.Label) *refusal {
	brought := l.path.UpstreamLabel.Value
	if l.in.link != nil {
		if r := l.claim(&l.in, gmpls.Upstream, brought, rsvp.UnacceptableLabel); r != nil {
			return r
		}
	}
	continuous := l.traffic.Continuous()
	switch {
	case l.isTail():
		return nil
	case explicit != "" && continuous && explicit != brought:
		return refuse(rsvp.BadExplicitRoute, l.out.link, "the route changes the label, and this switch cannot")
	case explicit != "":
		return l.claim(&l.out, gmpls.Upstream, explicit, rsvp.BadExplicitRoute)
	case continuous:
		return l.claim(&l.out, gmpls.Upstream, brought, rsvp.LabelAllocationFailure)
	}
	_, r := l.choose(gmpls.Upstream, "", nil, &l.out)
	return r
}

// chooseDownstream narrows the label set, and takes the suggested label if it
// is left (RFC 3473 §2.5, §2.6.1).
func (l *lsp) chooseDownstream(explicit gmpls.Label) (r *refusal) {
	wish := cmp.Or(l.path.SuggestedLabel.Value, l.path.UpstreamLabel.Value)
	incoming := l.path.LabelSets.Allows
	outgoing := func(label gmpls.Label) bool { return explicit == "" || label == explicit }
	if l.traffic.Continuous() {
		both := func(label gmpls.Label) bool { return incoming(label) && outgoing(label) }
		l.offered, r = l.choose(gmpls.Downstream, cmp.Or(explicit, wish), both, &l.in, &l.out)
		return r
	}
	if _, r = l.choose(gmpls.Downstream, wish, incoming, &l.in); r != nil {
		return r
	}
	if explicit != "" {
		l.offered = gmpls.LabelSet{explicit}
	}
	_, r = l.choose(gmpls.Downstream, cmp.Or(explicit, l.out.labels[gmpls.Upstream]), outgoing, &l.out)
	return r
}

// choose gives the sides one label that suits them all: the wished one if it can
// be had, else the first that is. It returns every label that would have done.
func (l *lsp) choose(direction gmpls.Direction, wish gmpls.Label, allowed func(gmpls.Label) bool, sides ...*side) (gmpls.LabelSet, *refusal) {
	sides = slices.DeleteFunc(sides, func(s *side) bool { return s.link == nil })
	if allowed == nil {
		allowed = func(gmpls.Label) bool { return true }
	}
	free, full := l.freeOnAll(direction, allowed, sides)
	label := wish
	switch {
	case free.Contains(wish):
	case wish != "" && allowed(wish) && (len(free) == 0 || l.fitsAll(direction, wish, sides)):
		// With nothing else free, it may yet be had by contention.
		free = append(gmpls.LabelSet{wish}, free...)
	case len(free) > 0:
		label = free[0]
	case full != nil:
		return nil, l.refuseLabel(rsvp.BadLabelSet, full, "no acceptable label is free on %s", full.link.Port)
	}
	for _, s := range sides {
		if r := l.claim(s, direction, label, rsvp.BadLabelSet); r != nil {
			return nil, r
		}
	}
	return free, nil
}

// freeOnAll returns the allowed labels that are free on every side, or the
// side that left none.
func (l *lsp) freeOnAll(direction gmpls.Direction, allowed func(gmpls.Label) bool, sides []*side) (free gmpls.LabelSet, full *side) {
	for i, s := range sides {
		if here := l.free(s, direction); i == 0 {
			free = slices.DeleteFunc(here, func(label gmpls.Label) bool { return !allowed(label) })
		} else {
			free = free.Intersect(here)
		}
		if len(free) == 0 {
			return nil, s
		}
	}
	return free, nil
}

// fitsAll also accepts a label that the hardware is still releasing, and one
// that is not spelt as we would.
func (l *lsp) fitsAll(direction gmpls.Direction, label gmpls.Label, sides []*side) bool {
	return !slices.ContainsFunc(sides, func(s *side) bool {
		at := gmpls.PortLabel{Port: s.link.Port, Label: label}
		return l.engine.hardware.Check(l.flow(direction), at, l.facing(s, direction), l.traffic) != nil
	})
}

func (l *lsp) free(s *side, direction gmpls.Direction) gmpls.LabelSet {
	return l.engine.hardware.Free(l.flow(direction), s.link.Port, l.facing(s, direction), l.traffic)
}

func (l *lsp) facing(s *side, direction gmpls.Direction) gmpls.Facing {
	if (s == &l.in) == (direction == gmpls.Downstream) {
		return gmpls.Input
	}
	return gmpls.Output
}

// claim gives the side the label if it can be had, and else refuses with the
// cause.
func (l *lsp) claim(s *side, direction gmpls.Direction, label gmpls.Label, cause rsvp.Cause) *refusal {
	hardware, flow, facing := l.engine.hardware, l.flow(direction), l.facing(s, direction)
	at := gmpls.PortLabel{Port: s.link.Port, Label: label}
	err := hardware.Check(flow, at, facing, l.traffic)
	if errors.Is(err, technology.ErrInUse) && s == &l.in {
		if rivals := l.rivals(hardware.Holders(flow, at, facing, l.traffic)); len(rivals) > 0 {
			cause = rsvp.LabelAllocationFailure
			l.contend(rivals)
			err = hardware.Check(flow, at, facing, l.traffic)
		}
	}
	switch {
	case errors.Is(err, technology.ErrInUse):
		return l.refuseLabel(cause, s, "%s is in use on %s", l.traffic.Describe(label), at.Port)
	case err != nil:
		return l.refuseLabel(cause, s, "on %s: %v", at.Port, err)
	}
	s.labels[direction] = label
	return nil
}

// rivals returns the holders of a label if all are setups that have crossed
// this one on its incoming link, and else none.
func (l *lsp) rivals(holders []gmpls.Flow) []*lsp {
	var rivals []*lsp
	for _, flow := range holders {
		rival := l.engine.lsps[flow.LSP]
		if rival == nil || rival.resv != nil || rival.out.link != l.in.link {
			return nil
		}
		rivals = append(rivals, rival)
	}
	return rivals
}

// contend gives up our own setups if the neighbour outranks us: the higher
// node ID keeps a contended label (RFC 3471 §4.2).
func (l *lsp) contend(rivals []*lsp) {
	if l.engine.id > l.in.link.Neighbour {
		return
	}
	for _, rival := range rivals {
		rival.fail(rival.refuseLabel(rsvp.LabelAllocationFailure, &rival.out,
			"a setup from the other end of %s took the label first", rival.out.link.Port))
	}
}

// refuseLabel adds the labels that the side's link could offer instead
// (RFC 3473 §4.1).
func (l *lsp) refuseLabel(cause rsvp.Cause, s *side, format string, args ...any) *refusal {
	r := refuse(cause, s.link, format, args...)
	r.aboutLabel, r.acceptable = true, l.free(s, gmpls.Downstream)
	if l.bidirectional() && l.traffic.Continuous() {
		r.acceptable = r.acceptable.Intersect(l.free(s, gmpls.Upstream))
	}
	return r
}

// acceptLabel takes the label that a Resv brought, and moves the switch if it
// is not the one suggested (RFC 3473 §2.5).
func (l *lsp) acceptLabel(label gmpls.Label) *refusal {
	if label == l.out.labels[gmpls.Downstream] {
		return nil
	}
	if len(l.offered) > 0 && !l.offered.Contains(label) {
		return l.refuseLabel(rsvp.UnacceptableLabel, &l.out, "the label that came back on %s was not in the label set", l.out.link.Port)
	}
	in, out := l.in, l.out
	r := l.claim(&l.out, gmpls.Downstream, label, rsvp.LabelAllocationFailure)
	if r == nil && l.in.link != nil && l.traffic.Continuous() {
		r = l.claim(&l.in, gmpls.Downstream, label, rsvp.LabelAllocationFailure)
	}
	if r == nil {
		if err := l.reserve(gmpls.Downstream); err != nil {
			r = refuse(rsvp.LabelAllocationFailure, nil, "%v", err)
		}
	}
	if r != nil {
		l.in, l.out = in, out
	}
	return r
}
