package route

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// anywhere stands for all positions when it does not matter which one is free.
var anywhere = technology.Positions{1}

// offer is the positions at which an arc can be crossed for one price.
type offer struct {
	positions technology.Positions
	price     cost
}

// scratch is the memory of what room and offers return, which therefore holds
// only until their next call.
type scratch struct {
	room
	offers       []offer
	words        []uint64
	both, either technology.Positions
}

// room returns what the request may take on an arc.
func (v *view) room(arc ted.Arc) *room {
	r, forward := &v.scratch.room, v.rooms.of(v.graph, arc.ID)
	r.free = append(r.free[:0], forward.free...)
	r.held = append(r.held[:0], forward.held...)
	r.shared = append(r.shared[:0], forward.shared...)
	if v.Bidirectional {
		back := v.rooms.of(v.graph, arc.Reverse)
		r.free.Intersect(back.free)
		r.held.Unite(back.held)
		r.shared.Unite(back.shared)
	}
	rule := v.rule(arc)
	r.free.Unite(rule.reusable)
	r.held.Subtract(rule.reusable)
	if !v.continuous {
		return r
	}
	if rule.unread != nil {
		v.readTaken(rule, r.free)
	}
	r.free.Subtract(rule.taken)
	for ; len(rule.acceptable) > 0; rule.acceptable = rule.acceptable[1:] {
		rule.only = append(rule.only, v.positions(rule.acceptable[0]...))
	}
	for _, acceptable := range rule.only {
		r.free.Intersect(acceptable)
	}
	if v.Labels != nil && (!v.LabelsAtFirst || len(v.converters) == 0 || v.graph.Link(arc.ID).From.Node == v.From) {
		r.free.Intersect(v.labels)
	}
	v.keepTuned(arc, r.free)
	return r
}

// readTaken turns the labels that are taken into positions, with those that
// overlap them, as the ones beside a frequency slot do. It waits until an arc is
// reached, since most forms of a signal fit no link at all.
func (v *view) readTaken(r *rule, free technology.Positions) {
	var lit []gmpls.Spectrum
	apart := v.positionsApart(free)
	for _, label := range r.unread {
		p, ours := v.traffic.Position(label)
		if ours {
			r.taken.Add(p)
		}
		if ours && apart {
			continue
		}
		if signal, ok := v.spectrum(label); ok {
			lit = append(lit, signal)
		}
	}
	if r.unread = nil; lit == nil {
		return
	}
	for p := range free.All() {
		if signal, ok := v.spectrum(v.traffic.Label(p)); ok && slices.ContainsFunc(lit, signal.Overlaps) {
			r.taken.Add(p)
		}
	}
}

// positionsApart reports whether signals at neighbouring positions keep clear of
// each other, as on a fixed grid.
func (v *view) positionsApart(free technology.Positions) bool {
	for p := range free.All() {
		here, ok := v.spectrum(v.traffic.Label(p))
		next, nextOK := v.spectrum(v.traffic.Label(p + 1))
		return ok && nextOK && !here.Overlaps(next)
	}
	return false
}

// offers returns the ways in which an arc can be crossed. No two have a
// position in common.
func (v *view) offers(arc ted.Arc) []offer {
	s := &v.scratch
	s.offers, s.words = s.offers[:0], s.words[:0]
	switch {
	case v.bars(arc) || !v.admitsClients(arc):
	case v.waived&withRoom != 0:
		s.offers = append(s.offers, offer{anywhere, cost{weight: fullPrice * uint64(arc.Metric), hops: 1}})
	case v.continuous:
		v.offerPositions(arc)
	default:
		v.offerLink(arc)
	}
	return s.offers
}

// prices returns what an arc costs: plainly, where it is shared, where it is
// reused, and where it is held by another.
func (v *view) prices(arc ted.Arc) (plain, shared, reused, held cost) {
	length := uint64(arc.Metric)
	if v.LeastBlocking {
		length += v.congestion(arc)
	}
	plain = cost{weight: fullPrice * length, hops: 1}
	shared, reused, held = plain, plain, plain
	shared.weight = sharedPrice * length
	// Reuse at no weight would make a longer path cheaper.
	if length > 0 {
		reused.reused = 1
	}
	held.held = 1
	return plain, shared, reused, held
}

func (v *view) offerPositions(arc ted.Arc) {
	r := v.room(arc)
	v.keepPassed(arc, r.free)
	plain, shared, reused, held := v.prices(arc)
	v.scratch.carve(r.held, held)
	v.scratch.carve(r.shared, shared)
	v.scratch.carve(v.rule(arc).reusable, reused)
	if v.LeastBlocking && !v.channelled {
		v.offerRemnants(arc, plain)
	}
	if !r.free.IsEmpty() {
		v.scratch.offers = append(v.scratch.offers, offer{r.free, plain})
	}
}

// carve moves some of the free positions to an offer of their own.
func (s *scratch) carve(some technology.Positions, price cost) {
	if len(some) == 0 {
		return
	}
	start := len(s.words)
	s.words = append(s.words, some...)
	part := technology.Positions(s.words[start:])
	if part.Intersect(s.free); !part.IsEmpty() {
		s.free.Subtract(part)
		s.offers = append(s.offers, offer{part, price})
	}
}

// offerLink is for traffic that may change its label at each node, and so asks
// only whether each direction has any.
func (v *view) offerLink(arc ted.Arc) {
	rule := v.rule(arc)
	fits, preempts, shares := v.rooms.of(v.graph, arc.ID).summary()
	if v.Bidirectional {
		fitsBack, preemptsBack, sharesBack := v.rooms.of(v.graph, arc.Reverse).summary()
		fits, preempts, shares = fits && fitsBack, preempts || preemptsBack, shares || sharesBack
	}
	price, shared, reused, held := v.prices(arc)
	switch {
	case rule.closed || !fits && !rule.reused:
		return
	case fits && shares && !preempts:
		price = shared
	case rule.reused:
		price = reused
	case preempts:
		price = held
	}
	v.scratch.offers = append(v.scratch.offers, offer{anywhere, price})
}

func (r *room) summary() (fits, preempts, shares bool) {
	return !r.free.IsEmpty(), r.held.Len() == r.free.Len(), !r.shared.IsEmpty()
}

// stretchLabels returns the labels that are free on all the arcs, the cheapest
// first, and of equals the best packed.
func (v *view) stretchLabels(arcs []ted.Arc) gmpls.LabelSet {
	var common, free technology.Positions
	var prices []cost // by position, over the arcs that have more than one
	for i, arc := range arcs {
		offers := v.offers(arc)
		free = free[:0]
		for _, o := range offers {
			free.Unite(o.positions)
		}
		if i == 0 {
			common = slices.Clone(free)
		}
		common.Intersect(free)
		if len(offers) > 1 {
			prices = append(prices, make([]cost, 64*len(common)-len(prices))...)
			charge(prices, common, offers)
		}
	}
	positions := slices.AppendSeq(make([]technology.Position, 0, common.Len()), common.All())
	if v.Use == Secondary {
		// Spare channels fill from the other end, so that no working one breaks
		// the continuity of a wavelength that could be shared.
		slices.Reverse(positions)
	}
	if prices != nil {
		slices.SortStableFunc(positions, func(a, b technology.Position) int { return prices[a].compare(prices[b]) })
	}
	labels := make(gmpls.LabelSet, len(positions))
	for i, p := range positions {
		labels[i] = v.traffic.Label(p)
	}
	return labels
}

// charge adds to each wanted position the price at which it is offered.
func charge(prices []cost, wanted technology.Positions, offers []offer) {
	for _, o := range offers {
		o.positions.Intersect(wanted)
		for p := range o.positions.All() {
			prices[p] = prices[p].plus(o.price)
		}
	}
}

// linkLabels returns the labels of one arc for traffic that is not continuous,
// as far as positions tell them: those to reuse, the idle, and then the held.
func (v *view) linkLabels(arc ted.Arc) (labels gmpls.LabelSet) {
	r, reusable := v.room(arc), v.rule(arc).reusable
	r.held.Intersect(r.free)
	for _, set := range []technology.Positions{reusable, without(without(r.free, r.held), reusable), r.held} {
		for p := range set.All() {
			if label := v.traffic.Label(p); label != "" {
				labels = append(labels, label)
			}
		}
	}
	return labels
}
