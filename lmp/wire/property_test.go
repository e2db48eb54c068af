package wire

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

func randomObject(r *rand.Rand) Object {
	octets := func(n int) []byte {
		b := make([]byte, n)
		for i := range b {
			b[i] = byte(r.Uint32())
		}
		return b
	}
	family, n := uint8(1+r.IntN(3)), r.Uint32
	id := func() ID { return (&reader{rest: octets(16)}).id(family) }
	bit := func() bool { return n()%2 == 0 }
	rate := gmpls.Bandwidth(r.Float32() * 1e10)
	objects := []Object{
		LocalCCID(n()), RemoteCCID(n()), LocalNodeID(n()), RemoteNodeID(n()), MessageID(n()), MessageIDAck(n()),
		VerifyID(n()), BeginVerifyError(n()), LinkSummaryError(n()), Hello{n(), n()},
		LocalLinkID{id()}, RemoteLinkID{id()}, LocalInterfaceID{id()}, RemoteInterfaceID{id()},
		HelloConfig{bit(), Milliseconds(n()), Milliseconds(n())},
		BeginVerify{bit(), VerifyFlags(n()), Milliseconds(n()), n(), gmpls.Encoding(n()), Transport(n()), rate, n()},
		BeginVerifyAck{bit(), Milliseconds(n()), Transport(n())},
		TELink{bit(), TELinkFlags(n()), id(), id()},
		DataLink{bit(), DataLinkFlags(n()), id(), id(), []Subobject{
			Wavelength(n()), UnknownSubobject{uint8(10 + r.IntN(246)), octets(2 + 4*r.IntN(63))},
			SwitchingType{gmpls.Switching(n()), gmpls.Encoding(n()), rate / 2, rate},
		}[r.IntN(3):]},
		ChannelStatus{{id(), bit(), bit(), Signal(n() >> 2)}, {id(), bit(), bit(), SignalFail}}[r.IntN(2):],
		Trace{TraceType(n()), string(octets(r.IntN(65)))}, TraceRequest(n()), TraceError(n()), ConfirmError(n()), WDMConfig{bit(), bit()}, span, channels,
		ChannelStatusRequest{id(), id(), id()}[r.IntN(3):],
		Unknown{Class(n()), uint8(7 + r.IntN(121)), bit(), octets(r.IntN(20))},
	}
	return objects[r.IntN(len(objects))]
}

func TestRandomMessagesSurviveARoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(4204, 1))
	for range 2000 {
		m := Message{Type: Type(r.Uint32()), Flags: Flags(r.Uint32())}
		for range 1 + r.IntN(6) {
			m.Objects = append(m.Objects, randomObject(r))
		}
		b := marshal(t, m)
		got, err := Parse(b)
		clear(b) // the result must not depend on it
		if err != nil || !reflect.DeepEqual(got, m) {
			t.Fatalf("%v came back as %v, %v", m, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, m := range everyType {
		f.Add(marshal(f, m))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		m, err := Parse(b)
		if h, ok := ParseHello(b); ok && (err != nil || m.Validate() != nil || !bytes.Equal(h.Marshal(), marshal(t, m))) {
			t.Fatalf("ParseHello gives %v, and Parse %v, %v", h, m, err)
		}
		if err != nil {
			return
		}
		first := marshal(t, m)
		again, err := Parse(first)
		if err != nil || len(first) != int(be.Uint16(b[4:])) || !bytes.Equal(marshal(t, again), first) ||
			again.String() != m.String() || (again.Validate() == nil) != (m.Validate() == nil) {
			t.Fatalf("%v came back as %v, %v", m, again, err)
		}
	})
}
