package wdm

import (
	"fmt"
	"iter"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// line is the lowest channels of a fixed grid.
type line struct {
	spec     technology.LineSpec
	grid     *grid
	channels span
}

func newLine(g *grid, spec technology.LineSpec) (technology.Line, error) {
	channels := g.all()
	if spec.Channels < 0 || spec.Channels > channels.len() {
		return nil, fmt.Errorf("a %s line has 1 to %d channels, not %d", g.name, channels.len(), spec.Channels)
	}
	if spec.Channels != 0 {
		channels.end = technology.Position(spec.Channels)
	}
	return &line{spec, g, channels}, nil
}

func (l *line) Spec() technology.LineSpec { return l.spec }

func (l *line) Extent() gmpls.Resource {
	lowest, highest := l.grid.spectrum(0), l.grid.spectrum(l.channels.end-1)
	return gmpls.Resource{Spectrum: gmpls.Spectrum{Low: lowest.Low, High: highest.High}}
}

// Accept takes any payload at any rate, since the line never looks inside the
// light. The traffic keeps the request as it came, for the next hop.
func (l *line) Accept(r gmpls.Request) (technology.Traffic, error) {
	switch rate := float64(r.Traffic.Bandwidth); {
	case r.Encoding != gmpls.EncodingLambda:
		return nil, fmt.Errorf("%w: a %s line carries lambda, not %v", technology.ErrEncoding, l.grid.name, r.Encoding)
	case !switchesLambdas(r.Switching):
		return nil, fmt.Errorf("%w: a %s line is LSC or WSON-LSC, not %v", technology.ErrSwitching, l.grid.name, r.Switching)
	case r.Traffic.Format != gmpls.IntServ:
		return nil, fmt.Errorf("%w: a %s line takes an IntServ TSPEC, not C-Type %d", technology.ErrTraffic, l.grid.name, r.Traffic.Format)
	case rate < 0 || math.IsNaN(rate):
		return nil, fmt.Errorf("%w: %v is not a peak rate", technology.ErrTraffic, rate)
	}
	return channel{l.grid, l.grid.all(), r}, nil
}

// Free lists channels from the lowest up. Every signal is one channel wide, so
// the block worth keeping is the one that all links leave free at the top.
func (l *line) Free(t technology.Traffic, used iter.Seq[technology.Use]) gmpls.LabelSet {
	c, ok := t.(channel)
	if !ok || c.grid != l.grid {
		return nil
	}
	free := l.unused(c.allowed, used)
	labels := make(gmpls.LabelSet, 0, free.Len())
	for p := range free.All() {
		labels = append(labels, l.grid.labels[p])
	}
	return labels
}

func (l *line) Fit(t technology.Traffic, label gmpls.Label, used iter.Seq[technology.Use]) (gmpls.Resource, error) {
	p, err := l.position(t, label)
	if err != nil {
		return gmpls.Resource{}, err
	}
	resource := gmpls.Resource{Spectrum: l.grid.spectrum(p)}
	if l.unused(span{p, p + 1}, used).IsEmpty() {
		return gmpls.Resource{}, fmt.Errorf("%w: %v is taken", technology.ErrInUse, resource)
	}
	return resource, nil
}

// position returns the channel that a label names, if the traffic could have
// it on an empty line.
func (l *line) position(t technology.Traffic, label gmpls.Label) (technology.Position, error) {
	g := l.grid
	c, ok := t.(channel)
	if !ok || c.grid != g {
		return 0, fmt.Errorf("%w: the signal is not a channel of a %s line", technology.ErrLabel, g.name)
	}
	switch p, ok := g.position(label); {
	case !ok:
		return 0, g.foreign(label)
	case !l.channels.has(p):
		return 0, fmt.Errorf("%w: %v is outside the line, whose channels run from %v to %v",
			technology.ErrLabel, g.centre(p), g.centre(0), g.centre(l.channels.end-1))
	case !c.allowed.has(p):
		return 0, fmt.Errorf("%w: the signal must be at %v, not %v", technology.ErrLabel, g.centre(c.allowed.start), g.centre(p))
	default:
		return p, nil
	}
}

// Advertise gives the same room at every priority, as RFC 7579 §2.4 has it for
// a node that does not preempt.
func (l *line) Advertise(used iter.Seq[technology.Use]) gmpls.Capability {
	free := l.unused(l.channels, used)
	capability := gmpls.Capability{
		Switching: gmpls.SwitchingWSON,
		Encoding:  gmpls.EncodingLambda,
		Specific:  encodeAvailable(l.grid.labels[0], l.channels.len(), free),
	}
	if !free.IsEmpty() {
		for priority := range capability.MaxLSPBandwidth {
			capability.MaxLSPBandwidth[priority] = channelBandwidth
		}
	}
	return capability
}

// unused returns those of the wanted channels that the line has, and that no
// use overlaps. A nil sequence is an empty one.
func (l *line) unused(wanted span, used iter.Seq[technology.Use]) technology.Positions {
	free := wanted.within(l.channels).positions()
	if used != nil {
		// A range statement would put its own state on the heap.
		used(func(use technology.Use) bool {
			l.grid.overlapping(use.Resource).removeFrom(free)
			return true
		})
	}
	return free
}
