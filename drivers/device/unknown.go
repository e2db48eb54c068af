package device

import (
	"maps"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	// fillingTime is how long a monitor that has begun to list channels may take
	// over those that are in use.
	fillingTime = 2 * time.Second
	// noticeableDrop is the least fall in a port's power, in dB, that bears out the
	// loss of its last channel.
	noticeableDrop = 0.5
)

// monitors decide what the absence of a reading means. It is unknown, but for a
// channel that a working monitor does not list, which is dark. A monitor that
// lists nothing may be working or not, and only its past can tell.
type monitors map[gmpls.Port]*monitor

// monitor is what one session has seen of the channels, or slots, of a port.
type monitor struct {
	state monitorState
	// since is when it began filling.
	since time.Time
	// peak is the port's highest power, in dBm, while it was listing light.
	peak float64
	// portless is set if the port had no reading of its own while it was listing.
	portless bool
}

type monitorState uint8

const (
	// silent has listed nothing, or has stopped while the light went on.
	silent monitorState = iota
	// filling has begun to list, and has yet to come to some input in use.
	filling
	// working is believed.
	working
	// vouched is working, and lists light whose loss the port's power would show.
	vouched
)

// portView is what the Model has sensed of one port.
type portView struct {
	// condition is that of the whole port.
	condition gmpls.Condition
	dBm       float64
	// metered is set if there is a dBm.
	metered bool
	// listed counts its channels or slots, and lit those with a signal. Of the
	// lit, channels counts those that add to the port's power.
	listed, lit, channels int
	// inUse counts the inputs of its cross-connects, and missing those not listed.
	inUse, missing int
	// undivided is set for a port that is switched whole, and unmonitored if the
	// Model knows that nothing would list its channels.
	undivided, unmonitored bool
}

func (ms monitors) anyFilling() bool {
	for _, m := range ms {
		if m.state == filling {
			return true
		}
	}
	return false
}

// judge adds to what was sensed the condition of each port that has no reading,
// and that of the unlisted inputs of every port.
func (ms monitors) judge(sensed Signals, readings []Reading, ports []gmpls.Port, inputs []gmpls.Endpoint, now time.Time) Signals {
	views := ms.view(sensed, readings, ports, inputs)
	anyWorking := false
	for port, v := range views {
		ms[port].follow(v, now)
		anyWorking = anyWorking || ms[port].state >= working
	}
	signals := maps.Clone(sensed)
	if signals == nil {
		signals = Signals{}
	}
	for input := range sensed {
		// A scan takes longer than a photodiode, and may be out of date.
		if views[input.Port].condition == gmpls.SignalFail && !input.Resource.Spectrum.IsZero() {
			signals[input] = gmpls.SignalFail
		}
	}
	for port, v := range views {
		if v.condition == gmpls.SignalUnknown && v.lit > 0 {
			v.condition = gmpls.SignalOK
		}
		signals[gmpls.Endpoint{Port: port}] = v.condition
		signals[gmpls.Endpoint{Port: port, Resource: crossconnect.Unlisted}] = ms[port].unlisted(v, anyWorking)
	}
	return signals
}

// view has every port that is watched, or that this session has had a reading of.
func (ms monitors) view(sensed Signals, readings []Reading, ports []gmpls.Port, inputs []gmpls.Endpoint) map[gmpls.Port]*portView {
	views := map[gmpls.Port]*portView{}
	at := func(port gmpls.Port) *portView {
		if ms[port] == nil {
			ms[port] = &monitor{}
		}
		if views[port] == nil {
			views[port] = &portView{condition: gmpls.SignalUnknown}
		}
		return views[port]
	}
	for _, port := range ports {
		at(port)
	}
	for port := range ms {
		at(port)
	}
	for input, condition := range sensed {
		switch v := at(input.Port); input.Resource {
		case gmpls.Resource{}:
			v.condition = condition
		case gmpls.WholeFibre:
			v.undivided = true
		case crossconnect.Unlisted:
			v.unmonitored = true
		default:
			if v.listed++; condition == gmpls.SignalOK {
				if v.lit++; !input.Resource.Spectrum.IsZero() {
					v.channels++
				}
			}
		}
	}
	for _, input := range inputs {
		v := at(input.Port)
		if _, listed := sensed[input]; !listed {
			v.missing++
		}
		v.inUse++
	}
	for _, r := range readings {
		if v := views[r.At.Port]; v != nil && r.Facing == gmpls.Input && r.At.Resource.IsWhole() {
			v.dBm, v.metered = r.DBm, true
		}
	}
	return views
}

func (m *monitor) follow(v *portView, now time.Time) {
	if v.listed > 0 {
		m.portless = v.condition == gmpls.SignalUnknown
	}
	if m.state == silent && v.listed > 0 {
		m.state, m.since = filling, now
	}
	if m.state == filling && v.listed > 0 && (v.missing == 0 || now.Sub(m.since) >= fillingTime) {
		m.state = working
	}
	if v.listed == 0 && (m.state == filling || v.unmonitored || m.state == vouched && !v.metered) {
		m.state = silent
	}
	if m.state >= working {
		m.followPower(v)
	}
}

func (m *monitor) followPower(v *portView) {
	switch {
	case v.channels > 0 && v.metered && m.state == vouched:
		m.peak = max(m.peak, v.dBm)
	case v.channels > 0 && v.metered:
		m.state, m.peak = vouched, v.dBm
	case v.listed > 0 || v.metered && v.dBm <= m.peak-noticeableDrop:
		m.state = working
	}
}

// unlisted returns the condition of the inputs that the monitor does not list.
func (m *monitor) unlisted(v *portView, anyWorking bool) gmpls.Condition {
	var dark bool
	switch {
	case v.condition == gmpls.SignalFail || v.undivided:
		dark = true
	case v.unmonitored || m.state == filling:
	case m.state == silent: // It has nothing to list, if the device's others work.
		dark = anyWorking && v.inUse == 0 && v.condition == gmpls.SignalOK
	case m.state == vouched: // An empty list is belied by the port's power.
		dark = v.listed > 0
	default: // An empty list is not believed if the port's reading went with it.
		dark = v.listed > 0 || v.condition == gmpls.SignalOK || m.portless
	}
	if dark {
		return gmpls.SignalFail
	}
	return gmpls.SignalUnknown
}
