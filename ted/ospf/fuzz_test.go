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

// FuzzWrongStates replays well-formed packets of a whole life (election,
// exchange, flooding, graceful restart) at any time, to any router, amid
// restarts. The network must recover.
func FuzzWrongStates(f *testing.F) {
	var packets []wire.Packet
	seeds, r := ethernet(f, 1, 1, 1, 1, 1)
	seeds.tap = func(_ *router, packet []byte) bool {
		if p, err := wire.Parse(packet); err == nil && len(packets) < 1<<16 {
			packets = append(packets, p)
		}
		return true
	}
	seeds.start()
	seeds.converge()
	r[3].announceAndStop()
	r[3].restartGracefully()
	seeds.settle()
	for range 20 {
		script := make([]byte, 400)
		for k := range script {
			script[k] = byte(seeds.random.Uint32())
		}
		f.Add(script)
	}

	f.Fuzz(func(t *testing.T, script []byte) {
		net, r := ethernet(t, 1, 1, 1, 1, 1)
		net.start()
		for ; len(script) >= 4; script = script[4:] {
			net.queue.Advance(time.Duration(script[0]%16) * time.Millisecond << (script[0] / 28))
			to, from := r[script[1]%4], r[script[1]/4%4]
			switch script[1] / 16 {
			case 0:
				to.restartGracefully()
			case 1:
				expect(t, "error", to.AnnounceRestart(time.Second+time.Duration(script[2])*time.Second/8), nil)
			default:
				p := packets[(int(script[2])<<8|int(script[3]))%len(packets)]
				p.Router = from.id
				to.Receive(1, from.config.Interfaces[0].Address.Addr(), marshal(t, p))
			}
		}
		net.queue.Advance(2 * testGrace)
		// A forged acknowledgement loses an LSA until its refresh, so only the
		// adjacencies are certain.
		for _, r := range r {
			i := r.Interfaces()[0]
			expect(t, "neighbours", len(i.Neighbours), 3)
			for _, n := range i.Neighbours {
				if i.State >= Backup || n.Address == i.Designated || n.Address == i.Backup {
					expect(t, "state", n.State, Full)
				}
			}
			expect(t, "designated router", i.Designated, net.routers[0].Interfaces()[0].Designated)
		}
	})
}
