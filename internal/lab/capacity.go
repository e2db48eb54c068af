package lab

import (
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
)

// channelHop is one label on one link, whichever way it is taken.
type channelHop struct {
	link  *labfile.Link
	label gmpls.Label
}

// capacity counts the channel-hops that carry services, and those that stand by.
func (r *runner) capacity(services []*network.Service) (working, spare int) {
	var onSpans float64
	shared := map[channelHop]bool{}
	for _, s := range services {
		status := s.Status()
		working += len(status.Route)
		for _, hop := range status.Route {
			onSpans += spareShare(r.network.Link(hop))
		}
		for _, hop := range reserved(status) {
			if s.Order.Protection == gmpls.OneForN || s.Order.Protection == gmpls.SharedMesh {
				shared[channelHop{r.network.Link(hop), hop.Label}] = true
			} else {
				spare++
			}
		}
	}
	return working, spare + len(shared) + int(math.Round(onSpans))
}

// reserved leaves out a route that is only planned, which holds nothing.
func reserved(status service.Status) (hops []gmpls.Hop) {
	for _, spare := range status.Spare {
		if spare.Role != "planned" {
			hops = append(hops, spare.Route...)
		}
	}
	return hops
}

// spareShare is the number of spare fibres that a link has for each working one.
func spareShare(link *labfile.Link) float64 {
	switch {
	case link == nil || link.Protection == 0:
		return 0
	case link.Protection == gmpls.SharedProtection:
		return float64(link.Spare) / float64(len(link.Ports)-link.Spare)
	}
	return 1
}
