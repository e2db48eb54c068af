package ospf

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

const backbone ted.AreaID = 0

// area is the state that RFC 2328 §6 keeps for each area. One that has lost its
// last interface stays, and its LSAs age out.
type area struct {
	// hosts has the host routes of each router that has any.
	hosts    map[gmpls.NodeID][]hostRoute
	engine   *Engine
	id       ted.AreaID
	alone    []ted.AreaID // just id, shared by the nodes that are in no other
	database *database
	graph    *graph
	fabrics  fabricParts
}

func (e *Engine) searchArea(id ted.AreaID) (int, bool) {
	return slices.BinarySearchFunc(e.areas, id, func(a *area, id ted.AreaID) int { return cmp.Compare(a.id, id) })
}

// joinArea returns an area, which it makes if need be.
func (e *Engine) joinArea(id ted.AreaID) *area {
	k, found := e.searchArea(id)
	if found {
		return e.areas[k]
	}
	a := &area{engine: e, id: id, alone: []ted.AreaID{id}, database: newDatabase(e), fabrics: fabricParts{}}
	a.database.area = a
	a.graph = newGraph(e.id, e.clock, e.timers.ReachabilityDelay, a.setReachable)
	e.areas = slices.Insert(e.areas, k, a)
	e.originateFabric()
	if e.started {
		a.graph.start()
		e.originateIdentity()
	}
	return a
}

// attachedAreas returns those in which the router has an interface.
func (e *Engine) attachedAreas() (ids []ted.AreaID) {
	for _, a := range e.areas {
		if len(a.database.interfaces) > 0 {
			ids = append(ids, a.id)
		}
	}
	return ids
}

func (e *Engine) isBorder() bool { return len(e.areas) > 1 && len(e.attachedAreas()) > 1 }

// interfacesChanged follows the start, and the coming or going of an interface.
func (e *Engine) interfacesChanged() {
	e.host.SetAreas(e.id, e.attachedAreas())
	e.originateRouter()
	e.routesChanged()
}

// setReachable takes a change in one area. A node is reachable while it is so
// in any.
func (a *area) setReachable(id gmpls.NodeID, reachable bool) {
	e := a.engine
	if id == e.id {
		return
	}
	var areas []ted.AreaID
	for _, other := range e.areas {
		switch v := other.graph.vertices[vertexID(id)]; {
		case v == nil || !v.reached:
		case areas == nil:
			areas = other.alone
		default:
			areas = append(slices.Clip(areas), other.id)
		}
	}
	e.host.SetAreas(id, areas)
	if reachable && len(areas) == 1 || len(areas) == 0 {
		e.host.SetReachable(id, reachable)
	}
}
