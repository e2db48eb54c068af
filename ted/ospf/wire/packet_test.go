package wire

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

const routerA, routerB gmpls.NodeID = 0x0a000001, 0x0a000002

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func expect[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if !reflect.DeepEqual(got, want) {
		tb.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

const headerBytes = "0005 02 01 0a000001 0a000001 80000001 1234 0014"

var header = Header{
	Age: 5, Options: OptionExternal, Key: Key{Type: RouterLSA, ID: uint32(routerA), Advertiser: routerA},
	Sequence: InitialSequence, Checksum: 0x1234, Length: 20,
}

// packets are laid out from RFC 2328 §A.3.
var packets = []struct {
	body  Body
	bytes string
}{
	{
		&Hello{Mask: 0xffffff00, HelloSeconds: 10, Options: OptionExternal, Priority: 1, DeadSeconds: 40, Designated: 3, Backup: 4, Neighbours: []gmpls.NodeID{routerB}},
		"0201 0030 0a000001 00000007 e889 0000 0000000000000000 ffffff00 000a 02 01 00000028 00000003 00000004 0a000002",
	},
	{
		&Description{MTU: 1500, Options: OptionExternal | OptionOpaque, Flags: FlagInit | FlagMaster, Sequence: 9, Headers: []Header{header}},
		"0202 0034 0a000001 00000007 0386 0000 0000000000000000 05dc 42 05 00000009" + headerBytes,
	},
	{
		&Request{Keys: []Key{{Type: AreaOpaqueLSA, ID: OpaqueID(OpaqueTE, 3), Advertiser: routerB}}},
		"0203 0024 0a000001 00000007 e8c1 0000 0000000000000000 0000000a 01000003 0a000002",
	},
	{&Update{LSAs: []LSA{unhex(headerBytes)}}, "0204 0030 0a000001 00000007 4b71 0000 0000000000000000 00000001" + headerBytes},
	{&Acknowledgement{Headers: []Header{header}}, "0205 002c 0a000001 00000007 4b75 0000 0000000000000000" + headerBytes},
}

func TestPacketBytes(t *testing.T) {
	for _, c := range packets {
		p, b := Packet{Router: routerA, Area: 7, Body: c.body}, unhex(c.bytes)
		expect(t, "marshalled", must(p.Marshal()), b)
		expect(t, "parsed", must(Parse(b)), p)
		expect(t, "type", PeekType(b), c.body.Type())
		expect(t, "checksum", ChecksumOK(b), true)
		b[7]++
		expect(t, "checksum after damage", ChecksumOK(b), false)
		for length := range b {
			if _, err := Parse(b[:length]); err == nil {
				t.Errorf("%v cut to %d bytes is accepted", c.body.Type(), length)
			}
		}
	}
}

// RFC 2328 §D.4.2, §D.4.3.
func TestAuthentication(t *testing.T) {
	p := Packet{Router: routerA, AuthType: AuthPassword, Auth: [8]byte([]byte("password")), Body: &Request{}}
	expect(t, "password, outside the checksum", must(p.Marshal()), unhex("0203 0018 0a000001 00000000 f3e2 0001 70617373776f7264"))
	expect(t, "text", p.String(), "LS Request from 10.0.0.1, authentication type 1: 0 LSAs")

	p.AuthType, p.Auth, p.Trailer = AuthCryptographic, [8]byte{0, 0, 1, 4, 0, 0, 0, 9}, []byte{1, 2, 3, 4}
	b := unhex("0203 0018 0a000001 00000000 0000 0002 0000010400000009 01020304")
	expect(t, "digest, with no checksum", must(p.Marshal()), b)
	expect(t, "parsed", must(Parse(b)), p)
	expect(t, "checksum", ChecksumOK(b), true)
}

func TestMalformedPackets(t *testing.T) {
	const rest = "0a000001 00000000 0000 0000 0000000000000000"
	for want, text := range map[string]string{
		"version is 3":   "0301 0018" + rest,
		"length as 23":   "0201 0017" + rest,
		"no such type":   "0206 0018" + rest,
		"not 20":         "0201 001c" + rest + "00000000",
		"type 257":       "0203 0024" + rest + "00000101 00000000 00000000",
		"is missing":     "0204 0018" + rest,
		"cannot fit":     "0204 001c" + rest + "ffffffff",
		"length as 0":    "0204 0030" + rest + "00000001" + strings.Repeat("00", 20),
		"follow the las": "0204 0020" + rest + "00000000 00000000",
	} {
		if _, err := Parse(unhex(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestTooLongIsRefused(t *testing.T) {
	if _, err := (Packet{Body: &Request{Keys: make([]Key, 6000)}}).Marshal(); err == nil {
		t.Error("a packet of 72,000 bytes is accepted")
	}
	if _, err := NewLSA(Header{}, make([]byte, MaxBodySize+1)); err == nil {
		t.Error("an LSA that fits no packet is accepted")
	}
}
