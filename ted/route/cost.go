package route

import "math"

// A unit of metric weighs fullPrice, or sharedPrice where a secondary LSP takes
// nothing that was not reserved already.
const (
	fullPrice   = 256
	sharedPrice = 16
)

// cost orders paths: by fewest links on which others must be preempted, then
// least weight, fewest conversions, most reuse and fewest hops.
type cost struct {
	weight                          uint64
	held, conversions, reused, hops int32
}

var unlimited = cost{held: math.MaxInt32}

func (c cost) less(other cost) bool {
	switch {
	case c.held != other.held:
		return c.held < other.held
	case c.weight != other.weight:
		return c.weight < other.weight
	case c.conversions != other.conversions:
		return c.conversions < other.conversions
	case c.reused != other.reused:
		return c.reused > other.reused
	}
	return c.hops < other.hops
}

func (c cost) compare(other cost) int {
	switch {
	case c.less(other):
		return -1
	case other.less(c):
		return 1
	}
	return 0
}

func (c cost) plus(other cost) cost {
	return cost{
		c.weight + other.weight, c.held + other.held,
		c.conversions + other.conversions, c.reused + other.reused, c.hops + other.hops,
	}
}

// major is the part of a cost that is worth a long search.
func (c cost) major() cost { return cost{weight: c.weight, held: c.held} }
