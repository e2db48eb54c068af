package service

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// routeRequest gathers all that a route for the goal must meet. It also returns
// the order's exclusions, for the nodes on the way.
func (s *service) routeRequest(g goal) (route.Request, gmpls.Exclusions, error) {
	o, via := s.order, s.order.Via
	if g == goalStandby {
		via = o.StandbyVia
	} else if s.search(g).lax {
		via = nil
	}
	r := resolver{network: s.engine.network}
	avoid := gmpls.Exclusions{Nodes: r.nodes(o.Avoid.Nodes), Links: r.links(o.Avoid.Links), SRLGs: o.Avoid.SRLGs, Colours: o.Avoid.Colours}
	avoid.SRLGs = slices.Concat(avoid.SRLGs, r.network.Beneath(avoid.Nodes, avoid.Links))
	request := route.Request{
		From: s.engine.id, To: r.node(o.To), FromPort: cmp.Or(o.FromPort, s.fromPort), ToPort: cmp.Or(o.ToPort, s.toPort),
		Traffic: s.traffic, Bidirectional: !o.OneWay, LeastBlocking: o.LeastBlocking, Via: r.nodes(via),
		AvoidSRLGs: avoid.SRLGs, AvoidColours: avoid.Colours, StaysInside: o.Provides != "",
	}
	if legs := s.legs(); len(legs) > 0 {
		request.To = legs[0].id().Tunnel.Tail
	}
	if o.ExtraTraffic {
		request.Use = route.Extra
	}
	if o.Protection == gmpls.Span {
		request.Protection = gmpls.SpanProtected
	}
	q := s.search(g)
	request.AvoidLinks, request.AvoidNodes = avoid.Links, avoid.Nodes
	if q.Apply(&request); q.traps > 0 {
		request.AvoidLinks = append(request.AvoidLinks, q.trap)
	}
	request.Cover = o.cover()
	for _, names := range o.Segments {
		request.Segments = append(request.Segments, r.nodes(names))
	}
	s.addOwnLegs(&request, g)
	request, err := s.keepDiverse(request)
	return request, avoid, cmp.Or(r.err, err)
}

// addOwnLegs adds what the head-end knows better than its TED: its own faults,
// what it can reuse, and what it is setting up.
func (s *service) addOwnLegs(request *route.Request, g goal) {
	for _, l := range s.legs() {
		for _, f := range l.report.Faults {
			// Once a search has failed, the TED has had time to show what is left of a bundle.
			if !f.Taken && !unlocalised(f) && (g != goalRestoration || !f.Spared && !s.search(g).secondLook) {
				request.AvoidLinks = append(request.AvoidLinks, f.At)
			}
		}
		if g == goalMove {
			request.AvoidLinks = append(request.AvoidLinks, l.report.Degraded...)
		}
		request.DetoursReuse = route.AppendChannels(request.DetoursReuse, route.WithDetours(nil, l.detours()), l.route[0].Label)
		if g == goalRestoration { // They carry no signal now.
			request.Reusable = route.AppendChannels(request.Reusable, slices.DeleteFunc(route.WithDetours(nil, l.detours()), l.cutOn), l.route[0].Label)
		}
		request.Reusable = route.AppendChannels(request.Reusable, s.reusableAfterRepair(g, l), "")
		for _, leave := range l.leave {
			if leave.Link == 0 {
				request.AvoidNodes = append(request.AvoidNodes, leave.Node)
			} else {
				request.AvoidLinks = append(request.AvoidLinks, leave)
			}
		}
		// What a secondary LSP has may be another's too.
		if shared := l == s.standby && s.order.Protection.Reserved(); !l.deleting() && (!shared || g == goalStandby) {
			request.Reusable = route.AppendChannels(request.Reusable, slices.DeleteFunc(slices.Clone(l.route), l.cutOn), "")
		}
	}
	for trial := range s.engine.trials { // a set to routing, so the order does not matter
		if trial.service != s && trial.request.HoldPriority <= s.order.SetupPriority {
			request.Taken = route.AppendChannels(request.Taken, trial.route, "")
		}
	}
}

// resolver looks up names, and keeps the first error.
type resolver struct {
	network Network
	err     error
}

func (r *resolver) node(name string) gmpls.NodeID {
	id, err := r.network.Resolve(name)
	r.err = cmp.Or(r.err, err)
	return id
}

func (r *resolver) nodes(names []string) (ids []gmpls.NodeID) {
	for _, name := range names {
		ids = append(ids, r.node(name))
	}
	return ids
}

func (r *resolver) links(names []string) (all []gmpls.LinkEnd) {
	for _, name := range names {
		ends, err := r.network.ResolveLink(name)
		all, r.err = append(all, ends...), cmp.Or(r.err, err)
	}
	return all
}

// index files a service under its group, and under the one it is diverse from.
func (e *Engine) index(s *service) {
	if name := s.order.Group; name != "" {
		e.groups[name] = append(e.groups[name], s)
	}
	if name := s.order.DiverseFrom; name != "" {
		e.dependants[name] = append(e.dependants[name], s)
	}
}

func (e *Engine) unindex(s *service) {
	remove := func(index map[string][]*service, name string) {
		if index[name] = slices.DeleteFunc(index[name], func(other *service) bool { return other == s }); len(index[name]) == 0 {
			delete(index, name)
		}
	}
	remove(e.groups, s.order.Group)
	remove(e.dependants, s.order.DiverseFrom)
}

// checkGroup refuses a member that could not use its group's protecting route.
func (e *Engine) checkGroup(order Order) error {
	for _, other := range e.groups[order.Group] {
		if o := other.order; o.Name != order.Name && (o.To != order.To || o.Signal != order.Signal || o.OneWay != order.OneWay) {
			return fmt.Errorf("group %q has service %q, and all its services must have the same ends, signal and direction", order.Group, o.Name)
		}
	}
	return nil
}
