package oracle

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Means is a way in which a dark service can be lit.
type Means uint8

// The means, the quickest first.
const (
	None Means = iota
	// Selector takes a signal that arrives already: 1+1, segments, and 1+1 spans.
	Selector
	// SpareFibre is span protection that must first bridge a spare.
	SpareFibre
	// Activation connects a reserved route: 1:N and shared mesh.
	Activation
	// Restoration sets up a route round the fault.
	Restoration
	// Reconnection makes again the cross-connects that a healthy route has lost.
	Reconnection
	// Setup is for a service that holds no route.
	Setup
	numMeans
)

func (m Means) String() string {
	return [numMeans]string{"none", "selector", "spare fibre", "activation", "restoration", "reconnection", "new route"}[m]
}

// remedy is a means that the plant offers, with the nodes that it takes.
type remedy struct {
	means Means
	nodes []*node
}

func (r remedy) String() string {
	return fmt.Sprintf([numMeans]string{
		Selector:     "its signal reaches a selector at %s",
		SpareFibre:   "a spare fibre is healthy between %s",
		Activation:   "its reserved route %s is healthy and free",
		Restoration:  "the route %s has free capacity",
		Reconnection: "its route %s is healthy",
		Setup:        "it could be set up over %s",
	}[r.means], names(r.nodes))
}

// remedyFor returns the quickest means by which the service's order entitles it
// to light. It counts on no controller, switch or control network that does not
// work, and it finds none in a case that it cannot judge.
func (o *Oracle) remedyFor(s *record) remedy {
	if !s.watched() || s.withdrawn || s.orphaned() || s.forgettable && !s.claim.Known {
		return remedy{}
	}
	for means, find := range [numMeans]func(*record) []*node{
		Selector: o.selectors, SpareFibre: o.spareFibres, Activation: o.reservedRoute,
		Restoration: o.restorationRoute, Reconnection: o.ownRoute, Setup: o.newRoute,
	} {
		if find == nil {
			continue
		}
		if nodes := find(s); len(nodes) > 0 {
			return remedy{Means(means), nodes}
		}
	}
	return remedy{}
}

// selectors returns the nodes that could light the service by taking another
// input. They need no message, unless both ends are to switch together.
func (o *Oracle) selectors(s *record) (nodes []*node) {
	scheme := s.inForce.Protection
	if s.outage == nil || s.commanded() || !scheme.Bridged() && scheme != gmpls.Segment {
		return nil
	}
	if order := s.inForce; scheme == gmpls.Segment && order.Restore && s.lastLit.hops.darkBefore(s.outage.began-o.lightTime()) {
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
	return slices.Contains(s.lastLit.hops, last) && (end.node == s.head || end.node == s.tail || slices.ContainsFunc(s.lastLit.deadEnds, func(old arrival) bool { return old.node == end.node }))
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

// signalsFor reports whether the head-end can do anything about the service.
func (o *Oracle) signalsFor(s *record) bool {
	return o.control.works() && all([]*node{s.head, s.tail}, func(n *node) bool { return n.works() && o.knows(n, s) })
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

// restorationRoute need not keep to via, nor have protection: any route is better than none.
func (o *Oracle) restorationRoute(s *record) []*node {
	if !s.inForce.Restore || !s.inForce.Retry || !s.wasUp || s.commanded() || !o.signalsFor(s) || !o.informed(s) {
		return nil
	}
	if s.outage == nil || s.outage.excuse != ownFault {
		return nil // After a preemption it starts afresh.
	}
	return o.searchFor(s).one(nil)
}

// ownRoute is for a service that lost cross-connects to a fault of a switch.
func (o *Oracle) ownRoute(s *record) []*node {
	out := s.outage
	if out == nil || out.excuse != ownFault || s.commanded() || !o.signalsFor(s) || !all(s.nodes(), (*node).works) ||
		s.lastLit.hops.dark() || s.present.hops.dark() || !out.lost.failedSince(out.began-o.timeToLocalise()) {
		return nil
	}
	// Its LSP may have gone with a controller, or to a stronger service, which in the dark does not show.
	if s.stoppedAt >= out.began-o.timeToLocalise() || len(o.rivals(s)) > 0 || s.inForce.Restore || s.reserves() {
		return nil
	}
	return out.lost.nodes()
}

// newRoute is for a service that has no LSP to wait for. It must meet its whole order.
func (o *Oracle) newRoute(s *record) []*node {
	if !s.inForce.Retry || !o.signalsFor(s) || s.commanded() && s.wasUp {
		return nil
	}
	if partner := o.named(s.inForce.DiverseFrom); s.inForce.DiverseFrom != "" && !s.wasUp && (partner == nil || !partner.claim.Known) {
		return nil // It waits for its partner to be ordered.
	}
	waitsForRepair := s.present.hops.dark() || s.lastLit.hops.dark() && (len(s.present.hops) > 0 || s.head.wipedAt > longAgo)
	if waitsForRepair || !all(s.nodes(), (*node).works) {
		return nil
	}
	return o.searchFor(s).protected()
}
