package oracle

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// selectors returns the nodes that could light the service by taking another
// input. They need no message, unless both ends are to switch together.
func (o *Oracle) selectors(s *record) (nodes []*node) {
	scheme := s.inForce.Protection
	if s.outage == nil || s.commanded() || !scheme.Bridged() && scheme != gmpls.Segment {
		return nil
	}
	if scheme == gmpls.Segment && s.mayBeRestored {
		return nil // It may be on a restoration LSP, and no selector joins that to the old one.
	}
	passes := func(r route) bool { return !r.dark() }
	if scheme == gmpls.OnePlusOneBidirectional {
		if !o.control.works() || !all(s.nodes(), func(n *node) bool { return n.works() || !n.hardware.Powered() }) {
			return nil
		}
		passes = func(r route) bool {
			return all(r, func(h hop) bool { return h.fibre == nil || !h.fibre.dark() && !h.fibre.reverse.dark() })
		}
	}
	for i, c := range s.directions {
		if o.hardware.Arrives(s.Signals[i]) {
			continue
		}
		needed := o.selectorsTo([]*node{s.tail, s.head}[i], s, c, passes, nil)
		if needed == nil {
			return nil
		}
		nodes = append(nodes, needed...)
	}
	return nodes
}

// selectorsTo follows a signal to its receiver. Where it arrives unselected at
// the end of a detour, it goes on by that node's output of the working route.
func (o *Oracle) selectorsTo(receiver *node, s *record, c circuit, passes func(route) bool, taken []*node) []*node {
	if len(taken) > 0 && slices.ContainsFunc(c.exits, func(exit arrival) bool { return exit.node == receiver && passes(exit.route) }) {
		return taken
	}
	for _, end := range c.deadEnds {
		n := end.node
		if !passes(end.route) || !n.switches() || !o.knows(n, s) || slices.Contains(taken, n) || !s.wasBridgedTo(end) {
			continue
		}
		taken := append(slices.Clip(taken), n)
		if n == receiver {
			return taken
		}
		if s.inForce.Protection != gmpls.Segment {
			continue
		}
		var onward circuit
		for _, h := range s.lastLit.towards(receiver) {
			if h.from == n && h.carrier == (adapter{}) && h.connected() {
				onward.leave(n, h.out, nil, adapter{})
			}
		}
		if found := o.selectorsTo(receiver, s, onward, passes, taken); found != nil {
			return found
		}
	}
	return nil
}

// wasBridgedTo tells a leg that stood by from one that is being set up or torn down.
func (s *record) wasBridgedTo(end arrival) bool {
	last := end.route[len(end.route)-1]
	merges := end.node == s.head || end.node == s.tail || slices.ContainsFunc(s.lastLit.deadEnds, func(old arrival) bool { return old.node == end.node })
	return merges && slices.Contains(s.lastLit.hops, last)
}

// towards returns the hops that fed one receiver.
func (c circuit) towards(receiver *node) (hops route) {
	for _, exit := range c.exits {
		if exit.node == receiver {
			hops = append(hops, exit.route...)
		}
	}
	return hops
}

// spareFibres returns the ends of the links on which the service is cut, if each
// has a healthy spare for every working fibre that has failed.
func (o *Oracle) spareFibres(s *record) (nodes []*node) {
	if !s.whole() || !o.control.works() {
		return nil
	}
	for _, h := range s.present.feeding {
		if !h.dark() {
			continue
		}
		l := h.fibre.link
		if !l.hasSpares() || !all(l.ends[:], (*node).works) {
			return nil
		}
		if !slices.Contains(nodes, l.ends[0]) || !slices.Contains(nodes, l.ends[1]) {
			nodes = append(nodes, l.ends[:]...)
		}
	}
	return nodes
}

// hasSpares reports whether span protection can replace each working pair that has failed.
func (l *link) hasSpares() bool {
	working, spares := l.pairs[:l.workingPairs()], l.pairs[l.workingPairs():]
	unused := 0
	for _, pair := range spares {
		if pair[0].healthy() {
			unused++
		}
	}
	for i, pair := range working {
		switch {
		case !pair[0].dark() && !pair[1].dark():
		case l.Protection == gmpls.SharedProtection:
			unused--
		case len(spares) == 0 || !spares[i][0].healthy():
			return false
		}
	}
	return len(spares) > 0 && unused >= 0
}

// reservedRoute holds a head-end to the secondary LSP that it claims.
func (o *Oracle) reservedRoute(s *record) []*node {
	if len(s.claim.Reserved) == 0 || s.inForce.Command == gmpls.Lockout || !s.wasUp || !o.signalsFor(s) || !o.informed(s) {
		return nil
	}
	nodes := []*node{s.head}
	for _, r := range s.claim.Reserved {
		l := o.linkOf[r.Link]
		if l == nil || !all(l.pairs, func(pair [2]*fibre) bool { return pair[0].healthy() }) || o.takenFrom(s, r) {
			return nil
		}
		nodes = append(nodes, l.far(nodes[len(nodes)-1]))
	}
	if !all(nodes, (*node).works) || !o.works() && slices.ContainsFunc(nodes, func(n *node) bool { return n.troubledAt > longAgo }) {
		return nil
	}
	return nodes
}

// takenFrom reports whether a reserved resource is in use, other than by the
// service itself or by extra traffic.
func (o *Oracle) takenFrom(s *record, r Reservation) bool {
	yielding := slices.Clone(s.present.hops)
	for _, other := range o.services {
		if other.Order.ExtraTraffic {
			yielding = append(yielding, other.present.hops...)
		}
	}
	for _, n := range o.linkOf[r.Link].ends {
		for _, x := range n.table {
			if h := (hop{from: n, out: x.Out, fibre: n.outgoing[x.Out.Port]}); r.collides(h) && !slices.Contains(yielding, h) {
				return true
			}
		}
	}
	return false
}
