package wire

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// VerifyFlags say what a verification covers (RFC 4204 §13.8).
type VerifyFlags uint16

// The flags of BEGIN_VERIFY.
const (
	VerifyAllLinks VerifyFlags = 0x01
	VerifyPorts    VerifyFlags = 0x02
)

func (f VerifyFlags) String() string { return bitNames(uint32(f), "all", "ports") }

// Transport is a set of ways to carry Test messages.
type Transport uint16

// TransportPayload carries them in the payload, which every encoding allows.
const TransportPayload Transport = 0x8000

// BeginVerify offers a verification (RFC 4204 §13.8).
type BeginVerify struct {
	Negotiable bool
	Flags      VerifyFlags
	Interval   Milliseconds
	DataLinks  uint32
	Encoding   gmpls.Encoding
	Transport  Transport
	Rate       gmpls.Bandwidth
	Wavelength uint32
}

func (o BeginVerify) header() header { return header{ClassBeginVerify, 1, o.Negotiable} }

func (o BeginVerify) appendBody(b []byte) []byte {
	b = be.AppendUint16(be.AppendUint16(b, uint16(o.Flags)), uint16(o.Interval))
	b = be.AppendUint32(b, o.DataLinks)
	b = be.AppendUint16(append(b, byte(o.Encoding), 0), uint16(o.Transport))
	return be.AppendUint32(appendBandwidth(b, o.Rate), o.Wavelength)
}

func (o BeginVerify) String() string {
	return fmt.Sprintf("test %d data links [%v] every %v %v transport %#x", o.DataLinks, o.Flags, o.Interval, o.Encoding, o.Transport)
}

func parseBeginVerify(h header, r *reader) Object {
	return BeginVerify{
		Negotiable: h.negotiable,
		Flags:      VerifyFlags(r.uint16()),
		Interval:   Milliseconds(r.uint16()),
		DataLinks:  r.uint32(),
		Encoding:   gmpls.Encoding(r.take(2)[0]),
		Transport:  Transport(r.uint16()),
		Rate:       r.bandwidth(),
		Wavelength: r.uint32(),
	}
}

// BeginVerifyAck accepts a verification (RFC 4204 §13.9).
type BeginVerifyAck struct {
	Negotiable   bool
	DeadInterval Milliseconds
	Transport    Transport
}

func (o BeginVerifyAck) header() header { return header{ClassBeginVerifyAck, 1, o.Negotiable} }

func (o BeginVerifyAck) appendBody(b []byte) []byte {
	return be.AppendUint16(be.AppendUint16(b, uint16(o.DeadInterval)), uint16(o.Transport))
}

func (o BeginVerifyAck) String() string {
	return fmt.Sprintf("dead after %v transport %#x", o.DeadInterval, o.Transport)
}

func parseBeginVerifyAck(h header, r *reader) Object {
	return BeginVerifyAck{h.negotiable, Milliseconds(r.uint16()), Transport(r.uint16())}
}

// VerifyID names one verification (RFC 4204 §13.10).
type VerifyID uint32

func (VerifyID) header() header               { return header{ClassVerifyID, 1, false} }
func (o VerifyID) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }
func (o VerifyID) String() string             { return fmt.Sprintf("verification %d", o) }

func parseVerifyID(_ header, r *reader) Object { return VerifyID(r.uint32()) }

// BeginVerifyError is the set of reasons in a BeginVerifyNack (RFC 4204 §13.15).
type BeginVerifyError uint32

// The reasons to refuse a verification.
const (
	VerifyUnsupported BeginVerifyError = 1 << iota
	VerifyUnwilling
	VerifyBadTransport
	VerifyBadLinkID
	VerifyUnknownCType
)

func (BeginVerifyError) header() header               { return header{ClassErrorCode, 1, false} }
func (o BeginVerifyError) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }

func (o BeginVerifyError) String() string {
	return "error " + bitNames(uint32(o), "unsupported", "unwilling", "bad-transport", "bad-link-id", "unknown-c-type")
}
