package node_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/simhw"
)

var storms = flag.Uint64("storms", 64, "the number of seeds that TestStorm runs")

const stormChannels = 3

// storm is a mesh of six nodes and the services that are ordered on it.
type storm struct {
	*network
	live []*order
}

func TestStorm(t *testing.T) {
	for seed := range *storms {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { weather(t, seed) })
	}
}

// weather runs one storm. The seed's lowest bit takes the supervisory channels
// away, and the next spoils the control network.
func weather(t *testing.T, seed uint64) {
	s := &storm{network: newNetwork(t, seed)}
	for range 6 {
		s.addSite(s.upTo(60*ms), s.upTo(20*ms))
	}
	for _, ends := range [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}, {1, 4}, {0, 2}} {
		s.join(s.sites[ends[0]], s.sites[ends[1]], stormChannels, seed&1 == 0)
	}
	s.start()
	if seed&2 != 0 {
		s.loss, s.duplication, s.jitter = 0.1, 0.1, 20*ms
	}
	for range 40 {
		s.strike()
		s.queue.Advance(s.upTo([]time.Duration{0, 10 * ms, 100 * ms, time.Second}[s.rand.IntN(4)]))
	}
	s.note("mend everything")
	for _, span := range s.spans {
		span.Repair(simhw.Both)
	}
	s.queue.Advance(2 * time.Second)
	s.loss = 0
	recovered := s.within(3*time.Minute, func() bool { return s.shortfall() == "" })
	s.wantNoViolation()
	if !recovered {
		s.Fatal("after the storm: ", s.shortfall())
	}
	for _, o := range s.live {
		s.delete(o)
	}
	s.within(2*time.Minute, func() bool { return !slices.ContainsFunc(s.sites, func(s *site) bool { return !s.Idle() }) })
	s.wantNoViolation()
	s.wantEmpty()
}

func (s *storm) upTo(most time.Duration) time.Duration {
	return time.Duration(s.rand.Int64N(int64(most/ms)+1)) * ms
}

func (s *storm) strike() {
	span := s.spans[s.rand.IntN(len(s.spans))]
	switch roll := s.rand.IntN(10); {
	case roll < 4:
		ends := s.rand.Perm(len(s.sites))
		s.live = append(s.live, s.order(s.sites[ends[0]], s.sites[ends[1]], func(o *service.Order) {
			o.OneWay, o.Restore = s.rand.IntN(3) == 0, s.rand.IntN(4) > 0
			o.Revertive, o.WaitToRestore = o.Restore && s.rand.IntN(2) == 0, s.upTo(time.Second)
		}))
	case roll < 6 && len(s.live) > 0:
		i := s.rand.IntN(len(s.live))
		s.delete(s.live[i])
		s.live = slices.Delete(s.live, i, i+1)
	case roll < 8:
		direction := simhw.Direction(1 + s.rand.IntN(3))
		s.note("cut %s, direction %d", span.port, direction)
		span.Cut(direction)
	default:
		s.note("repair %s", span.port)
		span.Repair(simhw.Both)
	}
}

// shortfall says how the network differs from one that has wholly recovered.
func (s *storm) shortfall() string {
	spare := 0
	for _, site := range s.sites {
		if alarms := site.Alarms(); len(alarms) > 0 {
			return fmt.Sprintf("an alarm stands at %s: %v", site.config.Name, alarms)
		}
		if site.TEDLinks() != len(s.spans) {
			return fmt.Sprintf("links are missing at %s, which knows of %d", site.config.Name, site.TEDLinks())
		}
		spare += len(site.hardware.Installed())
	}
	for _, o := range s.live {
		switch status := o.status(); {
		case status.State == service.Up && !s.lit(o):
			return "up and dark: " + o.Name
		case status.Detoured && !s.keptFromHome(o):
			return fmt.Sprintf("still detoured: %s (%s)", o.Name, status.Reason)
		case status.State == service.Up && o.OneWay:
			spare -= len(status.Route) + 1
		case status.State == service.Up:
			spare -= 2 * (len(status.Route) + 1)
		case len(status.Route) > 0 || s.routable(o):
			return fmt.Sprintf("could be up: %s is %v: %s", o.Name, status.State, status.Reason)
		}
	}
	if spare != 0 {
		return fmt.Sprintf("cross-connects of no service: %d", spare)
	}
	return ""
}

// keptFromHome reports whether a retuned service says that its own route lacks its
// new frequency, and the switches agree.
func (s *storm) keptFromHome(o *order) bool {
	status, atHead := o.status(), o.from.hardware.CrossConnectsAt(o.status().FromPort.Port())
	if !strings.HasPrefix(status.Reason, "cannot revert: ") || len(status.Spare) != 1 || len(atHead) == 0 {
		return false
	}
	taken := func(from *site, port gmpls.Port) bool {
		return slices.ContainsFunc(from.hardware.Installed(), func(x gmpls.CrossConnect) bool {
			return x.Out.Port == port && x.Out.Resource == atHead[0].Out.Resource
		})
	}
	return slices.ContainsFunc(status.Spare[0].Route, func(hop gmpls.Hop) bool {
		if slices.ContainsFunc(status.Route, func(own gmpls.Hop) bool { return own.From == hop.From }) {
			return false
		}
		return slices.ContainsFunc(s.spans, func(span *span) bool {
			from, to := span.a, span.b
			if from.config.ID != hop.From.Node {
				from, to = to, from
			}
			return from.config.ID == hop.From.Node && to.config.ID == hop.To.Node && (taken(from, span.port) || !o.OneWay && taken(to, span.port))
		})
	})
}

// routable asks the switches whether some route has a channel free throughout.
func (s *storm) routable(o *order) bool {
	for channel := range gmpls.Frequency(stormChannels) {
		low := line(1).Extent().Spectrum.Low + channel*50*gmpls.GHz
		free := func(from *site, port gmpls.Port) bool {
			return !slices.ContainsFunc(from.hardware.Installed(), func(x gmpls.CrossConnect) bool {
				return x.Out.Port == port && x.Out.Resource.Spectrum.Low == low
			})
		}
		reached := map[*site]bool{o.from: true}
		for range s.sites {
			for _, span := range s.spans {
				ab, ba := free(span.a, span.port), free(span.b, span.port)
				reached[span.b] = reached[span.b] || reached[span.a] && ab && (ba || o.OneWay)
				reached[span.a] = reached[span.a] || reached[span.b] && ba && (ab || o.OneWay)
			}
		}
		if reached[o.to] {
			return true
		}
	}
	return false
}
