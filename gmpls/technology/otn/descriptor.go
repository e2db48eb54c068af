package otn

import (
	"encoding/binary"
	"iter"
	"math"
	"math/bits"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// The bandwidth sub-TLVs of RFC 7138 §4.1.
const (
	typeFixed    = 1
	typeFlexible = 2

	canTerminate = 0x80
	canSwitch    = 0x40

	granularityMask   = 7 << 3
	granularityCoarse = 2 << 3
	granularityFine   = 3 << 3

	allPriorities = 0xff
)

// counts has, for each of kinds, how many more would fit. For an ODUflex it has
// the slots that one could take.
type counts [len(kinds)]int

// describe returns the descriptor for the room at each priority.
func (s *server) describe(free [gmpls.Priorities]counts) gmpls.Capability {
	c := gmpls.Capability{Switching: gmpls.SwitchingOTN, Encoding: gmpls.EncodingODU}
	for i, k := range kinds {
		var values []byte
		switch {
		case k.isFlexible() && s.slotRate > 0:
			for _, row := range free {
				values = appendBandwidth(values, gmpls.Bandwidth(float64(row[i])*s.leastSlotRate()))
			}
			// On one fibre, one LSP can have all that is unreserved.
			c.Specific = s.appendEntry(c.Specific, typeFlexible, k, append(values, values...))
		case !k.isFlexible() && s.need(k, 0) > 0:
			for p, row := range free {
				values = binary.BigEndian.AppendUint16(values, uint16(row[i]))
				if row[i] > 0 {
					c.MaxLSPBandwidth[p] = gmpls.Bandwidth(math.Float32frombits(fixedRates[k]))
				}
			}
			c.Specific = s.appendEntry(c.Specific, typeFixed, k, values)
		}
	}
	return c
}

// appendEntry gives a granularity only for the line's own ODU, since we
// multiplex nothing into the others (RFC 7138 §5.2).
func (s *server) appendEntry(b []byte, tlvType uint16, k kind, values []byte) []byte {
	head := []byte{byte(k), 0, canTerminate | canSwitch, allPriorities}
	switch {
	case k != s.kind:
		head[1] = 1
		head = append(head, byte(s.kind), 0, 0, 0)
	case s.coarse:
		head[2] |= granularityCoarse
	default:
		head[2] |= granularityFine
	}
	b = binary.BigEndian.AppendUint16(b, tlvType)
	b = binary.BigEndian.AppendUint16(b, uint16(len(head)+len(values)))
	return append(append(b, head...), values...)
}

// entry is a bandwidth sub-TLV.
type entry struct {
	kind              kind
	flags, priorities byte
	stages            []byte
	// values has a count, or a maximum LSP bandwidth, for each of the priorities.
	values []byte
}

// entries yields the sub-TLVs that are well formed (RFC 7138 §4).
func entries(b []byte) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for rest := b; len(rest) >= 4; {
			tlvType, length := binary.BigEndian.Uint16(rest), int(binary.BigEndian.Uint16(rest[2:]))
			if 4+length > len(rest) {
				return
			}
			if e, ok := parseEntry(tlvType, rest[4:4+length]); ok && !yield(e) {
				return
			}
			rest = rest[min(4+padded(length), len(rest)):]
		}
	}
}

func padded(length int) int { return (length + 3) &^ 3 }

func parseEntry(tlvType uint16, b []byte) (entry, bool) {
	if len(b) < 4 || b[3] == 0 || len(b) < 4+padded(int(b[1])) {
		return entry{}, false
	}
	stages, priorities := int(b[1]), bits.OnesCount8(b[3])
	e := entry{kind: kind(b[0]), flags: b[2], priorities: b[3], stages: b[4 : 4+stages], values: b[4+padded(stages):]}
	if !e.kind.isFlexible() {
		return e, tlvType == typeFixed && len(e.values) == padded(2*priorities)
	}
	if tlvType != typeFlexible || len(e.values) != 8*priorities {
		return entry{}, false
	}
	e.values = e.values[4*priorities:]
	return e, true
}

// index returns which value holds for a priority: that of the next one down
// that is advertised, which promises no more, or failing that the last.
func (e entry) index(priority gmpls.Priority) int {
	higher := bits.OnesCount8(e.priorities >> (gmpls.Priorities - circuit.Level(priority)))
	return min(higher, bits.OnesCount8(e.priorities)-1)
}

// Room uses only what one label can reach. An ODU behind two stages needs an
// LSP for the stage between, which is then a link of its own.
func (o odu) Room(capability gmpls.Capability, priority gmpls.Priority) (technology.Positions, int) {
	if capability.Switching != gmpls.SwitchingOTN || capability.Encoding != gmpls.EncodingODU {
		return nil, 0
	}
	fits, size := false, 0
	for e := range entries(capability.Specific) {
		// A resizable ODUflex implies the other kind (RFC 7138 §4.1).
		if e.kind != o.kind && (e.kind != flexResizable || o.kind != flexGFP) || e.flags&canSwitch == 0 || len(e.stages) > 1 {
			continue
		}
		s := e.server(capability.Specific)
		if s == nil || o.capacity(s) == 0 {
			continue
		}
		size = max(size, o.capacity(s))
		if o.kind.isFlexible() {
			// The margin covers the rounding of a float, and no more.
			slots := float64(bandwidthAt(e.values[4*e.index(priority):]))/s.leastSlotRate() + 1e-3
			fits = fits || slots >= float64(s.need(o.kind, o.rate))
			continue
		}
		fits = fits || e.count(priority) >= o.composition.Members()
		size = max(size, e.count(0)/o.composition.Members()) // a bundle has more than one line
	}
	return circuit.Room(fits, size)
}

func (e entry) count(priority gmpls.Priority) int {
	return int(binary.BigEndian.Uint16(e.values[2*e.index(priority):]))
}

// server returns the kind of line that an entry of one stage or none is about,
// or nil. The granularity stands in the entry of the line's own ODU.
func (e entry) server(specific []byte) *server {
	outer, coarse := e.kind, false
	if len(e.stages) > 0 {
		outer = kind(e.stages[0])
	}
	for own := range entries(specific) {
		if own.kind == outer && len(own.stages) == 0 {
			coarse = own.flags&granularityMask == granularityCoarse && (outer == odu2 || outer == odu3)
		}
	}
	return findServer(func(s *server) bool { return s.kind == outer && s.coarse == coarse })
}
