package agent

import (
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// snapshot is a switch at one instant, with two ports for each adapter.
type snapshot struct {
	configured, effective entries
	ports                 []gmpls.Port
	// kinds has the kind of each line port.
	kinds     map[gmpls.Port]simhw.Kind
	installed []gmpls.CrossConnect
	lit       []gmpls.Endpoint
	// meters has each line port, and each input that is lit or in use.
	meters    map[gmpls.Endpoint]meter
	receivers map[gmpls.Port]simhw.Receiver
	traces    map[gmpls.Port]simhw.Traces
	lldp      lldpView
	// terminal, if set, is all the data of an agent that serves transponders.
	terminal *datatree.Node
	// started is when the last outage ended.
	started time.Time
}

// meter is what the switch measures at one input.
type meter struct {
	device.Quality
	dBm float64
}

// counting reports whether errors come fast enough to move a count that is served.
func (s snapshot) counting() bool {
	const onceInHours = 1e-14
	for input, m := range s.meters {
		if m.ErrorRatio > onceInHours && s.kinds[input.Port] == simhw.TDM {
			return true
		}
	}
	return false
}

// only leaves out the lines of other kinds.
func (s snapshot) only(kind simhw.Kind) snapshot {
	other := func(port gmpls.Port) bool { return !device.IsClient(port) && s.kinds[port] != kind }
	s.ports = slices.DeleteFunc(slices.Clone(s.ports), other)
	s.lit = slices.DeleteFunc(slices.Clone(s.lit), func(input gmpls.Endpoint) bool { return other(input.Port) })
	s.installed = slices.DeleteFunc(slices.Clone(s.installed), func(x gmpls.CrossConnect) bool { return other(x.In.Port) || other(x.Out.Port) })
	return s
}

func (s *store) snapshot() snapshot {
	installed := s.catchUp()
	now := snapshot{configured: maps.Clone(s.configured), effective: maps.Clone(s.effective), kinds: kindsOf(s.hardware), started: s.started}
	for _, port := range s.hardware.Ports() {
		now.ports = append(now.ports, port, device.LineOf(port))
	}
	now.ports = slices.Compact(now.ports)
	for _, x := range installed {
		now.installed = append(now.installed, device.EachEnd(x, device.OnDevice))
	}
	for _, input := range s.hardware.Lit() {
		// What an adapter sends into the fabric has arrived from nowhere.
		if line := device.LineOf(input.Port); line == input.Port || input.Resource != gmpls.WholeFibre {
			now.lit = append(now.lit, gmpls.Endpoint{Port: line, Resource: input.Resource})
		}
	}
	s.measure(&now)
	now.lldp = readLLDP(s.hardware)
	return now
}

func (s *store) measure(now *snapshot) {
	now.meters, now.receivers, now.traces = map[gmpls.Endpoint]meter{}, map[gmpls.Port]simhw.Receiver{}, s.traces()
	for _, x := range now.installed {
		if !device.IsClient(x.In.Port) {
			now.meters[x.In] = s.read(x.In, false)
		}
	}
	for line := range now.kinds {
		port := gmpls.Endpoint{Port: line}
		now.meters[port], now.receivers[line] = s.read(port, false), s.hardware.Receiver(device.OffDevice(port).Port)
	}
	for _, input := range now.lit {
		now.meters[input] = s.read(input, true)
	}
	s.meters = now.meters
}

// read shows darkness, and the end of it, only once the switch has reported it.
// Otherwise a reading would give away what has yet to last for the detect time.
func (s *store) read(input gmpls.Endpoint, lit bool) meter {
	at := device.OffDevice(input)
	shown, _ := s.hardware.Measure(at)
	m := meter{device.Quality{Degraded: s.hardware.Degraded(at), Errors: shown.Errors}, darkness}
	if at.Resource.IsWhole() {
		provisioned, received := s.hardware.Traces(at.Port)
		m.Received, m.Expected = received, provisioned.Expected
	}
	switch last, known := s.meters[input]; {
	case !lit:
	case shown.ErrorRatio > 0:
		m.dBm, m.ErrorRatio = shown.DBm, shown.ErrorRatio
	case known && last.dBm > darkness:
		m.dBm, m.ErrorRatio = last.dBm, last.ErrorRatio
	default:
		m.dBm = s.hardware.Receiver(at.Port).Warning + float64(simhw.DegradeThreshold)
	}
	return m
}

// power returns that of an input, in dBm.
func (s snapshot) power(input gmpls.Endpoint) float64 {
	if m, listed := s.meters[input]; listed {
		return m.dBm
	}
	return darkness
}
