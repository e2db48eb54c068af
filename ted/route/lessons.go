package route

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Lessons accumulates what has refused the routes that were tried, as the
// history table of RFC 4920 §6.4 does, since the TED may not show that yet.
type Lessons struct {
	Links []gmpls.LinkEnd
	nodes []gmpls.NodeID
	only  map[gmpls.LinkEnd]gmpls.LabelSet
}

// Attempt is a route that was signalled.
type Attempt struct {
	From, To gmpls.NodeID
	// Hops has those of the route, and of its detours.
	Hops []Hop
	// Label is the one that continuous traffic was to have, and else empty.
	Label gmpls.Label
}

// Apply keeps a request clear of all that has been learned.
func (l *Lessons) Apply(r *Request) {
	r.AvoidLinks, r.AvoidNodes, r.Only = slices.Concat(r.AvoidLinks, l.Links), slices.Concat(r.AvoidNodes, l.nodes), l.only
}

// Exclusions returns the links and nodes that are unusable.
func (l *Lessons) Exclusions() gmpls.Exclusions {
	return gmpls.Exclusions{Links: l.Links, Nodes: l.nodes}
}

// Learn takes the lesson from a refusal (RFC 4920 §6.3), and reports whether
// another try could get round it.
func (l *Lessons) Learn(tried Attempt, refusal *gmpls.Refusal) bool {
	l.Links, l.nodes = append(l.Links, refusal.Tried.Links...), append(l.nodes, refusal.Tried.Nodes...)
	hop, located := tried.locate(refusal.At)
	cause, blamed := refusal.Cause, refusal.At.Node
	full := cause == gmpls.CauseLink || cause == gmpls.CausePreempted || cause == gmpls.CauseLabel && len(refusal.Acceptable) == 0
	switch {
	case cause == gmpls.CauseLabel && located && tried.Label != "":
		l.restrict(hop, tried.Label, refusal.Acceptable)
		return true
	case located && full && !hop.Open():
		l.Links = append(l.Links, refusal.At)
		return true
	case located && full:
		blamed = hop.From.Node
	case cause == gmpls.CauseLabel:
		return true // There is room, and the next try will have another label.
	case cause != gmpls.CauseNode && cause != gmpls.CauseLink:
		return false
	}
	if blamed == tried.From || blamed == tried.To {
		return false
	}
	l.nodes = append(l.nodes, blamed)
	return true
}

// locate takes an unknown link at either end of an open hop for that hop.
func (a Attempt) locate(at gmpls.LinkEnd) (Hop, bool) {
	i := slices.IndexFunc(a.Hops, func(hop Hop) bool { return hop.From == at || hop.To == at })
	if i < 0 {
		i = slices.IndexFunc(a.Hops, func(hop Hop) bool { return hop.Open() && (hop.From.Node == at.Node || hop.To.Node == at.Node) })
	}
	if i < 0 {
		return Hop{}, false
	}
	return a.Hops[i], true
}

// restrict keeps a hop to the labels that a node found acceptable. The set
// only ever shrinks, so a search comes to an end.
func (l *Lessons) restrict(hop Hop, tried gmpls.Label, acceptable gmpls.LabelSet) {
	if earlier, ok := l.only[hop.From]; ok {
		acceptable = acceptable.Intersect(earlier)
	}
	if l.only == nil {
		l.only = map[gmpls.LinkEnd]gmpls.LabelSet{}
	}
	if hop.Label != "" {
		tried = hop.Label
	}
	l.only[hop.From] = slices.DeleteFunc(slices.Clone(acceptable), func(label gmpls.Label) bool { return label == tried })
}
