package crossconnect_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

// model is what signalling has asked of a bench.
type model struct {
	*bench
	rand   *rand.Rand
	wishes map[gmpls.Flow]wish
}

// wish is a reservation. Its rank is zero while it is not connected.
type wish struct {
	gmpls.CrossConnect
	rank int
}

func TestRandomUseNeverOverlapsAndAlwaysConverges(t *testing.T) {
	for seed := range uint64(200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := &model{newBench(t), rand.New(rand.NewPCG(seed, 0)), map[gmpls.Flow]wish{}}
			for step := range 200 {
				m.act(step + 1)
				m.checkOwners()
			}
			m.converge()
			m.wantInstalled(m.wanted()...)
			for f := range m.wishes {
				m.want(m.Settled(f), "every flow is settled")
			}
			for f := range m.wishes {
				m.Release(f)
			}
			m.converge()
			m.wantInstalled()
			m.want(m.Idle(), "the switch is idle")
			for _, port := range linePorts {
				m.wantFree(port, gmpls.Input, labels)
				m.wantFree(port, gmpls.Output, labels)
			}
		})
	}
}

func (m *model) act(rank int) {
	f := flow(uint16(m.rand.IntN(4)), uint16(m.rand.IntN(2)))
	switch roll := m.rand.IntN(20); {
	case roll < 5:
		ports := append([]gmpls.Port{"c1", "c2"}, linePorts...)
		in, out, channel := ports[m.rand.IntN(len(ports))], linePorts[m.rand.IntN(len(linePorts))], m.rand.IntN(len(labels))
		if m.rand.IntN(2) == 0 {
			in, out = out, in
		}
		if m.reserve(f, in, out, channel) == nil {
			m.wishes[f] = wish{CrossConnect: cross(in, out, channel)}
		}
	case roll < 11:
		m.Connect(f, f, rank)
		if w, ok := m.wishes[f]; ok {
			m.wishes[f] = wish{w.CrossConnect, rank}
		}
	case roll < 13:
		m.Release(f)
		delete(m.wishes, f)
	case roll < 16:
		m.run()
	case len(m.pending) == 0:
	case roll < 19:
		m.Handle(m.execute())
	default:
		m.execute()
		m.disconnect()
		m.resync()
	}
}

// checkOwners proves that tunnels keep apart, and that the hardware joins
// nothing of a cleared flow's to what is another tunnel's.
func (m *model) checkOwners() {
	for f, w := range m.wishes {
		for g, other := range m.wishes {
			if f.LSP.Tunnel == g.LSP.Tunnel {
				continue
			}
			m.want(!w.In.Overlaps(other.In) && !w.Out.Overlaps(other.Out), "two tunnels hold different resources")
			if m.Cleared(f) && m.Cleared(g) && m.installed[gmpls.CrossConnect{In: other.In, Out: w.Out}] {
				m.Fatalf("%v is cleared, and is fed by %v", f, g)
			}
		}
	}
}

func (m *model) wanted() (wanted []gmpls.CrossConnect) {
	best := map[gmpls.Endpoint]wish{}
	for _, w := range m.wishes {
		if w.rank > best[w.Out].rank {
			best[w.Out] = w
		}
	}
	for _, w := range best {
		wanted = append(wanted, w.CrossConnect)
	}
	return wanted
}
