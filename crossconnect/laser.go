package crossconnect

import "github.com/gmplsd/gmplsd/gmpls"

// Tuner is a Driver that controls the lasers of some client ports. It tunes each
// to the spectrum that the port is cross-connected to, and answers a batch only
// once that is done. No such port is connected to two frequencies at once.
type Tuner interface {
	// Tunes reports whether the laser at a client port is under control.
	Tunes(gmpls.Port) bool
}

// Tunes reports whether the driver controls the laser at a client port.
func (s *Switch) Tunes(client gmpls.ClientPort) bool {
	return s.tuner != nil && client != 0 && client.Role() != gmpls.Stitching && s.tuner.Tunes(client.Port())
}

// Detuned reports whether the flow ends at a client whose laser has been given to
// a flow on another frequency, so that it can expect no light.
func (s *Switch) Detuned(flow gmpls.Flow) bool {
	c := s.flows[flow]
	return c != nil && (c.detunedAt(c.in) || c.detunedAt(c.out))
}

// laserOf returns the frequency that a connection needs of a laser under control.
func (s *Switch) laserOf(c *connection) gmpls.Frequency {
	switch {
	case s.Tunes(c.in.port.client):
		return c.out.Resource.Spectrum.Centre()
	case s.Tunes(c.out.port.client):
		return c.in.Resource.Spectrum.Centre()
	}
	return 0
}

// detunedAt reports whether one side of the connection is a client, at which the
// flow of highest rank needs another frequency.
func (c *connection) detunedAt(side *hold) bool {
	if c.laser == 0 || side.port.client == 0 {
		return false
	}
	best := c
	for _, other := range side.users {
		if other.connected && other.cleared() && other.rank > best.rank {
			best = other
		}
	}
	return best.laser != c.laser
}

// LaserChanged is a Tuner's Report on the transponder of a client port. Problem is
// a sentence for the operator, or empty once all is well.
type LaserChanged struct {
	Port    gmpls.Port
	Problem string
}

func (LaserChanged) report() {}
