package simhw

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Unlimited is the SwitchConfig.Clients of a switch that has every client port.
const Unlimited = -1

// SwitchConfig describes a switch.
type SwitchConfig struct {
	Name string
	// SwitchTime runs from the sending of a batch until it takes effect.
	SwitchTime time.Duration
	// DetectTime is how long a loss or a return of light lasts before the
	// switch reports it.
	DetectTime time.Duration
	// Clients is the number of client ports c1, c2 and so on, or Unlimited.
	Clients int
	// Fabric has the converters, and the limits of the ports.
	Fabric gmpls.Fabric
}

// Listener hears what happens at a switch. Any of its functions may be nil.
type Listener struct {
	// Signal gives the new condition of a channel at the input of a line port,
	// whether or not it is cross-connected. For the whole port it says whether
	// any channel or the supervisory channel arrives. When both change at
	// once, the whole port comes first. The signal of an undivided line is
	// reported as gmpls.WholeFibre. It is also called when only Degraded or the
	// received trace has changed.
	Signal func(input gmpls.Endpoint, condition gmpls.Condition)
	// Test gives a message that the far end of a fibre sent with SendTest.
	Test func(port gmpls.Port, message []byte)
	// CrossConnects gives what a batch changed, if it changed anything.
	CrossConnects func(removed, added []gmpls.CrossConnect)
	// Unasked says, after CrossConnects, that the batch was not Asked.
	Unasked func()
	// Power says that the switch has gone off, or come on. Nothing else tells of
	// the cross-connects and signals that it lost.
	Power func(on bool)
	// Reachable says that the listener's connection has dropped, or come back.
	Reachable func(reachable bool)
}

// Switch is a fabric between line ports and client ports.
type Switch struct {
	plant    *Plant
	config   SwitchConfig
	ports    map[gmpls.Port]*port
	listener Listener
	watchers []func()
	pending  int // batches sent and not yet in effect

	lastDue  time.Time // when the last of them will be
	adapters int

	off       bool
	powerCuts int
	faults
}

// AddSwitch adds a switch that has no line ports yet.
func (p *Plant) AddSwitch(config SwitchConfig) (*Switch, error) {
	switch {
	case config.Name == "":
		return nil, errors.New("a switch needs a name")
	case p.switches[config.Name] != nil:
		return nil, fmt.Errorf("there is already a switch %s", config.Name)
	case config.SwitchTime < 0 || config.DetectTime < 0:
		return nil, fmt.Errorf("switch %s cannot have a negative switch time or detect time", config.Name)
	case config.Clients < Unlimited:
		return nil, fmt.Errorf("switch %s cannot have %d client ports", config.Name, config.Clients)
	}
	s := &Switch{plant: p, config: config, ports: map[gmpls.Port]*port{}}
	p.switches[config.Name] = s
	return s, nil
}

// Name returns the name of the switch.
func (s *Switch) Name() string { return s.config.Name }

// SwitchTime is how long a batch takes to come into effect, unless the switch lags.
func (s *Switch) SwitchTime() time.Duration { return s.config.SwitchTime }

// Converts reports whether the switch can change a wavelength.
func (s *Switch) Converts() bool { return s.config.Fabric.Converts }

// Listen replaces the listener. A new one learns of the past from Installed
// and Lit.
func (s *Switch) Listen(listener Listener) { s.listener = listener }

// Watch has the switch call changed whenever Installed, Lit, Powered, Reachable,
// Traces, the power of a lit input or its line ports change. Unlike the listener,
// which is the controller's, watchers add up.
func (s *Switch) Watch(changed func()) { s.watchers = append(s.watchers, changed) }

func (s *Switch) changed() {
	for _, watcher := range s.watchers {
		watcher()
	}
}

// Ports returns the line and client ports, sorted. Of Unlimited client ports it
// has those that were ever used.
func (s *Switch) Ports() []gmpls.Port {
	ports := slices.Collect(maps.Keys(s.ports))
	for n := 1; n <= min(s.config.Clients, math.MaxUint16); n++ {
		ports = append(ports, gmpls.ClientPort(n).Port())
	}
	slices.Sort(ports)
	return slices.Compact(ports)
}

// AddLine adds a line port, with no fibre yet.
func (s *Switch) AddLine(name gmpls.Port, line Line) error {
	if err := s.checkNewLine(name, line); err != nil {
		return fmt.Errorf("adding line port %q to switch %s: %w", name, s.Name(), err)
	}
	s.addLine(name, line)
	s.changed()
	return nil
}

func (s *Switch) addLine(name gmpls.Port, line Line) *port {
	p := s.addPort(name)
	line.Reserved = slices.Clone(line.Reserved)
	p.line, p.monitor = &line, monitor{port: p}
	return p
}

func (s *Switch) checkNewLine(name gmpls.Port, line Line) error {
	if _, err := gmpls.ParseClientPort(string(name)); err == nil {
		return errors.New("that is the name of a client port")
	}
	switch {
	case name == "":
		return errors.New("a port needs a name")
	case s.ports[name] != nil:
		return errors.New("the switch already has such a port")
	}
	return line.validate()
}

// Line returns the line of a port, or an adapter's inner line. It returns false
// for a client port.
func (s *Switch) Line(name gmpls.Port) (Line, bool) {
	p := s.ports[name]
	if p == nil || !p.isLine() {
		return Line{}, false
	}
	line := *p.line
	line.Reserved = slices.Clone(line.Reserved)
	return line, true
}

func (s *Switch) addPort(name gmpls.Port) *port {
	p := &port{owner: s, name: name, channels: map[gmpls.Resource]*channel{}}
	s.ports[name] = p
	return p
}

// port finds a port. Client ports come into being on first use, since a switch
// may have any number.
func (s *Switch) port(name gmpls.Port) (*port, error) {
	if p := s.ports[name]; p != nil {
		return p, nil
	}
	number, err := gmpls.ParseClientPort(string(name))
	if err != nil {
		return nil, fmt.Errorf("there is no port %q", name)
	}
	if s.config.Clients != Unlimited && int(number) > s.config.Clients {
		return nil, fmt.Errorf("there is no port %q: the number of client ports is %d", name, s.config.Clients)
	}
	return s.addPort(name), nil
}

// channel finds the part of a port that an endpoint names.
func (s *Switch) channel(end gmpls.Endpoint) (*channel, error) {
	p, err := s.port(end.Port)
	if err != nil {
		return nil, err
	}
	return p.channel(end.Resource)
}
