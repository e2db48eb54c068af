package otn

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// A label of RFC 4328 §4.1 has a word for each 2.5G slot. The word has a field
// for each of ODU1 to ODU3, in which 1 is that ODU whole, and more is a slot.
var legacyFields = [...]struct{ shift, mask uint32 }{odu1: {0, 0x1}, odu2: {1, 0x7}, odu3: {4, 0x3f}}

func legacyField(word uint32, k kind) int {
	return int(word >> legacyFields[k].shift & legacyFields[k].mask)
}

// legacyOffset is what a field adds to the number of a slot that holds the ODU.
func legacyOffset(k kind) int {
	if k == odu2 {
		return 17
	}
	return 1
}

// isLegacy reports whether the ODU was asked for in the format of RFC 4328.
func (o odu) isLegacy() bool { return o.request.Switching == gmpls.SwitchingTDM }

func (o odu) legacyLabel(p place) gmpls.Label {
	if p.isMapped() {
		return gmpls.LabelOf(1 << legacyFields[o.kind].shift)
	}
	var words []uint32
	for slot := range p.slots.All() {
		words = append(words, uint32(slot+legacyOffset(o.kind))<<legacyFields[p.server.kind].shift)
	}
	return gmpls.LabelOf(words...)
}

// parseLegacyLabel takes the line's ODU from the highest field that is set. The
// format has no port number, so there is one only where the slot fixes it.
func (o odu) parseLegacyLabel(label gmpls.Label) (p place, err error) {
	outer := odu3
	for outer > o.kind && legacyField(label.Word(0), outer) == 0 {
		outer--
	}
	if outer == o.kind {
		if label.Len() != 1 || legacyField(label.Word(0), outer) != 1 {
			return p, circuit.Unacceptable("%v is not an RFC 4328 label of %v", label, o.kind)
		}
		return p, nil
	}
	p.server = findServer(func(s *server) bool { return s.coarse && s.kind == outer })
	slots := make([]int, label.Len())
	for i := range slots {
		slots[i] = legacyField(label.Word(i), outer) - legacyOffset(o.kind)
		switch {
		case slots[i] < 1 || slots[i] > p.server.slots:
			return p, circuit.Unacceptable("%#x is not an RFC 4328 label of %v in a slot of %v", label.Word(i), o.kind, outer)
		case i > 0 && slots[i] <= slots[i-1]:
			return p, circuit.Unacceptable("the slots of an RFC 4328 label must ascend, but %d follows %d", slots[i], slots[i-1])
		}
	}
	p.slots = gmpls.SlotsOf(slots...)
	if p.server.numbering(o.kind).bySlot {
		p.port = slots[0]
	}
	return p, nil
}
