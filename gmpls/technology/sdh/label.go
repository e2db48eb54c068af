package sdh

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// branch is the way in which an AUG-1 is divided in three. It cannot be divided
// both ways at once.
type branch uint8

const (
	undivided branch = iota // or not known
	byAU3                   // three VC-3s or STS-1s, numbered by U
	byTUG3                  // a VC-4 of three TUG-3s, numbered by K
)

func (b branch) String() string { return [...]string{"nothing", "AU-3s", "TUG-3s"}[b] }

// place is where a container starts: a label of RFC 4606 §3 without the fields
// that are not significant for it.
type place struct {
	slot      int // from 0
	branch    branch
	tributary gmpls.Tributary
}

func (p place) aug() int { return p.slot / slotsPerAUG }

func (p place) label() gmpls.Label {
	word := uint32(p.aug()+1)<<16 | uint32(p.tributary.L)<<4 | uint32(p.tributary.M)
	switch third := uint32(p.slot%slotsPerAUG + 1); p.branch {
	case byAU3:
		word |= third << 12
	case byTUG3:
		word |= third << 8
	}
	return gmpls.LabelOf(word)
}

// branchOf returns the branch that a label of a VC-3 or less takes, and its
// number there. K means nothing beside a U.
func branchOf(word uint32) (branch, int) {
	if u := int(word >> 12 & 0xf); u != 0 {
		return byAU3, u
	}
	return byTUG3, int(word >> 8 & 0xf)
}

// locate reads a label of the container. It ignores the fields that are not
// significant, as RFC 4606 §3 requires.
func (c *container) locate(label gmpls.Label, h hierarchy) (place, error) {
	if len(label) != 4 {
		return place{}, circuit.Unacceptable("the label of one %s has 4 bytes, not %d", c.name(h), len(label))
	}
	word := label.Word(0)
	s := int(word >> 16)
	p := place{slot: (s - 1) * slotsPerAUG}
	if s == 0 || p.slot >= gmpls.MaxSlot {
		return place{}, circuit.Unacceptable("S must be 1 to %d, not %d", gmpls.MaxSlot/slotsPerAUG, s)
	}
	if c.slots >= slotsPerAUG {
		if p.slot%c.slots != 0 {
			return place{}, circuit.Unacceptable("%s must start at S = 1, %d and so on, not %d", c.name(h), c.slots/slotsPerAUG+1, s)
		}
		return p, nil
	}
	var third int
	if p.branch, third = branchOf(word); third < 1 || third > slotsPerAUG {
		return place{}, circuit.Unacceptable("U or K of %s must be 1 to 3, not %d", c.name(h), third)
	}
	p.slot += third - 1
	if !c.isLowOrder() {
		return p, nil
	}
	l, m := uint8(word>>4&0xf), uint8(word&0xf)
	if c.perGroup == 1 {
		m = 0
	}
	switch lastM := c.firstM + uint8(c.perGroup) - 1; {
	case l < 1 || l > groupsPerSlot:
		return place{}, circuit.Unacceptable("L of %s must be 1 to %d, not %d", c.name(h), groupsPerSlot, l)
	case m < c.firstM || m > lastM:
		return place{}, circuit.Unacceptable("M of %s must be %d to %d, not %d", c.name(h), c.firstM, lastM, m)
	}
	p.tributary = gmpls.Tributary{L: l, M: m}
	return p, nil
}

func (c *container) resource(p place) gmpls.Resource {
	return gmpls.Resource{Slots: gmpls.SlotRange(p.slot+1, max(c.slots, 1)), Tributary: p.tributary, Container: c.hardwareName()}
}

// number counts a high-order container among those of its size. A low-order
// one has its AUG-1, its third of that, its group and its place in the group.
func (c *container) number(p place) string {
	if !c.isLowOrder() {
		return fmt.Sprint("#", p.slot/c.slots+1)
	}
	group := fmt.Sprintf("#%d.%d.%d", p.aug()+1, p.slot%slotsPerAUG+1, p.tributary.L)
	if c.perGroup == 1 {
		return group
	}
	return fmt.Sprint(group, ".", p.tributary.M-c.firstM+1)
}
