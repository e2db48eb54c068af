package wdm

import (
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// span is the positions from start up to, but not including, end.
type span struct{ start, end technology.Position }

func spanOf(start technology.Position, length int) span {
	return span{start, start + technology.Position(length)}
}

func (s span) has(p technology.Position) bool { return s.start <= p && p < s.end }

func (s span) len() int { return int(max(s.end-s.start, 0)) }

func (s span) within(other span) span { return span{max(s.start, other.start), min(s.end, other.end)} }

// starts returns where so many cells in a row can start and stay in the span.
func (s span) starts(cells int) span { return spanOf(s.start, s.len()-cells+1) }

// covered is the inverse of starts.
func (s span) covered(cells int) span { return spanOf(s.start, s.len()+cells-1) }

// positions returns the span, which must not start below 0, as a set.
func (s span) positions() technology.Positions {
	if s.len() == 0 {
		return nil
	}
	set := make(technology.Positions, (s.end+63)/64)
	s.addTo(set)
	return set
}

func (s span) allIn(set technology.Positions) bool {
	for p := s.start; p < s.end; p++ {
		if !set.Has(p) {
			return false
		}
	}
	return true
}

// addTo adds as much of the span as the set has words for.
func (s span) addTo(set technology.Positions) {
	for i := int(s.start / 64); i < len(set) && 64*i < int(s.end); i++ {
		set[i] |= s.word(i)
	}
}

func (s span) removeFrom(set technology.Positions) {
	for i := int(s.start / 64); i < len(set) && 64*i < int(s.end); i++ {
		set[i] &^= s.word(i)
	}
}

// word returns word i of the span as a set.
func (s span) word(i int) uint64 {
	below := func(p technology.Position) uint64 { return 1<<max(int(p)-64*i, 0) - 1 }
	return below(s.end) &^ below(s.start)
}

// wordFrom returns the 64 positions of a set from p, which may be outside it.
func wordFrom(set technology.Positions, p int) (word uint64) {
	i, shift := p>>6, p&63
	if i >= 0 && i < len(set) {
		word = set[i] >> shift
	}
	if i+1 >= 0 && i+1 < len(set) {
		word |= set[i+1] << (64 - shift)
	}
	return word
}

// keepRuns reduces a set to the positions that start count members, a stride
// apart. Each pass doubles the length that is known, so any width is cheap.
func keepRuns(set technology.Positions, count, stride int) technology.Positions {
	for known := 1; known < count; {
		step := min(known, count-known)
		for i := range set {
			set[i] &= wordFrom(set, 64*i+step*stride)
		}
		known += step
	}
	return set
}

// blocks yields each run of neighbouring positions, lowest first.
func blocks(set technology.Positions) iter.Seq[span] {
	return func(yield func(span) bool) {
		for p := 0; p < 64*len(set); {
			word := wordFrom(set, p)
			if p += bits.TrailingZeros64(word); word == 0 {
				continue
			}
			start := p
			for run := 64; run == 64; p += run {
				run = bits.TrailingZeros64(^wordFrom(set, p))
			}
			if !yield(span{technology.Position(start), technology.Position(p)}) {
				return
			}
		}
	}
}

// bitmapSize is the number of bytes, in whole words, that so many bits take.
func bitmapSize(count int) int { return (count + 31) / 32 * 4 }

// appendBits appends a bitmap of so many positions, with position 0 leftmost.
// The set must have none beyond them.
func appendBits(b []byte, set technology.Positions, count int) []byte {
	for p := 0; p < count; p += 32 {
		b = binary.BigEndian.AppendUint32(b, bits.Reverse32(uint32(wordFrom(set, p))))
	}
	return b
}

// readBits returns the wanted positions of a bitmap of whole words, whose bits
// from the left stand for the extent.
func readBits(bitmap []byte, extent, wanted span) technology.Positions {
	all := make(technology.Positions, (len(bitmap)+7)/8)
	for i := range len(bitmap) / 4 {
		all[i/2] |= uint64(bits.Reverse32(binary.BigEndian.Uint32(bitmap[4*i:]))) << (32 * (i % 2))
	}
	set := extent.within(wanted).positions()
	for i := range set {
		set[i] &= wordFrom(all, 64*i-int(extent.start))
	}
	return set
}
