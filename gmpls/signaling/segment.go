package signaling

import (
	"hash/fnv"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// segments is an LSP's part in segment recovery (RFC 4873).
type segments struct {
	// protected is set at each end of a detour.
	protected *lsp
	// branches are the detours that this node starts for the LSP.
	branches []*branch
}

// branch is a secondary explicit route that begins at this node.
type branch struct {
	route rsvp.Route
	// detour is nil while it waits for retry.
	detour *lsp
	retry  *timer.Timer
	// tries counts those that have failed since the last that did not.
	tries int
	// retiring is set once the route is no longer asked for.
	retiring bool
	// recovering is set while the detour may be there from before a restart.
	recovering bool
}

// detourProtection says that a detour is always bridged, and that each end
// selects for itself.
var detourProtection = rsvp.Protection{Protecting: true, LSP: rsvp.RecoveryOnePlusOneUnidirectional, Required: true}

// secondaryRoute writes a detour as an SERO (RFC 4873 §4.2).
func (l *lsp) secondaryRoute(detour gmpls.Detour) rsvp.Route {
	head := rsvp.Route{rsvp.NodeSubobject(detour.Route[0].From.Node), rsvp.ProtectionSubobject(detourProtection)}
	return append(head, l.explicitRoute(detour.Route, 0)...)
}

// detourRoute returns an SERO without its protection subobject.
func detourRoute(secondary rsvp.Route) rsvp.Route {
	return slices.DeleteFunc(slices.Clone(secondary), func(s rsvp.Subobject) bool { return s.Type == rsvp.SubobjectProtection })
}

// readDetours is the inverse of secondaryRoute, for several.
func readDetours(routes []rsvp.Route, own private) (detours []gmpls.Detour) {
	for _, secondary := range routes {
		if len(secondary) < 3 {
			continue
		}
		if hops, _ := readExplicit(detourRoute(secondary[1:])); len(hops) > 0 {
			detours = append(detours, gmpls.Detour{Route: hops, Guard: own.guardOf(hops[0].From.Node, hops[len(hops)-1].To.Node)})
		}
	}
	return detours
}

// secondaryRoutes returns those that the Path brought, and those added here.
func (l *lsp) secondaryRoutes() []rsvp.Route {
	routes := slices.Clip(l.path.SecondaryRoutes)
	for _, detour := range l.stretch.added() {
		routes = append(routes, l.secondaryRoute(detour))
	}
	return routes
}

func hasRoute(routes []rsvp.Route, wanted rsvp.Route) bool {
	return slices.ContainsFunc(routes, func(route rsvp.Route) bool { return slices.Equal(route, wanted) })
}

// startDetours sets up the detours that branch here, and retires those that are
// no longer asked for. It waits for the Resv, since only then are the labels
// final and the merge node ready.
func (l *lsp) startDetours() {
	if l.deleting() {
		return
	}
	wanted := l.secondaryRoutes()
	var fresh, stale []*branch
	for _, b := range l.branches {
		if !b.retiring && !hasRoute(wanted, b.route) {
			b.retiring, stale = true, append(stale, b)
		}
	}
	for _, route := range wanted {
		running := slices.ContainsFunc(l.branches, func(b *branch) bool { return slices.Equal(b.route, route) })
		if len(route) >= 2 && l.engine.isHere(route[0]) && !l.isTail() && !running {
			b := &branch{route: route, recovering: l.recovering && !l.up}
			b.retry = l.engine.clock.NewTimer(func() { l.startDetour(b) })
			l.branches, fresh = append(l.branches, b), append(fresh, b)
		}
	}
	for _, b := range stale {
		l.retire(b)
	}
	for _, b := range fresh {
		if l.alive() {
			l.startDetour(b)
		}
	}
}

// retire deletes a detour gracefully, so that both its ends first roll back.
func (l *lsp) retire(b *branch) {
	switch d := b.detour; {
	case d == nil:
		b.retry.Stop()
		l.branches = slices.DeleteFunc(l.branches, func(other *branch) bool { return other == b })
	case d.up:
		path := *d.path
		path.AdminStatus |= rsvp.AdminReflect | rsvp.AdminDeleting
		d.head.deleting = true
		d.head.answer.StartIdle(l.engine.detourPatience())
		d.changePath(&path)
	default:
		d.tearDown()
		d.reportGone(nil)
	}
}

func (l *lsp) startDetour(b *branch) {
	e, route := l.engine, detourRoute(b.route)
	d := &lsp{
		engine: e, id: l.detourID(route), bidirectional: l.bidirectional, traffic: l.traffic,
		recovering: b.recovering, head: &headEnd{}, in: l.in.lend(), segments: segments{protected: l},
	}
	d.head.answer = e.clock.NewTimer(d.unanswered)
	d.setPath(l.detourPath(d.id, route))
	b.detour, b.recovering = d, false
	switch r := d.admit(); {
	case r != nil && d.mayWait(r):
		b.detour, b.recovering = nil, true
		b.retry.StartIdle(e.timers.Retransmit)
	case r != nil && d.recovering:
		l.startDetour(b)
	case r != nil:
		l.detourChanged(d, e.ownRefusal(r))
	default:
		d.awaitAnswer()
		e.follow(newcomer{id: d.id})
		d.advance()
	}
}

func (s *side) lend() side {
	return side{link: s.link, client: s.client, labels: s.labels, borrowed: true}
}

// detourID follows from the protected LSP's and the route, so that it is the same after a
// restart. Its instance lies far from those that a head-end counts up through.
func (l *lsp) detourID(route rsvp.Route) gmpls.LSPID {
	e, hash, merge := l.engine, fnv.New32a(), route[len(route)-1].Node
	hash.Write([]byte(pack(l.id)))
	for _, s := range route {
		hash.Write([]byte(pack(s.LinkEnd())))
	}
	for sum := hash.Sum32(); ; sum++ {
		id := gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: merge, ID: uint16(sum >> 16), Extended: e.id}, Head: e.id, Instance: uint16(sum) | 0x8000}
		if e.lsps[id] == nil {
			return id
		}
	}
}

// detourPath clones the protected LSP's Path as RFC 4873 §4.2 says.
func (l *lsp) detourPath(id gmpls.LSPID, route rsvp.Route) *rsvp.Path {
	path, own, protection := l.onwardPath(), l.onwardPrivate(), detourProtection
	path.Session, path.Sender = wireID(id)
	protection.Required = false
	path.Explicit, path.Protection, path.Recorded, path.SecondaryRoutes = route, &protection, nil, nil
	path.Associations = []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: l.id.Instance, Source: l.id.Head}}
	path.AdminStatus &^= rsvp.AdminReflect
	path.LabelSets, path.SuggestedLabel, path.UpstreamLabel, path.RecoveryLabel = nil, rsvp.Label{}, rsvp.Label{}, rsvp.Label{}
	if l.traffic.Continuous() {
		path.SuggestedLabel, path.UpstreamLabel = l.wire(l.out.labels[gmpls.Downstream]), l.wire(l.out.labels[gmpls.Upstream])
		path.LabelSets = l.labelSets(gmpls.LabelSet{path.SuggestedLabel.Value})
	}
	own.protected, own.note = l.id, ""
	setPrivate(&path, own)
	return &path
}

// relayToDetours passes a change of the Path on to them (RFC 4873 §4.2.3).
func (l *lsp) relayToDetours() {
	for _, b := range l.branches {
		if d := b.detour; d != nil && !b.retiring {
			d.changePath(l.detourPath(d.id, d.path.Explicit))
		}
	}
}

// detourChanged hears that a detour has come up, or has gone with a refusal.
// A new LSP needs all its detours. One that is up goes on without, and its
// head-end sees that in the Resv (RFC 4873 §4.2.1).
func (l *lsp) detourChanged(d *lsp, lost *gmpls.Refusal) {
	i := slices.IndexFunc(l.branches, func(b *branch) bool { return b.detour == d })
	if i < 0 || !l.alive() {
		return
	}
	b := l.branches[i]
	switch {
	case d.alive():
		b.tries = 0
	case b.retiring:
		l.branches = slices.Delete(l.branches, i, i+1)
	default:
		b.detour = nil
		if !l.up && !l.recovering && lost != nil {
			r := refuse(rsvp.SegmentProtectionFailed, nil, "a detour was refused: %s", lost.Reason)
			r.elsewhere, r.aboutLabel, r.acceptable, r.sets = lost.At, lost.Cause == gmpls.CauseLabel, lost.Acceptable, l.labelSets
			l.fail(r)
			return
		}
		b.retry.StartIdle(min(l.engine.timers.Retransmit<<min(b.tries, 16), l.engine.timers.Refresh))
		if b.tries++; b.tries > 1 {
			return // The head-end knows.
		}
	}
	l.resvDue = true
	l.advance()
}

// detoursReady reports whether the Resv may go on.
func (l *lsp) detoursReady() bool {
	return l.up || l.recovering || !slices.ContainsFunc(l.branches, func(b *branch) bool { return b.detour == nil || !b.detour.up })
}

// secondaryRecorded returns an SRRO for each detour that is up, here and
// downstream (RFC 4873 §5.3).
func (l *lsp) secondaryRecorded() []rsvp.Route {
	routes := slices.Clone(l.resv.secondary)
	for _, b := range l.branches {
		if d := b.detour; d != nil && d.up {
			route := rsvp.Route{rsvp.NodeSubobject(l.engine.id), rsvp.ProtectionSubobject(*d.path.Protection), rsvp.LinkSubobject(l.engine.end(d.out.link))}
			for _, s := range d.resv.recorded {
				if s.Type == rsvp.SubobjectUnnumbered {
					route = append(route, s)
				}
			}
			routes = append(routes, route)
		}
	}
	return routes
}

// recordedDetours returns the detours that are up, here and downstream.
func (l *lsp) recordedDetours() (detours []gmpls.Detour) {
	for _, route := range l.secondaryRecorded() {
		if len(route) == 0 {
			continue
		}
		if hops, _ := readRecorded(gmpls.LinkEnd{Node: route[0].Node}, route[1:]); len(hops) > 0 {
			detours = append(detours, gmpls.Detour{Route: hops})
		}
	}
	return detours
}

// merge joins the end of a detour to the LSP that it protects.
func (l *lsp) merge() *refusal {
	protected := l.engine.lsps[l.own.protected]
	if protected == nil || l.head != nil || !protected.expects(l) {
		r := refuse(rsvp.SegmentProtectionFailed, nil, "no LSP here has asked for that detour")
		r.premature = protected == nil && l.mayBeLive()
		return r
	}
	l.protected, l.out = protected, protected.out.lend()
	return nil
}

// expects reports whether a detour may end on the LSP. Until the Resv has come,
// the outgoing labels that it would borrow are not agreed.
func (l *lsp) expects(detour *lsp) bool {
	return l.protected == nil && l.head == nil && l.tenure() != gmpls.Standby && (l.resv != nil || l.recovering) &&
		(l.selector == nil || l.selector.key == l.id) && detour.tenure() == gmpls.Owned &&
		l.path.Request() == detour.path.Request() && l.bidirectional == detour.bidirectional &&
		l.asksForDetourFrom(detour.id.Head)
}

// asksForDetourFrom takes any node upstream for an LSP that is mended on demand,
// since the Path that would name it may have to pass a node that has failed.
func (l *lsp) asksForDetourFrom(branch gmpls.NodeID) bool {
	named := func(s rsvp.Subobject) bool { return s.Node == branch }
	return slices.ContainsFunc(l.path.SecondaryRoutes, func(route rsvp.Route) bool { return len(route) > 0 && named(route[0]) }) ||
		l.own.cover == gmpls.CoverOnDemand && slices.ContainsFunc(l.path.Recorded, named)
}

// identifyDetour recognises another implementation's detour, whose signal is no
// client's here. The LSP that it protects has the same ASSOCIATION (RFC 4873
// §3.2.1), and is named only if no other has.
func (l *lsp) identifyDetour() bool {
	if l.own.present || !l.protects() {
		return false
	}
	var candidates []gmpls.LSPID
	for _, link := range l.engine.links {
		for _, other := range link.lsps {
			associated := slices.ContainsFunc(l.path.Associations, func(a rsvp.Association) bool { return slices.Contains(other.path.Associations, a) })
			if link == other.in.link && associated && other.expects(l) {
				candidates = append(candidates, other.id)
			}
		}
	}
	if len(candidates) == 1 {
		l.own.protected = candidates[0]
	}
	return len(candidates) > 0 || slices.ContainsFunc(l.path.Associations, func(a rsvp.Association) bool {
		return a.Type == rsvp.AssociationRecovery && a.Source != l.id.Head
	})
}

// dropDetours removes the detours that begin or end at a removed LSP.
func (l *lsp) dropDetours() {
	for _, b := range l.branches {
		b.retry.Stop()
	}
	if l.selector == nil || l.selector.key != l.id {
		return
	}
	for _, d := range slices.Clone(l.selector.members) {
		if d.protected == l && d.alive() {
			d.fail(refuse(rsvp.SegmentProtectionFailed, nil, "the LSP that it protected has gone"))
		}
	}
}
