// Package study measures blocking against load. A network and a plan go in.
// Random requests are ordered from the lab's controllers, one at a time, and out
// comes the share that each routing policy refused at each load.
package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// Erlang is a load: the mean number of services that the whole network would
// carry if it refused none.
type Erlang float64

// Policy is a value of a service's routing key.
type Policy string

// The policies. Shortest takes the first label that fits.
const (
	Shortest      Policy = "shortest"
	LeastBlocking Policy = "least-blocking"
)

// Policies lists them all.
func Policies() []Policy { return []Policy{Shortest, LeastBlocking} }

const (
	mostLoad       = 1e6
	leastRequests  = 10 * Batches
	usualRequests  = 5000
	warmUpHoldings = 2
)

// Plan says what to offer to a network.
type Plan struct {
	// Services are the kinds of request, which are equally likely. If there are
	// none, they are chosen to suit the lines.
	Services []Service
	// Demands draws the ends of a request from the file's demands, and not from
	// all pairs of nodes.
	Demands bool
	// Loads are found from the network if there are none.
	Loads    []Erlang
	Policies []Policy
	// Requests is how many are counted for each point. With zero, it is enough
	// for a batch to last a mean holding time.
	Requests int
	Seed     uint64
	// Progress, if set, hears how much is done, from one goroutine at a time.
	Progress func(stage string, done, total int)
}

// Service is a kind of request.
type Service struct {
	// Text gives its keys, for people.
	Text  string
	order service.Order
}

// Result is what a study found.
type Result struct {
	Services []Service
	// Points are by policy, and then by rising load.
	Points []Point
	// Warnings say why the figures may mislead.
	Warnings []string
}

// Point is the blocking of one policy at one load.
type Point struct {
	Policy            Policy
	Load              Erlang
	Requests, Blocked int
	// Low and High are the ends of the 95% confidence interval of Blocking.
	Low, High float64

	counted batches
}

// Blocking returns the share of the requests that were refused.
func (p Point) Blocking() float64 { return float64(p.Blocked) / float64(p.Requests) }

// Run measures the points side by side, each on a network of its own. The same
// lab and plan give the same result.
func Run(lab *labfile.Lab, plan Plan) (*Result, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	traffic, err := newTraffic(lab, plan)
	if err != nil {
		return nil, err
	}
	result := &Result{Services: traffic.services}
	if len(lab.Steps) > 0 {
		result.warn("the file's steps are not run: a study starts from the empty network")
	}
	loads, err := result.survey(lab, traffic, plan)
	if err != nil {
		return nil, err
	}
	for _, policy := range plan.Policies {
		for _, load := range loads {
			result.Points = append(result.Points, Point{Policy: policy, Load: load, Requests: plan.requestsAt(load)})
		}
	}
	if last := result.Points[len(result.Points)-1]; Erlang(last.Requests) < Batches*last.Load {
		result.warn("at %g Erlang a batch is shorter than a holding time, so the interval may be too narrow: %d requests would do",
			last.Load, Plan{}.requestsAt(last.Load))
	}
	return result, result.measure(lab, traffic, plan)
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (p Plan) check() error {
	for _, load := range p.Loads {
		if !(load > 0 && load <= mostLoad) {
			return fmt.Errorf("a load must be above 0 and at most %.0f Erlang, not %g", mostLoad, load)
		}
	}
	for i, policy := range p.Policies {
		if !slices.Contains(Policies(), policy) {
			return fmt.Errorf("there is no routing %q: choose from %s and %s", policy, Shortest, LeastBlocking)
		}
		if slices.Contains(p.Policies[:i], policy) {
			return fmt.Errorf("the routing %s is named twice", policy)
		}
	}
	switch {
	case len(p.Policies) == 0:
		return errors.New("a study needs a routing policy")
	case p.Requests != 0 && p.Requests < leastRequests:
		return fmt.Errorf("a confidence interval needs %d requests or more, not %d", leastRequests, p.Requests)
	}
	return nil
}

func (p Plan) requestsAt(load Erlang) int {
	if p.Requests > 0 {
		return p.Requests
	}
	return max(usualRequests, Batches*int(math.Ceil(float64(load))))
}

// warmUp is how many requests go uncounted: those that fill the network at the
// start, and those that come while most of them leave again.
func (p Point) warmUp() int { return int(math.Ceil((1 + warmUpHoldings) * float64(p.Load))) }

func (r *Result) measure(lab *labfile.Lab, traffic traffic, plan Plan) error {
	var lock sync.Mutex
	var done, total int
	for _, p := range r.Points {
		total += p.warmUp() + p.Requests
	}
	tick := func() {
		lock.Lock()
		defer lock.Unlock()
		if done++; plan.Progress != nil {
			plan.Progress("requests", done, total)
		}
	}
	group, failed := errgroup.WithContext(context.Background())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range r.Points {
		p := &r.Points[i]
		group.Go(func() error {
			err := withBench(lab, p.Policy, plan.Seed, func(b *bench) error {
				return p.measure(b, traffic.poisson(p.Load, plan.Seed), func() error { tick(); return failed.Err() })
			})
			if err != nil {
				return fmt.Errorf("%s at %g Erlang: %w", p.Policy, p.Load, err)
			}
			return nil
		})
	}
	return group.Wait()
}

// measure calls between after each request.
func (p *Point) measure(c carrier, next func() request, between func() error) error {
	system := lossSystem{carrier: c}
	for i := -p.warmUp(); i < p.Requests; i++ {
		carried, err := system.offer(next())
		if err := errors.Join(err, between()); err != nil {
			return err
		}
		if i >= 0 {
			p.counted.add(i*Batches/p.Requests, carried)
		}
	}
	p.Blocked = p.counted.total().blocked
	p.Low, p.High = p.counted.interval()
	return nil
}
