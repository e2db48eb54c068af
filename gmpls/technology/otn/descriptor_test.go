package otn_test

import (
	"math"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuittest"
)

// RFC 7138 §4.1, for an OTU2 with an ODU1 at priority 6.
func TestDescriptorBytes(t *testing.T) {
	pool := open(t, "otu2")
	pool.Add(signal(t, "odu1"), 6)
	// Eight and six slots of 1,249,384.632 kb/s: unreserved, then the largest LSP.
	flex := strings.Repeat(strings.Repeat("4e94f031", 6)+strings.Repeat("4e5f684a", 2), 2)
	want := circuittest.Bytes(t, `
		0001 0018 0a01c0ff 02000000 0008 0008 0008 0008 0008 0008 0006 0006
		0001 0018 0101c0ff 02000000 0004 0004 0004 0004 0004 0004 0003 0003
		0001 0014 0200d8ff          0001 0001 0001 0001 0001 0001 0000 0000
		0002 0048 1401c0ff 02000000`+flex+`
		0002 0048 1601c0ff 02000000`+flex)
	if got := pool.Advertised().Specific; string(got) != want {
		t.Errorf("got %x, want %x", got, want)
	}
}

// RFC 7138 §5.1. Our line has one stage, so it takes three ODU2s, not one, to
// leave no room for an ODU3.
func TestSection51MaxLSPBandwidth(t *testing.T) {
	const odu4, odu3, odu2e = 0x504331E3, 0x4F963367, 0x4E9AF70A
	pool := open(t, "otu4")
	expect := func(want [8]uint32) {
		t.Helper()
		for p, got := range pool.Advertised().MaxLSPBandwidth {
			if math.Float32bits(float32(got)) != want[p] {
				t.Errorf("after %d ODUs, priority %d has %v", len(pool.Uses), p, got)
			}
		}
	}
	expect([8]uint32{odu4, odu4, odu4, odu4, odu4, odu4, odu4, odu4})
	pool.Add(signal(t, "odu3"), 2)
	expect([8]uint32{odu4, odu4, odu3, odu3, odu3, odu3, odu3, odu3})
	pool.Add(signal(t, "3xodu2"), 4)
	expect([8]uint32{odu4, odu4, odu3, odu3, odu2e, odu2e, odu2e, odu2e})
}

// The figures of RFC 7138 §5.2 to §5.7. Where they leave the flags open, T and
// S are set. 503a43b7 is 100 Gb/s, and 4e9502f9 is 10.
const (
	oneODU4  = "0001 0008 0400c890 0001 0001 "
	twoODU3  = "0001 000c 0301c890 04000000 0002 0002 "
	tenODU2  = "0001 000c 0201c890 04000000 000a 000a "
	inODU3   = "0001 000c 0202c090 03040000 0008 0008  0001 000c 0a02c090 03040000 0040 0040 "
	inODU2   = "0001 000c 0a02c090 02040000 0050 0050 "
	figure8  = "0001 000c 01024090 02030000 0010 0010  0001 000c 02018890 03000000 0004 0004  0001 0008 0300c890 0001 0001"
	figure13 = oneODU4 + "0001 000c 0101c090 04000000 0028 0028" + tenODU2 + twoODU3 +
		"0002 0018 1401c090 04000000 503a43b7 503a43b7 503a43b7 503a43b7"
	figure14 = oneODU4 + twoODU3 + tenODU2 + inODU3 + inODU2 + "0002 0018 1402c090 02040000 503a43b7 503a43b7 4e9502f9 4e9502f9"
	figure15 = `0001 0008 0400c090 0002 0002  0001 000c 0301c090 04000000 0004 0004
		0001 000c 0202c090 03040000 0010 0010  0001 000c 0a02c090 03040000 0080 0080`
	figure16 = oneODU4 + twoODU3 + inODU3
	figure17 = oneODU4 + tenODU2 + "0001 000c 0102c090 02040000 0028 0028" + inODU2
)

func TestSection5Descriptors(t *testing.T) {
	figure12 := "0002 0048 1501c0ff 03000000" + strings.Repeat("4f9502f9", 8) + strings.Repeat("4e9502f9", 8)
	for i, c := range []struct {
		specific string
		signal   technology.Traffic
		fits     bool
		size     int
	}{
		{figure8, signal(t, "odu3"), true, 1},
		{figure8, signal(t, "odu2"), false, 0}, // terminated, but not switched
		{figure8, signal(t, "odu1"), false, 0}, // two stages
		{figure12, flexible(t, "oduflex-gfp", 8), true, 4},
		{figure12, flexible(t, "oduflex-gfp", 11), false, 3},
		{figure12, flexible(t, "oduflex", 8), false, 0},
		{figure13, signal(t, "odu1"), true, 40},
		{figure13, signal(t, "odu2-4v"), true, 2},
		{figure13, signal(t, "odu0"), false, 0},
		{figure13, flexible(t, "oduflex", 95), true, 1},
		{figure13, flexible(t, "oduflex", 101), false, 1},
		{figure14, signal(t, "odu2"), true, 10},
		{figure14, flexible(t, "oduflex", 5), false, 0},
		{figure15, signal(t, "odu4"), true, 2},
		{figure15, signal(t, "odu3"), true, 4},
		{figure16, signal(t, "odu2"), false, 0},
		{figure17, signal(t, "odu2"), true, 10},
		{"0001 000c 0201c090 04000000 000a 0000", signal(t, "odu2"), false, 10},                   // priority 2 is taken as 3
		{"0001 0008 0201c090 04000000  0009 0001 ff000000" + twoODU3, signal(t, "odu3"), true, 2}, // past a bad and an unknown one
	} {
		capability := gmpls.Capability{Switching: 110, Encoding: 12, Specific: []byte(circuittest.Bytes(t, c.specific))}
		if free, size := c.signal.Room(capability, 2); free.Has(0) != c.fits || size != c.size {
			t.Errorf("case %d has %v of %d, want %v of %d", i, free, size, c.fits, c.size)
		}
	}
}

func FuzzDescriptor(f *testing.F) {
	all := signals(f)
	f.Add(open(f, "otu3").Advertised().Specific, uint8(3))
	f.Add([]byte(circuittest.Bytes(f, figure14)), uint8(7))
	f.Fuzz(func(t *testing.T, specific []byte, priority uint8) {
		for _, s := range all {
			if free, size := s.Room(gmpls.Capability{Switching: 110, Encoding: 12, Specific: specific}, gmpls.Priority(priority)); size < free.Len() {
				t.Fatalf("%v are free of %d", free, size)
			}
		}
	})
}
