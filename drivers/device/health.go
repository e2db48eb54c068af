package device

import "github.com/gmplsd/gmplsd/gmpls"

// Health has the quality of line ports, and of their inputs.
type Health map[gmpls.Endpoint]Quality

// Quality is what a device knows of an input, beyond whether it has a signal.
type Quality struct {
	Degraded bool
	// Counted is set if the device gives ErrorRatio and Errors.
	Counted    bool
	ErrorRatio float64
	Errors     uint64
	// Received and Expected are the trail traces of a whole port.
	Received, Expected string
}

// Level is the power of one signal, and that at which the device warns of it, in
// dBm. The signal of a whole port is its supervisory channel.
type Level struct {
	At           gmpls.Endpoint
	DBm, Warning float64
}

// Health calls a signal degraded from its warning level down to the threshold.
// A port is as good as its supervisory channel, or else as the best that arrives.
func (t Threshold) Health(levels []Level, before Health) Health {
	health, best := Health{}, Health{}
	for _, level := range levels {
		if level.DBm < float64(t) {
			continue
		}
		degraded := level.DBm <= level.Warning || before[level.At].Degraded && level.DBm < level.Warning+hysteresis
		health[level.At] = Quality{Degraded: degraded}
		port := gmpls.Endpoint{Port: level.At.Port}
		if others, some := best[port]; !some || others.Degraded {
			best[port] = Quality{Degraded: degraded}
		}
	}
	for port, quality := range best {
		if _, supervised := health[port]; !supervised {
			health[port] = quality
		}
	}
	return health
}
