package sdh_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuittest"
)

func TestSignalsFillTheMultiplex(t *testing.T) {
	for _, c := range []struct {
		line string
		name gmpls.SignalType
		want int
	}{
		{"stm-1", "vc-11", 84}, {"stm-1", "vc-12", 63}, {"stm-1", "vc-2", 21}, {"oc-3", "vt3", 42}, {"stm-1", "vt3", 0},
		{"oc-12", "sts-1", 12}, {"oc-12", "vc-4", 4}, {"stm-16", "vc-4-4c", 4}, {"stm-16", "vc-4-7v", 2}, {"stm-1", "vc-12-5v", 12},
		{"stm-256", "5xvc-4-13v", 3}, {"oc-768", "sts-768c", 1}, {"oc-48", "stm-16-ms", 1}, {"stm-64", "stm-16", 0},
	} {
		pool, s := open(t, c.line), signal(t, c.name)
		got := pool.Fill(s)
		if free, size := s.Room(pool.Advertised(), 7); got != c.want || size != c.want || !free.IsEmpty() {
			t.Errorf("%s holds %d of %s, then advertises %v of %d; want %d", c.line, got, c.name, free, size, c.want)
		}
	}
}

func TestTheSmallestHoleIsFilledFirst(t *testing.T) {
	pool := open(t, "stm-16")
	pool.Take(signal(t, "vc-12"), suklm(11, 2, 0, 5, 4), 0)
	for _, c := range []struct {
		name gmpls.SignalType
		want gmpls.Label
	}{
		{"vc-12", suklm(11, 2, 0, 5, 3)}, // the started group
		{"vc-11", suklm(11, 2, 0, 1, 6)}, // the started slot
		{"vc-3", suklm(11, 1, 0, 0, 0)},  // the started AUG-1, divided as it is
		{"vc-4", suklm(9, 0, 0, 0, 0)},   // the started AUG-4
		{"vc-3-2v", suklm(11, 3, 0, 0, 0) + suklm(10, 0, 1, 0, 0)},
		{"3xvc-4-4c", suklm(1, 0, 0, 0, 0) + suklm(5, 0, 0, 0, 0) + suklm(13, 0, 0, 0, 0)},
	} {
		if got := pool.Add(signal(t, c.name), 0); got != c.want {
			t.Errorf("%s has %v, want %v", c.name, got, c.want)
		}
	}
}

func TestForeignUsesAreTaken(t *testing.T) {
	for r, want := range map[gmpls.Resource]int{
		{}:                             0,
		{Slots: gmpls.SlotsOf(2, 700)}: 42,
		{Slots: gmpls.SlotsOf(1), Tributary: gmpls.Tributary{L: 1, M: 4}}:   62,
		{Slots: gmpls.SlotsOf(1), Tributary: gmpls.Tributary{L: 1, M: 200}}: 60,
		{Slots: gmpls.SlotsOf(1), Tributary: gmpls.Tributary{L: 200}}:       42,
	} {
		pool := open(t, "stm-1")
		pool.Uses = []technology.Use{{Resource: r}}
		if got := pool.Fill(signal(t, "vc-12")); got != want {
			t.Errorf("%d VC-12s fit beside %v, want %d", got, r, want)
		}
	}
}

// RFC 4203 §1.4, and the example of RFC 4202 §2.4.8.
func TestDescriptor(t *testing.T) {
	pool := open(t, "stm-64")
	pool.Add(signal(t, "vc-3"), 1)
	const stm64, stm16 = 9953.28e6 / 8, 2488.32e6 / 8
	got := pool.Advertised()
	if got.MaxLSPBandwidth != [8]gmpls.Bandwidth{stm64, stm16, stm16, stm16, stm16, stm16, stm16, stm16} {
		t.Errorf("the largest signals are %v", got.MaxLSPBandwidth)
	}
	want := circuittest.Bytes(t, `4852f000 00000000  8001 002c 00c0 00 c0
		1500 0fc0 0000 0540 00c0 0040 0010 0004 0001 0000
		14e4 0fab 0000 0539 00bf 003f 000f 0003 0000 0000`)
	if string(got.Specific) != want {
		t.Errorf("got %x, want %x", got.Specific, want)
	}
}

// RFC 4202 §3.3: a link without our extension, from VC-3 up. Its largest free
// signal is a VC-4-4c, given by its payload rate.
func TestPlainDescriptor(t *testing.T) {
	plain := gmpls.Capability{Switching: 100, Encoding: 5, Specific: []byte(circuittest.Bytes(t, "4ac5c100 00000000"))}
	plain.MaxLSPBandwidth = [8]gmpls.Bandwidth{0: 9953.28e6 / 8, 7: 599.04e6 / 8}
	for name, want := range map[gmpls.SignalType]struct {
		fits bool
		size int
	}{"vc-2": {}, "vc-3": {true, 192}, "vc-4-4c": {true, 16}, "vc-4-7v": {true, 9}, "vc-4-16c": {false, 4}, "stm-4": {}, "stm-64": {false, 1}} {
		if free, size := signal(t, name).Room(plain, 7); free.Has(0) != want.fits || size != want.size {
			t.Errorf("%s has %v of %d, want %v", name, free, size, want)
		}
	}
}

func signals(tb testing.TB) (all []technology.Traffic) {
	tb.Helper()
	for _, name := range append(tdm.Signals(), "vc-12-5v", "vt1.5-64v", "vc-3-2v", "2xvc-4-2v", "2xvc-4-4c", "stm-1", "oc-12-line") {
		all = append(all, signal(tb, name))
	}
	return all
}

func TestPoolProperties(t *testing.T) {
	for seed, line := range []string{"stm-1", "oc-3", "stm-4", "oc-12", "stm-16", "oc-48", "stm-64"} {
		pool := open(t, line)
		augs := uint32(pool.Extent().Slots.Len() / 3)
		pool.Churn(uint64(seed), 1000, signals(t), func(r *rand.Rand, s technology.Traffic) (label gmpls.Label) {
			for range s.Label(0).Len() {
				label += suklm(1+r.Uint32N(augs), r.Uint32N(2)*r.Uint32N(4), r.Uint32N(4), r.Uint32N(8), r.Uint32N(10))
			}
			return label
		})
	}
}

func FuzzSignalling(f *testing.F) {
	for _, s := range signals(f) {
		f.Add(s.Request().Traffic.Encoded, string(s.Label(0)))
	}
	f.Fuzz(func(t *testing.T, parameters, label string) {
		open(t, "oc-12").Probe(request(parameters), gmpls.Label(label), open(t, "stm-1"))
	})
}

func FuzzDescriptor(f *testing.F) {
	all := signals(f)
	f.Add(open(f, "stm-4").Advertised().Specific, float32(1e9), uint8(3))
	f.Fuzz(func(t *testing.T, specific []byte, largest float32, priority uint8) {
		capability := gmpls.Capability{Switching: 100, Encoding: 5, Specific: specific}
		capability.MaxLSPBandwidth[3] = gmpls.Bandwidth(largest)
		for _, s := range all {
			if free, size := s.Room(capability, gmpls.Priority(priority)); size < free.Len() || size > 28*gmpls.MaxSlot {
				t.Fatalf("%v are free of %d", free, size)
			}
		}
	})
}

func BenchmarkNearlyFullSTM256(b *testing.B) {
	pool, s := open(b, "stm-256"), signal(b, "vc-12")
	for i := range 768*21 - 1 {
		at := gmpls.Tributary{L: uint8(i/3%7 + 1), M: uint8(i%3 + 3)}
		pool.Uses = append(pool.Uses, technology.Use{Resource: gmpls.Resource{Slots: gmpls.SlotsOf(i/21 + 1), Tributary: at}, Priority: 4})
	}
	b.Run("Free", func(b *testing.B) {
		for b.Loop() {
			if got := pool.Offered(s); !slices.Equal(got, gmpls.LabelSet{suklm(256, 0, 3, 7, 5)}) {
				b.Fatal(got)
			}
		}
	})
	b.Run("Advertise", func(b *testing.B) {
		for b.Loop() {
			pool.Advertised()
		}
	})
}
