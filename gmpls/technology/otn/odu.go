package otn

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// odu is the traffic of one or more ODUs of a kind. It is comparable, so that
// routing can remember what Room said.
type odu struct {
	kind kind
	// rate is that of an ODUflex, whose slots depend on the line.
	rate        gmpls.Bandwidth
	composition circuit.Composition
	request     gmpls.Request
}

// composed is an odu with members: a virtual concatenation or a multiple.
type composed struct{ odu }

func (o odu) traffic() technology.Traffic {
	if o.composition == circuit.Single {
		return o
	}
	return composed{o}
}

func (o odu) name() string {
	if o.kind.isFlexible() {
		return fmt.Sprintf("%v of %.5g Gb/s", o.kind, float64(o.rate)*8/1e9)
	}
	return o.composition.Name(o.kind.String())
}

// capacity returns how many of the whole signal an empty line holds.
func (o odu) capacity(s *server) int {
	need := s.need(o.kind, o.rate)
	// A label of RFC 4328 can name only 2.5G slots.
	if need == 0 || o.isLegacy() && o.kind != s.kind && !s.coarse {
		return 0
	}
	return s.slots / need / o.composition.Members()
}

func (o odu) Request() gmpls.Request { return o.request }

func (odu) Continuous() bool { return false }

// Label returns the first label of the smallest line that can carry the signal.
// One that is too large for any has none.
func (o odu) Label(technology.Position) gmpls.Label {
	s := findServer(func(s *server) bool { return o.capacity(s) > 0 })
	if s == nil {
		return ""
	}
	return o.free(newMultiplex(s, nil))[0]
}

func (o odu) free(m *multiplex) gmpls.LabelSet {
	if o.capacity(m.server) == 0 {
		return nil
	}
	return o.composition.Offer(func(yield func(gmpls.Label) bool) {
		for p := range m.vacancies(o.kind, m.server.need(o.kind, o.rate)) {
			if !yield(o.label(p)) {
				return
			}
		}
	})
}

func (o odu) Position(label gmpls.Label) (technology.Position, bool) {
	return 0, o.places(label) != nil
}

func (o odu) Describe(label gmpls.Label) string {
	places := o.places(label)
	if places == nil {
		return "label " + label.String()
	}
	members := make([]string, len(places))
	for i, p := range places {
		members[i] = p.String()
	}
	return o.composition.Name(o.kind.String()) + " " + strings.Join(members, ", ")
}

// String gives the port number, and the slots as a cross-connect shows them.
func (p place) String() string {
	if p.isMapped() {
		return "(whole line)"
	}
	slots := gmpls.Resource{Slots: p.server.hardwareSlots(p.slots)}
	if p.port == 0 {
		return fmt.Sprintf("(%v)", slots)
	}
	return fmt.Sprintf("#%d (%v)", p.port, slots)
}

// places returns the place of each member, or none unless all are valid and can
// share a line.
func (o odu) places(label gmpls.Label) (places []place) {
	for _, member := range o.composition.Split(label) {
		p, err := o.locate(member)
		if err != nil || slices.ContainsFunc(places, p.collides) {
			return nil
		}
		places = append(places, p)
	}
	return places
}

// Members keeps the order of the label, which is that of the payload (RFC 7139 §6.3).
func (c composed) Members(label gmpls.Label) (technology.Traffic, []gmpls.Label) {
	member := c.odu
	member.composition = circuit.Single
	member.request.Traffic.Encoded = member.parameters().Encoded
	if c.places(label) == nil {
		return member, nil
	}
	return member, c.composition.Split(label)
}
