// Package circuit has what the technologies without a spectrum share: SONET/SDH,
// OTN and whole fibres. It owns the names of composed signals, the refusal of
// optical settings, port labels, and the rule for room at each priority.
package circuit

import (
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// CheckSpec refuses the settings that only a WDM line has.
func CheckSpec(spec technology.LineSpec) error {
	var setting string
	switch {
	case spec.Channels != 0:
		setting = "channels"
	case spec.Slots != 0:
		setting = "slots"
	case len(spec.Reserved) != 0:
		setting = "reserved"
	default:
		return nil
	}
	return fmt.Errorf("%s does not apply to the line %s, which has no spectrum to divide", setting, spec.Name)
}

// CheckSignal refuses a signal that gives more than its type.
func CheckSignal(signal gmpls.Signal) error {
	var setting string
	switch {
	case signal.Centre != 0:
		setting = "a frequency (thz)"
	case signal.Width != 0:
		setting = "a width (ghz)"
	case signal.Channels != 0:
		setting = "a number of channels"
	case signal.Rate != 0:
		setting = "a rate (gbps)"
	default:
		return nil
	}
	return fmt.Errorf("%s does not apply to the signal %s", setting, signal.Type)
}

// CheckPeakRate refuses traffic parameters other than a rate (RFC 3473 §2.2).
func CheckPeakRate(t gmpls.TrafficParameters) error {
	switch rate := float64(t.Bandwidth); {
	case t.Format != gmpls.IntServ:
		return Unsupported("the signal needs an IntServ TSPEC, not C-Type %d", t.Format)
	case rate < 0 || math.IsNaN(rate):
		return Malformed("%v is not a peak rate", rate)
	}
	return nil
}

// Unsupported is the error for valid traffic parameters that a line cannot
// meet: RSVP's "Service unsupported".
func Unsupported(format string, args ...any) error {
	return explain(technology.ErrTraffic, format, args...)
}

// Malformed is the error for traffic parameters that are valid nowhere: RSVP's
// "Bad Tspec value" (RFC 4606 §2.2, RFC 7139 §5.3).
func Malformed(format string, args ...any) error {
	return explain(technology.ErrMalformed, format, args...)
}

// Unacceptable is the error for a label that would not fit an empty line.
func Unacceptable(format string, args ...any) error {
	return explain(technology.ErrLabel, format, args...)
}

// InUse is the error for a label that would fit but for what is on the line.
func InUse(format string, args ...any) error { return explain(technology.ErrInUse, format, args...) }

func explain(cause error, format string, args ...any) error {
	return fmt.Errorf("%w: %s", cause, fmt.Sprintf(format, args...))
}
