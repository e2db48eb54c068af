package study

import "math"

// Batches is how many consecutive parts a run is cut into. Blocking comes in
// bursts, so it is the parts that count as independent, and not the requests.
const Batches = 10

// The 97.5th percentiles of Student's t with Batches-1 degrees of freedom, and
// of the normal distribution.
const (
	student = 2.262
	normal  = 1.960
)

type tally struct{ requests, blocked int }

func (t tally) share() float64 { return float64(t.blocked) / float64(t.requests) }

// wilson returns the interval that independent requests would give.
func (t tally) wilson() (low, high float64) {
	n, k := float64(t.requests), float64(t.blocked)
	centre, half := k+normal*normal/2, normal*math.Sqrt(k*(n-k)/n+normal*normal/4)
	return (centre - half) / (n + normal*normal), (centre + half) / (n + normal*normal)
}

type batches [Batches]tally

func (b *batches) add(batch int, carried bool) {
	if b[batch].requests++; !carried {
		b[batch].blocked++
	}
}

func (b *batches) total() (sum tally) {
	for _, t := range b {
		sum = tally{sum.requests + t.requests, sum.blocked + t.blocked}
	}
	return sum
}

// interval is that of the batch means, and no narrower than Wilson's: batches
// in which nothing was blocked agree perfectly, and prove no zero.
func (b *batches) interval() (low, high float64) {
	mean, half := b.total().share(), halfWidth(func(batch int) float64 { return b[batch].share() })
	low, high = b.total().wilson()
	return max(0, min(low, mean-half)), min(1, max(high, mean+half))
}

// halfWidth returns that of the interval of the mean of a value for each batch.
func halfWidth(value func(batch int) float64) float64 {
	var mean, squares float64
	for batch := range Batches {
		mean += value(batch) / Batches
	}
	for batch := range Batches {
		squares += (value(batch) - mean) * (value(batch) - mean)
	}
	return student * math.Sqrt(squares/(Batches-1)/Batches)
}

// Difference returns how much more a point blocked than another policy's at the
// same load, and the margin of that at 95% confidence. Both had the same requests,
// so the batches compare in pairs, and the bursts that hit both cancel.
func (p Point) Difference(other Point) (more, margin float64) {
	return p.Blocking() - other.Blocking(), halfWidth(func(batch int) float64 { return p.counted[batch].share() - other.counted[batch].share() })
}
