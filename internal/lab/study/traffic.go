package study

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// request is for a service between two times, in units of the mean holding time.
type request struct {
	from, to       *labfile.Node
	order          service.Order
	arrives, stays float64
}

// traffic is what requests are drawn from.
type traffic struct {
	services []Service
	nodes    []*labfile.Node
	demands  [][2]*labfile.Node // nil for all pairs of nodes
}

func newTraffic(lab *labfile.Lab, plan Plan) (t traffic, err error) {
	switch {
	case len(lab.Links) == 0:
		return t, errors.New("the network has no links to offer traffic to")
	case plan.Demands && len(lab.Demands) == 0:
		return t, errors.New("the file has no demands to draw requests from")
	}
	t = traffic{services: plan.Services, nodes: lab.Nodes}
	if plan.Demands {
		named := map[string]*labfile.Node{}
		for _, node := range lab.Nodes {
			named[node.Name] = node
		}
		for _, d := range lab.Demands {
			t.demands = append(t.demands, [2]*labfile.Node{named[d.From], named[d.To]})
		}
	}
	if len(t.services) == 0 {
		t.services, err = usualServices(lab)
	}
	return t, err
}

func (t traffic) draw(random *rand.Rand) request {
	r := request{order: t.services[random.IntN(len(t.services))].order}
	if t.demands != nil {
		ends := t.demands[random.IntN(len(t.demands))]
		r.from, r.to = ends[0], ends[1]
		return r
	}
	n := len(t.nodes)
	from := random.IntN(n)
	r.from, r.to = t.nodes[from], t.nodes[(from+1+random.IntN(n-1))%n]
	return r
}

// poisson returns a source of requests, which is the same for every policy. The
// first ones come all at once: holding times have no memory, so that is as good
// as a long wait for the network to fill.
func (t traffic) poisson(load Erlang, seed uint64) func() request {
	random, now, drawn := rand.New(rand.NewPCG(seed, 1)), 0.0, 0
	return func() request {
		if drawn++; Erlang(drawn) > load {
			now += random.ExpFloat64() / float64(load)
		}
		r := t.draw(random)
		r.arrives, r.stays = now, random.ExpFloat64()
		return r
	}
}

// carrier is a network that takes or refuses requests.
type carrier interface {
	// admit returns the function that ends the service, or nil if it is blocked.
	admit(request) (release func() error, err error)
}

// lossSystem ends each service when its time is up. A blocked request is lost.
type lossSystem struct {
	carrier
	departures []departure // the next one last
}

type departure struct {
	at      float64
	release func() error
}

func (s *lossSystem) offer(r request) (carried bool, err error) {
	for last := len(s.departures) - 1; last >= 0 && s.departures[last].at <= r.arrives; last-- {
		if err := s.departures[last].release(); err != nil {
			return false, err
		}
		s.departures = s.departures[:last]
	}
	release, err := s.admit(r)
	if release == nil {
		return false, err
	}
	leaves := r.arrives + r.stays
	i, _ := slices.BinarySearchFunc(s.departures, leaves, func(d departure, at float64) int { return cmp.Compare(at, d.at) })
	s.departures = slices.Insert(s.departures, i, departure{leaves, release})
	return true, nil
}
