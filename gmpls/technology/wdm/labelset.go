package wdm

import (
	"encoding/binary"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// action is the form of a Label Set Field (RFC 7579 §2.6).
type action uint8

const (
	inclusiveList action = iota
	exclusiveList
	inclusiveRange
	exclusiveRange
	bitmapSet
)

// labelSet is a Label Set Field of one-word labels, whose length is checked.
type labelSet struct {
	action action
	count  int
	body   []byte
}

// bitmapLength is the length of a whole field with a bitmap of so many labels.
func bitmapLength(labels int) int { return 8 + bitmapSize(labels) }

// appendBitmap appends a bitmap set (RFC 7579 §2.6.3), whose leftmost bit is
// the base label.
func appendBitmap(b []byte, base gmpls.Label, labels int, members technology.Positions) []byte {
	b = binary.BigEndian.AppendUint16(b, uint16(bitmapSet)<<12|uint16(labels))
	b = binary.BigEndian.AppendUint16(b, uint16(bitmapLength(labels)))
	return appendBits(append(b, base...), members, labels)
}

// cutLabelSet reads the field at the start of b, and returns what follows it.
func cutLabelSet(b []byte) (set labelSet, rest []byte, ok bool) {
	if len(b) < 4 {
		return labelSet{}, nil, false
	}
	set = labelSet{action: action(b[0] >> 4), count: int(binary.BigEndian.Uint16(b) & 0xfff)}
	length := int(binary.BigEndian.Uint16(b[2:]))
	switch set.action {
	case inclusiveList, exclusiveList:
		ok = length == 4+4*set.count
	case inclusiveRange, exclusiveRange:
		ok = set.count == 2 && length == 12
	case bitmapSet:
		ok = length == bitmapLength(set.count)
	}
	if !ok || length > len(b) {
		return labelSet{}, nil, false
	}
	set.body = b[4:length]
	return set, b[length:], true
}

func (s labelSet) excludes() bool { return s.action == exclusiveList || s.action == exclusiveRange }

func (s labelSet) label(i int) uint32 { return binary.BigEndian.Uint32(s.body[4*i:]) }

// extent returns the channels that the line has, or false if the set is of
// another grid. Only a bitmap tells where its line ends.
func (s labelSet) extent(g *grid) (span, bool) {
	if len(s.body) == 0 {
		return g.all(), true
	}
	first, ok := g.locate(s.label(0))
	if s.action == bitmapSet {
		return span{first, first + technology.Position(s.count)}, ok
	}
	return g.all(), ok
}

// addTo adds the wanted channels that the set names.
func (s labelSet) addTo(positions *technology.Positions, g *grid, wanted span) {
	switch s.action {
	case inclusiveList, exclusiveList:
		for i := range s.count {
			if p, ok := g.locate(s.label(i)); ok && wanted.has(p) {
				positions.Add(p)
			}
		}
	case inclusiveRange, exclusiveRange:
		first, _ := g.locate(s.label(0))
		if last, ok := g.locate(s.label(1)); ok {
			positions.Unite(span{first, last + 1}.within(wanted).positions())
		}
	case bitmapSet:
		extent, _ := s.extent(g)
		positions.Unite(readBits(s.body[4:], extent, wanted))
	}
}
