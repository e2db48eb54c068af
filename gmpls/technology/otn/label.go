package otn

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// place is what a label says of one ODU. The zero place is an ODU mapped
// straight into its OTU.
type place struct {
	// server is the kind of line that the label is for, whose slots these are.
	server *server
	slots  gmpls.Slots
	// port is the tributary port number, or zero where none is signalled.
	port int
}

func (p place) isMapped() bool { return p.server == nil }

func (p place) collides(other place) bool {
	return p.isMapped() || p.server != other.server || p.slots.Overlaps(other.slots) || p.port != 0 && p.port == other.port
}

func (o odu) label(p place) gmpls.Label {
	switch {
	case o.isLegacy():
		return o.legacyLabel(p)
	case p.isMapped():
		return gmpls.LabelOf(0)
	}
	// RFC 7139 §6.1.
	words := make([]uint32, labelWords(p.server.slots))
	words[0] = uint32(p.port)<<20 | uint32(p.server.slots)
	for slot := range p.slots.All() {
		words[1+(slot-1)/32] |= 1 << (31 - (slot-1)%32)
	}
	return gmpls.LabelOf(words...)
}

func labelWords(slots int) int { return 1 + (slots+31)/32 }

// locate reads the label of one member, and makes those checks of RFC 7139
// §6.2.1 that need no line: the label itself says which kind it is for.
func (o odu) locate(label gmpls.Label) (p place, err error) {
	if label == "" || len(label)%4 != 0 {
		return p, circuit.Unacceptable("an OTN label is one or more words, not %d bytes", len(label))
	}
	if o.isLegacy() {
		p, err = o.parseLegacyLabel(label)
	} else {
		p, err = parseLabel(label)
	}
	if err != nil {
		return p, err
	}
	if !p.isMapped() {
		return p, o.checkMultiplexed(p)
	}
	if o.kind < odu1 || o.kind > odu4 {
		return p, circuit.Unacceptable("%v has no OTU of its own, so its label must name slots", o.kind)
	}
	return p, nil
}

// parseLabel reads the format of RFC 7139 §6.1, ignoring reserved bits and padding.
func parseLabel(label gmpls.Label) (place, error) {
	p, length := place{port: int(label.Word(0) >> 20)}, int(label.Word(0)&0xfff)
	p.server = findServer(func(s *server) bool { return s.slots == length })
	switch {
	case p.server == nil && length != 0:
		return p, circuit.Unacceptable("no ODU has %d tributary slots", length)
	case label.Len() != labelWords(length):
		return p, circuit.Unacceptable("a label for %d slots has %d bytes, not %d", length, 4*labelWords(length), len(label))
	case length == 0 && p.port != 0:
		return p, circuit.Unacceptable("an ODU that fills its OTU has port number 0, not %d", p.port)
	}
	var slots []int
	for i := range length {
		if label.Word(1+i/32)&(1<<(31-i%32)) != 0 {
			slots = append(slots, i+1)
		}
	}
	p.slots = gmpls.SlotsOf(slots...)
	return p, nil
}

func (o odu) checkMultiplexed(p place) error {
	s := p.server
	need, rule := s.need(o.kind, o.rate), s.numbering(o.kind)
	switch {
	case need == 0 || o.kind == s.kind:
		return circuit.Unacceptable("%s cannot be multiplexed into the %d slots of an %s line", o.name(), s.slots, s.name)
	case p.slots.Len() != need:
		return circuit.Unacceptable("%s takes %d of the slots of an %s line, not %d", o.name(), need, s.name, p.slots.Len())
	case o.isLegacy():
		return nil
	case p.port < 1 || p.port > rule.highest:
		return circuit.Unacceptable("the port number of %v on an %s line must be 1 to %d, not %d", o.kind, s.name, rule.highest, p.port)
	case rule.bySlot && p.port != p.slots.First():
		return circuit.Unacceptable("the port number of %v on an %s line must be that of its slot, %v, not %d", o.kind, s.name, p.slots, p.port)
	}
	return nil
}
