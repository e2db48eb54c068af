package wdm

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// channelBandwidth is 100 Gb/s. A transparent channel has no rate of its own,
// but requests and descriptors must state one, and other routers compare them.
const channelBandwidth gmpls.Bandwidth = 100e9 / 8

// channelRequest is what we ask for an optical channel (RFC 7689 §4).
var channelRequest = gmpls.Request{
	Encoding:  gmpls.EncodingLambda,
	Switching: gmpls.SwitchingWSON,
	Traffic:   gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: channelBandwidth},
}

// channel is the traffic of one wavelength on one grid. It is comparable, so
// that routing can remember what Room said.
type channel struct {
	grid    *grid
	allowed span // the whole band, or the one channel that was ordered
	request gmpls.Request
}

func (c channel) Request() gmpls.Request { return c.request }

func (channel) Continuous() bool { return true }

func (c channel) Pinned() (gmpls.Label, bool) {
	if c.allowed == c.grid.all() {
		return "", false
	}
	return c.Label(c.allowed.start), true
}

func (c channel) Room(capability gmpls.Capability, priority gmpls.Priority) (technology.Positions, int) {
	if !switchesLambdas(capability.Switching) || capability.Encoding != gmpls.EncodingLambda {
		return nil, 0
	}
	// Only WSON-LSC defines what the specific information holds.
	var specific []byte
	if capability.Switching == gmpls.SwitchingWSON {
		specific = capability.Specific
	}
	return readAvailable(specific, c.grid, c.allowed, priority)
}

func (c channel) Label(p technology.Position) gmpls.Label {
	if !c.grid.all().has(p) {
		return ""
	}
	return c.grid.labels[p]
}

func (c channel) Position(label gmpls.Label) (technology.Position, bool) {
	if p, ok := c.grid.position(label); ok && c.allowed.has(p) {
		return p, true
	}
	return 0, false
}

func (c channel) Describe(label gmpls.Label) string {
	if p, ok := c.grid.position(label); ok {
		return c.grid.spectrum(p).String()
	}
	return "label " + label.String()
}

func switchesLambdas(s gmpls.Switching) bool {
	return s == gmpls.SwitchingLambda || s == gmpls.SwitchingWSON
}
