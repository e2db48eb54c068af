package circuit

import (
	"fmt"
	"iter"
	"regexp"
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
)

// MaxMembers is the most members that a signal may have, since a client port
// numbers them as slots.
const MaxMembers = gmpls.MaxSlot

// Composition is how many containers make up a signal: the NVC and MT fields of
// RFC 4606 §2.1 and RFC 4328 §3.2.
type Composition struct{ Virtual, Multiplier uint16 }

// Single is one container.
var Single = Composition{Multiplier: 1}

// Members returns the number of containers.
func (c Composition) Members() int {
	// The product of two fields can exceed an int of 32 bits.
	return int(min(int64(max(c.Virtual, 1))*int64(c.Multiplier), 1<<30))
}

// Name spells the composition of a container, as in 3xVC-4-7v.
func (c Composition) Name(container string) string {
	if c.Virtual != 0 {
		container = fmt.Sprintf("%s-%dv", container, c.Virtual)
	}
	if c.Multiplier != 1 {
		container = fmt.Sprintf("%dx%s", c.Multiplier, container)
	}
	return container
}

var composedName = regexp.MustCompile(`(?s)^(?:([0-9]+)x)?(.*?)(?:-([0-9]+)v)?$`)

// Decompose is the inverse of Name. It returns the container even with an error.
func Decompose(name gmpls.SignalType) (container string, c Composition, err error) {
	parts := composedName.FindStringSubmatch(string(name))
	count := func(digits string, absent uint16) uint16 {
		if digits == "" {
			return absent
		}
		n, invalid := strconv.ParseUint(digits, 10, 16)
		if invalid != nil || n == 0 {
			n = MaxMembers + 1
		}
		return uint16(n)
	}
	c = Composition{Virtual: count(parts[3], 0), Multiplier: count(parts[1], 1)}
	if c.Members() > MaxMembers {
		err = fmt.Errorf("the signal %q must have 1 to %d members", name, MaxMembers)
	}
	return parts[2], c, err
}

// Check refuses a neighbour's composition that no line can carry.
func (c Composition) Check() error {
	switch {
	case c.Multiplier == 0:
		return Malformed("the multiplier is zero")
	case c.Members() > MaxMembers:
		return Unsupported("a signal may have %d members, not %d", MaxMembers, c.Members())
	}
	return nil
}

// A choice of labels travels in a Path message, so it is kept short.
const (
	mostLabels = 32
	mostBytes  = 512
)

// Offer joins the labels of free containers, which must not collide, into
// labels of the whole signal. It gives at least one if there are enough.
func (c Composition) Offer(free iter.Seq[gmpls.Label]) gmpls.LabelSet {
	var labels gmpls.LabelSet
	var joined []byte
	members := 0
	for member := range free {
		joined = append(joined, member...)
		if members++; members < c.Members() {
			continue
		}
		labels = append(labels, gmpls.Label(joined))
		if len(labels) == mostLabels || (len(labels)+1)*len(joined) > mostBytes {
			break
		}
		joined, members = joined[:0], 0
	}
	return labels
}

// Split cuts a label into one of equal length for each member, or returns none
// if it does not divide so.
func (c Composition) Split(label gmpls.Label) []gmpls.Label {
	if label == "" || len(label)%(4*c.Members()) != 0 {
		return nil
	}
	size := len(label) / c.Members()
	members := make([]gmpls.Label, c.Members())
	for i := range members {
		members[i] = label[i*size:][:size]
	}
	return members
}
