package simhw

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// SpanState is what a line system knows of one fibre.
type SpanState struct {
	Cut, Degraded bool
	// ErrorRatio is the bit error ratio that the fibre alone would cause.
	ErrorRatio float64
}

// LineState is what a line system knows of the fibre pair at one port. A port
// without a fibre counts as cut.
type LineState struct {
	Km float64
	// Incoming leads to the port, and Outgoing away from it.
	Incoming, Outgoing SpanState
}

// Terminal is one end of an optical line system. Its amplifiers watch the
// fibres by themselves, so it sees damage whether or not a switch sends light,
// has a supervisory channel, or is on.
type Terminal struct {
	port    *port
	state   LineState
	delay   time.Duration
	detect  *timer.Timer
	changed func(LineState)
}

// AddTerminal puts a line system in front of a line port. It notices a change
// after the detect time.
func (p *Plant) AddTerminal(end End, detectTime time.Duration) (*Terminal, error) {
	at, err := p.line(end)
	switch {
	case err != nil:
		return nil, err
	case at.terminal != nil:
		return nil, fmt.Errorf("port %s of switch %s already has a line system", end.Port, end.Switch.Name())
	case detectTime < 0:
		return nil, fmt.Errorf("a line system cannot have a detect time of %v", detectTime)
	}
	t := &Terminal{port: at, delay: detectTime}
	t.state, t.detect, at.terminal = t.look(), p.clock.NewTimer(t.report), t
	return t, nil
}

// State returns what the terminal last noticed.
func (t *Terminal) State() LineState { return t.state }

// Listen replaces the function that hears of each new State.
func (t *Terminal) Listen(changed func(LineState)) { t.changed = changed }

func (t *Terminal) look() LineState {
	in, out := t.port.incoming, t.port.outgoing
	if in == nil {
		return LineState{Incoming: SpanState{Cut: true}, Outgoing: SpanState{Cut: true}}
	}
	return LineState{Km: in.km, Incoming: in.state(), Outgoing: out.state()}
}

func (s *span) state() SpanState {
	return SpanState{Cut: s.severed, Degraded: s.added >= DegradeThreshold, ErrorRatio: s.added.errorRatio()}
}

// notice may be called on a nil Terminal, for a port that has none.
func (t *Terminal) notice() {
	switch {
	case t == nil:
	case t.look() == t.state:
		t.detect.Stop()
	case !t.detect.Running():
		t.detect.Start(t.delay)
	}
}

func (t *Terminal) report() {
	if t.state = t.look(); t.changed != nil {
		t.changed(t.state)
	}
}
