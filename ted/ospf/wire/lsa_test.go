package wire

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// RFC 2328 §13.1.
func TestWhichIsNewer(t *testing.T) {
	for name, c := range map[string]struct {
		a, b Header
		want int
	}{
		"signed sequence":    {Header{Sequence: 1}, Header{Sequence: InitialSequence, Checksum: 9}, 1},
		"checksum":           {Header{Checksum: 0x8000}, Header{Checksum: 1, Age: MaxAge}, 1},
		"MaxAge":             {Header{Age: MaxAge}, Header{Age: MaxAge - 1}, 1},
		"beyond MaxAge":      {Header{Age: MaxAge}, Header{Age: MaxAge + 1}, 0},
		"within MaxAgeDiff":  {Header{Age: 1}, Header{Age: 901}, 0},
		"outside MaxAgeDiff": {Header{Age: 1}, Header{Age: 902}, 1},
	} {
		expect(t, name, [2]int{c.a.Compare(c.b), c.b.Compare(c.a)}, [2]int{c.want, -c.want})
	}
}

// RFC 2328 §12.1.7.
func TestValidateLSA(t *testing.T) {
	l := must(NewLSA(header, []byte{1, 2, 3, 4}))
	expect(t, "at another age", LSA(l.AppendAged(nil, 77)).Validate(), nil)
	l[20], l[21] = l[21], l[20]
	expect(t, "swapped bytes are caught", l.Validate() != nil, true)
	expect(t, "odd length is caught", must(NewLSA(header, []byte{1})).Validate() != nil, true)
	expect(t, "zeros are caught", make(LSA, 20).Validate() != nil, true)
}

var (
	router = Router{Flags: 2, Links: []RouterLink{
		{ID: uint32(routerB), Data: 1, Type: PointToPoint, Metric: 10, TOS: []uint32{0x04000014}},
		{ID: 0xc0000200, Data: 0xffffff00, Type: Stub, Metric: 1},
	}}
	network     = Network{Mask: 0xffffff00, Routers: []gmpls.NodeID{routerA, routerB}}
	information = RouterInformation{Capabilities: []byte{CapabilityTE, 0, 0, 0}, Hostname: "Paris", Unknown: []TLV{{999, []byte{7}}}}
	te          = TE{RouterAddress: routerA.Addr(), Links: []TELink{{
		Present: knownAttributes, Type: PointToPoint, ID: routerB,
		LocalAddresses: []netip.Addr{netip.MustParseAddr("192.0.2.1")}, RemoteAddresses: []netip.Addr{netip.MustParseAddr("192.0.2.2")},
		Metric: 100, MaxBandwidth: 1.25e9, MaxReservable: 2, Unreserved: [8]gmpls.Bandwidth{1, 7: 2}, Colours: 5,
		LocalID: 3, RemoteID: 4, Protection: gmpls.Unprotected, SRLGs: []gmpls.SRLG{8, 9}, Delay: 2500 * time.Microsecond, Anomalous: true,
		Capabilities: []gmpls.Capability{{
			Switching: gmpls.SwitchingTDM, Encoding: gmpls.EncodingSDH, MaxLSPBandwidth: [8]gmpls.Bandwidth{2, 7: 1},
			Specific: unhex("3f800000 01000000"),
		}},
		Unknown: []TLV{{32770, []byte{1, 2, 3}}},
	}}}
)

func expectBody[T interface{ Marshal() []byte }](t *testing.T, parse func([]byte) (T, error), value T, text string) {
	t.Helper()
	expect(t, "marshalled", value.Marshal(), unhex(text))
	expect(t, "parsed", must(parse(unhex(text))), value)
}

// RFC 2328 §A.4.2, §A.4.3.
func TestRouterAndNetworkBytes(t *testing.T) {
	expectBody(t, ParseRouter, router, "02 00 0002  0a000002 00000001 01 01 000a 04000014  c0000200 ffffff00 03 00 0001")
	expectBody(t, ParseNetwork, network, "ffffff00 0a000001 0a000002")
}

// RFC 7770 §2.4, RFC 5642 §3.1.
func TestRouterInformationBytes(t *testing.T) {
	expectBody(t, ParseRouterInformation, information, "0001 0004 10000000  0007 0005 5061726973 000000  03e7 0001 07 000000")
}

// RFC 3630 §2.4, §2.5, RFC 4203 §1, RFC 7471 §4.1.
func TestTEBytes(t *testing.T) {
	six := strings.Repeat("00000000", 6)
	expectBody(t, ParseTE, te, `
		0001 0004 0a000001
		0002 00c4
		0001 0001 01000000  0002 0004 0a000002  0003 0004 c0000201  0004 0004 c0000202
		0005 0004 00000064  0006 0004 4e9502f9  0007 0004 40000000
		0008 0020 3f800000`+six+`40000000
		0009 0004 00000005  000b 0008 00000003 00000004  000e 0004 02000000
		000f 002c 64 05 0000 40000000`+six+`3f800000  3f800000 01000000
		0010 0008 00000008 00000009  001b 0004 800009c4  8002 0003 01020300`)
}

// RFC 7471 §4.1.5.
func TestDelayIsRoundedAndCapped(t *testing.T) {
	for delay, want := range map[time.Duration]time.Duration{-time.Second: 0, 1600: 2000, time.Hour: 16777215 * time.Microsecond} {
		body := TE{Links: []TELink{{Present: HasDelay, Delay: delay}}}.Marshal()
		expect(t, delay.String(), must(ParseTE(body)).Links[0].Delay, want)
	}
}

func TestMalformedBodies(t *testing.T) {
	teKey := Key{Type: AreaOpaqueLSA, ID: OpaqueID(OpaqueTE, 1)}
	for _, c := range []struct {
		key        Key
		body, want string
	}{
		{Key{Type: RouterLSA}, "0000 ffff", "ends within link 1"},
		{Key{Type: RouterLSA}, "0000 0001 00000000 00000000 01 01 0000", "ends within link 1"},
		{Key{Type: NetworkLSA}, "", "length is 0"},
		{teKey, "0002 0008 0000", "needs 12 bytes"},
		{teKey, "0002 0008 0005 0002 00000000", "TLV 2: TLV 5: length is 2, not 4"},
		{teKey, "0002 0010 0005 0004 00000000 0005 0004 00000000", "only once"},
		{teKey, "0002 0008 000f 0004 00000000", "less than 36"},
		{Key{Type: AreaOpaqueLSA, ID: OpaqueID(OpaqueRouterInformation, 0)}, "0007 0000", "1 to 255"},
	} {
		if _, err := must(NewLSA(Header{Key: c.key}, unhex(c.body))).parseBody(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

// RFC 3630 §2.4.2, §2.5.
func TestValidateLink(t *testing.T) {
	expect(t, "good link", te.Links[0].Validate(routerA), nil)
	for name, spoil := range map[string]func(*TELink){
		"no link ID":     func(l *TELink) { l.Present &^= HasID },
		"stub":           func(l *TELink) { l.Type = Stub },
		"to itself":      func(l *TELink) { l.ID = routerA },
		"no local end":   func(l *TELink) { l.LocalID, l.LocalAddresses = 0, nil },
		"same addresses": func(l *TELink) { l.RemoteAddresses = l.LocalAddresses },
	} {
		link := te.Links[0]
		spoil(&link)
		expect(t, name+" is refused", link.Validate(routerA) != nil, true)
	}
}

func sampleUpdate() Packet {
	lsa := func(t LSType, id uint32, body []byte) LSA {
		return must(NewLSA(Header{Key: Key{Type: t, ID: id, Advertiser: routerA}, Sequence: InitialSequence}, body))
	}
	return Packet{Router: routerA, Body: &Update{LSAs: []LSA{
		lsa(RouterLSA, uint32(routerA), router.Marshal()),
		lsa(NetworkLSA, 0xc0000201, network.Marshal()),
		lsa(AreaOpaqueLSA, OpaqueID(OpaqueTE, 3), te.Marshal()),
		lsa(AreaOpaqueLSA, OpaqueID(OpaqueRouterInformation, 0), information.Marshal()),
	}}}
}

func TestText(t *testing.T) {
	expect(t, "update", sampleUpdate().String(), `LS Update from 10.0.0.1: 4 LSAs
  router LSA 10.0.0.1 of 10.0.0.1, sequence 0x80000001, age 0 s: point-to-point 10.0.0.2 (0.0.0.1) cost 10, stub 192.0.2.0 (255.255.255.0) cost 1
  network LSA 192.0.2.1 of 10.0.0.1, sequence 0x80000001, age 0 s: mask 255.255.255.0, routers [10.0.0.1 10.0.0.2]
  TE LSA 3 of 10.0.0.1, sequence 0x80000001, age 0 s: router address 10.0.0.1, point-to-point link to 10.0.0.2, #3 to #4, `+
		`local [192.0.2.1], remote [192.0.2.2], metric 100, delay 2.5ms, 10000 Mbit/s, colours 0x5, protection 0x02, SRLGs [8 9], TDM (SONET/SDH), TLV 32770 (3 bytes)
  router-information LSA 0 of 10.0.0.1, sequence 0x80000001, age 0 s: hostname "Paris", capabilities 0x10000000, TLV 999 (1 bytes)`)
	expect(t, "control characters", RouterInformation{Hostname: "a\x1b\n"}.String(), `hostname "a\x1b\n"`)
}
