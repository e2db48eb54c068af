package otn_test

import (
	"math/rand/v2"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuittest"
)

func TestSignalsFillTheirSlots(t *testing.T) {
	for _, c := range []struct {
		line         string
		name         gmpls.SignalType
		gbps         float64
		slots, count int
	}{
		{"otu1", "odu0", 0, 1, 2}, {"otu2", "odu0", 0, 1, 8}, {"otu2", "odu2", 0, 8, 1}, {"otu3", "odu1", 0, 2, 16},
		{"otu3", "odu2", 0, 8, 4}, {"otu3", "odu2e", 0, 9, 3}, {"otu4", "odu2e", 0, 8, 10}, {"otu4", "odu3", 0, 31, 2},
		{"otu4", "odu0", 0, 1, 80}, {"otu4", "odu2-3v", 0, 8, 3}, {"otu2-2.5g", "odu1", 0, 2, 4}, {"otu3-2.5g", "odu2", 0, 8, 4},
		{"otu2", "oduflex", 2.5, 3, 2}, {"otu4", "oduflex", 2.5, 2, 40}, {"otu4", "oduflex-gfp", 10, 9, 8}, {"otu2", "oduflex-gfp", 9.99, 8, 1},
	} {
		pool, s := open(t, c.line), flexible(t, c.name, c.gbps)
		count := pool.Fill(s)
		free, size := s.Room(pool.Advertised(), 7)
		if slots := pool.Uses[0].Resource.Slots.Len(); count != c.count || size != c.count || slots != c.slots || !free.IsEmpty() {
			t.Errorf("%s holds %d of %s in %d slots each, then advertises %v of %d", c.line, count, c.name, slots, free, size)
		}
	}
}

// Two setups under way at once are offered the same labels, and must both find one.
func TestOfferedLabelsDoNotCollide(t *testing.T) {
	pool, s := open(t, "otu3"), signal(t, "odu1")
	for _, l := range pool.Offered(s) {
		pool.Take(s, l, 0)
	}
	if len(pool.Uses) != 16 {
		t.Errorf("%d labels were offered, want 16", len(pool.Uses))
	}
}

func TestForeignUsesAreTaken(t *testing.T) {
	pool := open(t, "otu2-2.5g")
	// Half of the second 2.5G slot, with the port number that the third must have.
	pool.Uses = []technology.Use{{Resource: gmpls.Resource{Slots: gmpls.SlotsOf(6, 700), PortNumber: 3}}}
	if got := pool.Fill(signal(t, "odu1")); got != 2 {
		t.Errorf("%d ODU1s fit, want 2", got)
	}
	if pool.Uses = []technology.Use{{}}; circuittest.Fits(signal(t, "odu1"), pool.Advertised(), 0) {
		t.Error("an ODU1 fits a port that is taken whole")
	}
}

func signals(tb testing.TB) []technology.Traffic {
	tb.Helper()
	all := []technology.Traffic{flexible(tb, "oduflex", 2.5), flexible(tb, "oduflex", 30), flexible(tb, "oduflex-gfp", 4)}
	for _, name := range []gmpls.SignalType{"odu0", "odu1", "odu2", "odu2e", "odu3", "odu4", "3xodu0", "odu1-2v"} {
		all = append(all, signal(tb, name))
	}
	for _, fields := range []string{"01000001 0000 0001", "02000004 0000 0001", "01000001 0002 0001"} {
		s, err := open(tb, "otu3-2.5g").Accept(legacyRequest(circuittest.Bytes(tb, fields+"00000000")))
		if err != nil {
			tb.Fatal(err)
		}
		all = append(all, s)
	}
	return all
}

// shuffled moves the slots of a label of RFC 7139, and gives it any port number.
func shuffled(r *rand.Rand, l gmpls.Label) gmpls.Label {
	length := int(l.Word(0) & 0xfff)
	if length == 0 || l.Len() != 1+(length+31)/32 {
		return l
	}
	words := make([]uint32, l.Len())
	words[0] = uint32(1+r.IntN(length))<<20 | uint32(length)
	for from, to := range r.Perm(length) {
		words[1+to/32] |= l.Word(1+from/32) >> (31 - from%32) & 1 << (31 - to%32)
	}
	return gmpls.LabelOf(words...)
}

func TestPoolProperties(t *testing.T) {
	for seed, line := range g709.Lines() {
		pool := open(t, line)
		pool.Churn(uint64(seed), 2000, signals(t), func(r *rand.Rand, s technology.Traffic) gmpls.Label {
			if ever := pool.Free(s, technology.Unused); len(ever) > 0 {
				return shuffled(r, ever[r.IntN(len(ever))])
			}
			return s.Label(0)
		})
	}
}

func FuzzSignalling(f *testing.F) {
	for i, s := range signals(f) {
		f.Add(uint8(i), s.Request().Switching == gmpls.SwitchingTDM, s.Request().Traffic.Encoded, string(s.Label(0)))
	}
	lines := g709.Lines()
	f.Fuzz(func(t *testing.T, line uint8, legacy bool, parameters, l string) {
		r := request(parameters)
		if legacy {
			r = legacyRequest(parameters)
		}
		open(t, lines[int(line)%len(lines)]).Probe(r, gmpls.Label(l), open(t, lines[int(line)/len(lines)%len(lines)]))
	})
}
