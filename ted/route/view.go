package route

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// demands is a set of the things that a route must do. To find why there is no
// route, they are waived in turn.
type demands uint8

const (
	undrained demands = 1 << iota
	withinPorts
	withinReach
	withRoom
	onItsLine
	unavoided
)

// view is the network as one request sees it for one form of traffic: what the
// links advertise, corrected by what the request knows.
type view struct {
	*query
	traffic    technology.Traffic
	continuous bool
	rooms      *roomTable
	rules      map[ted.ArcID]*rule
	labels     technology.Positions    // of Request.Labels
	tuned      [2]technology.Positions // of Request.Lasers
	converters []ted.Vertex

	reach  time.Duration
	delays outlook // nil if the reach has no limit

	// leastPrice is below what any unit of metric weighs. Were it equal, reuse
	// could lower a path's estimate, which A* cannot allow.
	leastPrice uint64
	footprint  // for least-blocking routing

	waived, enforced demands
	scratch          scratch
}

// rule is what a request says of one arc.
type rule struct {
	avoid, closed, reused bool
	taken, reusable       technology.Positions
	only                  []technology.Positions
	unread                []gmpls.Label    // taken, and not yet turned into positions
	acceptable            []gmpls.LabelSet // likewise, for only
}

var noRule rule

// look returns the view for one form of a query's traffic.
func (f *Finder) look(q *query, traffic technology.Traffic) *view {
	v := &view{
		query: q, traffic: traffic, continuous: traffic.Continuous(), leastPrice: fullPrice - 1,
		rooms: f.rooms.table(f.graph, claim{traffic, q.Priority, q.Use}),
	}
	if q.Use == Secondary {
		v.leastPrice = sharedPrice - 1
	}
	if v.reach = cmp.Or(q.Reach, reachOf(traffic)); v.reach > 0 {
		v.delays = f.atlas.outlook(f.graph, q.stops, byDelay)
	}
	if v.continuous {
		v.labels = v.positions(q.Labels...)
	}
	if v.continuous && !q.unconverted {
		v.converters = f.converters()
	}
	if q.LeastBlocking {
		v.footprint = v.findFootprint()
	}
	v.readRules()
	return v
}

func (v *view) readRules() {
	for _, end := range v.AvoidLinks {
		v.amend(end, true, func(r *rule) { r.avoid = true })
	}
	for _, c := range v.Reusable {
		v.amend(c.Link, false, func(r *rule) {
			r.reused = true
			r.reusable.Unite(v.positions(c.Label))
		})
	}
	for end, labels := range v.Only {
		v.amend(end, v.Bidirectional, func(r *rule) {
			r.closed = r.closed || len(labels) == 0
			r.acceptable = append(r.acceptable, labels)
		})
	}
	for id, labels := range v.taken {
		v.ruleFor(id).unread = labels
	}
}

// amend changes the rule of the arc that leaves by end, and perhaps that of
// its reverse.
func (v *view) amend(end gmpls.LinkEnd, bothWays bool, change func(*rule)) {
	arc, ok := v.graph.Arc(end)
	if !ok {
		return
	}
	change(v.ruleFor(arc.ID))
	if bothWays && arc.Reverse >= 0 {
		change(v.ruleFor(arc.Reverse))
	}
}

func (v *view) ruleFor(id ted.ArcID) *rule {
	if v.rules == nil {
		v.rules = map[ted.ArcID]*rule{}
	}
	if v.rules[id] == nil {
		v.rules[id] = &rule{}
	}
	return v.rules[id]
}

// rule returns an arc's rule, for reading.
func (v *view) rule(arc ted.Arc) *rule {
	if r := v.rules[arc.ID]; r != nil {
		return r
	}
	return &noRule
}

func (v *view) positions(labels ...gmpls.Label) technology.Positions {
	var set technology.Positions
	for _, label := range labels {
		if p, ok := v.traffic.Position(label); ok {
			set.Add(p)
		}
	}
	return set
}

// insists is asked when a demand stands in the way. It notes that, and reports
// whether the demand is in force.
func (v *view) insists(d demands) bool {
	v.enforced |= d
	return v.waived&d == 0
}

// bars reports whether an arc is closed to the request, whatever room it has.
func (v *view) bars(arc ted.Arc) bool {
	link, back := v.graph.Link(arc.ID), v.graph.Link(arc.Reverse)
	avoided := v.rule(arc).avoid || v.avoided.Has(technology.Position(arc.Head)) || v.shuns(link) || v.shuns(back)
	return avoided && v.insists(unavoided) || v.size(arc) == 0 && v.insists(onItsLine) ||
		drained(link, back) && v.insists(undrained)
}

// shuns reports whether the request rules out one direction of a link.
func (r *Request) shuns(link *ted.Link) bool {
	if r.Protection != 0 && r.Protection&cmp.Or(link.Protection, gmpls.Unprotected) == 0 {
		return true
	}
	return link.Colours&r.AvoidColours != 0 || r.area != nil && link.Area != *r.area ||
		slices.ContainsFunc(r.AvoidSRLGs, func(srlg gmpls.SRLG) bool { return slices.Contains(link.SRLGs, srlg) })
}

// drained reports whether either end wants a link left alone (RFC 5817 §4.1).
func drained(link, back *ted.Link) bool {
	return link.Metric == gmpls.MetricDrained || back.Metric == gmpls.MetricDrained
}

// size returns how many positions a link has when empty: none if it cannot
// carry the traffic.
func (v *view) size(arc ted.Arc) int {
	if v.graph.Link(arc.Reverse).From.Link == 0 {
		return 0
	}
	size := v.rooms.of(v.graph, arc.ID).size
	if v.Bidirectional {
		size = min(size, v.rooms.of(v.graph, arc.Reverse).size)
	}
	if size == 0 && !v.continuous && v.rule(arc).reused {
		return 1
	}
	return size
}
