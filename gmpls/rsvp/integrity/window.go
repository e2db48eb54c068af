package integrity

import (
	"cmp"
	"slices"
)

// after compares sequence numbers modulo 2⁶⁴ (RFC 2747 §3).
func after(a, b uint64) bool { return int64(a-b) > 0 }

// window is the highest sequence numbers that were accepted, in rising order
// (RFC 2747 §4.2). It is empty until the first is known.
type window []uint64

// below reports whether a number is too old to tell if it has been seen.
func (w window) below(sequence uint64) bool {
	return sequence != w[0] && !after(sequence, w[0])
}

// add records a number that is not below the window, unless it is there already.
func (w *window) add(sequence uint64, size int) bool {
	lowest := (*w)[0]
	i, seen := slices.BinarySearchFunc(*w, sequence, func(a, b uint64) int { return cmp.Compare(a-lowest, b-lowest) })
	if !seen {
		*w = slices.Insert(*w, i, sequence)
		*w = (*w)[max(0, len(*w)-size):]
	}
	return !seen
}
