package otn

import (
	"fmt"
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// line is an OTUk with one stage of multiplexing.
type line struct {
	spec technology.LineSpec
	*server
}

func (l *line) Spec() technology.LineSpec { return l.spec }

func (l *line) Extent() gmpls.Resource { return gmpls.Resource{Slots: l.hardwareSlots(l.allSlots())} }

// Accept makes the checks of RFC 7139 §5.3, and takes any payload. The traffic
// keeps the request as it came, so the next hop sees the same format (§9).
func (l *line) Accept(r gmpls.Request) (technology.Traffic, error) {
	switch {
	case r.Encoding != gmpls.EncodingODU:
		return nil, fmt.Errorf("%w: an %s line carries ODUs, not %v", technology.ErrEncoding, l.name, r.Encoding)
	case r.Switching != gmpls.SwitchingOTN && r.Switching != gmpls.SwitchingTDM:
		return nil, fmt.Errorf("%w: an %s line is OTN-TDM or TDM, not %v", technology.ErrSwitching, l.name, r.Switching)
	}
	o, err := parseRequest(r)
	if err != nil {
		return nil, err
	}
	if o.capacity(l.server) == 0 {
		return nil, circuit.Unsupported("%s", l.cannotCarry(o))
	}
	return o.traffic(), nil
}

func (l *line) cannotCarry(o odu) string {
	if o.isLegacy() && !l.coarse && l.fixed[o.kind] > 0 {
		return fmt.Sprintf("the labels of RFC 4328 need 2.5G slots, and an %s line has 1.25G slots", l.name)
	}
	return fmt.Sprintf("an %s line cannot carry %s", l.name, o.name())
}

func (l *line) Free(t technology.Traffic, used iter.Seq[technology.Use]) gmpls.LabelSet {
	switch t := t.(type) {
	case odu:
		return t.free(newMultiplex(l.server, used))
	case composed:
		return t.free(newMultiplex(l.server, used))
	}
	return nil
}

func (l *line) Fit(t technology.Traffic, label gmpls.Label, used iter.Seq[technology.Use]) (gmpls.Resource, error) {
	switch t := t.(type) {
	case odu:
		return l.fit(t, label, used)
	case composed:
		return gmpls.Resource{}, circuit.Unacceptable("%s takes a resource for each member", t.name())
	}
	return gmpls.Resource{}, circuit.Unacceptable("an %s line carries only ODUs", l.name)
}

func (l *line) fit(o odu, label gmpls.Label, used iter.Seq[technology.Use]) (none gmpls.Resource, err error) {
	if o.capacity(l.server) == 0 {
		return none, circuit.Unacceptable("%s", l.cannotCarry(o))
	}
	p, err := o.locate(label)
	switch {
	case err != nil:
		return none, err
	case p.isMapped() && o.kind != l.kind:
		return none, circuit.Unacceptable("%v does not fill an %s line, so its label must name slots", o.kind, l.name)
	case p.isMapped():
		p.slots = l.allSlots()
	case p.server != l.server:
		return none, circuit.Unacceptable("the label is for %d tributary slots, and an %s line has %d", p.server.slots, l.name, l.slots)
	}
	m := newMultiplex(l.server, used)
	for slot := range p.slots.All() {
		if m.taken[slot] {
			return none, circuit.InUse("tributary slot %d is taken", slot)
		}
	}
	if m.ports(o.kind)[p.port] {
		return none, circuit.InUse("tributary port number %d is taken", p.port)
	}
	return gmpls.Resource{Slots: l.hardwareSlots(p.slots), PortNumber: uint16(p.port), Container: o.kind.container()}, nil
}

func (l *line) Advertise(used iter.Seq[technology.Use]) gmpls.Capability {
	return l.describe(circuit.ByPriority(used, func(held iter.Seq[technology.Use]) (free counts) {
		m := newMultiplex(l.server, held)
		for i, k := range kinds {
			if k.isFlexible() {
				// One port number is enough for an ODUflex of all the free slots.
				for range m.vacancies(k, 1) {
					free[i] = len(m.freeSlots())
					break
				}
				continue
			}
			for range m.vacancies(k, l.need(k, 0)) {
				free[i]++
			}
		}
		return free
	}))
}
