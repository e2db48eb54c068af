package wire

import (
	"math"
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
)

// reader takes fields from the body of an object. Past the end it gives zeros
// and turns bad, so that a parser checks once, afterwards.
type reader struct {
	rest []byte
	bad  bool
}

func (r *reader) take(n int) []byte {
	if n > len(r.rest) {
		r.fail()
		return make([]byte, n)
	}
	b := r.rest[:n]
	r.rest = r.rest[n:]
	return b
}

func (r *reader) fail()          { r.rest, r.bad = nil, true }
func (r *reader) more() bool     { return len(r.rest) > 0 }
func (r *reader) uint8() uint8   { return r.take(1)[0] }
func (r *reader) uint16() uint16 { return be.Uint16(r.take(2)) }
func (r *reader) uint32() uint32 { return be.Uint32(r.take(4)) }

// padded reads n bytes, and the zeros that fill their last word.
func (r *reader) padded(n int) string { return string(r.take(n + -n&3)[:n]) }

func appendPadded(b []byte, s string) []byte {
	return append(append(b, s...), make([]byte, -len(s)&3)...)
}

// flags reads a byte of flags and the three reserved bytes after it.
func (r *reader) flags() uint8 { return r.take(4)[0] }

func (r *reader) bandwidth() gmpls.Bandwidth {
	return gmpls.Bandwidth(math.Float32frombits(r.uint32()))
}

func appendBandwidth(b []byte, v gmpls.Bandwidth) []byte {
	return be.AppendUint32(b, math.Float32bits(float32(v)))
}

func (r *reader) id(family uint8) ID {
	switch family {
	case familyIPv4:
		return ID{Addr: netip.AddrFrom4([4]byte(r.take(4)))}
	case familyIPv6:
		return ID{Addr: netip.AddrFrom16([16]byte(r.take(16)))}
	}
	return ID{Number: r.uint32()}
}
