package sdh

import (
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// group has bit M set for each container in it. Bit 0, that of a VC-2, takes
// the whole group.
type group uint16

// slot is its groups. One that is taken whole has every group taken whole.
type slot [groupsPerSlot]group

const wholeGroup group = 1

// highestM is that of the fourth VC-11.
const highestM = 9

var wholeSlot = slot{wholeGroup, wholeGroup, wholeGroup, wholeGroup, wholeGroup, wholeGroup, wholeGroup}

// blockSizes are the slots of the aligned blocks that high-order containers fill.
var blockSizes = [...]int{1, 3, 12, 48, 192, 768}

// multiplex is what is taken in one direction of a line.
type multiplex struct {
	hierarchy hierarchy
	slots     []slot
	// branches has the way in which each AUG-1 is divided, where labels tell.
	branches []branch
	// startedBefore counts, for each slot and for the end, the earlier slots
	// that are not empty.
	startedBefore []int
}

func newMultiplex(slots int, h hierarchy, used iter.Seq[technology.Use]) *multiplex {
	return window(0, slots, h, used)
}

// around returns just the AUG-1s that a container would lie in, and its place there.
func around(c *container, p place, slots int, h hierarchy, used iter.Seq[technology.Use]) (*multiplex, place) {
	skipped := p.aug() * slotsPerAUG
	p.slot -= skipped
	return window(skipped, min(max(c.slots, slotsPerAUG), slots-skipped), h, used), p
}

// window returns so many slots of a line, as a line of their own.
func window(skipped, slots int, h hierarchy, used iter.Seq[technology.Use]) *multiplex {
	m := &multiplex{h, make([]slot, slots), make([]branch, slots/slotsPerAUG), make([]int, slots+1)}
	for use := range circuit.Each(used) {
		if use.Resource.Slots.Between(skipped+1, skipped+slots) || use.Resource.Slots.IsZero() {
			m.take(use, skipped)
		}
	}
	for i, s := range m.slots {
		m.startedBefore[i+1] = m.startedBefore[i]
		if s != (slot{}) {
			m.startedBefore[i+1]++
		}
	}
	return m
}

// take marks a use. One that the multiplex has no place for, as a foreign one
// may be, takes the whole of what it lies in.
func (m *multiplex) take(use technology.Use, skipped int) {
	slots, t := use.Resource.Slots, use.Resource.Tributary
	if use.Resource.IsWhole() {
		slots = gmpls.SlotRange(1, skipped+len(m.slots))
	}
	count, last := 0, 0
	for n := range slots.All() {
		if count, n = count+1, n-skipped; n < 1 || n > len(m.slots) {
			continue
		}
		last = n - 1
		switch s := &m.slots[n-1]; {
		case t.L == 0 || t.L > groupsPerSlot:
			*s = wholeSlot
		case t.M > highestM:
			s[t.L-1] |= wholeGroup
		default:
			s[t.L-1] |= 1 << t.M
		}
	}
	if count == 1 && len(use.Label) == 4 {
		m.branches[last/slotsPerAUG], _ = branchOf(use.Label.Word(0))
	}
}

func (m *multiplex) isEmpty(first, count int) bool {
	return m.startedBefore[first+count] == m.startedBefore[first]
}

// admits reports whether the group could take the container at that M. A group
// holds containers of only one size.
func (g group) admits(c *container, m uint8) bool {
	own := group(1<<c.perGroup-1) << c.firstM
	return g&^own == 0 && g&(1<<m) == 0
}

func (m *multiplex) isVacant(c *container, p place) bool {
	if c.isLowOrder() {
		return m.slots[p.slot][p.tributary.L-1].admits(c, p.tributary.M)
	}
	return m.isEmpty(p.slot, c.slots)
}

// branchAt keeps to the way in which the slot's AUG-1 is already divided. A
// fresh one gets the way that is usual in its hierarchy.
func (m *multiplex) branchAt(slot int) branch {
	if m.hierarchy == sonet || m.branches[slot/slotsPerAUG] == byAU3 {
		return byAU3
	}
	return byTUG3
}

// vacancies yields every free place for the container, none of which collide,
// the smallest holes first: started groups, started slots, and then empty blocks
// by size. So no block is broken while a smaller one would do.
func (m *multiplex) vacancies(c *container) iter.Seq[place] {
	return func(yield func(place) bool) {
		if !c.existsIn(m.hierarchy) || c.isLowOrder() && !m.inStartedSlots(c, yield) {
			return
		}
		for first, size := range m.emptyBlocks {
			for at := first; at+max(c.slots, 1) <= first+size; at += max(c.slots, 1) {
				if !m.inEmptySlots(c, at, yield) {
					return
				}
			}
		}
	}
}

// emptyBlocks yields the first slot and the size of each empty aligned block
// that is not part of a larger one, the smallest first.
func (m *multiplex) emptyBlocks(yield func(first, size int) bool) {
	for level, size := range blockSizes {
		for first := 0; first+size <= len(m.slots); first += size {
			if !m.isEmpty(first, size) {
				continue
			}
			if size < len(m.slots) {
				if parent := blockSizes[level+1]; m.isEmpty(first-first%parent, parent) {
					continue
				}
			}
			if !yield(first, size) {
				return
			}
		}
	}
}

func (m *multiplex) inStartedSlots(c *container, yield func(place) bool) bool {
	for _, started := range [...]bool{true, false} {
		for at := range m.slots {
			if !m.isEmpty(at, 1) && !m.inGroups(c, at, started, yield) {
				return false
			}
		}
	}
	return true
}

func (m *multiplex) inEmptySlots(c *container, at int, yield func(place) bool) bool {
	switch {
	case c.isLowOrder():
		return m.inGroups(c, at, false, yield)
	case c.slots < slotsPerAUG:
		return yield(place{slot: at, branch: m.branchAt(at)})
	}
	return yield(place{slot: at})
}

// inGroups yields the free places in a slot's started groups, or its empty ones.
func (m *multiplex) inGroups(c *container, at int, started bool, yield func(place) bool) bool {
	for l, g := range m.slots[at] {
		if (g != 0) != started {
			continue
		}
		for i := range uint8(c.perGroup) {
			t := gmpls.Tributary{L: uint8(l + 1), M: c.firstM + i}
			if g.admits(c, t.M) && !yield(place{at, m.branchAt(at), t}) {
				return false
			}
		}
	}
	return true
}
