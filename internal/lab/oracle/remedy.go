package oracle

import (
	"fmt"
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

// signalsFor reports whether the head-end can do anything about the service.
func (o *Oracle) signalsFor(s *record) bool {
	return o.control.works() && all([]*node{s.head, s.tail}, func(n *node) bool { return n.works() && o.knows(n, s) })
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
