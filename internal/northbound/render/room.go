package render

import (
	"fmt"
	"sort"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/models"
)

// flexiSlot is the unit of width on the flexible grid (RFC 7698 §3.2.1).
const flexiSlot = 12500 * gmpls.MHz

// room puts a capability in its technology's terms. It asks what routing asks,
// so that it shows just what routing would find.
func room(capability gmpls.Capability) *models.Gmpls_Ted_Link_Capability {
	c := &models.Gmpls_Ted_Link_Capability{Switching: optionalText(capability.Switching), Encoding: optionalText(capability.Encoding)}
	if free, total := roomFor(capability, gmpls.Signal{Type: gmpls.OpticalChannel, Width: flexiSlot}); total > 0 {
		// Centres are half a slot apart, so n slots in a row have 2n-1 of them.
		c.Slot, c.FreeSlots, c.TotalSlots = new(flexiSlot.String()), new(uint32(sideBySide(free))), new(uint32(total+1)/2)
		widest := most(capability, int(c.GetFreeSlots()), func(n int) gmpls.Signal {
			return gmpls.Signal{Type: gmpls.OpticalChannel, Width: gmpls.Frequency(n) * flexiSlot}
		})
		c.WidestFree = optional(gigahertz(gmpls.Frequency(widest) * flexiSlot))
	} else if free, total := roomFor(capability, gmpls.Signal{Type: gmpls.OpticalChannel}); total > 0 {
		c.FreeChannels, c.TotalChannels = new(uint32(free.Len())), new(uint32(total))
	} else {
		addCircuits(c, capability)
	}
	return c
}

// sideBySide counts the slots that could be taken together, at these centres.
func sideBySide(centres technology.Positions) (slots int) {
	var next technology.Position
	for centre := range centres.All() {
		if centre >= next {
			slots, next = slots+1, centre+2
		}
	}
	return slots
}

func addCircuits(c *models.Gmpls_Ted_Link_Capability, capability gmpls.Capability) {
	totals := map[gmpls.SignalType]int{}
	for _, signal := range node.Technologies.Signals() {
		var free technology.Positions
		if free, totals[signal] = roomFor(capability, gmpls.Signal{Type: signal}); !free.IsEmpty() {
			c.Fits = append(c.Fits, string(signal))
		}
	}
	// Each unit goes with a signal that tells its lines from those that follow.
	for _, unit := range []struct{ sign, name gmpls.SignalType }{{"vt3", "sts-1"}, {"vc-4", "vc-4"}, {"odu0", "odu0"}, {"odu1", "odu1"}} {
		if totals[unit.sign] == 0 {
			continue
		}
		total := totals[unit.name]
		c.Slot, c.TotalSlots = new(string(unit.name)), new(uint32(total))
		free := most(capability, total+1, func(n int) gmpls.Signal {
			return gmpls.Signal{Type: gmpls.SignalType(onlyIf(n > 1, fmt.Sprint(n, "x"))) + unit.name}
		})
		// RFC 4203 alone says only whether one fits, and so any number seems to.
		c.FreeSlots = onlyIf(free <= total, new(uint32(free)))
		return
	}
}

func roomFor(capability gmpls.Capability, signal gmpls.Signal) (free technology.Positions, total int) {
	forms, _ := node.Technologies.Traffic(signal) // With no form, there is no room.
	for _, traffic := range forms {
		if positions, size := traffic.Room(capability, gmpls.DefaultPriority); size > 0 {
			return positions, size
		}
	}
	return nil, 0
}

// most returns the largest size, up to a limit, at which a signal fits.
func most(capability gmpls.Capability, limit int, signal func(size int) gmpls.Signal) int {
	return sort.Search(limit, func(i int) bool {
		free, _ := roomFor(capability, signal(i+1))
		return free.IsEmpty()
	})
}
