package wdm

import (
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Waveband is neighbouring channels of a fixed DWDM grid, switched as one.
const Waveband gmpls.SignalType = "waveband"

// payloadLambda is the G-PID of a signal that carries wavelengths (RFC 3471 §3.1.1).
const payloadLambda gmpls.Payload = 37

// waveband is two or more channels in a row (RFC 3471 §3.3).
type waveband struct {
	grid     *grid
	channels int
}

func (w waveband) footprint() (*grid, int) { return w.grid, w.channels }

// request gives the size as a bandwidth, since no RFC has a field for it. The
// payload tells four channels from one channel of 400 Gb/s.
func (w waveband) request() gmpls.Request {
	r := wavelength{w.grid}.request()
	r.Payload, r.Traffic.Bandwidth = payloadLambda, gmpls.Bandwidth(w.channels)*channelBandwidth
	return r
}

// requestedChannels is the inverse of request. It returns 1 for anything but a
// waveband.
func requestedChannels(r gmpls.Request) int {
	n := math.Round(min(float64(r.Traffic.Bandwidth/channelBandwidth), math.MaxUint16))
	if r.Payload != payloadLambda || n < 2 || gmpls.Bandwidth(n)*channelBandwidth != r.Traffic.Bandwidth {
		return 1
	}
	return int(n)
}

// label numbers a band after its first channel, so that every node chooses the
// same Waveband Id.
func (w waveband) label(p technology.Position) gmpls.Label {
	return gmpls.LabelOf(uint32(p)+1, w.grid.word(p), w.grid.word(spanOf(p, w.channels).end-1))
}

func (w waveband) position(label gmpls.Label) (technology.Position, error) {
	if len(label) != 12 {
		return 0, wrongLength("waveband", 12, label)
	}
	first, err := w.grid.read(label, 1)
	if err != nil {
		return 0, err
	}
	switch last, err := w.grid.read(label, 2); {
	case err != nil:
		return 0, err
	case last < first:
		// RFC 3473 §2.4.1 would have an end of the LSP turn it back.
		return 0, fmt.Errorf("%w: the waveband is mirrored, which this switch cannot undo", technology.ErrLabel)
	case int(last-first)+1 != w.channels:
		return 0, fmt.Errorf("%w: the waveband must have %d channels, not %d", technology.ErrLabel, w.channels, last-first+1)
	}
	return first, nil
}

func (w waveband) room(c gmpls.Capability, wanted span, priority gmpls.Priority) (technology.Positions, int) {
	free, exists := readAvailable(c, w.grid, wanted.covered(w.channels), priority)
	return keepRuns(free, w.channels, 1), keepRuns(exists, w.channels, 1).Len()
}
