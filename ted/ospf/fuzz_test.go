package ospf

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// FuzzReceive gives a router a packet at any stage of its adjacency, as it is
// and with its sender and checksums mended. The adjacencies must recover.
func FuzzReceive(f *testing.F) {
	seeds := newNetwork(f, 1, 2, [2]int{0, 1})
	seeds.tap = func(_ *router, packet []byte) bool {
		f.Add(packet, uint8(seeds.queue.Elapsed().Milliseconds()))
		f.Add(packet, uint8(50))
		return true
	}
	seeds.start()
	seeds.converge()

	f.Fuzz(func(t *testing.T, packet []byte, milliseconds uint8) {
		net := newNetwork(t, 1, 3, [2]int{0, 1}, [2]int{1, 2})
		r := net.routers[1]
		r.config.Interfaces[0].Neighbour = nodeID(0)
		net.start()
		net.queue.Advance(time.Duration(milliseconds) * time.Millisecond)
		r.Receive(1, nodeID(0).Addr(), packet)
		if p, err := wire.Parse(packet); err == nil && len(packet) < wire.MaxBodySize {
			if update, ok := p.Body.(*wire.Update); ok {
				for k, l := range update.LSAs {
					update.LSAs[k] = newLSA(t, l.Header(), l.Body())
				}
			}
			r.hear(p.Body)
		}
		net.queue.Advance(20 * time.Second)
		net.settle()
		expect(t, "states", []NeighbourState{r.state(1), r.state(2)}, []NeighbourState{Full, Full})
	})
}
