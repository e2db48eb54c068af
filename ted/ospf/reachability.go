package ospf

import (
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// vertexID is a router ID, or with networkBit, the address of the designated
// router of a transit network.
type vertexID uint64

const networkBit vertexID = 1 << 32

// farVertex returns the router or transit network that a link leads to, if any.
func farVertex(link wire.RouterLink) (vertexID, bool) {
	if link.Type == wire.Transit {
		return vertexID(link.ID) | networkBit, true
	}
	return vertexID(link.ID), link.Type == wire.PointToPoint || link.Type == wire.Virtual
}

type vertex struct {
	edges   []vertexID // sorted
	reached bool
}

func (v *vertex) leadsTo(id vertexID) bool {
	_, ok := slices.BinarySearch(v.edges, id)
	return ok
}

// graph finds the routers that the shortest-path tree of RFC 2328 §16.1 would
// hold. New links only extend what is reached, so an area that is coming up
// visits each vertex once. Only lost links call for a search of the whole.
type graph struct {
	root     vertexID
	vertices map[vertexID]*vertex
	// networks holds the routers on each network by who lists them, since an
	// address that moves to another router has two LSAs for a while.
	networks map[vertexID]map[gmpls.NodeID][]gmpls.NodeID
	report   func(gmpls.NodeID, bool)
	search   *timer.Timer
	delay    time.Duration
}

func newGraph(root gmpls.NodeID, clock *timer.Clock, delay time.Duration, report func(gmpls.NodeID, bool)) *graph {
	g := &graph{
		root: vertexID(root), vertices: map[vertexID]*vertex{vertexID(root): {}},
		networks: make(map[vertexID]map[gmpls.NodeID][]gmpls.NodeID), report: report, delay: delay,
	}
	g.search = clock.NewTimer(g.searchAll)
	return g
}

func (g *graph) start() { g.announce(g.spread(g.root), true) }

func (g *graph) setRouter(id gmpls.NodeID, links []wire.RouterLink) {
	edges := make([]vertexID, 0, len(links))
	for _, link := range links {
		if to, ok := farVertex(link); ok {
			edges = append(edges, to)
		}
	}
	g.setEdges(vertexID(id), edges)
}

func (g *graph) setNetwork(key wire.Key, routers []gmpls.NodeID) {
	id := vertexID(key.ID) | networkBit
	if g.networks[id] == nil {
		g.networks[id] = make(map[gmpls.NodeID][]gmpls.NodeID)
	}
	lists := g.networks[id]
	if lists[key.Advertiser] = routers; len(routers) == 0 {
		delete(lists, key.Advertiser)
	}
	if len(lists) == 0 {
		delete(g.networks, id)
	}
	var edges []vertexID
	for _, list := range lists {
		for _, router := range list {
			edges = append(edges, vertexID(router))
		}
	}
	g.setEdges(id, edges)
}

func (g *graph) setEdges(id vertexID, edges []vertexID) {
	v := g.vertices[id]
	if v == nil {
		v = &vertex{}
		g.vertices[id] = v
	}
	slices.Sort(edges)
	old := v.edges
	v.edges = edges
	if v.reached && !g.search.Running() && slices.ContainsFunc(old, func(to vertexID) bool { return !v.leadsTo(to) }) {
		g.search.Start(g.delay)
	}
	switch {
	case !v.reached && len(edges) == 0:
		delete(g.vertices, id)
	case g.search.Running(): // what is reached is in doubt until then
	case v.reached || g.touchesReached(id, v):
		g.announce(g.spread(id), true)
	}
}

// across returns the far end of an edge if it has an edge back (RFC 2328 §16.1
// step 2b), and otherwise nil.
func (g *graph) across(from, to vertexID) *vertex {
	if v := g.vertices[to]; v != nil && v.leadsTo(from) {
		return v
	}
	return nil
}

func (g *graph) touchesReached(id vertexID, v *vertex) bool {
	return slices.ContainsFunc(v.edges, func(to vertexID) bool {
		far := g.across(id, to)
		return far != nil && far.reached
	})
}

// spread marks a vertex and all beyond it as reached, and returns those that
// were not before.
func (g *graph) spread(start vertexID) []vertexID {
	queue, v := []vertexID{start}, g.vertices[start]
	wasReached := v.reached
	v.reached = true
	for k := 0; k < len(queue); k++ {
		for _, to := range g.vertices[queue[k]].edges {
			if far := g.across(queue[k], to); far != nil && !far.reached {
				far.reached, queue = true, append(queue, to)
			}
		}
	}
	if wasReached {
		return queue[1:]
	}
	return queue
}

func (g *graph) searchAll() {
	lost := make(map[vertexID]bool, len(g.vertices))
	for id, v := range g.vertices {
		if v.reached {
			lost[id], v.reached = true, false
		}
		if len(v.edges) == 0 && id != g.root {
			delete(g.vertices, id)
		}
	}
	var gained []vertexID
	for _, id := range g.spread(g.root) {
		if !lost[id] {
			gained = append(gained, id)
		}
		delete(lost, id)
	}
	g.announce(slices.Sorted(maps.Keys(lost)), false)
	g.announce(gained, true)
}

func (g *graph) announce(ids []vertexID, reachable bool) {
	for _, id := range ids {
		if id&networkBit == 0 {
			g.report(gmpls.NodeID(id), reachable)
		}
	}
}
