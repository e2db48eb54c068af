package signaling

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// allocate chooses and reserves the LSP's labels, and its client port if it
// ends here.
func (l *lsp) allocate(conversion bool) *refusal {
	if l.recovering && l.recallLabels() {
		return l.recoverFlows()
	}
	if l.recovering && !l.isOrigin() && l.mayBeLive() && slices.ContainsFunc(l.untried, l.engine.hasLeftovers) {
		// To choose new labels would cut a signal that may be live on the old.
		r := refuse(rsvp.LabelAllocationFailure, nil, "the LSP's former labels are not known yet")
		r.premature = true
		return r
	}
	l.guessed = l.recovering
	// A converter is used only where the route asks for it, or nothing else helps.
	converts := l.engine.hardware.Converts() && l.in.link != nil && l.out.link != nil
	asked := l.explicit[gmpls.Downstream] != "" && l.explicit[gmpls.Downstream] != l.wish()
	l.keepsLabel = l.traffic.Continuous() && (!converts || !asked)
	r := l.chooseLabels()
	if r != nil && l.keepsLabel && converts && conversion {
		l.keepsLabel = false
		r = l.chooseLabels()
	}
	if r == nil {
		r = l.checkFrequency()
	}
	if r != nil {
		return r
	}
	l.narrowOffer()
	return l.seize()
}

// narrowOffer keeps a head-end's label set to what the client port that it chose
// can pass.
func (l *lsp) narrowOffer() {
	if ports := l.ports; l.keepsLabel && l.in.client != 0 && len(ports) > 1 {
		l.ports = []gmpls.ClientPort{l.in.client}
		l.offered = slices.DeleteFunc(l.offered, func(label gmpls.Label) bool {
			return label != l.out.labels[gmpls.Downstream] && !l.passes(label)
		})
		l.ports = ports
	}
}

// wish returns the label that the Path would like on its way in.
func (l *lsp) wish() gmpls.Label {
	return cmp.Or(l.path.SuggestedLabel.Value, l.path.UpstreamLabel.Value)
}

func (l *lsp) chooseLabels() (r *refusal) {
	if l.bidirectional {
		r = l.chooseUpstream()
	}
	if r == nil {
		r = l.chooseDownstream()
	}
	if r == nil && !l.choosePort() {
		s := l.links()[len(l.links())-1]
		return l.refuseLabel(rsvp.LabelAllocationFailure, s, "the switch cannot pass %s between these ports", l.traffic.Describe(s.labels[gmpls.Downstream]))
	}
	return r
}

// chooseUpstream checks the upstream label that the Path brought, and finds
// the one to pass on (RFC 3473 §3.1).
func (l *lsp) chooseUpstream() *refusal {
	brought, explicit := l.path.UpstreamLabel.Value, l.explicit[gmpls.Upstream]
	if l.in.signalled() {
		if r := l.assign(&l.in, gmpls.Upstream, brought, rsvp.UnacceptableLabel); r != nil {
			return r
		}
	}
	switch keep := l.keepsLabel && brought != ""; {
	case l.isTail():
		return nil
	case keep && explicit != "" && explicit != brought:
		return refuse(rsvp.BadExplicitRoute, l.out.link, "the route changes the label, and this switch cannot")
	case explicit != "":
		return l.assign(&l.out, gmpls.Upstream, explicit, rsvp.BadExplicitRoute)
	case keep:
		return l.assign(&l.out, gmpls.Upstream, brought, rsvp.LabelAllocationFailure)
	}
	// Where it can be had, both directions get the same label.
	if both := l.free(&l.out, gmpls.Upstream).Intersect(l.free(&l.out, gmpls.Downstream)); len(both) > 0 {
		l.sortByVictims(gmpls.Upstream, both, []*side{&l.out})
		if l.assign(&l.out, gmpls.Upstream, both[0], rsvp.BadLabelSet) == nil {
			return nil
		}
	}
	_, r := l.choose(gmpls.Upstream, "", func(gmpls.Label) bool { return true }, &l.out)
	return r
}

// chooseDownstream narrows the label set, and takes the suggested label if it
// is left (RFC 3473 §2.5, §2.6.1).
func (l *lsp) chooseDownstream() (r *refusal) {
	explicit := l.explicit[gmpls.Downstream]
	incoming := l.path.LabelSets.Allows
	if wish := l.wish(); wish != "" && len(l.path.LabelSets) == 0 && l.mayBeLive() {
		// An input that feeds no output leaves no trace in the switch, so only the
		// neighbour knows whether a signal arrives on any other label.
		incoming = func(label gmpls.Label) bool { return label == wish }
	}
	outgoing := func(label gmpls.Label) bool {
		return (explicit == "" || label == explicit) && (l.stretch == nil || l.stretch.labels == nil || l.stretch.labels.Contains(label))
	}
	if l.keepsLabel {
		both := func(label gmpls.Label) bool { return incoming(label) && outgoing(label) && l.passes(label) }
		l.offered, r = l.choose(gmpls.Downstream, cmp.Or(explicit, l.wish()), both, &l.in, &l.out)
		return r
	}
	if _, r = l.choose(gmpls.Downstream, l.wish(), incoming, &l.in); r != nil {
		return r
	}
	l.offered, r = l.choose(gmpls.Downstream, cmp.Or(explicit, l.out.labels[gmpls.Upstream]), outgoing, &l.out)
	if explicit == "" && !l.traffic.Continuous() && !l.hidesLeftovers() {
		l.offered = nil // The next node can have any label that is free.
	}
	return r
}

// hidesLeftovers reports whether this node may be sending on labels of the outgoing
// link that the neighbour takes to be free.
func (l *lsp) hidesLeftovers() bool {
	return l.out.signalled() && l.engine.recovers() && l.engine.hasLeftovers(l.out.link)
}

// choose gives the sides one label that suits them all: the wished one if it can
// be had, else the best that is free. It returns every label that would have done.
func (l *lsp) choose(direction gmpls.Direction, wish gmpls.Label, allowed func(gmpls.Label) bool, sides ...*side) (gmpls.LabelSet, *refusal) {
	sides = slices.DeleteFunc(sides, func(s *side) bool { return !s.signalled() })
	if len(sides) == 0 {
		return nil, nil
	}
	if !l.traffic.Continuous() && wish != "" && allowed(wish) && l.force.levels == 0 && l.explicit[direction] == "" && !l.hidesLeftovers() {
		// No label set goes on, so there is no need to list the rest.
		if len(sides) == 1 && l.assign(sides[0], direction, wish, rsvp.BadLabelSet) == nil {
			return nil, nil
		}
	}
	choices, full := l.freeOnAll(direction, allowed, sides)
	l.sortByVictims(direction, choices, sides)
	// With nothing else free, the wish gets the refusal that explains most.
	if wish != "" && allowed(wish) && (len(choices) == 0 || l.fitsAll(direction, wish, sides)) {
		choices = append(gmpls.LabelSet{wish}, slices.DeleteFunc(choices, func(label gmpls.Label) bool { return label == wish })...)
	}
	if len(choices) == 0 {
		return nil, l.refuseLabel(rsvp.BadLabelSet, full, "no acceptable label is free on %s", full.link.Port)
	}
	for _, s := range sides {
		if r := l.assign(s, direction, choices[0], rsvp.BadLabelSet); r != nil {
			return nil, r
		}
	}
	return choices, nil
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
	return !slices.ContainsFunc(sides, func(s *side) bool { return l.check(s, direction, label) != nil })
}

func (l *lsp) check(s *side, direction gmpls.Direction, label gmpls.Label) error {
	facing := l.facing(s, direction)
	if segment := s.link.Segment; segment != nil && segment.Labels[facing] != label {
		return fmt.Errorf("%w: the segment has %s", technology.ErrLabel, l.traffic.Describe(segment.Labels[facing]))
	}
	return l.engine.hardware.Check(l.claim(direction), gmpls.PortLabel{Port: s.link.Port, Label: label}, facing, l.traffic)
}

// freeBothWays returns the labels that all the LSP's directions could have on a
// side, for a signal that keeps its label.
func (l *lsp) freeBothWays(s *side) gmpls.LabelSet {
	free := l.free(s, gmpls.Downstream)
	if !l.bidirectional {
		return free
	}
	if back := l.free(s, gmpls.Upstream); l.traffic.Continuous() || len(back) == 0 {
		return free.Intersect(back)
	}
	return free
}

func (l *lsp) free(s *side, direction gmpls.Direction) gmpls.LabelSet {
	if segment := s.link.Segment; segment != nil {
		return slices.DeleteFunc(gmpls.LabelSet{segment.Labels[l.facing(s, direction)]}, func(label gmpls.Label) bool { return l.check(s, direction, label) != nil })
	}
	return l.engine.hardware.Free(l.claim(direction), s.link.Port, l.facing(s, direction), l.traffic)
}

func (l *lsp) facing(s *side, direction gmpls.Direction) gmpls.Facing {
	if (s == &l.in) == (direction == gmpls.Downstream) {
		return gmpls.Input
	}
	return gmpls.Output
}

// assign gives the side the label if it can be had, and else refuses with the
// cause.
func (l *lsp) assign(s *side, direction gmpls.Direction, label gmpls.Label, cause rsvp.Cause) *refusal {
	label = l.onSegment(s, direction, label)
	err := l.check(s, direction, label)
	switch {
	case errors.Is(err, technology.ErrInUse):
		if s == &l.in && slices.ContainsFunc(l.holders(s, direction, label), l.crosses) {
			cause = rsvp.LabelAllocationFailure // RFC 3471 §4.2
		}
		return l.refuseLabel(cause, s, "%s is in use on %s", l.traffic.Describe(label), s.link.Port)
	case err != nil:
		return l.refuseLabel(cause, s, "on %s: %v", s.link.Port, err)
	}
	s.labels[direction] = label
	return nil
}

// choosePort gives an end the first client port that the fabric can join to its
// labels. At any other node it only asks the fabric.
func (l *lsp) choosePort() bool {
	joins := func() bool {
		return !slices.ContainsFunc(l.directions(), func(direction gmpls.Direction) bool {
			input, output := l.ends(direction)
			return !l.engine.hardware.Joins(l.claim(direction), input, output, l.traffic)
		})
	}
	end := &l.in
	if l.isTail() {
		end = &l.out
	}
	for _, end.client = range l.ports {
		if joins() {
			return true
		}
	}
	return len(l.ports) == 0 && joins()
}

// passes reports whether the switch could carry the LSP with one label on all
// its links.
func (l *lsp) passes(label gmpls.Label) bool {
	in, out := l.in, l.out
	defer func() { l.in, l.out = in, out }()
	for _, s := range []*side{&l.in, &l.out} {
		if s.borrowed && s.link != nil && s.labels[gmpls.Downstream] != label {
			return false
		}
		s.labels = [2]gmpls.Label{label, label}
	}
	return l.choosePort()
}

// refuseLabel adds the labels that the side's link could offer instead
// (RFC 3473 §4.1).
func (l *lsp) refuseLabel(cause rsvp.Cause, s *side, format string, args ...any) *refusal {
	r := refuse(cause, s.link, format, args...)
	r.aboutLabel, r.acceptable, r.sets = true, l.freeBothWays(s), l.labelSets
	if l.keepsLabel && l.out.at(gmpls.Downstream).Port != "" || l.keepsLabel && l.isTail() {
		r.acceptable = slices.DeleteFunc(r.acceptable, func(label gmpls.Label) bool { return !l.passes(label) })
	}
	return r
}

// acceptLabel takes the label that a Resv brought, and moves the switch if it
// is not the one suggested (RFC 3473 §2.5).
func (l *lsp) acceptLabel(label gmpls.Label) *refusal {
	if l.onSegment(&l.out, gmpls.Downstream, label) == l.out.labels[gmpls.Downstream] {
		return nil
	}
	if len(l.offered) > 0 && !l.offered.Contains(label) {
		return l.refuseLabel(rsvp.UnacceptableLabel, &l.out, "the label that came back on %s was not in the label set", l.out.link.Port)
	}
	in, out := l.in, l.out
	r := l.assign(&l.out, gmpls.Downstream, label, rsvp.LabelAllocationFailure)
	if r == nil && l.in.signalled() && l.keepsLabel {
		r = l.assign(&l.in, gmpls.Downstream, label, rsvp.LabelAllocationFailure)
	}
	if r == nil && l.leavesLabelOpen() {
		if r = l.assign(&l.out, gmpls.Upstream, label, rsvp.UnacceptableLabel); r == nil {
			r = l.seizeFlow(gmpls.Upstream)
		}
	}
	if r == nil {
		r = l.seizeFlow(gmpls.Downstream)
	}
	if r != nil {
		l.in, l.out = in, out
		return r
	}
	l.resvDue = true
	return nil
}
