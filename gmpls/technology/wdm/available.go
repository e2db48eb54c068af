package wdm

import (
	"encoding/binary"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

const typeAvailableLabels = 1 // RFC 7688 §3.1

// appendAvailable appends an Available Labels sub-TLV of a WSON-LSC descriptor,
// with a bitmap of so many channels from the base.
func appendAvailable(b []byte, base gmpls.Label, channels int, l level) []byte {
	b = binary.BigEndian.AppendUint16(b, typeAvailableLabels)
	b = binary.BigEndian.AppendUint16(b, uint16(4+bitmapLength(channels)))
	b = append(b, l.flags(), 0, 0, 0)
	return appendBitmap(b, base, channels, l.free)
}

// availability is what the label sets with the same priority flags say
// together. They combine as in RFC 3473 §2.6: what is included, or everything
// if no set includes, less what is excluded.
type availability struct {
	flags              uint8
	includes           bool
	included, excluded technology.Positions
}

// reading gathers what a descriptor says of the wanted channels of one grid.
type reading struct {
	grid     *grid
	wanted   span
	priority gmpls.Priority

	stated bool                 // an Available Labels sub-TLV was there
	exists technology.Positions // the wanted channels that the line has
	groups []availability
}

// readAvailable returns which of the wanted channels are free at a priority,
// and which of them the line has. A damaged descriptor offers nothing. One that
// states no labels, which RFC 7688 §3 allows, offers everything, and leaves the
// choice to the label set of the Path.
func readAvailable(c gmpls.Capability, g *grid, wanted span, priority gmpls.Priority) (free, exists technology.Positions) {
	if c.Switching == gmpls.SwitchingLambda {
		c.Specific = nil // Only WSON-LSC defines what it holds.
	} else if c.Switching != gmpls.SwitchingWSON {
		return nil, nil
	}
	// RFC 3630 §2.3.2 leaves a TLV's header out of its Length, but some routers
	// count it in this one.
	for _, uncounted := range []int{subTLVHeader, 0} {
		if r := (reading{grid: g, wanted: wanted, priority: priority}); eachSubTLV(c.Specific, typeAvailableLabels, uncounted, r.fields) {
			return r.room()
		}
	}
	return nil, nil
}

func (r *reading) room() (free, exists technology.Positions) {
	if !r.stated {
		return r.wanted.positions(), r.wanted.positions()
	}
	for _, group := range r.groups {
		if !group.includes {
			group.included = r.wanted.positions()
		}
		group.included.Subtract(group.excluded)
		free.Unite(group.included)
	}
	return free, r.exists
}

// fields reads one sub-TLV, which may hold several pairs of priority flags and
// label set, as in RFC 7579 §A.5.
func (r *reading) fields(b []byte) bool {
	r.stated = true
	for len(b) >= 4 {
		set, rest, ok := cutLabelSet(b[4:])
		if !ok {
			return false
		}
		r.add(b[0], set)
		b = rest
	}
	return len(b) == 0
}

func (r *reading) add(flags uint8, set labelSet) {
	extent, ok := set.extent(r.grid)
	if !ok {
		return
	}
	r.exists.Unite(extent.within(r.wanted).positions())
	// A label that is available at one priority is so at all higher ones.
	if flags&(everyPriority>>r.priority) == 0 {
		return
	}
	i := slices.IndexFunc(r.groups, func(a availability) bool { return a.flags == flags })
	if i < 0 {
		i, r.groups = len(r.groups), append(r.groups, availability{flags: flags})
	}
	if group := &r.groups[i]; set.excludes() {
		set.addTo(&group.excluded, r.grid, r.wanted)
	} else {
		group.includes = true
		set.addTo(&group.included, r.grid, r.wanted)
	}
}
