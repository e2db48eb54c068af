package device

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	// recoveredRatio is the part of the threshold below which a degrade ends.
	recoveredRatio = 0.5
	// degradeMemory is how long an input stays degraded once no receiver has it,
	// so that a selector does not go straight back to it.
	degradeMemory = 5 * time.Minute
)

// degrades adds what the transponders' receivers measure to the switch's signals.
type degrades struct {
	// signals has what the switch last said of each input.
	signals map[gmpls.Endpoint]crossconnect.SignalChanged
	// degraded has the time at which each input last had too many errors.
	degraded map[gmpls.Endpoint]time.Time
}

func newDegrades() degrades {
	return degrades{map[gmpls.Endpoint]crossconnect.SignalChanged{}, map[gmpls.Endpoint]time.Time{}}
}

// resetSignals takes the signals of a Synced.
func (d *degrades) resetSignals(signals []crossconnect.SignalChanged) []crossconnect.SignalChanged {
	clear(d.signals)
	for _, s := range signals {
		d.signals[s.Input] = s
	}
	signals = slices.Clone(signals)
	for _, input := range slices.SortedFunc(maps.Keys(d.degraded), gmpls.Endpoint.Compare) {
		signals = append(signals, d.shown(input))
	}
	return signals
}

// noteSignal forgets the degrade of an input that has failed, as a repair will follow.
func (d *degrades) noteSignal(s crossconnect.SignalChanged) crossconnect.SignalChanged {
	if d.signals[s.Input] = s; s.Condition == gmpls.SignalFail {
		delete(d.signals, s.Input)
		delete(d.degraded, s.Input)
	}
	return d.shown(s.Input)
}

// shown keeps the switch's word on whether an input is lit.
func (d *degrades) shown(input gmpls.Endpoint) crossconnect.SignalChanged {
	s, listed := d.signals[input]
	if _, degraded := d.degraded[input]; degraded && (listed || d.unmonitored(input.Port)) {
		return crossconnect.SignalChanged{Input: input, Condition: gmpls.SignalOK, Degraded: true}
	}
	s.Input = input
	return s
}

func (d *degrades) unmonitored(port gmpls.Port) bool {
	return d.signals[gmpls.Endpoint{Port: port, Resource: crossconnect.Unlisted}].Condition == gmpls.SignalUnknown
}

// receives returns the input that feeds the port, or zero.
func (p *tunedPort) receives() gmpls.Endpoint {
	for _, x := range p.installed {
		if x.Out.Port == p.name {
			return x.In
		}
	}
	return gmpls.Endpoint{}
}

func (p *tunedPort) degradeRatio() float64 {
	return cmp.Or(p.transponder.channels[p.name].DegradeRatio, defaultDegradeRatio)
}

// judgeErrors returns the inputs whose degrade has begun or ended. A receiver that
// is not tuned, or has no light, says nothing of the quality of its input.
func (t *tuning) judgeErrors(p *tunedPort) (changes []crossconnect.Report) {
	input, ratio := p.receives(), p.status.ErrorRatio
	_, lit := t.signals[input]
	if _, was := t.degraded[input]; ratio != nil && p.met() && (lit || t.unmonitored(input.Port)) {
		switch {
		case *ratio >= p.degradeRatio() || was && *ratio >= recoveredRatio*p.degradeRatio():
			if t.degraded[input] = time.Now(); !was {
				changes = append(changes, t.shown(input))
			}
		case was:
			t.degraded[input] = time.Time{}
		}
	}
	for _, input := range slices.SortedFunc(maps.Keys(t.degraded), gmpls.Endpoint.Compare) {
		if _, listed := t.signals[input]; time.Since(t.degraded[input]) > degradeMemory || !listed && !t.unmonitored(input.Port) {
			delete(t.degraded, input)
			changes = append(changes, t.shown(input))
		}
	}
	return changes
}
