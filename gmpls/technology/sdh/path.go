package sdh

import (
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// path is the traffic of one or more containers of a kind. It is comparable, so
// that routing can remember what Room said.
type path struct {
	container *container
	// hierarchy chooses only the words in which the traffic is described.
	hierarchy   hierarchy
	composition circuit.Composition
	request     gmpls.Request
}

// composed is a path with members: a virtual concatenation or a multiple.
type composed struct{ path }

func (p path) traffic() technology.Traffic {
	if p.composition == circuit.Single {
		return p
	}
	return composed{p}
}

func (p path) name() string { return p.composition.Name(p.container.name(p.hierarchy)) }

func (p path) Request() gmpls.Request { return p.request }

func (path) Continuous() bool { return false }

func (p path) Room(capability gmpls.Capability, priority gmpls.Priority) (technology.Positions, int) {
	d, ok := readDescriptor(capability, priority)
	if !ok {
		return nil, 0
	}
	c, members := p.container, p.composition.Members()
	if d.slots != 0 {
		free := d.free[slices.Index(containers[:], c)]
		return circuit.Room(int(free) >= members, c.capacity(d.slots, d.hierarchy)/members)
	}
	// RFC 4203 alone tells whether one member fits. Signalling finds out the rest.
	if exceeds(d.smallest, c.bandwidth()) {
		return nil, 0
	}
	slots := int(min(d.largestEver/slotBandwidth+0.5, gmpls.MaxSlot))
	return circuit.Room(!exceeds(c.bandwidth(), d.largest), max(c.capacity(slots, sonet)/members, 1))
}

// Label returns the first label of an empty SONET line, which SDH allows too.
// A signal too large for any line has none.
func (p path) Label(technology.Position) gmpls.Label {
	if labels := p.free(newMultiplex(gmpls.MaxSlot, sonet, nil)); len(labels) > 0 {
		return labels[0]
	}
	return ""
}

func (p path) free(m *multiplex) gmpls.LabelSet {
	return p.composition.Offer(func(yield func(gmpls.Label) bool) {
		for at := range m.vacancies(p.container) {
			if !yield(at.label()) {
				return
			}
		}
	})
}

func (p path) Position(label gmpls.Label) (technology.Position, bool) {
	return 0, p.places(label) != nil
}

func (p path) Describe(label gmpls.Label) string {
	places := p.places(label)
	if places == nil {
		return "label " + label.String()
	}
	numbers := make([]string, len(places))
	for i, at := range places {
		numbers[i] = p.container.number(at)
	}
	return p.name() + " " + strings.Join(numbers, ", ")
}

// places returns the place of each member, or none unless all are valid and can
// share a line.
func (p path) places(label gmpls.Label) (places []place) {
	for _, member := range p.composition.Split(label) {
		at, err := p.container.locate(member, p.hierarchy)
		if err != nil || slices.ContainsFunc(places, func(other place) bool {
			return other == at || other.aug() == at.aug() && other.branch != at.branch
		}) {
			return nil
		}
		places = append(places, at)
	}
	return places
}

// Members keeps the order of the label, which is that of the payload (RFC 4606 §3).
func (c composed) Members(label gmpls.Label) (technology.Traffic, []gmpls.Label) {
	member := path{c.container, c.hierarchy, circuit.Single, c.request}
	member.request.Traffic = c.container.parameters(c.hierarchy, circuit.Single).request().Traffic
	if c.places(label) == nil {
		return member, nil
	}
	return member, c.composition.Split(label)
}
