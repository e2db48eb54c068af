package gmpls

import (
	"fmt"
	"iter"
	"math/bits"
	"strings"
)

// MaxSlot is the highest slot number, that of an STM-256.
const MaxSlot = 768

// Slots is a set of STS-1 or 1.25G tributary slots, numbered from 1 in
// multiplex order. It is comparable, and the zero value is empty.
type Slots struct {
	// bitmap has slot n at bit (n-1)%8 of byte (n-1)/8, and never ends in zero.
	bitmap string
}

// SlotsOf returns the set of the slots. Numbers outside 1 to MaxSlot are left out.
func SlotsOf(slots ...int) Slots {
	var bitmap [MaxSlot / 8]byte
	size := 0
	for _, slot := range slots {
		if slot >= 1 && slot <= MaxSlot {
			bitmap[(slot-1)/8] |= 1 << ((slot - 1) % 8)
			size = max(size, (slot+7)/8)
		}
	}
	return Slots{string(bitmap[:size])}
}

// SlotRange returns count slots in a row.
func SlotRange(first, count int) Slots {
	slots := make([]int, min(max(count, 0), MaxSlot))
	for i := range slots {
		slots[i] = first + i
	}
	return SlotsOf(slots...)
}

// IsZero reports whether the set is empty.
func (s Slots) IsZero() bool { return s.bitmap == "" }

// Len returns the number of slots.
func (s Slots) Len() (n int) {
	for i := range len(s.bitmap) {
		n += bits.OnesCount8(s.bitmap[i])
	}
	return n
}

// All yields the slots in ascending order.
func (s Slots) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range len(s.bitmap) {
			for b := s.bitmap[i]; b != 0; b &= b - 1 {
				if !yield(8*i + bits.TrailingZeros8(b) + 1) {
					return
				}
			}
		}
	}
}

// First returns the lowest slot, or zero if there is none.
func (s Slots) First() int {
	for slot := range s.All() {
		return slot
	}
	return 0
}

// Overlaps reports whether the sets share a slot.
func (s Slots) Overlaps(other Slots) bool {
	for i := range min(len(s.bitmap), len(other.bitmap)) {
		if s.bitmap[i]&other.bitmap[i] != 0 {
			return true
		}
	}
	return false
}

// Between reports whether the set has any of the slots from first to last.
func (s Slots) Between(first, last int) bool {
	for n := max(first, 1) - 1; n < last && n/8 < len(s.bitmap); n++ {
		if s.bitmap[n/8] == 0 {
			n |= 7
		} else if s.bitmap[n/8]&(1<<(n%8)) != 0 {
			return true
		}
	}
	return false
}

// Contains reports whether every slot of other is in s.
func (s Slots) Contains(other Slots) bool {
	for i := range len(other.bitmap) {
		if i >= len(s.bitmap) || other.bitmap[i]&^s.bitmap[i] != 0 {
			return false
		}
	}
	return true
}

// String gives the slots as 1-3,7.
func (s Slots) String() string {
	var runs []string
	first, last := 0, -1
	for slot := range s.All() {
		if slot != last+1 {
			first, runs = slot, append(runs, fmt.Sprint(slot))
		} else {
			runs[len(runs)-1] = fmt.Sprintf("%d-%d", first, slot)
		}
		last = slot
	}
	return strings.Join(runs, ",")
}

// Tributary places a low-order container within its slot, by the L and M of
// RFC 4606 §3. The zero value is the whole slot.
type Tributary struct{ L, M uint8 }

// Overlaps reports whether two containers in one slot would collide. A group
// holds containers of only one size.
func (t Tributary) Overlaps(other Tributary) bool {
	return t.L == 0 || other.L == 0 || t.L == other.L && (t.M == other.M || t.size() != other.size())
}

// size tells apart VC-2, VT3, VC-12 and VC-11, whose M lie in ranges of their own.
func (t Tributary) size() int {
	return [...]int{0, 1, 1, 2, 2, 2, 3}[min(t.M, 6)]
}
