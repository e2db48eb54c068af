package route

import (
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// nestingGuard is the time that a detour leaves to those nested within it: a
// detection and a switching time, and some to spare.
const nestingGuard = 20 * time.Millisecond

// stretch is the hops of a working route from branch up to merge.
type stretch struct{ branch, merge int }

func (a stretch) contains(b stretch) bool { return a.branch <= b.branch && b.merge <= a.merge }

// segment is a detour, with the stretch that it leads round.
type segment struct {
	stretch
	Route
}

// cover is a set of detours for one working route, as it is being built.
type cover struct {
	*Finder
	working  []Hop
	request  Request
	segments []segment
}

func (f *Finder) newCover(working []Hop, r Request) *cover {
	r.Via, r.Reusable, r.FromPort, r.ToPort = nil, r.DetoursReuse, 0, 0
	r.unconverted, r.Reach, r.Lasers = true, 0, Lasers{}
	return &cover{Finder: f, working: working, request: r}
}

// FindDetour returns the smallest detour, within one area, that leads round the
// hops of a route from first to last. Of the request's ends it takes no notice.
func (f *Finder) FindDetour(r Request, working []Hop, first, last int) (gmpls.Detour, error) {
	c, need := f.newCover(working, r), stretch{first, last + 1}
	for _, run := range c.runs() {
		if run.contains(need) && c.addSmallest(need, run) {
			return gmpls.Detour{Route: c.segments[0].Hops}, nil
		}
	}
	return gmpls.Detour{}, c.uncovered(need)
}

// runs divides the route where it passes into another area. What a lower layer
// carries and protects belongs to no run.
func (c *cover) runs() (runs []stretch) {
	for i, hop := range c.working {
		link, _ := c.db.LastKnown(hop.From)
		switch last := len(runs) - 1; {
		case hop.Open() || hop.From.Link.Carrier() != 0 && link.Protection&gmpls.SpanProtected != 0:
		case last >= 0 && runs[last].merge == i && c.areaOf(i-1) == link.Area:
			runs[last].merge++
		default:
			runs = append(runs, stretch{i, i + 1})
		}
	}
	return runs
}

func (c *cover) areaOf(hop int) ted.AreaID {
	link, _ := c.db.LastKnown(c.working[hop].From)
	return link.Area
}

func (c *cover) complete() error {
	if c.request.Cover == gmpls.CoverGiven {
		return c.addGiven()
	}
	for _, run := range c.runs() {
		for i := run.branch; i < run.merge; i++ {
			need := stretch{i, i + 1}
			switch c.request.Cover {
			case gmpls.CoverAreas:
				need = run
			case gmpls.CoverNodes: // That also covers the link which leads to the node.
				need.merge = min(i+2, run.merge)
			default:
			}
			if !slices.ContainsFunc(c.segments, func(s segment) bool { return s.contains(need) }) && !c.addSmallest(need, run) {
				return c.uncovered(need)
			}
		}
	}
	return nil
}

func (c *cover) uncovered(need stretch) error {
	return fmt.Errorf("no detour leads round %s-%s", c.Name(c.working[need.branch].From.Node), c.Name(c.working[need.merge-1].To.Node))
}

func (c *cover) addGiven() (err error) {
	along := Nodes(c.working)
	for _, nodes := range c.request.Segments {
		branch, merge := nodes[0], nodes[len(nodes)-1]
		s := segment{stretch: stretch{slices.Index(along, branch), slices.Index(along, merge)}}
		if s.branch < 0 || s.merge <= s.branch {
			return fmt.Errorf("the working route does not pass %s and then %s, as a segment needs", c.Name(branch), c.Name(merge))
		}
		if s.merge == len(c.working) && !c.merges(s.stretch) {
			return fmt.Errorf("a detour from %s would reach %s on another wavelength than the working route", c.Name(branch), c.Name(merge))
		}
		r := c.round(s.stretch, c.segments)
		r.Via = nodes[1 : len(nodes)-1]
		if s.Route, err = c.flat(c.onlyThrough(r, nodes)); err != nil {
			s.Route, err = c.flat(r)
		}
		if err != nil {
			return fmt.Errorf("no detour from %s to %s: %w", c.Name(branch), c.Name(merge), err)
		}
		c.add(c.segments, s)
	}
	return nil
}

func (c *cover) onlyThrough(r Request, nodes []gmpls.NodeID) Request {
	r.AvoidNodes, r.quiet = slices.Clip(r.AvoidNodes), true
	for v := range ted.Vertex(c.graph.Vertices()) {
		if id := c.graph.Node(v).ID; !slices.Contains(nodes, id) {
			r.AvoidNodes = append(r.AvoidNodes, id)
		}
	}
	return r
}

// add keeps a wavelength to the labels on which the new segment has room too.
func (c *cover) add(kept []segment, s segment) {
	c.segments = append(kept, s) //nolint:gocritic // kept is what remains of c.segments
	if s.Traffic.Continuous() && c.working[s.branch].Label == "" {
		c.request.Labels = c.request.Labels.Intersect(s.Labels)
	}
}

// addSmallest widens a stretch, within its run, until it has a detour. One that
// takes in earlier segments replaces them, and may have their links.
func (c *cover) addSmallest(need, run stretch) bool {
	for extra := range run.merge - run.branch {
		for back := range extra + 1 {
			wider := stretch{need.branch - back, need.merge + extra - back}
			if !run.contains(wider) || !c.merges(wider) {
				continue
			}
			kept := slices.DeleteFunc(slices.Clone(c.segments), func(s segment) bool { return wider.contains(s.stretch) })
			r := c.round(wider, kept)
			r.area, r.quiet = new(c.areaOf(run.branch)), true
			if found, err := c.flat(r); err == nil {
				c.add(kept, segment{wider, found})
				return true
			}
		}
	}
	return false
}

// merges reports whether a detour, which keeps its label, can join the route again.
// At the last node it must have the label that the client is tuned to.
func (c *cover) merges(s stretch) bool {
	if s.merge == len(c.working) {
		return !c.request.Traffic[0].Continuous() || c.working[s.merge-1].Label == c.working[s.branch].Label
	}
	if c.working[s.merge].Label == c.working[s.branch].Label {
		return true
	}
	at, _ := c.graph.Vertex(c.working[s.merge].From.Node)
	return slices.Contains(c.converters(), at)
}

// round returns the request for a detour round a stretch, beside some others.
func (c *cover) round(s stretch, others []segment) Request {
	r, hops := c.request, c.working[s.branch:s.merge]
	r.From, r.To = hops[0].From.Node, hops[len(hops)-1].To.Node
	if converted := hops[0].Label; converted != "" {
		r.Labels = gmpls.LabelSet{converted}
	}
	protected, _ := c.Describe(hops)
	r = r.ApartFrom(hops, protected.SRLGs)
	for _, hop := range c.working {
		r.AvoidLinks = append(r.AvoidLinks, hop.From)
	}
	crossings := map[ted.ArcID]int{}
	for _, other := range others {
		for _, hop := range other.Hops {
			arc, _ := c.graph.Arc(hop.From)
			link := min(arc.ID, arc.Reverse)
			if crossings[link]++; crossings[link] >= c.capacity(arc) {
				r.AvoidLinks = append(r.AvoidLinks, hop.From)
			}
		}
	}
	return r
}

// capacity is the most detours of one route that a link could carry. Those of a
// wavelength all have the same label.
func (c *cover) capacity(arc ted.Arc) int {
	t := c.request.Traffic[0]
	if t.Continuous() {
		return 1
	}
	return c.rooms.table(c.graph, claim{t, c.request.Priority, c.request.Use}).of(c.graph, arc.ID).size
}

// detours gives each segment its guard time. A fault before the segment reaches
// its end by two ways, at most the longer one's delay apart.
func (c *cover) detours() (detours []gmpls.Detour) {
	var depth func(stretch) int
	depth = func(outer stretch) (deepest int) {
		for _, inner := range c.segments {
			if outer.contains(inner.stretch) && !inner.contains(outer) {
				deepest = max(deepest, 1+depth(inner.stretch))
			}
		}
		return deepest
	}
	for _, s := range c.segments {
		protected, _ := c.Describe(c.working[s.branch:s.merge])
		guard := max(s.Delay, protected.Delay) + time.Millisecond + time.Duration(depth(s.stretch))*nestingGuard
		detours = append(detours, gmpls.Detour{Route: s.Hops, Guard: guard})
	}
	return detours
}
