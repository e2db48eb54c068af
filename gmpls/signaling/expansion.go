package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/ted/route"
)

// Router finds the way to a loose hop, and round a fault. The methods are those
// of route.Finder.
type Router interface {
	Find(route.Request) (route.Route, error)
	FindDetour(r route.Request, working []gmpls.Hop, first, last int) (gmpls.Detour, error)
}

// maxReroutes is how often a border node tries again before it cranks back.
const maxReroutes = 8

// stretch is the part of a route that this node looks after, having found it:
// as a border node (RFC 5151 §3), as a client's edge node (RFC 4208 §3.1), or as
// a head-end that is to mend it.
type stretch struct {
	hops  []gmpls.Hop
	delay time.Duration
	// labels have room on the hops and the detours. Nil means any.
	labels gmpls.LabelSet
	// detours are those that this node adds to the Path.
	detours  []gmpls.Detour
	lessons  route.Lessons
	reroutes int
	// faults are kept here unless this is the head-end.
	faults faults
	mending
}

func (l *lsp) lookAfter(hops []gmpls.Hop, labels gmpls.LabelSet, detours []gmpls.Detour) {
	if l.stretch == nil {
		l.stretch = &stretch{}
		l.stretch.init(l)
	}
	l.stretch.hops, l.stretch.labels, l.stretch.detours = hops, labels, detours
}

// added returns the detours of a stretch that may be nil.
func (s *stretch) added() []gmpls.Detour {
	if s == nil {
		return nil
	}
	return s.detours
}

// stepByExpansion replaces a loose hop, which is the first of rest if that has
// any, with a route to it (RFC 3209 §4.3.4.1).
func (l *lsp) stepByExpansion(to gmpls.NodeID, rest rsvp.Route) (step, *refusal) {
	e := l.engine
	if former := l.formerWay(); former != nil {
		return l.nextStep(former)
	}
	if e.router == nil {
		return step{}, refuse(rsvp.BadLooseNode, nil, "%v is not a neighbour", to)
	}
	if l.recovering && l.mayBeLive() {
		if guessed := l.wayInSwitch(to, rest); guessed != nil {
			return l.nextStep(guessed)
		}
		r := refuse(rsvp.NoRoute, nil, "the way that the LSP took is not known yet")
		r.premature = true
		return step{}, r
	}
	found, r := l.findRoute(to, rest)
	if direct := l.stepToAdjacency(to, slices.Clone(rest)); r != nil && len(direct.links) > 0 {
		return direct, nil // The TED has yet to show one that has just come up.
	} else if r != nil {
		return step{}, r
	}
	way := l.explicitRoute(found.Hops, 0)
	if last := len(way) - 1; len(rest) > 0 {
		loose := way[last].Loose
		way = append(way[:last], rest...)
		way[last].Loose = loose
	}
	if first := found.Hops[0]; first.Open() {
		return l.stepToAdjacency(first.To.Node, way[1:]), nil
	}
	if !l.traffic.Continuous() {
		found.Labels = nil
	}
	l.lookAfter(found.Hops, found.Labels, found.Detours)
	l.stretch.delay = found.Delay
	return l.nextStep(way)
}

// formerWay reads the route that this node found before a restart out of the
// Path that the next one has handed back.
func (l *lsp) formerWay() rsvp.Route {
	e, returned := l.engine, l.returnedPath()
	if returned == nil {
		return nil
	}
	links := e.linksWhere(func(link *dataLink) bool { return gmpls.LinkID(link.ID) == returned.Hop.Interface.Link })
	if len(links) == 0 || len(returned.Explicit) == 0 {
		return nil
	}
	way := append(rsvp.Route{rsvp.LinkSubobject(e.end(links[0]))}, returned.Explicit...)
	added := slices.DeleteFunc(slices.Clone(returned.SecondaryRoutes), func(r rsvp.Route) bool { return hasRoute(l.path.SecondaryRoutes, r) })
	if hops, _ := readExplicit(way); len(hops) > 0 {
		l.lookAfter(hops, nil, readDetours(added, readPrivate(returned)))
	}
	return way
}

// wayInSwitch is for an LSP that no node ahead can hand back, as they have all
// restarted. The switch tells the next hop, which is left to find the rest. Until
// the recovery period is nearly over, a node ahead may yet know better.
func (l *lsp) wayInSwitch(to gmpls.NodeID, rest rsvp.Route) rsvp.Route {
	e := l.engine
	if !l.in.signalled() || len(rest) == 0 {
		return nil
	}
	input := gmpls.PortLabel{Port: l.in.link.Port, Label: l.path.RecoveryLabel.Value}
	for _, link := range e.links {
		direct := link.Neighbour == to && l.own.cover == 0
		if link == l.in.link || !direct && !l.recoveryIsEnding() || e.joinedLabel(link, input, l.traffic, gmpls.Output) == "" {
			continue
		}
		way := append(rsvp.Route{rsvp.LinkSubobject(e.end(link))}, rest...)
		if way[1].Loose = link.Neighbour != to; way[1].Loose {
			way = slices.Insert(way, 1, rsvp.NodeSubobject(link.Neighbour))
		}
		if hops, _ := readExplicit(way); len(hops) > 0 {
			l.lookAfter(hops, nil, nil)
		}
		return way
	}
	return nil
}

// crankBack tries another way through the area before the refusal goes further
// upstream (RFC 4920 §6.3, RFC 5151 §3.2), and reports whether it dealt with it.
func (l *lsp) crankBack(message *rsvp.PathErr) bool {
	s := l.stretch
	if s == nil || l.head != nil || l.resv != nil || l.recovering {
		return false
	}
	tried := route.Attempt{From: l.engine.id, To: l.id.Tunnel.Tail, Hops: route.WithDetours(s.hops, s.detours)}
	last, spec := s.hops[len(s.hops)-1].To.Node, message.Error
	within := passes(tried.Hops, spec.Interface) || spec.Node != last && slices.Contains(route.Nodes(tried.Hops), spec.Node)
	if !within && last != tried.To {
		return false // It lies at the loose hop, or beyond.
	}
	if l.traffic.Continuous() {
		tried.Label = l.out.labels[gmpls.Downstream]
	}
	if !s.lessons.Learn(tried, l.readRefusal(message)) {
		return false
	}
	r := refuse(rsvp.ReroutingLimitExceeded, nil, "%d routes through the area were refused", maxReroutes)
	if s.reroutes++; s.reroutes < maxReroutes {
		r = l.startOver(l.findWay)
	}
	if r != nil {
		r.tried = s.lessons.Exclusions() // so that the next LSP need not find them out again
		l.remove()
		l.engine.rejectPath(l.in.link.Neighbour, l.path, r, true)
	}
	return true
}

// onwardPath returns the Path with what this node adds to it, and without the
// detours that were found for a fault and end here.
func (l *lsp) onwardPath() rsvp.Path {
	e, path := l.engine, *l.path
	path.SecondaryRoutes = l.secondaryRoutes()
	if l.own.cover == gmpls.CoverOnDemand {
		path.SecondaryRoutes = slices.DeleteFunc(slices.Clone(path.SecondaryRoutes), func(r rsvp.Route) bool { return len(r) > 0 && e.isHere(r[len(r)-1]) })
	}
	if l.hidesCore() {
		path.NotifyRequests = []gmpls.NodeID{e.id}
	} else if l.stretch != nil && l.head == nil && l.own.cover == gmpls.CoverOnDemand { // RFC 4873 §4.2.1
		path.NotifyRequests = []gmpls.NodeID{e.id, l.id.Head}
	}
	if l.own.present && l.head == nil && (l.stretch != nil || l.hidesCore() || l.guessed) {
		setPrivate(&path, l.onwardPrivate())
	}
	return path
}

// onwardPrivate has an epoch that changes with this node's too, so that after a
// restart it is told again of the faults on its stretch.
func (l *lsp) onwardPrivate() private {
	own := l.own
	own.Revived = own.Revived || l.guessed
	own.Epoch ^= l.engine.transport.Epoch()
	own.guards = slices.Concat(own.guards, guardsOf(l.stretch.added()))
	if own.reach > 0 && l.stretch != nil {
		own.reach = max(own.reach-l.stretch.delay, 1)
	}
	return own
}
