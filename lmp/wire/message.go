package wire

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

const (
	version            = 1
	headerLength       = 8
	objectHeaderLength = 4
)

var be = binary.BigEndian

// Flags are those of the common header (RFC 4204 §12.1).
type Flags uint8

// The flags.
const (
	ControlChannelDown Flags = 0x01
	Restart            Flags = 0x02
)

func (f Flags) String() string { return bitNames(uint32(f), "channel-down", "restart") }

// Message is an LMP message, with its objects in the order of transmission.
type Message struct {
	Type    Type
	Flags   Flags
	Objects []Object
}

// Find returns the first object of type T in a message.
func Find[T Object](m Message) (T, bool) {
	for _, o := range m.Objects {
		if found, ok := o.(T); ok {
			return found, true
		}
	}
	var none T
	return none, false
}

// All returns every object of type T in a message.
func All[T Object](m Message) []T {
	var all []T
	for _, o := range m.Objects {
		if found, ok := o.(T); ok {
			all = append(all, found)
		}
	}
	return all
}

// Parse decodes a message. The result shares no memory with b. Bytes beyond the
// length in the header are ignored.
func Parse(b []byte) (Message, error) {
	if len(b) < headerLength {
		return Message{}, fmt.Errorf("LMP message of %d bytes is shorter than its header", len(b))
	}
	if v := b[0] >> 4; v != version {
		return Message{}, fmt.Errorf("LMP version %d is unknown", v)
	}
	m := Message{Flags: Flags(b[2]), Type: Type(b[3])}
	end := int(be.Uint16(b[4:]))
	if end < headerLength || end > len(b) {
		return Message{}, fmt.Errorf("LMP %v of %d bytes claims a length of %d", m.Type, len(b), end)
	}
	m.Objects = make([]Object, 0, min(6, (end-headerLength)/8))
	for at := headerLength; at < end; {
		o, n, err := parseObject(b[at:end])
		if err != nil {
			return Message{}, fmt.Errorf("LMP %v, at byte %d: %w", m.Type, at, err)
		}
		m.Objects = append(m.Objects, o)
		at += n
	}
	return m, nil
}

// Marshal encodes the message. It fails if the message is too long, or holds
// something that the format cannot express.
func (m Message) Marshal() ([]byte, error) {
	b := appendHeader(make([]byte, 0, 64), m.Type, m.Flags, 0)
	for _, o := range m.Objects {
		if c, ok := o.(interface{ encodable() error }); ok {
			if err := c.encodable(); err != nil {
				return nil, fmt.Errorf("encoding LMP %v: %v: %w", m.Type, o, err)
			}
		}
		b = appendObject(b, o)
	}
	if len(b) > math.MaxUint16 {
		return nil, fmt.Errorf("encoding LMP %v: %d bytes do not fit in one message", m.Type, len(b))
	}
	be.PutUint16(b[4:], uint16(len(b)))
	return b, nil
}

func appendHeader(b []byte, t Type, flags Flags, length uint16) []byte {
	return append(b, version<<4, 0, byte(flags), byte(t), byte(length>>8), byte(length), 0, 0)
}

// String returns the message on one line.
func (m Message) String() string {
	var s strings.Builder
	s.WriteString(m.Type.String())
	if m.Flags != 0 {
		fmt.Fprintf(&s, " [%v]", m.Flags)
	}
	separator := ": "
	for _, o := range m.Objects {
		s.WriteString(separator + o.String())
		separator = ", "
	}
	return s.String()
}

// bitNames lists the bits that are set, given their names from the lowest up.
func bitNames(bits uint32, names ...string) string {
	var set []string
	for i, name := range names {
		if bits&(1<<i) != 0 {
			set = append(set, name)
		}
	}
	if rest := bits >> len(names) << len(names); rest != 0 {
		set = append(set, fmt.Sprintf("%#x", rest))
	}
	return strings.Join(set, "|")
}
