package wdm

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// shape is what differs between a wavelength, a waveband and a frequency slot.
type shape interface {
	// footprint returns the grid, and how many of its cells the shape takes.
	footprint() (*grid, int)
	request() gmpls.Request
	// label takes a position within the band.
	label(technology.Position) gmpls.Label
	// position may return one outside the band. Its error wraps ErrLabel.
	position(gmpls.Label) (technology.Position, error)
	// room is Traffic.Room for the wanted positions.
	room(c gmpls.Capability, wanted span, priority gmpls.Priority) (technology.Positions, int)
}

// channel is the traffic of one shape. It is comparable, so that routing can
// remember what Room said.
type channel struct {
	shape   shape
	allowed span // every position in the band, or the one that was ordered
	pinned  bool
	request gmpls.Request
}

// anywhere returns the traffic that may have any position in the band.
func anywhere(s shape, r gmpls.Request) channel {
	g, cells := s.footprint()
	return channel{shape: s, allowed: g.all().starts(cells), request: r}
}

// centred returns the traffic with a centre, or with any if that is zero.
func centred(s shape, centre gmpls.Frequency) (channel, bool) {
	if centre == 0 {
		return anywhere(s, s.request()), true
	}
	g, cells := s.footprint()
	p, ok := g.centredOn(centre, cells)
	return channel{shape: s, allowed: spanOf(p, 1), pinned: true, request: s.request()}, ok
}

func (c channel) Request() gmpls.Request { return c.request }

func (channel) Continuous() bool { return true }

func (c channel) Banded() bool {
	_, banded := c.shape.(waveband)
	return banded
}

func (c channel) Pinned() (gmpls.Label, bool) {
	if !c.pinned {
		return "", false
	}
	return c.Label(c.allowed.start), true
}

func (c channel) Room(capability gmpls.Capability, priority gmpls.Priority) (technology.Positions, int) {
	if capability.Encoding != gmpls.EncodingLambda {
		return nil, 0
	}
	return c.shape.room(capability, c.allowed, min(priority, lowestPriority))
}

func (c channel) Label(p technology.Position) gmpls.Label {
	if g, cells := c.shape.footprint(); !g.all().starts(cells).has(p) {
		return ""
	}
	return c.shape.label(p)
}

func (c channel) Position(label gmpls.Label) (technology.Position, bool) {
	if p, err := c.shape.position(label); err == nil && c.allowed.has(p) {
		return p, true
	}
	return 0, false
}

func (c channel) Describe(label gmpls.Label) string {
	p, err := c.shape.position(label)
	if err != nil {
		return "label " + label.String()
	}
	return c.describe(p)
}

func (c channel) describe(p technology.Position) string {
	g, cells := c.shape.footprint()
	switch {
	case g == cwdm:
		return describeCWDM(p)
	case c.Banded():
		return fmt.Sprintf("%v (%d channels)", g.spectrum(spanOf(p, cells)), cells)
	}
	return g.spectrum(spanOf(p, cells)).String()
}

// channelBandwidth is 100 Gb/s. A transparent channel has no rate of its own,
// but requests and descriptors must state one, and other routers compare them.
const channelBandwidth gmpls.Bandwidth = 100e9 / 8

// wavelength is one channel of a fixed grid (RFC 6205).
type wavelength struct{ grid *grid }

func (w wavelength) footprint() (*grid, int) { return w.grid, 1 }

// request follows RFC 7689 §4.
func (wavelength) request() gmpls.Request {
	return gmpls.Request{
		Encoding:  gmpls.EncodingLambda,
		Switching: gmpls.SwitchingWSON,
		Traffic:   gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: channelBandwidth},
	}
}

func (w wavelength) label(p technology.Position) gmpls.Label { return w.grid.labels[p] }

func (w wavelength) position(label gmpls.Label) (technology.Position, error) {
	if len(label) != 4 {
		return 0, wrongLength(gridNames[w.grid.kind], 4, label)
	}
	return w.grid.read(label, 0)
}

func (w wavelength) room(c gmpls.Capability, wanted span, priority gmpls.Priority) (technology.Positions, int) {
	free, exists := readAvailable(c, w.grid, wanted, priority)
	return free, exists.Len()
}

func wrongLength(kind string, length int, label gmpls.Label) error {
	return fmt.Errorf("%w: a %s label has %d bytes, and this has %d", technology.ErrLabel, kind, length, len(label))
}
