package simhw

import (
	"fmt"
	"math"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Decibels is a loss of optical power.
type Decibels float64

// DegradeThreshold is the added loss from which a receiver reports signal degrade.
const DegradeThreshold Decibels = 10

// Every signal is launched at 0 dBm, and amplifiers make up for the loss that a
// fibre was laid with, but not for any that is added.
const (
	lossPerKm        Decibels = 0.2
	amplifierSpacing          = 100 // km, at most
	delayPerKm                = 5 * time.Microsecond
	// nominalRate, in bit/s, turns an error ratio into a count for every signal.
	nominalRate = 10e9
	// noLight is what a power meter shows in the dark, in dBm.
	noLight = -60
)

// errorRatio falls on a straight line in decibels, from 1e-15 with no added
// loss through 1e-6 at the DegradeThreshold.
func (added Decibels) errorRatio() float64 {
	return min(math.Pow(10, -15+9*float64(added/DegradeThreshold)), 0.5)
}

// Degrade adds loss to the fibres at mid-span, until Repair.
func (f *Fibre) Degrade(direction Direction, loss Decibels) error {
	if !(loss > 0) || math.IsInf(float64(loss), 0) {
		return fmt.Errorf("a fibre cannot be degraded by %g dB: the loss must be a number above zero", loss)
	}
	f.damage(direction, func(s *span) { s.added += loss })
	return nil
}

// loss is that from the last amplifier to the receiver.
func (s *span) loss() Decibels {
	return lossPerKm * Decibels(s.km/max(math.Ceil(s.km/amplifierSpacing), 1))
}

// worsen gives light the loss that was added on its way to the port. A TDM line
// is regenerated, which keeps its errors but not its loss.
func (p *port) worsen(l light) light {
	switch {
	case !l.lit():
	case p.line.Kind() == TDM:
		l.added = max(l.added, p.ownAdded())
	default:
		l.added += p.ownAdded()
	}
	return l
}

// ownAdded is the loss added to the port's fibre, or to an adapter's carrier.
func (p *port) ownAdded() Decibels {
	switch {
	case p.adapter != nil:
		return p.adapter.received.added
	case p.incoming != nil:
		return p.incoming.added
	}
	return 0
}

// leastAdded is the added loss of the best that arrives at a port. Only a
// supervisory channel or a TDM section shows the fibre's own.
func (p *port) leastAdded() Decibels {
	if s := p.incoming; s == nil || s.beacon || p.line.Kind() == TDM || len(s.intact) == 0 {
		return p.ownAdded()
	}
	least := Decibels(math.Inf(1))
	for _, l := range p.incoming.intact {
		least = min(least, l.added)
	}
	return least + p.ownAdded()
}

// Measurement is what the meters show of one input.
type Measurement struct {
	// DBm is the optical power: for a whole line port, that of all its signals.
	DBm float64
	// ErrorRatio is the present bit error ratio, or zero in the dark.
	ErrorRatio float64
	// Errors counts errored bits: on a port since the switch came on, and on a
	// channel for as long as it has been lit or in use.
	Errors uint64
}

// Measure reads the meters of a line port or of a channel there. It returns
// false for any other input, and while the switch is off.
func (s *Switch) Measure(input gmpls.Endpoint) (Measurement, bool) {
	p := s.ports[input.Port]
	if p == nil || !p.isLine() || s.off {
		return Measurement{}, false
	}
	m := p.monitorOf(input.Resource)
	if m == nil {
		return Measurement{DBm: noLight}, p.check(input.Resource) == nil
	}
	m.count()
	reading := Measurement{DBm: noLight, Errors: uint64(min(m.errors, math.MaxInt64))}
	if m.lit {
		reading.DBm, reading.ErrorRatio = max(p.power(m), noLight), m.added.errorRatio()
	}
	return reading, true
}

// power returns that of a lit input, in dBm.
func (p *port) power(m *monitor) float64 {
	s := p.incoming
	switch {
	case s == nil && p.line.Kind() == WDM:
		return float64(0 - m.added)
	case s == nil:
		return float64(0 - p.ownAdded())
	case p.line.Kind() == TDM:
		return float64(0 - s.loss() - s.added)
	case m != &p.monitor:
		return float64(0 - s.loss() - m.added)
	}
	milliwatts := 0.0
	if s.beacon {
		milliwatts = 1
	}
	for _, resource := range sortedResources(s.intact) {
		milliwatts += math.Pow(10, -float64(s.intact[resource].added)/10)
	}
	return 10*math.Log10(milliwatts) - float64(s.loss()+s.added)
}

// Receiver has the levels at the input of a line port, in dBm.
type Receiver struct {
	// Warning is the power at and below which one signal is degraded.
	Warning float64
	// Supervisory is that of the supervisory channel or of an adapter's carrier,
	// while the port is lit. It is darkness if there is neither.
	Supervisory float64
}

// Receiver returns the levels of a line port.
func (s *Switch) Receiver(name gmpls.Port) Receiver {
	p := s.ports[name]
	if p == nil {
		return Receiver{Warning: noLight, Supervisory: noLight}
	}
	laid, supervised := Decibels(0), p.adapter != nil
	if p.incoming != nil {
		laid, supervised = p.incoming.loss(), p.incoming.supervisory
	}
	r := Receiver{Warning: float64(0 - laid - DegradeThreshold), Supervisory: noLight}
	if supervised && p.monitor.reported.lit {
		r.Supervisory = max(float64(0-laid-p.ownAdded()), noLight)
	}
	return r
}

// count brings the errors up to date, and must precede a change of light.
func (m *monitor) count() {
	now := m.port.owner.plant.clock.Now()
	if m.lit {
		m.errors += m.added.errorRatio() * nominalRate * now.Sub(m.counted).Seconds()
	}
	m.counted = now
}
