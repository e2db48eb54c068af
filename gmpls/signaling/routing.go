package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted/route"
)

// findRoute converts here, or restores without detours, only for want of better.
func (l *lsp) findRoute(to gmpls.NodeID, rest rsvp.Route) (route.Route, *refusal) {
	request := l.routeRequest(to, rest)
	request.LabelsAtFirst = true
	found, r := l.findRouteFor(request)
	if r != nil && request.Labels != nil && request.Cover == 0 && l.engine.hardware.Converts() && l.offer == nil {
		request.Labels = nil
		if found, r = l.findRouteFor(request); r == nil && !found.Hops[0].Open() {
			found.Hops[0].Label = found.Labels[0]
		}
	}
	if r != nil && !r.aboutLabel && request.Cover != 0 && l.own.TakesOver {
		request.Cover = 0
		return l.findRouteFor(request)
	}
	return found, r
}

// findRouteFor refuses, if only the label is in the way, with the labels that
// would do (RFC 4920 §6.2).
func (l *lsp) findRouteFor(request route.Request) (route.Route, *refusal) {
	found, err := gently(l, request, l.engine.router.Find)
	if err == nil {
		return found, nil
	}
	r := refuse(rsvp.NoRoute, nil, "%v", err)
	if len(l.path.Excluded) > 0 {
		r.cause = rsvp.RouteBlockedByExclusion
	}
	if request.Labels == nil || !l.in.signalled() {
		return route.Route{}, r
	}
	defer func(before force) { l.force = before }(l.force)
	for _, l.force = range slices.Compact([]force{{}, {levels: lowestPriority - l.leastPriority()}}) {
		request.Labels, request.Priority = l.freeBothWays(&l.in), l.leastPriority()
		if other, err := l.engine.router.Find(request); err == nil && len(request.Labels) > 0 {
			r.cause, r.aboutLabel, r.acceptable, r.sets = rsvp.UnacceptableLabel, true, other.Labels, l.labelSets
			break
		}
	}
	return route.Route{}, r
}

// gently searches so as to preempt as little as it can.
func gently[T route.Route | gmpls.Detour](l *lsp, request route.Request, find func(route.Request) (T, error)) (T, error) {
	for ; ; request.Priority-- {
		if found, err := find(request); err == nil || request.Priority <= l.leastPriority() {
			return found, err
		}
	}
}

// routeRequest keeps clear of the exclusions, of the nodes passed so far and of
// those to come (RFC 4874 §3.2).
func (l *lsp) routeRequest(to gmpls.NodeID, rest rsvp.Route) route.Request {
	e, avoid := l.engine, readExclusions(l.path.Excluded)
	r := route.Request{
		From: e.id, To: to, Traffic: []technology.Traffic{l.traffic}, Bidirectional: l.bidirectional, Priority: lowestPriority,
		AvoidNodes: avoid.Nodes, AvoidLinks: avoid.Links, AvoidSRLGs: avoid.SRLGs, AvoidColours: l.attribute().ExcludeAny,
		Labels: l.labelsBrought(), Reach: l.own.reach,
	}
	for _, s := range slices.Concat(l.path.Recorded, rest) {
		if s.Node != 0 && s.Node != to && s.Node != e.id {
			r.AvoidNodes = append(r.AvoidNodes, s.Node)
		}
	}
	if l.in.signalled() && l.in.link.Neighbour != to { // A Path need not record its route.
		r.AvoidNodes = append(r.AvoidNodes, l.in.link.Neighbour)
	}
	switch {
	case l.tenure() == gmpls.Standby && schemeOf(l.path) == gmpls.SharedMesh:
		r.Use = route.Secondary
	case l.tenure() == gmpls.Borrowed:
		r.Use = route.Extra
	case schemeOf(l.path) == gmpls.Span:
		r.Protection = gmpls.SpanProtected
	case l.own.cover != gmpls.CoverGiven && l.own.protected == gmpls.LSPID{}:
		r.Cover = l.own.cover
	}
	if l.stretch != nil {
		// What the last try took is free again, though the TED may not show it yet.
		l.stretch.lessons.Apply(&r)
		r.Reusable = route.AppendChannels(nil, l.stretch.hops, l.out.labels[gmpls.Downstream])
	}
	for _, link := range e.links { // The Path can wait for a label that is being released.
		out := side{link: link}
		if len(r.Labels) == 1 && l.check(&out, gmpls.Downstream, r.Labels[0]) == nil && l.check(&out, gmpls.Upstream, r.Labels[0]) == nil {
			r.Reusable = append(r.Reusable, route.Channel{Link: e.end(link), Label: r.Labels[0]})
		}
	}
	l.addSiblings(&r)
	return r
}

// labelsBrought returns those that a signal which keeps its label can go on with.
func (l *lsp) labelsBrought() gmpls.LabelSet {
	switch {
	case !l.traffic.Continuous():
		return nil
	case l.offer != nil:
		return append(gmpls.LabelSet{}, l.offer.LabelSets.Filter(l.freeBothWays(&l.in))...)
	case l.bidirectional && !l.path.UpstreamLabel.IsZero():
		return gmpls.LabelSet{l.path.UpstreamLabel.Value}
	case l.in.signalled():
		return append(gmpls.LabelSet{}, l.path.LabelSets.Filter(l.free(&l.in, gmpls.Downstream))...)
	}
	return nil
}

// addSiblings lets a route reuse what the other LSPs of its tunnel have from
// here on, but for the links that have failed them (RFC 4872 §11).
func (l *lsp) addSiblings(r *route.Request) {
	for _, other := range l.siblings() {
		if other.stretch == nil || other.resv == nil || other.protects() != l.protects() {
			continue
		}
		hops, _ := other.recorded()
		r.Reusable = route.AppendChannels(r.Reusable, hops, "")
		r.DetoursReuse = route.AppendChannels(r.DetoursReuse, route.WithDetours(nil, other.stretch.detours), other.out.labels[gmpls.Downstream])
		r.AvoidLinks = append(r.AvoidLinks, other.faults().cutLinks()...)
	}
}

// siblings returns the other LSPs of the tunnel at this node.
func (l *lsp) siblings() []*lsp {
	if l.own.present && l.id.Instance == 1 { // Our head-ends begin each tunnel there.
		return nil
	}
	return l.engine.lspsOf(l)
}

// lspsOf returns the others of an LSP's tunnel, be they older or newer.
func (e *Engine) lspsOf(l *lsp) (found []*lsp) {
	for _, link := range e.links {
		for _, other := range link.lsps {
			if other != l && other.id.Tunnel == l.id.Tunnel && other.id.Head == l.id.Head && !slices.Contains(found, other) {
				found = append(found, other)
			}
		}
	}
	return found
}
