package wire

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// LinkSet is a Link Set Field of link local identifiers (RFC 7579 §2.3).
type LinkSet struct {
	// Range says that IDs has just the first and the last, of which zero is no
	// bound.
	Range     bool
	Direction SetDirection
	IDs       []gmpls.LinkID
}

// SetDirection says which side of its ports a link set means.
type SetDirection uint8

// The directions of RFC 7579 §2.3.
const (
	Bidirectional SetDirection = iota
	Inputs
	Outputs
)

const setHeaderSize = 4

// cutField splits off a field that has its whole length in its second half-word,
// as link sets, label sets and resource block sets do.
func cutField(b []byte) (field, rest []byte, err error) {
	if len(b) < setHeaderSize {
		return nil, nil, fmt.Errorf("%d bytes are too few for a set", len(b))
	}
	length := int(be.Uint16(b[2:]))
	if length < setHeaderSize || length > len(b) || length%4 != 0 {
		return nil, nil, fmt.Errorf("a set has length %d, where %d bytes are left", length, len(b))
	}
	return b[:length], b[length:], nil
}

func appendField[T ~uint32](b []byte, first uint16, words ...T) []byte {
	b = be.AppendUint16(be.AppendUint16(b, first), uint16(setHeaderSize+4*len(words)))
	return appendWords(b, words...)
}

func cutLinkSet(b []byte) (LinkSet, []byte, error) {
	field, rest, err := cutField(b)
	if err != nil {
		return LinkSet{}, nil, err
	}
	action, format := field[0], field[1]&0x3f
	s := LinkSet{Range: action == 1, Direction: SetDirection(field[1] >> 6)}
	s.IDs, err = parseList(field, setHeaderSize, 4, parseWord[gmpls.LinkID])
	if action > 1 || format != 0 || s.Direction > Outputs || s.Range && len(s.IDs) != 2 {
		err = fmt.Errorf("a link set of action %d, direction %d, format %d and %d words cannot be read", action, s.Direction, format, len(s.IDs))
	}
	return s, rest, err
}

func (s LinkSet) appendTo(b []byte) []byte {
	first := uint16(s.Direction) << 6
	if s.Range {
		first |= 1 << 8
	}
	return appendField(b, first, s.IDs...)
}
