package ospf

import (
	"container/heap"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// tree is an area's routers and networks with their distances (RFC 2328 §16.1).
type tree map[vertexID]*treeVertex

type treeVertex struct {
	edges   map[vertexID]uint32
	hosts   []hostRoute
	flags   uint8
	reached bool
	cost    uint32
}

// shortestPaths reads the router's own LSAs as it would issue them now.
func (a *area) shortestPaths() tree {
	t := tree{}
	for key, l := range a.database.lsas {
		if key.Advertiser != a.engine.id {
			t.add(key, l.liveBody())
		}
	}
	for key, o := range a.database.own {
		t.add(key, o.body)
	}
	for next := (candidates{{id: a.graph.root}}); len(next) > 0; {
		c := heap.Pop(&next).(candidate)
		v := t[c.id]
		if v == nil || v.reached {
			continue
		}
		v.reached, v.cost = true, c.cost
		for to, cost := range v.edges {
			if far := t[to]; far != nil && !far.reached {
				if _, linksBack := far.edges[c.id]; linksBack {
					heap.Push(&next, candidate{to, min(c.cost+cost, wire.Infinity)})
				}
			}
		}
	}
	return t
}

// add takes an LSA. One that cannot be read has no links.
func (t tree) add(key wire.Key, body []byte) {
	switch {
	case key == routerKey(key.Advertiser):
		router, _ := wire.ParseRouter(body)
		v := t.vertex(vertexID(key.ID))
		v.flags, v.hosts = router.Flags, hostRoutes(key.Advertiser, router.Links)
		for _, link := range router.Links {
			if to, ok := farVertex(link); ok {
				if old, parallel := v.edges[to]; !parallel || uint32(link.Metric) < old {
					v.edges[to] = uint32(link.Metric)
				}
			}
		}
	case key.Type == wire.NetworkLSA:
		network, _ := wire.ParseNetwork(body)
		for _, router := range network.Routers {
			t.vertex(vertexID(key.ID) | networkBit).edges[vertexID(router)] = 0
		}
	}
}

func (t tree) vertex(id vertexID) *treeVertex {
	if t[id] == nil {
		t[id] = &treeVertex{edges: map[vertexID]uint32{}}
	}
	return t[id]
}

type candidate struct {
	id   vertexID
	cost uint32
}

// candidates is a heap, the nearest first.
type candidates []candidate

func (c *candidates) Len() int           { return len(*c) }
func (c *candidates) Less(i, j int) bool { return (*c)[i].cost < (*c)[j].cost }
func (c *candidates) Swap(i, j int)      { (*c)[i], (*c)[j] = (*c)[j], (*c)[i] }
func (c *candidates) Push(x any)         { *c = append(*c, x.(candidate)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
