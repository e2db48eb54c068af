package capture

import (
	"encoding/binary"

	"github.com/gopacket/gopacket/layers"
)

// Each function here takes off one kind of header and those that follow it. It
// returns what should be an IPv4 packet, or nil if the frame holds none.

// linkTypes are the kinds of frame that can be read.
var linkTypes = map[layers.LinkType]func([]byte) []byte{
	layers.LinkTypeEthernet:  stripEthernet,
	layers.LinkTypeRaw:       skip(0),
	layers.LinkTypeIPv4:      skip(0),
	12:                       skip(0), // raw IP as older systems number it
	14:                       skip(0), // and as OpenBSD does
	layers.LinkTypeNull:      skip(4),
	layers.LinkTypeLoop:      skip(4),
	layers.LinkTypeLinuxSLL:  func(b []byte) []byte { return stripTyped(b, 14, 16) },
	layers.LinkTypeLinuxSLL2: func(b []byte) []byte { return stripTyped(b, 0, 20) },
	layers.LinkTypePPP:       stripSerial,
	layers.LinkTypePPP_HDLC:  stripSerial,
	layers.LinkTypeC_HDLC:    stripSerial,
}

const etherTypeOldQinQ layers.EthernetType = 0x9100

func skip(n int) func([]byte) []byte {
	return func(b []byte) []byte { return after(b, n) }
}

func after(b []byte, n int) []byte { return b[min(n, len(b)):] }

func stripEthernet(b []byte) []byte { return stripTyped(b, 12, 14) }

// stripTyped takes off a header of the given length that has an EtherType at
// the given offset.
func stripTyped(b []byte, offset, length int) []byte {
	for len(b) >= length {
		etherType := layers.EthernetType(binary.BigEndian.Uint16(b[offset:]))
		b = b[length:]
		switch etherType {
		case layers.EthernetTypeIPv4:
			return b
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, etherTypeOldQinQ:
			offset, length = 2, 4
		case layers.EthernetTypeTransparentEthernetBridging:
			offset, length = 12, 14
		case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
			return stripMPLS(b)
		case layers.EthernetTypePPPoESession:
			return stripPPP(after(b, 6))
		default:
			return nil
		}
	}
	return nil
}

// stripMPLS goes to the bottom of a label stack (RFC 3032 §2.1).
func stripMPLS(b []byte) []byte {
	for ; len(b) >= 4; b = b[4:] {
		if b[2]&1 != 0 {
			return b[4:]
		}
	}
	return nil
}

// stripSerial tells Cisco HDLC from PPP by the address, since captures of
// serial lines label either as the other.
func stripSerial(b []byte) []byte {
	switch {
	case len(b) == 0:
		return nil
	case b[0] == 0x0f || b[0] == 0x8f:
		return stripTyped(b, 2, 4)
	case b[0] == 0xff:
		return stripPPP(after(b, 2))
	}
	return stripPPP(b)
}

// stripPPP reads a protocol field, which is one byte if that byte is odd
// (RFC 1661 §6.5).
func stripPPP(b []byte) []byte {
	if len(b) < 2 {
		return nil
	}
	protocol, rest := layers.PPPType(binary.BigEndian.Uint16(b)), b[2:]
	if b[0]&1 != 0 {
		protocol, rest = layers.PPPType(b[0]), b[1:]
	}
	switch protocol {
	case layers.PPPTypeIPv4:
		return rest
	case layers.PPPTypeMPLSUnicast, layers.PPPTypeMPLSMulticast:
		return stripMPLS(rest)
	}
	return nil
}

// stripGRE takes off a header whose checksum, key and sequence number are each
// optional (RFC 2784 §2, RFC 2890 §2).
func stripGRE(b []byte) []byte {
	const checksum, routing, key, sequence, version = 0x80, 0x40, 0x20, 0x10, 0x07
	if len(b) < 4 || b[0]&routing != 0 || b[1]&version != 0 {
		return nil
	}
	length := 4
	for _, flag := range []byte{checksum, key, sequence} {
		if b[0]&flag != 0 {
			length += 4
		}
	}
	return stripTyped(b, 2, length)
}
