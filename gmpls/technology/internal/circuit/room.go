package circuit

import (
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Each yields the uses, of which a nil sequence has none.
func Each(used iter.Seq[technology.Use]) iter.Seq[technology.Use] {
	if used == nil {
		return technology.Unused
	}
	return used
}

// ByPriority measures, for each setup priority, the uses that it cannot preempt
// (RFC 3209 §4.7.1). It measures again only where they differ.
func ByPriority[Room any](used iter.Seq[technology.Use], measure func(iter.Seq[technology.Use]) Room) (room [gmpls.Priorities]Room) {
	var held [gmpls.Priorities]bool
	for use := range Each(used) {
		held[Level(use.Priority)] = true
	}
	for setup := range room {
		if setup > 0 && !held[setup] {
			room[setup] = room[setup-1]
			continue
		}
		room[setup] = measure(func(yield func(technology.Use) bool) {
			for use := range Each(used) {
				if Level(use.Priority) <= setup && !yield(use) {
					return
				}
			}
		})
	}
	return room
}

// Level returns the index of a priority, taking one beyond the lowest as that.
func Level(p gmpls.Priority) int { return min(int(p), gmpls.Priorities-1) }

// Room answers Traffic.Room. A label that may change at every node is not
// chosen by routing, so position 0 stands for whichever is free.
func Room(fits bool, size int) (technology.Positions, int) {
	if !fits || size == 0 {
		return nil, size
	}
	return technology.Positions{1}, size
}

// PortLabel is the label that we give a signal that fills its port. The hop
// object already names the port, so any one word from a neighbour will do too
// (RFC 3471 §3.2.1.1).
const PortLabel gmpls.Label = "\x00\x00\x00\x01"

// CheckPortLabel refuses what is not a port label.
func CheckPortLabel(label gmpls.Label) error {
	if len(label) != len(PortLabel) {
		return Unacceptable("a port label has 4 bytes, not %d", len(label))
	}
	return nil
}
