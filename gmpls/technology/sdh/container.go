package sdh

import (
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// hierarchy is SDH or SONET.
type hierarchy uint8

const (
	sdh hierarchy = iota
	sonet
)

var hierarchies = [...]hierarchy{sdh, sonet}

// The shape of the multiplex. A slot is an STS-1, an AU-3 or a TUG-3, and a
// group is a VT group or a TUG-2.
const (
	slotsPerAUG   = 3
	groupsPerSlot = 7

	slotBandwidth gmpls.Bandwidth = 51.84e6 / 8 // RFC 3471 §3.1.2
)

// container is what one cross-connect switches: an elementary signal of RFC
// 4606 §2.1, or a standard contiguous concatenation.
type container struct {
	names      [len(hierarchies)]string
	signalType uint8
	// slots is zero for a low-order container, of which a group holds perGroup,
	// whose M counts from firstM (RFC 4606 §3).
	slots, perGroup int
	firstM          uint8
}

const signalVC4 = 6

// containers is in order of size, which is that of the descriptor's counts.
var containers = [...]*container{
	{names: [...]string{"VC-11", "VT1.5"}, signalType: 1, perGroup: 4, firstM: 6},
	{names: [...]string{"VC-12", "VT2"}, signalType: 2, perGroup: 3, firstM: 3},
	{names: [...]string{"", "VT3"}, signalType: 3, perGroup: 2, firstM: 1},
	{names: [...]string{"VC-2", "VT6"}, signalType: 4, perGroup: 1},
	{names: [...]string{"VC-3", "STS-1"}, signalType: 5, slots: 1},
	{names: [...]string{"VC-4", "STS-3c"}, signalType: signalVC4, slots: 3},
	{names: [...]string{"VC-4-4c", "STS-12c"}, signalType: signalVC4, slots: 12},
	{names: [...]string{"VC-4-16c", "STS-48c"}, signalType: signalVC4, slots: 48},
	{names: [...]string{"VC-4-64c", "STS-192c"}, signalType: signalVC4, slots: 192},
	{names: [...]string{"VC-4-256c", "STS-768c"}, signalType: signalVC4, slots: 768},
}

func (c *container) existsIn(h hierarchy) bool { return c.names[h] != "" }

func (c *container) name(h hierarchy) string {
	if !c.existsIn(h) {
		h = sonet
	}
	return c.names[h]
}

// hardwareName is the same on every line, so that the two ends of a
// cross-connect between the hierarchies agree.
func (c *container) hardwareName() gmpls.SignalType {
	return gmpls.SignalType(strings.ToLower(c.name(sdh)))
}

func (c *container) isLowOrder() bool { return c.slots == 0 }

// capacity returns how many of the container an empty line holds.
func (c *container) capacity(slots int, h hierarchy) int {
	switch {
	case !c.existsIn(h):
		return 0
	case c.isLowOrder():
		return slots * groupsPerSlot * c.perGroup
	}
	return slots / c.slots
}

// bandwidth is the container's share of the line rate. A group has 12 of a
// slot's 90 columns.
func (c *container) bandwidth() gmpls.Bandwidth {
	if c.isLowOrder() {
		return slotBandwidth / 90 * 12 / gmpls.Bandwidth(c.perGroup)
	}
	return slotBandwidth * gmpls.Bandwidth(c.slots)
}

// checkVirtual applies the limits of G.707's sequence numbers. Only elementary
// signals are concatenated virtually (RFC 4606 §2.1).
func (c *container) checkVirtual(members uint16, h hierarchy) error {
	most := uint16(256)
	if c.isLowOrder() {
		most = 64
	}
	switch {
	case members > 0 && c.slots > slotsPerAUG:
		return fmt.Errorf("%s is contiguous, so it cannot be concatenated virtually too", c.name(h))
	case members > most:
		return fmt.Errorf("a virtual concatenation of %s has at most %d members, not %d", c.name(h), most, members)
	}
	return nil
}

// frame is a line rate, and the transparent signal of that rate.
type frame struct {
	signalType uint8
	slots      int
}

var frames = [...]frame{{8, 3}, {9, 12}, {10, 48}, {11, 192}, {12, 768}}

func (f frame) name(h hierarchy) string {
	if h == sonet {
		return fmt.Sprint("OC-", f.slots)
	}
	return fmt.Sprint("STM-", f.slots/slotsPerAUG)
}

func (f frame) bandwidth() gmpls.Bandwidth { return slotBandwidth * gmpls.Bandwidth(f.slots) }
