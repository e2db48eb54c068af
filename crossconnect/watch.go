package crossconnect

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Watcher is a Driver that must be told which signals matter. Only then can it
// say that it has no reading of a port, or add up a monitor's slices.
type Watcher interface {
	// Watch replaces the last list. It holds through any loss of contact.
	Watch(Watchlist)
}

// Watchlist has the signals that matter to a node. Its lists are sorted.
type Watchlist struct {
	// Ports are the line ports.
	Ports []gmpls.Port
	// Channels has the spectrum of each input in use, on whichever port.
	Channels []gmpls.Spectrum
}

func (s *Switch) updateWatchlist() {
	watcher, ok := s.hardware.(Watcher)
	if !ok {
		return
	}
	var now Watchlist
	for _, p := range s.known {
		if p.line == nil {
			continue
		}
		now.Ports = append(now.Ports, p.name)
		for _, in := range p.holds[gmpls.Input] {
			if !in.Resource.Spectrum.IsZero() {
				now.Channels = append(now.Channels, in.Resource.Spectrum)
			}
		}
	}
	slices.Sort(now.Ports)
	slices.SortFunc(now.Channels, func(a, b gmpls.Spectrum) int { return cmp.Or(cmp.Compare(a.Low, b.Low), cmp.Compare(a.High, b.High)) })
	now.Channels = slices.Compact(now.Channels)
	if !slices.Equal(now.Ports, s.watched.Ports) || !slices.Equal(now.Channels, s.watched.Channels) {
		s.watched = now
		watcher.Watch(now)
	}
}

// updateWatchlistSoon waits for the clock, so that a Switch which is built and
// never run tells the driver nothing.
func (s *Switch) updateWatchlistSoon() {
	if _, ok := s.hardware.(Watcher); ok {
		s.wake()
	}
}
