package signaling

import (
	"cmp"
	"iter"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

const lowestPriority gmpls.Priority = gmpls.Priorities - 1

// force is how much an LSP may push aside to get its labels. The zero value is
// nothing.
type force struct {
	// contends is set to take a label from a setup that has crossed this one.
	contends bool
	// levels is the number of priorities, from the lowest, that are preempted.
	levels gmpls.Priority
}

// forces yields what the LSP may use, the gentlest first, so that it takes the
// lowest LSPs and only where it must (RFC 3209 §4.7.3).
func (l *lsp) forces() iter.Seq[force] {
	spare := l.leastPriority()
	// The higher node ID keeps a contended label (RFC 3471 §4.2).
	contends := l.in.signalled() && l.in.link.Neighbour > l.engine.id
	return func(yield func(force) bool) {
		if !yield(force{}) || contends && !yield(force{contends: true}) {
			return
		}
		for levels := gmpls.Priority(1); levels <= lowestPriority-spare; levels++ {
			if !yield(force{contends, levels}) {
				return
			}
		}
	}
}

// leastPriority returns the lowest holding priority that the LSP leaves alone.
func (l *lsp) leastPriority() gmpls.Priority {
	return min(max(l.attribute().Setup, l.own.Spare), lowestPriority)
}

// claim gives the terms on which a direction of the LSP asks for labels.
func (l *lsp) claim(direction gmpls.Direction) gmpls.Claim {
	claim := gmpls.Claim{Flow: l.flow(direction), Carrier: l.carrier(), Priority: l.attribute().Holding, Tenure: l.tenureHere()}
	if l.force != (force{}) || claim.Tenure != gmpls.Owned || l.isStitched() {
		claim.Yields = func(holder gmpls.Flow) bool {
			other := l.engine.lsps[holder.LSP]
			return other != nil && (l.sharesWith(other) || l.displaces(other) || l.stitchedTo(other))
		}
	}
	return claim
}

// crosses reports whether the other LSP is a setup that has passed this one on
// its incoming link.
func (l *lsp) crosses(other *lsp) bool {
	return other.sent && other.resv == nil && !other.recovering && other.out.signalled() && other.out.link == l.in.link
}

func (l *lsp) displaces(other *lsp) bool {
	if other.carrier().Tunnel == l.carrier().Tunnel && other.carrier().Head == l.carrier().Head || l.stitchedTo(other) {
		return false
	}
	if l.tenure() == gmpls.Borrowed && other.tenure() == gmpls.Activated {
		return false
	}
	if l.own.Dispensable { // It has a signal, so it takes none from another.
		return other.tenure() == gmpls.Borrowed
	}
	return l.force.contends && l.crosses(other) || other.attribute().Holding > lowestPriority-l.force.levels ||
		l.tenure() == gmpls.Activated && l.outranks(other)
}

// holders returns the other LSPs that have a label of a side.
func (l *lsp) holders(s *side, direction gmpls.Direction, label gmpls.Label) []*lsp {
	var holders []*lsp
	at := gmpls.PortLabel{Port: s.link.Port, Label: label}
	for _, flow := range l.engine.hardware.Holders(l.claim(direction), at, l.facing(s, direction), l.traffic) {
		if other := l.engine.lsps[flow.LSP]; other != nil {
			holders = append(holders, other)
		}
	}
	return holders
}

// victims returns the LSPs that must go for this one to have a label.
func (l *lsp) victims(s *side, direction gmpls.Direction, label gmpls.Label) []*lsp {
	if l.force == (force{}) && l.tenure() != gmpls.Activated {
		return nil
	}
	return slices.DeleteFunc(l.holders(s, direction, label), func(other *lsp) bool { return l.sharesWith(other) || !l.displaces(other) })
}

// sortByVictims puts first the labels that cost the fewest LSPs.
func (l *lsp) sortByVictims(direction gmpls.Direction, labels gmpls.LabelSet, sides []*side) {
	if l.force.levels == 0 {
		return
	}
	cost := map[gmpls.Label]int{}
	for _, label := range labels {
		victims := map[*lsp]bool{}
		for _, s := range sides {
			for _, victim := range l.victims(s, direction, label) {
				victims[victim] = true
			}
		}
		cost[label] = len(victims)
	}
	slices.SortStableFunc(labels, func(a, b gmpls.Label) int { return cmp.Compare(cost[a], cost[b]) })
}

// seize reserves the labels that the sides have been given.
func (l *lsp) seize() *refusal {
	for _, direction := range l.directions() {
		if r := l.seizeFlow(direction); r != nil {
			l.release()
			return r
		}
	}
	return nil
}

func (l *lsp) seizeFlow(direction gmpls.Direction) *refusal {
	for _, s := range l.links() {
		for _, victim := range l.victims(s, direction, s.labels[direction]) {
			if victim.alive() {
				victim.fail(l.eviction(victim, s.link))
			}
		}
	}
	input, output := l.ends(direction)
	if err := l.engine.hardware.Reserve(l.claim(direction), input, output, l.traffic); err != nil {
		return refuse(rsvp.LabelAllocationFailure, nil, "%v", err)
	}
	return nil
}

// eviction tells a victim's head-end why it lost its label.
func (l *lsp) eviction(victim *lsp, link *dataLink) *refusal {
	if l.force.contends && l.crosses(victim) {
		return victim.refuseLabel(rsvp.LabelAllocationFailure, &victim.out, "a setup from the other end of %s took the label first", link.Port)
	}
	if l.tenure() == gmpls.Activated {
		return refuse(rsvp.FlowPreempted, link, "preempted on %s, where %q needed its protection", link.Port, l.attribute().Name)
	}
	return refuse(rsvp.FlowPreempted, link, "preempted on %s by %q, of priority %d", link.Port, l.attribute().Name, l.attribute().Setup)
}
