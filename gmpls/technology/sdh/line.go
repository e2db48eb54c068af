package sdh

import (
	"fmt"
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// line is an STM-N or an OC-N.
type line struct {
	spec      technology.LineSpec
	frame     frame
	hierarchy hierarchy
}

func (l *line) String() string { return l.frame.name(l.hierarchy) }

func (l *line) Spec() technology.LineSpec { return l.spec }

func (l *line) Extent() gmpls.Resource {
	return gmpls.Resource{Slots: gmpls.SlotRange(1, l.frame.slots)}
}

func (l *line) multiplex(used iter.Seq[technology.Use]) *multiplex {
	return newMultiplex(l.frame.slots, l.hierarchy, used)
}

// Accept makes the checks of RFC 4606 §2.2, and takes any payload. The traffic
// keeps the request as it came, for the next hop.
func (l *line) Accept(r gmpls.Request) (technology.Traffic, error) {
	switch {
	case r.Encoding != gmpls.EncodingSDH:
		return nil, fmt.Errorf("%w: an %v line carries SONET/SDH, not %v", technology.ErrEncoding, l, r.Encoding)
	case r.Switching != gmpls.SwitchingTDM:
		return nil, fmt.Errorf("%w: an %v line is TDM, not %v", technology.ErrSwitching, l, r.Switching)
	case r.Traffic.Format == gmpls.IntServ && r.Traffic.Bandwidth == l.frame.bandwidth():
		// A fully transparent signal is asked for by its rate (RFC 4606 §2).
		return transparent{l.frame, l.hierarchy, regeneratorSection, r}, nil
	}
	p, err := parseParameters(r.Traffic)
	switch {
	case err != nil:
		return nil, err
	case p.transparency != 0:
		return l.acceptTransparent(p, r)
	}
	c, err := p.container()
	if err != nil {
		return nil, err
	}
	if err := c.checkVirtual(p.Virtual, l.hierarchy); err != nil {
		return nil, circuit.Unsupported("%v", err)
	}
	t := path{c, l.hierarchy, p.Composition, r}
	if c.capacity(l.frame.slots, l.hierarchy) < p.Members() {
		return nil, circuit.Unsupported("an %v line cannot carry %s", l, t.name())
	}
	return t.traffic(), nil
}

// acceptTransparent allows an NCC of 1, which says that the frame holds one
// concatenation (RFC 4606 §2.1, note 2).
func (l *line) acceptTransparent(p parameters, r gmpls.Request) (technology.Traffic, error) {
	switch {
	case p.signalType != l.frame.signalType:
		return nil, circuit.Unsupported("an %v line is transparent only to signal type %d, not %d", l, l.frame.signalType, p.signalType)
	case p.Composition != circuit.Single || p.ncc > 1:
		return nil, circuit.Unsupported("an %v line carries only one transparent signal", l)
	}
	return transparent{l.frame, l.hierarchy, p.transparency, r}, nil
}

func (l *line) Free(t technology.Traffic, used iter.Seq[technology.Use]) gmpls.LabelSet {
	switch t := t.(type) {
	case path:
		return t.free(l.multiplex(used))
	case composed:
		return t.free(l.multiplex(used))
	case transparent:
		if _, err := l.fitTransparent(t, circuit.PortLabel, used); err == nil {
			return gmpls.LabelSet{circuit.PortLabel}
		}
	}
	return nil
}

func (l *line) Fit(t technology.Traffic, label gmpls.Label, used iter.Seq[technology.Use]) (gmpls.Resource, error) {
	switch t := t.(type) {
	case path:
		return l.fitContainer(t.container, label, used)
	case composed:
		return gmpls.Resource{}, circuit.Unacceptable("%s takes a resource for each member", t.name())
	case transparent:
		return l.fitTransparent(t, label, used)
	}
	return gmpls.Resource{}, circuit.Unacceptable("an %v line carries only SONET and SDH signals", l)
}

func (l *line) fitContainer(c *container, label gmpls.Label, used iter.Seq[technology.Use]) (none gmpls.Resource, err error) {
	name := c.name(l.hierarchy)
	if c.capacity(l.frame.slots, l.hierarchy) == 0 {
		return none, circuit.Unacceptable("an %v line cannot carry %s", l, name)
	}
	p, err := c.locate(label, l.hierarchy)
	switch {
	case err != nil:
		return none, err
	case p.slot >= l.frame.slots:
		return none, circuit.Unacceptable("%s %s is beyond the end of an %v line", name, c.number(p), l)
	case p.branch == byTUG3 && l.hierarchy == sonet:
		return none, circuit.Unacceptable("SONET has no TUG-3, so U of %s must be 1 to 3, not 0", name)
	}
	m, within := around(c, p, l.frame.slots, l.hierarchy, used)
	if !m.isVacant(c, within) {
		return none, circuit.InUse("%s %s overlaps another signal", name, c.number(p))
	}
	if divided := m.branches[within.aug()]; divided != undivided && divided != p.branch {
		return none, circuit.InUse("AUG-1 #%d is divided into %v, not %v", p.aug()+1, divided, p.branch)
	}
	return c.resource(p), nil
}

func (l *line) fitTransparent(t transparent, label gmpls.Label, used iter.Seq[technology.Use]) (none gmpls.Resource, err error) {
	if t.frame != l.frame {
		return none, circuit.Unacceptable("an %v line cannot carry a transparent %s", l, t.frame.name(l.hierarchy))
	}
	if err := circuit.CheckPortLabel(label); err != nil {
		return none, err
	}
	if !l.multiplex(used).isEmpty(0, l.frame.slots) {
		return none, circuit.InUse("a transparent %v needs the whole line", l)
	}
	return gmpls.Resource{Slots: l.Extent().Slots, Container: gmpls.SignalType(t.name(sdh))}, nil
}

func (l *line) Advertise(used iter.Seq[technology.Use]) gmpls.Capability {
	return l.describe(circuit.ByPriority(used, func(held iter.Seq[technology.Use]) (free counts) {
		m := l.multiplex(held)
		for i, c := range containers {
			for range m.vacancies(c) {
				free[i]++
			}
		}
		return free
	}))
}
