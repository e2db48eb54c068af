package simhw

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// End is a line port of a switch.
type End struct {
	Switch *Switch
	Port   gmpls.Port
}

// FibreConfig describes a fibre pair.
type FibreConfig struct {
	A, B End
	// Delay is the time that light takes from end to end.
	Delay time.Duration
	// Km sets the loss. Zero means the length that the delay implies.
	Km float64
	// Supervisory gives each direction a supervisory channel, so that the ends
	// see a cut even when no service crosses it.
	Supervisory bool
}

// Direction picks one fibre of a pair, or both.
type Direction uint8

// The directions.
const (
	AToB Direction = 1 << iota
	BToA
	Both = AToB | BToA
)

// Fibre is a pair of fibres between two line ports.
type Fibre struct{ spans [2]*span }

// span is one direction of a fibre pair. It keeps its state as the receiver
// sees it: a change of light shows one delay after it was launched, and a cut,
// which is in the middle, after half of that.
type span struct {
	plant       *Plant
	to          *port
	delay       time.Duration
	supervisory bool
	// intact is the light that would arrive now, but for a cut.
	intact map[gmpls.Resource]light
	// beacon says the same of the supervisory channel, and beaconSent whether
	// it enters the fibre.
	beacon, beaconSent bool
	// relocking counts the swaps from which that channel has yet to recover.
	relocking int
	// trace and traceSent do so for the trail trace.
	trace, traceSent string
	km               float64
	severed          bool
	added            Decibels
}

// Connect joins two line ports that have no fibre yet. A supervisory channel
// is there at once, as on a fibre that was laid long ago.
func (p *Plant) Connect(config FibreConfig) (*Fibre, error) {
	a, errA := p.freeLine(config.A)
	b, errB := p.freeLine(config.B)
	switch {
	case errA != nil:
		return nil, errA
	case errB != nil:
		return nil, errB
	case a == b:
		return nil, fmt.Errorf("a fibre cannot join port %s of switch %s to itself", a.name, a.owner.Name())
	case config.Delay < 0:
		return nil, fmt.Errorf("a fibre cannot have a delay of %v", config.Delay)
	case !(config.Km >= 0) || math.IsInf(config.Km, 0):
		return nil, fmt.Errorf("a fibre cannot be %g km long", config.Km)
	}
	p.spans += 2
	there, back := p.lay(a, config), p.lay(b, config)
	a.plug(there, back)
	b.plug(back, there)
	for _, end := range []*port{b, a} {
		if end.monitor.lit {
			end.monitor.detect.Stop()
			end.monitor.report()
		}
	}
	return &Fibre{spans: [2]*span{there, back}}, nil
}

func (p *Plant) lay(from *port, config FibreConfig) *span {
	beacon := config.Supervisory && !from.owner.off
	return &span{
		plant: p, delay: config.Delay, intact: map[gmpls.Resource]light{},
		km:          cmp.Or(config.Km, float64(config.Delay)/float64(delayPerKm)),
		supervisory: config.Supervisory, beacon: beacon, beaconSent: beacon,
	}
}

func (p *Plant) line(end End) (*port, error) {
	if end.Switch == nil || end.Switch.plant != p {
		return nil, errors.New("a fibre must end at a switch of its own plant")
	}
	line := end.Switch.ports[end.Port]
	if line == nil || !line.isLine() || line.adapter != nil {
		return nil, fmt.Errorf("switch %s has no line port %q", end.Switch.Name(), end.Port)
	}
	return line, nil
}

func (p *Plant) freeLine(end End) (*port, error) {
	line, err := p.line(end)
	if err == nil && line.outgoing != nil {
		return nil, fmt.Errorf("port %s of switch %s already has a fibre", end.Port, end.Switch.Name())
	}
	return line, err
}

// Swap exchanges the fibre pairs of two line ports, in an instant, but their
// supervisory channels take 100 ms to lock again. The ports may be of different
// switches. If one has no fibre, the other's moves to it. A cut stays with its Fibre.
func (p *Plant) Swap(a, b End) error {
	first, errA := p.line(a)
	second, errB := p.line(b)
	switch err := cmp.Or(errA, errB); {
	case err != nil:
		return err
	case first == second:
		return fmt.Errorf("port %s of switch %s cannot be swapped with itself", a.Port, a.Switch.Name())
	case first.outgoing == nil && second.outgoing == nil:
		return fmt.Errorf("neither port %s of switch %s nor port %s of switch %s has a fibre", a.Port, a.Switch.Name(), b.Port, b.Switch.Name())
	}
	for _, s := range []*span{first.outgoing, first.incoming, second.outgoing, second.incoming} {
		if s != nil && s.supervisory {
			s.relock()
		}
	}
	outgoing, incoming := first.unplug()
	first.plug(second.unplug())
	second.plug(outgoing, incoming)
	return nil
}

const relockTime = 100 * time.Millisecond

// relock has the receiver lose the supervisory channel for a while.
func (s *span) relock() {
	s.relocking++
	s.to.watch()
	s.plant.clock.After(relockTime, func() {
		s.relocking--
		s.to.watch()
		s.to.owner.changed() // It has another neighbour, even if it noticed no loss.
	})
}

// supervised reports whether the receiver has the supervisory channel, but for a cut.
func (s *span) supervised() bool { return s.beacon && s.relocking == 0 }

// unplug takes the port's light out of its fibre. A call of plug must follow.
func (p *port) unplug() (outgoing, incoming *span) {
	for _, c := range p.sortedChannels() {
		if p.outgoing != nil && c.leaving.lit() {
			p.outgoing.launch(c.resource, light{})
		}
	}
	return p.outgoing, p.incoming
}

// plug gives the port a fibre pair, or none.
func (p *port) plug(outgoing, incoming *span) {
	if p.outgoing, p.incoming = outgoing, incoming; outgoing != nil {
		incoming.to = p
		outgoing.launchBeacon(!p.owner.off)
		outgoing.launchTrace(p.traces.Sent)
		for _, c := range p.sortedChannels() {
			if c.leaving.lit() {
				outgoing.launch(c.resource, c.leaving)
			}
		}
	}
	p.receiveAll()
	p.terminal.notice()
}

// Cut cuts the fibres at mid-span. Cutting what is cut does nothing.
func (f *Fibre) Cut(direction Direction) { f.damage(direction, func(s *span) { s.severed = true }) }

// Repair mends the fibres, of a cut and of added loss. Repairing what is whole
// does nothing.
func (f *Fibre) Repair(direction Direction) {
	f.damage(direction, func(s *span) { s.severed, s.added = false, 0 })
}

// damage makes a change at mid-span.
func (f *Fibre) damage(direction Direction, change func(*span)) {
	for i, s := range f.spans {
		if direction&(AToB<<i) == 0 {
			continue
		}
		s.plant.clock.After(s.delay/2, func() {
			change(s)
			s.to.receiveAll()
			for _, either := range f.spans {
				either.to.terminal.notice()
			}
		})
	}
}

// launchBeacon starts or stops the supervisory channel, if there is one.
func (s *span) launchBeacon(on bool) {
	if on = on && s.supervisory; on == s.beaconSent {
		return
	}
	s.beaconSent = on
	s.plant.clock.After(s.delay, func() {
		s.beacon = on
		s.to.watch()
	})
}

// launch sends a change of light down the fibre.
func (s *span) launch(resource gmpls.Resource, l light) {
	l = s.plant.onward(l)
	s.plant.clock.After(s.delay, func() { s.arrive(resource, l) })
}

// onward returns light as it is after one more fibre or adapter. What has crossed
// more of them than there are is going round a loop.
func (p *Plant) onward(l light) light {
	if l.spans++; !l.lit() || l.spans > p.spans {
		return light{}
	}
	return l
}

func (s *span) arrive(resource gmpls.Resource, l light) {
	if l.lit() {
		s.intact[resource] = l
	} else {
		delete(s.intact, resource)
	}
	s.to.receive(resource)
}

// SendTest sends a datagram out of a line port to the listener at the far end
// of its fibre. It is lost if there is no fibre, or if it meets a cut. Like any
// packet in flight, it leaves the queue quiet.
func (s *Switch) SendTest(port gmpls.Port, message []byte) {
	from := s.ports[port]
	if from == nil || from.outgoing == nil || s.off {
		return
	}
	fibre, message := from.outgoing, slices.Clone(message)
	s.plant.clock.NewTimer(func() {
		if hear := fibre.to.owner.listener.Test; hear != nil && !fibre.severed && !fibre.to.owner.off {
			hear(fibre.to.name, message)
		}
	}).StartIdle(fibre.delay)
}
