// Package chaos tries a network against random orders and faults. A network and
// a range of seeds go in. Each seed becomes a lab file, whose last steps mend
// and delete everything and expect the invariants. Out come the seeds that
// failed, with their files cut down to what the failure needs.
package chaos

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gmplsd/gmplsd/internal/lab/oracle"
)

// GCPercent suits a process that runs seeds, which make much garbage and keep little.
const GCPercent = 400

// Options say which runs to make.
type Options struct {
	FirstSeed uint64
	Seeds     int
	// Steps is the number of random steps in each run.
	Steps int
	// Shrink is how many failures of each kind get a file.
	Shrink int
	// Progress, if set, hears how much is done, from one goroutine at a time.
	Progress func(stage string, done, total int)
}

// Failure is a seed whose run went wrong.
type Failure struct {
	Seed uint64
	// Kind names the check that failed first, and Text says how.
	Kind, Text string
	// File is a short lab file that fails likewise, if this failure was shrunk.
	File string
}

// Run runs the seeds on all cores, and returns the failures by seed, and what the
// oracle checked. The result does not depend on the number of cores.
func (n *Network) Run(options Options) (failures []Failure, tally oracle.Tally) {
	var mu sync.Mutex
	options.inParallel("seeds", options.Seeds, func(i int) {
		seed := options.FirstSeed + uint64(i)
		found := n.try(n.generate(seed, options.Steps))
		mu.Lock()
		defer mu.Unlock()
		if tally.Add(found.tally); len(found.faults) > 0 {
			failures = append(failures, Failure{Seed: seed, Kind: found.faults[0].kind, Text: found.faults[0].text})
		}
	})
	slices.SortFunc(failures, func(a, b Failure) int { return cmp.Compare(a.Seed, b.Seed) })

	var chosen []*Failure
	seen := map[string]int{}
	for i, f := range failures {
		if seen[f.Kind]++; seen[f.Kind] <= options.Shrink {
			chosen = append(chosen, &failures[i])
		}
	}
	options.inParallel("shrinking", len(chosen), func(i int) { n.explain(chosen[i], options.Steps) })
	return failures, tally
}

func (o Options) inParallel(stage string, total int, do func(i int)) {
	var workers sync.WaitGroup
	var next atomic.Int64
	var mu sync.Mutex
	done := 0
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < total; i = int(next.Add(1)) - 1 {
				do(i)
				mu.Lock()
				if done++; o.Progress != nil {
					o.Progress(stage, done, total)
				}
				mu.Unlock()
			}
		})
	}
	workers.Wait()
}
