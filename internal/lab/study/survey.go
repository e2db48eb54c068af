package study

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

const (
	// probes is how many requests are tried alone on the empty network.
	probes = 200
	// A network is full when it refuses fullRefusals of fullWindow requests in a row.
	fullRefusals, fullWindow = 10, 50
)

// usualLoads are shares of what a full network holds. They lead from little or
// no blocking to about a tenth.
var usualLoads = [...]float64{0.6, 0.75, 0.9, 1.05, 1.2}

// survey makes sure that the network can carry the traffic at all, and returns
// the loads to measure, in rising order.
func (r *Result) survey(lab *labfile.Lab, t traffic, plan Plan) ([]Erlang, error) {
	loads, random := slices.Clone(plan.Loads), rand.New(rand.NewPCG(plan.Seed, 2))
	err := withBench(lab, Shortest, plan.Seed, func(b *bench) error {
		possible, err := probe(b, t, random)
		switch {
		case err != nil:
			return err
		case len(possible) == 0:
			return fmt.Errorf("even the empty network blocks every request: %s", b.refusal)
		case len(possible) < probes:
			r.warn("even the empty network blocks %d of %d requests, such as: %s", probes-len(possible), probes, b.refusal)
		}
		if len(loads) > 0 {
			return nil
		}
		held, err := fill(b, possible, random)
		for _, share := range usualLoads {
			loads = append(loads, rounded(share*float64(held)*probes/float64(len(possible))))
		}
		return err
	})
	slices.Sort(loads)
	return slices.Compact(loads), err
}

// probe returns the requests that the network carries when it has no others.
func probe(c carrier, t traffic, random *rand.Rand) (possible []request, err error) {
	for range probes {
		r := t.draw(random)
		release, err := c.admit(r)
		if release != nil {
			possible, err = append(possible, r), release()
		}
		if err != nil {
			return nil, err
		}
	}
	return possible, nil
}

// fill orders services until the network is full, and returns how many it holds.
func fill(c carrier, possible []request, random *rand.Rand) (held int, err error) {
	var refused []int
	for i := 0; len(refused) < fullRefusals || i-refused[len(refused)-fullRefusals] > fullWindow; i++ {
		release, err := c.admit(possible[random.IntN(len(possible))])
		switch {
		case err != nil:
			return 0, err
		case release == nil:
			refused = append(refused, i)
		default:
			held++
		}
	}
	return held, nil
}

// rounded keeps two significant digits.
func rounded(load float64) Erlang {
	load, _ = strconv.ParseFloat(strconv.FormatFloat(load, 'g', 2, 64), 64)
	return Erlang(load)
}
