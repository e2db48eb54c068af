package service

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Class is a resilience class. Its recovery stays in the area of the fault.
type Class string

// The classes.
const (
	// RC1 has a ready detour round each link, and always returns. A failed node
	// is restored round.
	RC1 Class = "rc1"
	// RC2 has one ready, disjoint detour in each area.
	RC2 Class = "rc2"
	// RC3 is mended on demand, by the node at which it enters the faulty area.
	RC3 Class = "rc3"
	// RC4 has no recovery, and the others may preempt it.
	RC4 Class = "rc4"
)

// Classes lists the resilience classes.
func Classes() []Class { return []Class{RC1, RC2, RC3, RC4} }

// areaPatience is how long a head-end leaves an area to mend a fault, before it
// looks for a new route from end to end. Slow switches get as long again as two
// setups of the service have taken.
const areaPatience = 3 * time.Second

// spelledOut returns the order with the settings that its class stands for.
func (o Order) spelledOut() Order {
	switch o.Class {
	case RC1:
		o.Protection, o.Restore, o.Revertive = gmpls.Segment, true, true
	case RC2:
		o.Protection = gmpls.Segment
	case RC3:
		o.Protection, o.Restore = gmpls.Segment, true
	case RC4:
		o.SetupPriority, o.HoldPriority = lowestPriority, lowestPriority
	}
	return o
}

// Reverts reports whether the service returns to its own route after a repair.
func (o Order) Reverts() bool { return o.spelledOut().Revertive }

// cover says which detours the order's routes are to have.
func (o Order) cover() gmpls.Cover {
	switch {
	case o.Protection != gmpls.Segment:
		return 0
	case o.Class == RC2:
		return gmpls.CoverAreas
	case o.Class == RC3:
		return gmpls.CoverOnDemand
	case len(o.Segments) > 0:
		return gmpls.CoverGiven
	case o.NodeDetours:
		return gmpls.CoverNodes
	}
	return gmpls.CoverLinks
}

func (o Order) classRules() []rule {
	ownPriority := o.SetupPriority != gmpls.DefaultPriority || o.HoldPriority != gmpls.DefaultPriority
	return []rule{
		{o.Class != "" && (o.Protection != "" || o.Restore || o.NodeDetours || len(o.Segments) > 0), "a class stands for the protection and restore settings: give it or them"},
		{o.Class == RC4 && ownPriority, "class rc4 has the lowest priority, so that the other classes can preempt it"},
		{o.Class == RC3 && o.Command != "", "lockout, force and manual need a protecting route, and class rc3 has none until a fault"},
	}
}
