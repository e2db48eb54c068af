package device

import (
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// The range of optical power, in dBm, that a setting may have.
const lowestPower, highestPower = -60, 30

const (
	defaultThreshold = -35 // dBm
	// hysteresis is how far above the threshold a lost signal must come back,
	// in dB, so that one which hovers there does not flap.
	hysteresis = 1
)

// Signals gives the condition of the inputs that have a reading. A port that is
// absent is unknown. So are its channels, until its monitor has listed some: those
// that it leaves out are then dark. A Model that knows a port to have no monitor
// gives its crossconnect.Unlisted as SignalUnknown.
type Signals map[gmpls.Endpoint]gmpls.Condition

// Note adds what one sensor says of an input, which has a signal if any sensor
// says so. The signal of a whole fibre lights its port too. Clients are left out.
func (s Signals) Note(input gmpls.Endpoint, condition gmpls.Condition) {
	if IsClient(input.Port) {
		return
	}
	if s.merge(input, condition); input.Resource == gmpls.WholeFibre {
		s.merge(gmpls.Endpoint{Port: input.Port}, condition)
	}
}

func (s Signals) merge(input gmpls.Endpoint, condition gmpls.Condition) {
	if s[input] != gmpls.SignalOK {
		s[input] = condition
	}
}

// CheckPower returns an error if a setting, in dBm, is no likely optical power.
// It allows nil.
func CheckPower(dBm *float64) error {
	if dBm != nil && (math.IsNaN(*dBm) || *dBm < lowestPower || *dBm > highestPower) {
		return fmt.Errorf("a power of %v dBm is not between %d and %d", *dBm, lowestPower, highestPower)
	}
	return nil
}

// Threshold is the power, in dBm, below which an input has lost its signal.
type Threshold float64

// NewThreshold checks a setting, whose default is -35.
func NewThreshold(dBm *float64) (Threshold, error) {
	if dBm == nil {
		return defaultThreshold, nil
	}
	return Threshold(*dBm), CheckPower(dBm)
}

// Signals judges the readings of inputs, given the last answer.
func (t Threshold) Signals(readings []Reading, before Signals) Signals {
	signals := Signals{}
	for _, reading := range readings {
		if reading.Facing != gmpls.Input {
			continue
		}
		needed, condition := float64(t), gmpls.SignalFail
		if was, known := before[reading.At]; known && was == gmpls.SignalFail {
			needed += hysteresis
		}
		if reading.DBm >= needed {
			condition = gmpls.SignalOK
		}
		signals.Note(reading.At, condition)
	}
	return signals
}
