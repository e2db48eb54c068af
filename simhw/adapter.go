package simhw

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
)

// adapter puts a whole line onto one signal of the layer below: a TDM line onto
// a wavelength or a VC-4, or a WDM line onto a fibre. The parts of its port are
// those of the inner line, and the whole port is the carrier.
type adapter struct {
	sent, received light
}

// payload is what a carrier holds. It is never changed, only replaced.
type payload struct {
	line    *Line
	signals map[gmpls.Resource]light
}

// AddAdapters adds so many adapter ports, named x1, x2 and so on after those
// that the switch has, and returns their names. A cross-connect names slots or
// spectrum of such a port to reach its inner line, and the whole port to reach
// its carrier, which is lit even when empty.
func (s *Switch) AddAdapters(inner Line, count int) ([]gmpls.Port, error) {
	const most = 4096
	if count < 1 || count > most-s.adapters {
		return nil, fmt.Errorf("adding %d adapters to switch %s: it can have 1 to %d", count, s.Name(), most)
	}
	if inner.Kind() == Undivided {
		return nil, fmt.Errorf("adding adapters to switch %s: their line must have slots or spectrum", s.Name())
	}
	names := make([]gmpls.Port, count)
	for i := range names {
		names[i] = gmpls.Port("x" + strconv.Itoa(s.adapters+i+1))
		if err := s.checkNewLine(names[i], inner); err != nil {
			return nil, fmt.Errorf("adding adapter %s to switch %s: %w", names[i], s.Name(), err)
		}
	}
	for _, name := range names {
		p := s.addLine(name, inner)
		p.adapter = &adapter{}
		p.pack()
	}
	s.adapters += count
	s.plant.spans += count
	s.changed()
	return names, nil
}

func (c *channel) isCarrier() bool { return c.port.adapter != nil && c.resource.IsWhole() }

// checkCarrier says why an adapter's carrier cannot be joined to another channel.
func checkCarrier(carrier, other *channel) error {
	below, needs := WDM, "a wavelength"
	if carrier.port.line.Kind() == WDM {
		below, needs = Undivided, "a whole fibre"
	}
	if other.port == carrier.port {
		return errors.New("adapter " + string(carrier.port.name) + " cannot carry itself")
	}
	if other.port.isLine() && !other.isCarrier() && holdsLine(other.resource, carrier.port.line) {
		return nil
	}
	if !other.port.isLine() || other.isCarrier() || other.port.line.Kind() != below {
		return errors.New("adapter " + string(carrier.port.name) + " needs " + needs + " to carry its line")
	}
	return nil
}

// holdsLine reports whether a high-order container has room for all the low-order
// signals of a line.
func holdsLine(container gmpls.Resource, inner *Line) bool {
	const slotsOfVC4 = 3
	return inner.Slots == slotsOfVC4 && container.Slots.Len() == slotsOfVC4
}

// pack puts what leaves by the inner line onto the carrier.
func (p *port) pack() {
	load := &payload{line: p.line, signals: map[gmpls.Resource]light{}}
	for resource, c := range p.channels {
		if l := p.owner.plant.onward(c.leaving); l.lit() && !c.isCarrier() {
			load.signals[resource] = l
		}
	}
	p.adapter.sent = light{signal: SignalID(fmt.Sprintf("adapter %s of %s", p.name, p.owner.Name())), payload: load}
	if carrier := p.channels[gmpls.Resource{}]; carrier != nil {
		carrier.receive()
	}
}

// unpack takes the light that the fabric gives to the carrier. A receiver finds
// no frame in garbage, in a client's signal or in another kind of line.
func (p *port) unpack(l light) {
	if l.payload == nil || l.payload.line.Kind() != p.line.Kind() || l.payload.line.Slots != p.line.Slots {
		l = light{}
	}
	p.adapter.received = l
	p.receiveAll()
}

func sortedResources(signals map[gmpls.Resource]light) []gmpls.Resource {
	return slices.SortedFunc(maps.Keys(signals), compareResources)
}
