package simhw

import (
	"errors"
	"fmt"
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
	intact  map[gmpls.Resource]light
	severed bool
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
	}
	p.spans += 2
	return &Fibre{spans: [2]*span{p.lay(a, b, config), p.lay(b, a, config)}}, nil
}

func (p *Plant) freeLine(end End) (*port, error) {
	if end.Switch == nil || end.Switch.plant != p {
		return nil, errors.New("a fibre must end at a switch of its own plant")
	}
	line := end.Switch.ports[end.Port]
	switch {
	case line == nil || !line.isLine():
		return nil, fmt.Errorf("switch %s has no line port %q", end.Switch.Name(), end.Port)
	case line.fibre != nil:
		return nil, fmt.Errorf("port %s of switch %s already has a fibre", end.Port, end.Switch.Name())
	}
	return line, nil
}

func (p *Plant) lay(from, to *port, config FibreConfig) *span {
	s := &span{plant: p, to: to, delay: config.Delay, supervisory: config.Supervisory, intact: map[gmpls.Resource]light{}}
	from.fibre = s
	for _, c := range from.sortedChannels() {
		s.launch(c.resource, c.leaving)
	}
	if s.supervisory {
		to.monitor.lit = true
		to.monitor.report()
	}
	return s
}

// Cut cuts the fibres at mid-span. Cutting what is cut does nothing.
func (f *Fibre) Cut(direction Direction) { f.sever(direction, true) }

// Repair mends the fibres. Repairing what is whole does nothing.
func (f *Fibre) Repair(direction Direction) { f.sever(direction, false) }

func (f *Fibre) sever(direction Direction, severed bool) {
	for i, s := range f.spans {
		if direction&(AToB<<i) != 0 {
			s.plant.clock.After(s.delay/2, func() { s.setSevered(severed) })
		}
	}
}

func (s *span) setSevered(severed bool) {
	if s.severed == severed {
		return
	}
	s.severed = severed
	s.watchPort()
	for _, c := range s.to.sortedChannels() {
		s.deliver(c)
	}
}

// launch sends a change of light down the fibre.
func (s *span) launch(resource gmpls.Resource, l light) {
	// Light that has crossed more fibres than there are is going round a loop.
	if l.spans++; !l.lit() || l.spans > s.plant.spans {
		l = light{}
	}
	s.plant.clock.After(s.delay, func() { s.arrive(resource, l) })
}

func (s *span) arrive(resource gmpls.Resource, l light) {
	if l.lit() {
		s.intact[resource] = l
	} else {
		delete(s.intact, resource)
	}
	s.watchPort()
	// A port on another grid sees that there is light, but cannot switch it.
	if c, err := s.to.channel(resource); err == nil {
		s.deliver(c)
	}
}

func (s *span) watchPort() {
	s.to.monitor.observe(!s.severed && (s.supervisory || len(s.intact) > 0))
}

func (s *span) deliver(c *channel) {
	var l light
	if !s.severed {
		l = s.intact[c.resource]
	}
	c.monitor.observe(l.lit())
	c.enter(l)
}

// SendTest sends a datagram out of a line port to the listener at the far end
// of its fibre. It is lost if there is no fibre, or if it meets a cut. Like any
// packet in flight, it leaves the queue quiet.
func (s *Switch) SendTest(port gmpls.Port, message []byte) {
	from := s.ports[port]
	if from == nil || from.fibre == nil {
		return
	}
	fibre, message := from.fibre, slices.Clone(message)
	s.plant.clock.NewTimer(func() {
		if hear := fibre.to.owner.listener.Test; hear != nil && !fibre.severed {
			hear(fibre.to.name, message)
		}
	}).StartIdle(fibre.delay)
}
