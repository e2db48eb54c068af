package gmpls

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// Label is a generalised label (RFC 3471 §3.2) as it stands on the wire: one
// or more 32-bit words that only a technology can interpret. It is a string so
// that it is comparable and cannot be changed. The empty label is no label.
type Label string

// LabelOf returns the label made of the words.
func LabelOf(words ...uint32) Label {
	b := make([]byte, 0, 8)
	for _, word := range words {
		b = binary.BigEndian.AppendUint32(b, word)
	}
	return Label(b)
}

// Len returns the number of whole words in the label.
func (l Label) Len() int { return len(l) / 4 }

// Word returns word i, which must be below Len.
func (l Label) Word(i int) uint32 {
	w := l[4*i : 4*i+4]
	return uint32(w[0])<<24 | uint32(w[1])<<16 | uint32(w[2])<<8 | uint32(w[3])
}

func (l Label) String() string {
	if l == "" {
		return "none"
	}
	return fmt.Sprintf("%#x", string(l))
}

// LabelSet is a choice of labels, the most wanted first.
type LabelSet []Label

// Contains reports whether the label is in the set.
func (s LabelSet) Contains(label Label) bool { return slices.Contains(s, label) }

// Intersect returns the labels of s that are also in other, in s's order.
func (s LabelSet) Intersect(other LabelSet) LabelSet {
	var both LabelSet
	rest := other // Two sets are mostly in one order, so the search goes on from the last find.
	for _, label := range s {
		if i := slices.Index(rest, label); i >= 0 {
			rest = rest[i+1:]
		} else if !other[:len(other)-len(rest)].Contains(label) {
			continue
		}
		both = append(slices.Grow(both, len(s)-len(both)), label)
	}
	return both
}

// PortLabel is a label on a port. A client port has no label.
type PortLabel struct {
	Port  Port
	Label Label
}
