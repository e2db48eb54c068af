package technology

import (
	"iter"
	"math/bits"
)

// Position numbers the places that one form of traffic can take on a line,
// from 0, in the order in which to fill them. It means the same on every link,
// so that routing can intersect links without knowing the technology.
type Position int

// Positions is a set of positions: position p is bit p%64 of word p/64. Sets
// of different lengths mix freely, since a missing word holds nothing.
type Positions []uint64

// Has reports whether p is in the set.
func (s Positions) Has(p Position) bool {
	return p >= 0 && int(p/64) < len(s) && s[p/64]&(1<<(p%64)) != 0
}

// Len returns the number of positions in the set.
func (s Positions) Len() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// IsEmpty reports whether the set has no position.
func (s Positions) IsEmpty() bool {
	for _, word := range s {
		if word != 0 {
			return false
		}
	}
	return true
}

// All yields the positions, lowest first.
func (s Positions) All() iter.Seq[Position] {
	return func(yield func(Position) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(Position(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Add puts p, which must not be negative, in the set.
func (s *Positions) Add(p Position) {
	s.grow(int(p/64) + 1)
	(*s)[p/64] |= 1 << (p % 64)
}

// Unite adds every position of other.
func (s *Positions) Unite(other Positions) {
	s.grow(len(other))
	for i, word := range other {
		(*s)[i] |= word
	}
}

// Intersect removes every position that is not in other.
func (s Positions) Intersect(other Positions) {
	for i := range s {
		if i < len(other) {
			s[i] &= other[i]
		} else {
			s[i] = 0
		}
	}
}

// Subtract removes every position that is in other.
func (s Positions) Subtract(other Positions) {
	for i := range min(len(s), len(other)) {
		s[i] &^= other[i]
	}
}

func (s *Positions) grow(words int) {
	for len(*s) < words {
		*s = append(*s, 0)
	}
}
