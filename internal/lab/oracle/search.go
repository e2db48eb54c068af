package oracle

import (
	"iter"
	"math/big"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// mostHops bounds the hops that one search tries. A search that gives up demands nothing.
const mostHops = 4000

// search looks for routes with free capacity for one service, by trying them all.
type search struct {
	*Oracle
	service *record
	// barred has what the order and the state of the plant rule out.
	barred exclusions
	budget int
}

// exclusions are links and transit nodes that a route may not have.
type exclusions struct {
	links []*link
	nodes []*node
}

// path is a route that the search has found.
type path struct {
	nodes []*node
	links []*link
	// free has the positions that are free all the way from the last converter.
	free *big.Int
	// first has those that are free as far as the first converter.
	first *big.Int
	delay time.Duration
}

func (o *Oracle) searchFor(s *record) *search {
	q := &search{Oracle: o, service: s, budget: mostHops}
	avoid := s.inForce.Avoid
	for _, n := range o.nodes {
		// The search has no model of port limits, nor of a neighbour's policy.
		unmodelled := len(n.Fabric.Limits) > 0 || n.MaxLSPs > 0 || len(n.MayCall) > 0
		if !n.works() || !o.knows(n, s) && slices.Contains(s.nodes(), n) || n.drained || unmodelled || slices.Contains(avoid.Nodes, n.Name) {
			q.barred.nodes = append(q.barred.nodes, n)
		}
	}
	for _, l := range o.links {
		if l.drained || slices.Contains(avoid.Links, l.Name) || l.Colours&avoid.Colours != 0 || l.atRisk(avoid.SRLGs) {
			q.barred.links = append(q.barred.links, l)
		}
	}
	if partner := o.named(s.inForce.DiverseFrom); partner != nil {
		q.barred = q.apartFrom(q.barred, o.footprint(partner))
	}
	return q
}

func (l *link) atRisk(risks []gmpls.SRLG) bool {
	return slices.ContainsFunc(l.SRLGs, func(risk gmpls.SRLG) bool { return slices.Contains(risks, risk) })
}

// footprint returns the links and transit nodes of all that a service holds.
func (o *Oracle) footprint(s *record) (p path) {
	hops := s.present.hops
	if len(hops) > 0 && !s.lit {
		hops = slices.Concat(hops, s.lastLit.hops) // The trace stops at a switch that is off.
	}
	for _, h := range hops {
		if h.fibre != nil {
			p.links = append(p.links, h.fibre.link)
		}
	}
	for _, r := range s.claim.Reserved {
		if r.Link != nil {
			p.links = append(p.links, o.linkOf[r.Link])
		}
	}
	for _, l := range p.links {
		p.nodes = append(p.nodes, l.ends[:]...)
	}
	return p
}

// apartFrom adds the links, the shared risks and the nodes of a path, but for the service's ends.
func (q *search) apartFrom(barred exclusions, p path) exclusions {
	barred = exclusions{slices.Clone(barred.links), slices.Clone(barred.nodes)}
	for _, l := range q.links {
		if slices.ContainsFunc(p.links, func(other *link) bool { return l == other || l.atRisk(other.SRLGs) }) {
			barred.links = append(barred.links, l)
		}
	}
	for _, n := range p.nodes {
		if n != q.service.head && n != q.service.tail {
			barred.nodes = append(barred.nodes, n)
		}
	}
	return barred
}

// beside returns the exclusions of a route that protects another within its area.
func (q *search) beside(working path) exclusions {
	barred := q.apartFrom(q.barred, working)
	for _, l := range q.links {
		if l.Area != working.links[0].Area {
			barred.links = append(barred.links, l)
		}
	}
	return barred
}

// one returns the nodes of a route that passes those named, if there is one.
func (q *search) one(via []string) []*node {
	for _, f := range q.forms() {
		for p := range q.paths(f, q.barred, via) {
			return p.nodes
		}
	}
	return nil
}

// protected returns the nodes of a working route that can have the protection ordered.
func (q *search) protected() []*node {
	order := q.service.inForce
	switch {
	case order.Protection == "":
		return q.one(order.Via)
	case order.Protection == gmpls.Span:
		for _, l := range q.links {
			if l.Protection == 0 || !all(l.pairs, func(pair [2]*fibre) bool { return pair[0].healthy() }) {
				q.barred.links = append(q.barred.links, l)
			}
		}
		return q.one(order.Via)
	case q.acrossAreas(), q.hasGroup():
		// Across areas a pair is not promised, and a group dictates the protecting route.
		return nil
	case order.Protection == gmpls.Segment:
		return q.withDetour()
	}
	for _, f := range q.forms() {
		for working := range q.paths(f, q.barred, order.Via) {
			for standby := range q.paths(f, q.beside(working), order.StandbyVia) {
				if q.oneLaserFeeds(working, standby) {
					return working.nodes
				}
			}
		}
	}
	return nil
}

// withDetour judges the one case that every kind of computed detour has in
// common: a direct link, and a disjoint route on the same wavelength.
func (q *search) withDetour() []*node {
	if order := q.service.inForce; len(order.Segments)+len(order.Via) > 0 {
		return nil
	}
	for _, f := range q.forms() {
		for working := range q.paths(f, q.barred, nil) {
			if len(working.links) > 1 {
				break // The shortest come first.
			}
			for detour := range q.paths(f, q.beside(working), nil) {
				converts := slices.ContainsFunc(detour.nodes, func(n *node) bool { return n.Fabric.Converts })
				if !converts && new(big.Int).And(working.free, detour.free).Sign() != 0 {
					return working.nodes
				}
			}
		}
	}
	return nil
}

func (q *search) hasGroup() bool {
	order := q.service.inForce
	return order.Group != "" && slices.ContainsFunc(q.services, func(other *record) bool {
		return other != q.service && other.head == q.service.head && other.Order.Group == order.Group
	})
}

// paths yields each loop-free route on which a form of the signal fits, heading for the tail-end first.
func (q *search) paths(f form, barred exclusions, via []string) iter.Seq[path] {
	s := q.service
	usable := func(l *link) bool {
		return f.suits(l) && !slices.Contains(barred.links, l) && !slices.Contains(barred.nodes, l.ends[0]) && !slices.Contains(barred.nodes, l.ends[1])
	}
	distance := q.distances(s.tail, usable)
	free := map[way]*big.Int{}
	var extend func(p path, yield func(path) bool) bool
	extend = func(p path, yield func(path) bool) bool {
		at := p.nodes[len(p.nodes)-1]
		if at == s.tail {
			return !passesInOrder(p.nodes, via) || !p.keepsToAreas() || yield(p)
		}
		for _, l := range slices.SortedStableFunc(slices.Values(at.links), func(a, b *link) int { return distance[a.far(at)] - distance[b.far(at)] }) {
			next := l.far(at)
			if _, leadsThere := distance[next]; !leadsThere || !usable(l) || slices.Contains(p.nodes, next) || next.Overlay && next != s.tail {
				continue
			}
			if q.budget--; q.budget < 0 {
				return false
			}
			way := way{l, at}
			if free[way] == nil {
				free[way] = q.freeOn(l, at, f)
			}
			if longer := q.lengthen(p, l, f, free[way]); longer.free.Sign() != 0 && f.reaches(longer.delay) && !extend(longer, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func(path) bool) {
		if q.hasPorts() {
			extend(path{nodes: []*node{s.head}}, yield)
		}
	}
}

// lengthen returns the path with one more link, on which these positions are free.
func (q *search) lengthen(p path, l *link, f form, free *big.Int) path {
	at := p.nodes[len(p.nodes)-1]
	next := l.far(at)
	longer := path{append(slices.Clip(p.nodes), next), append(slices.Clip(p.links), l), free, p.first, p.delay + l.Delay()}
	if p.free == nil {
		longer.free = q.atLaser(0, f, longer.free)
	} else if !at.Fabric.Converts {
		longer.free = new(big.Int).And(p.free, longer.free)
	}
	if next == q.service.tail {
		longer.free = q.atLaser(1, f, longer.free)
	}
	if p.free == nil || p.first == p.free && !at.Fabric.Converts {
		longer.first = longer.free
	}
	return longer
}

// distances counts the hops to a node from each that can reach it.
func (p *plant) distances(to *node, usable func(*link) bool) map[*node]int {
	distance := map[*node]int{to: 0}
	for queue := []*node{to}; len(queue) > 0; queue = queue[1:] {
		for _, l := range queue[0].links {
			next := l.far(queue[0])
			if _, seen := distance[next]; !seen && usable(l) {
				distance[next], queue = distance[queue[0]]+1, append(queue, next)
			}
		}
	}
	return distance
}

func passesInOrder(nodes []*node, via []string) bool {
	for _, n := range nodes {
		if len(via) > 0 && n.Name == via[0] {
			via = via[1:]
		}
	}
	return len(via) == 0
}

// hasPorts reports whether each end has a client port for the service.
func (q *search) hasPorts() bool {
	s := q.service
	return q.hasPort(s.head, s.inForce.FromPort) && q.hasPort(s.tail, s.inForce.ToPort) && len(s.tail.RemotePorts) == 0
}

func (q *search) hasPort(n *node, wanted gmpls.ClientPort) bool {
	others := 0
	for _, other := range slices.Concat(q.services, q.deleted) {
		if other == q.service || other.head != n && other.tail != n {
			continue
		}
		others++
		if wanted != 0 && wanted == portAt(n, other.head, other.Order) {
			return false
		}
	}
	if wanted != 0 {
		client := n.hardware.Client(wanted.Port())
		return client.Sends == "" && client.Expects == "" || slices.Contains(q.service.Signals[:], client.Sends) && slices.Contains(q.service.Signals[:], client.Expects)
	}
	if q.service.revived && !q.service.wasUp {
		return others == 0
	}
	return n.Clients == 0 || others < n.Clients
}

func portAt(n, head *node, order service.Order) gmpls.ClientPort {
	if n == head {
		return order.FromPort
	}
	return order.ToPort
}

// freeOn returns the positions at which the signal fits a link, on one healthy
// fibre pair. What the service itself has there, it may use again.
func (q *search) freeOn(l *link, from *node, f form) *big.Int {
	free, s := new(big.Int), q.service
	for _, port := range l.Ports[:l.workingPairs()] {
		if !from.outgoing[port].healthy() {
			continue
		}
		taken := takenOn(from, l.far(from), port)
		if !s.Order.OneWay {
			taken = append(taken, takenOn(l.far(from), from, port)...)
		}
		for _, r := range q.reserved {
			if r.Link == l.Link {
				taken = append(taken, r.Resource)
			}
		}
		line, _ := from.hardware.Line(port)
		free.Or(free, f.fits(l, line, taken))
		for _, h := range s.directions[0].hops {
			shared := slices.ContainsFunc(q.reserved, func(r Reservation) bool { return r.collides(h) })
			if position, same := f.positionOf(h.out.Resource); same && !shared && h.from == from && h.out.Port == port && h.carrier == (adapter{}) {
				free.SetBit(free, position, 1)
			}
		}
	}
	return free
}

// takenOn returns what either switch has on one fibre.
func takenOn(from, to *node, port gmpls.Port) (taken []gmpls.Resource) {
	for _, x := range from.table {
		if x.Out.Port == port {
			taken = append(taken, x.Out.Resource)
		}
	}
	for _, x := range to.table {
		if x.In.Port == port {
			taken = append(taken, x.In.Resource)
		}
	}
	return taken
}
