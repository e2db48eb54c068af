package wire

import (
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/gmplsd/gmplsd/gmpls"
)

type generator struct{ *rand.Rand }

// some returns up to most items, and nil for none.
func some[T any](g generator, most int, item func() T) (items []T) {
	for range g.IntN(most + 1) {
		items = append(items, item())
	}
	return items
}

func (g generator) octet() byte                { return byte(g.Uint32()) }
func (g generator) node() gmpls.NodeID         { return gmpls.NodeID(g.Uint32()) }
func (g generator) address() netip.Addr        { return g.node().Addr() }
func (g generator) bandwidth() gmpls.Bandwidth { return gmpls.Bandwidth(g.Float32() * 1e10) }
func (g generator) key() Key                   { return Key{g.Uint32(), g.node(), LSType(g.octet())} }
func (g generator) lsa() LSA                   { return must(NewLSA(g.header(), some(g, 60, g.octet))) }

func (g generator) tlv() TLV {
	return TLV{uint16(28 + g.IntN(60000)), append([]byte{}, some(g, 9, g.octet)...)}
}

func (g generator) header() Header {
	return Header{g.key(), Sequence(g.Uint32()), Age(g.Uint32()), uint16(g.Uint32()), uint16(g.Uint32()), Options(g.octet())}
}

func (g generator) link() TELink {
	return TELink{
		Present: knownAttributes, Type: LinkType(g.octet()), ID: g.node(),
		LocalAddresses: some(g, 2, g.address), RemoteAddresses: some(g, 2, g.address),
		Metric: gmpls.Metric(g.Uint32()), MaxBandwidth: g.bandwidth(), MaxReservable: g.bandwidth(),
		Unreserved: [8]gmpls.Bandwidth{3: g.bandwidth()}, Colours: gmpls.Colours(g.Uint32()),
		LocalID: gmpls.LinkID(g.Uint32()), RemoteID: gmpls.LinkID(g.Uint32()), Protection: gmpls.LinkProtection(g.octet()),
		SRLGs: some(g, 3, func() gmpls.SRLG { return gmpls.SRLG(g.Uint32()) }),
		Delay: time.Duration(g.IntN(maxDelay)) * time.Microsecond, Anomalous: g.IntN(2) == 0,
		Capabilities: some(g, 2, func() gmpls.Capability {
			return gmpls.Capability{Switching: gmpls.Switching(g.octet()), Encoding: gmpls.Encoding(g.octet()), Specific: some(g, 30, g.octet)}
		}),
		Unknown: some(g, 2, g.tlv),
	}
}

func TestRoundTrip(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(2328, 3630))}
	for range 1000 {
		for _, body := range []Body{
			&Hello{g.Uint32(), uint16(g.Uint32()), Options(g.octet()), g.octet(), g.Uint32(), g.Uint32(), g.Uint32(), some(g, 3, g.node)},
			&Description{uint16(g.Uint32()), Options(g.octet()), DescriptionFlags(g.octet()), g.Uint32(), some(g, 3, g.header)},
			&Request{some(g, 3, g.key)},
			&Update{append(some(g, 3, g.lsa), g.lsa())},
			&Acknowledgement{some(g, 3, g.header)},
		} {
			p := Packet{g.node(), AreaID(g.Uint32()), AuthType(g.IntN(3)), [8]byte{g.octet(), 7: g.octet()}, body, some(g, 5, g.octet)}
			b := must(p.Marshal())
			expect(t, "packet", must(Parse(b)), p)
			expect(t, "checksum", ChecksumOK(b), true)
		}
		te := TE{g.address(), some(g, 2, g.link), some(g, 2, g.tlv)}
		l := must(NewLSA(g.header(), te.Marshal()))
		expect(t, "LSA", l.Validate(), nil)
		expect(t, "TE", must(ParseTE(l.Body())), te)
		information := RouterInformation{some(g, 8, g.octet), string(some(g, MaxHostname, g.octet)), some(g, 2, g.tlv)}
		expect(t, "router information", must(ParseRouterInformation(information.Marshal())), information)
	}
}

// expectStable requires that whatever parses marshals to bytes that then stay
// the same. The first pass may reorder TLVs and clear reserved bits.
func expectStable[T interface {
	Marshal() []byte
	String() string
}](t *testing.T, parse func([]byte) (T, error), b []byte) {
	if value, err := parse(b); err == nil && len(b) < MaxBodySize {
		expect(t, value.String(), must(parse(value.Marshal())).Marshal(), value.Marshal())
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range packets {
		f.Add(unhex(c.bytes))
	}
	for _, b := range [][]byte{must(sampleUpdate().Marshal()), router.Marshal(), te.Marshal(), information.Marshal()} {
		f.Add(b)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		expectStable(t, ParseRouter, b)
		expectStable(t, ParseNetwork, b)
		expectStable(t, ParseTE, b)
		expectStable(t, ParseRouterInformation, b)
		p, err := Parse(b)
		if err != nil {
			return
		}
		again := must(p.Marshal())
		expect(t, "checksum", ChecksumOK(again), true)
		copy(again[12:14], b[12:14])
		expect(t, "bytes", again, b)
		if strings.ContainsFunc(p.String(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
			t.Errorf("control character in %q", p)
		}
	})
}
