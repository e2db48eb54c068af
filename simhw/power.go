package simhw

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// Powered reports whether the switch is on.
func (s *Switch) Powered() bool { return !s.off }

// PowerOff takes away the switch's cross-connects, traces and all the light that
// it sends. Until PowerOn it reports nothing, and no batch sent before then is
// ever answered. Its clients stay attached.
func (s *Switch) PowerOff() {
	if s.off {
		return
	}
	s.off, s.pending, s.lastDue = true, 0, time.Time{}
	s.powerCuts++
	ports := s.sortedPorts()
	for _, p := range ports {
		p.monitor.reset()
		p.traces = Traces{}
		for _, c := range p.sortedChannels() {
			c.connect(nil)
			c.shine()
		}
	}
	for _, p := range ports {
		for _, c := range p.channels {
			c.monitor.reset()
		}
		clear(p.channels)
	}
	s.powerChanged()
}

// PowerOn brings the switch back empty. It sees light after its detect time.
func (s *Switch) PowerOn() {
	if s.off {
		s.off = false
		s.powerChanged()
	}
}

func (s *Switch) powerChanged() {
	for _, p := range s.sortedPorts() {
		if p.outgoing != nil {
			p.outgoing.launchBeacon(!s.off)
			p.outgoing.launchTrace(p.traces.Sent)
			p.receiveAll()
		}
	}
	if s.listener.Power != nil {
		s.listener.Power(!s.off)
	}
	s.changed()
}

func (s *Switch) sortedPorts() []*port {
	return slices.SortedFunc(maps.Values(s.ports), func(a, b *port) int { return cmp.Compare(a.name, b.name) })
}
