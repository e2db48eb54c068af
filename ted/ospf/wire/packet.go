package wire

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

var be = binary.BigEndian

const version = 2

// Sizes in bytes, for filling a packet up to an MTU.
const (
	PacketHeaderSize = 24
	DescriptionSize  = 8  // a Description without its LSA headers
	UpdateSize       = 4  // an Update without its LSAs
	RequestSize      = 12 // each key of a Request
	LSAHeaderSize    = 20
)

// PacketType is one of the five types of packet (RFC 2328 §A.3.1).
type PacketType uint8

// The packet types.
const (
	TypeHello PacketType = iota + 1
	TypeDescription
	TypeRequest
	TypeUpdate
	TypeAcknowledgement
)

// AreaID names an area. Zero is the backbone.
type AreaID uint32

// AuthType is the way in which a packet is authenticated (RFC 2328 §D).
type AuthType uint16

// The authentication types.
const (
	AuthNull AuthType = iota
	AuthPassword
	AuthCryptographic
)

// Packet is an OSPF packet (RFC 2328 §A.3.1).
type Packet struct {
	Router   gmpls.NodeID
	Area     AreaID
	AuthType AuthType
	Auth     [8]byte
	Body     Body
	// Trailer is what follows the length that the header gives: a digest
	// (RFC 2328 §D.4.3), link-local signalling data, or both.
	Trailer []byte
}

// Body is a *Hello, *Description, *Request, *Update or *Acknowledgement.
type Body interface {
	fmt.Stringer
	// Type returns the type of the packet that carries the body.
	Type() PacketType
	size() int
	appendTo(b []byte) []byte
}

// PeekType returns the type that a packet claims, without parsing it, or zero
// if it is too short to have one.
func PeekType(packet []byte) PacketType {
	if len(packet) < 2 {
		return 0
	}
	return PacketType(packet[1])
}

// Parse reads a packet. It verifies no checksum.
func Parse(b []byte) (Packet, error) {
	length, err := packetLength(b)
	if err != nil {
		return Packet{}, err
	}
	p := Packet{
		Router:   gmpls.NodeID(be.Uint32(b[4:])),
		Area:     AreaID(be.Uint32(b[8:])),
		AuthType: AuthType(be.Uint16(b[14:])),
		Auth:     [8]byte(b[16:]),
	}
	if len(b) > length {
		p.Trailer = b[length:]
	}
	if p.Body, err = parseBody(PeekType(b), b[PacketHeaderSize:length]); err != nil {
		return Packet{}, fmt.Errorf("OSPF %v: %w", PeekType(b), err)
	}
	return p, nil
}

func packetLength(b []byte) (int, error) {
	if len(b) < PacketHeaderSize {
		return 0, fmt.Errorf("OSPF packet of %d bytes is shorter than its header", len(b))
	}
	if b[0] != version {
		return 0, fmt.Errorf("OSPF version is %d, not %d", b[0], version)
	}
	length := int(be.Uint16(b[2:]))
	if length < PacketHeaderSize || length > len(b) {
		return 0, fmt.Errorf("OSPF packet of %d bytes gives its length as %d", len(b), length)
	}
	return length, nil
}

// Marshal returns the bytes of the packet, with its length and checksum.
func (p Packet) Marshal() ([]byte, error) {
	if p.Body == nil {
		return nil, fmt.Errorf("OSPF packet from %v has no body", p.Router)
	}
	length := PacketHeaderSize + p.Body.size()
	if length > math.MaxUint16 {
		return nil, fmt.Errorf("OSPF %v of %d bytes is too long", p.Body.Type(), length)
	}
	b := make([]byte, PacketHeaderSize, length+len(p.Trailer))
	b[0], b[1] = version, byte(p.Body.Type())
	be.PutUint16(b[2:], uint16(length))
	be.PutUint32(b[4:], uint32(p.Router))
	be.PutUint32(b[8:], uint32(p.Area))
	be.PutUint16(b[14:], uint16(p.AuthType))
	copy(b[16:], p.Auth[:])
	b = p.Body.appendTo(b)
	if p.AuthType != AuthCryptographic {
		be.PutUint16(b[12:], ^packetSum(b))
	}
	return append(b, p.Trailer...), nil
}

// ChecksumOK reports whether a packet's checksum is right. A packet with
// cryptographic authentication has none (RFC 2328 §D.4.3), and passes.
func ChecksumOK(packet []byte) bool {
	length, err := packetLength(packet)
	if err != nil {
		return false
	}
	return AuthType(be.Uint16(packet[14:])) == AuthCryptographic || packetSum(packet[:length]) == math.MaxUint16
}
