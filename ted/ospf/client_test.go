package ospf

import (
	"math"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// RFC 2328 §C.7.
func TestAClientIsReachedThroughItsEdgeNodes(t *testing.T) {
	net, r := chain(t, 3)
	client := nodeID(100)
	r[1].AdvertiseClients([]Client{{Node: client, Cost: 9}})
	r[2].AdvertiseClients([]Client{{Node: client, Cost: 5}})
	net.converge()
	router, _ := wire.ParseRouter(r[0].areas[0].database.lsas[routerKey(r[2].id)].liveBody())
	host := wire.RouterLink{Type: wire.Stub, ID: uint32(client), Data: math.MaxUint32, Metric: 5}
	expect(t, "a host route in the router-LSA", router.Links[len(router.Links)-1], host)
	expect(t, "both edges", r[0].ted.Borders(client), []ted.Border{{Node: r[2].id, Cost: 5}, {Node: r[1].id, Cost: 9}})
	expect(t, "at an edge", r[1].ted.Borders(client), []ted.Border{{Node: r[2].id, Cost: 5}})
	expect(t, "a router is not its own client", r[0].ted.Borders(r[2].id), nil)

	r[1].AdvertiseClients([]Client{{Node: client, Cost: 2}})
	net.converge()
	expect(t, "after a change of cost", r[0].ted.Borders(client), []ted.Border{{Node: r[1].id, Cost: 2}, {Node: r[2].id, Cost: 5}})
	r[1].AdvertiseClients(nil)
	net.converge()
	expect(t, "after a withdrawal", r[0].ted.Borders(client), []ted.Border{{Node: r[2].id, Cost: 5}})
	r[2].crash()
	net.queue.Advance(17 * time.Second)
	expect(t, "with its edge dead", r[0].ted.Borders(client), nil)
}

// RFC 2328 §12.4.3.
func TestAClientIsSummarisedIntoOtherAreas(t *testing.T) {
	net, r := threeAreas(t)
	far, atBorder := nodeID(100), nodeID(101)
	r[5].AdvertiseClients([]Client{{Node: far, Area: 2, Cost: 5}})
	r[4].AdvertiseClients([]Client{{Node: atBorder, Area: 2, Cost: 7}})
	net.settle()
	expect(t, "in its area", r[4].ted.Borders(far), []ted.Border{{Node: r[5].id, Area: 2, Cost: 5}})
	expect(t, "from the backbone", r[3].ted.Borders(far), []ted.Border{{Node: r[4].id, Cost: 6}})
	expect(t, "across the backbone", r[0].ted.Borders(far), []ted.Border{{Node: r[2].id, Area: 1, Cost: 8}, {Node: r[1].id, Area: 1, Cost: 17}})
	expect(t, "a border's own, in its area", r[5].ted.Borders(atBorder), []ted.Border{{Node: r[4].id, Area: 2, Cost: 7}})
	expect(t, "a border's own, from the backbone", r[3].ted.Borders(atBorder), []ted.Border{{Node: r[4].id, Cost: 7}})
	r[5].AdvertiseClients(nil)
	net.settle()
	expect(t, "after a withdrawal", r[0].ted.Borders(far), nil)
}
