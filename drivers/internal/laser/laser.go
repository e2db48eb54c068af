// Package laser says what a client's laser must be tuned to, given the
// cross-connects of its switch. It is the one rule that every driver follows.
package laser

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Need is what the cross-connects of a client port ask of its laser.
type Need struct {
	// Spectrum is zero if the port is connected to no wavelength.
	Spectrum gmpls.Spectrum
	// Sends is false for a port that only receives.
	Sends bool
}

// NeedOf tunes a laser to the channel that its light is sent into or, if it only
// receives, to the one that it is given. Of several channels it takes that of the
// present frequency, so that no working signal is lost, and else the last.
func NeedOf(port gmpls.Port, present gmpls.Frequency, crossConnects []gmpls.CrossConnect) Need {
	var sent, received []gmpls.Spectrum
	for _, x := range crossConnects {
		if at := (gmpls.Endpoint{Port: port}); x.In == at && !x.Out.Resource.Spectrum.IsZero() {
			sent = append(sent, x.Out.Resource.Spectrum)
		} else if x.Out == at && !x.In.Resource.Spectrum.IsZero() {
			received = append(received, x.In.Resource.Spectrum)
		}
	}
	channels := sent
	if len(sent) == 0 {
		channels = received
	}
	if len(channels) == 0 {
		return Need{}
	}
	i := slices.IndexFunc(channels, func(s gmpls.Spectrum) bool { return s.Centre() == present })
	if i < 0 {
		i = len(channels) - 1
	}
	return Need{Spectrum: channels[i], Sends: len(sent) > 0}
}

// Ports returns the client ports that cross-connects join to a wavelength, each once.
func Ports(crossConnects ...[]gmpls.CrossConnect) (ports []gmpls.Port) {
	for _, list := range crossConnects {
		for _, x := range list {
			for _, ends := range [2][2]gmpls.Endpoint{{x.In, x.Out}, {x.Out, x.In}} {
				client, line := ends[0], ends[1]
				if client.Resource.IsWhole() && !line.Resource.Spectrum.IsZero() && client.Port.Client() != 0 && !slices.Contains(ports, client.Port) {
					ports = append(ports, client.Port)
				}
			}
		}
	}
	return ports
}
