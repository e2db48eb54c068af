package circuittest

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Churn sets up and releases signals at random on an empty pool, with our labels
// and with those of a neighbour who may choose any. It checks that no two ever
// overlap, that Free, Fit and Room agree, and that releasing all restores the pool.
func (p *Pool) Churn(seed uint64, steps int, signals []technology.Traffic, anyLabel func(*rand.Rand, technology.Traffic) gmpls.Label) {
	p.tb.Helper()
	random, empty := rand.New(rand.NewPCG(seed, 1)), p.Advertised()
	var held [][]technology.Use
	release := func() {
		i := random.IntN(len(held))
		held = slices.Delete(held, i, i+1)
		p.Uses = slices.Concat(held...)
	}
	taken := 0
	for range steps {
		t := signals[random.IntN(len(signals))]
		p.checkRoom(t, gmpls.Priority(random.IntN(gmpls.Priorities)))
		if len(held) > 0 && random.IntN(4) == 0 {
			release()
			continue
		}
		free, label := p.Offered(t), anyLabel(random, t)
		if len(free) > 0 && random.IntN(2) == 0 {
			label = free[random.IntN(len(free))]
		}
		uses, err := p.Try(t, label, gmpls.Priority(random.IntN(gmpls.Priorities)))
		if free.Contains(label) && err != nil || len(free) == 0 && err == nil {
			p.tb.Fatalf("seed %d: Free gives %v, but Fit of %v gives %v", seed, free, label, err)
		}
		if err == nil {
			p.add(uses)
			held, taken = append(held, uses), taken+1
		}
	}
	for len(held) > 0 {
		release()
	}
	if taken == 0 || !reflect.DeepEqual(p.Advertised(), empty) {
		p.tb.Errorf("seed %d: after %d signals the descriptor is %v, want %v", seed, taken, p.Advertised(), empty)
	}
}

func (p *Pool) add(uses []technology.Use) {
	p.tb.Helper()
	for _, use := range uses {
		if !p.Extent().Slots.Contains(use.Resource.Slots) {
			p.tb.Fatalf("%v is outside %s", use.Resource, p.Spec().Name)
		}
		for _, other := range p.Uses {
			if use.Resource.Overlaps(other.Resource) {
				p.tb.Fatalf("%v overlaps %v on %s", use.Resource, other.Resource, p.Spec().Name)
			}
		}
		p.Uses = append(p.Uses, use)
	}
}

func (p *Pool) checkRoom(t technology.Traffic, priority gmpls.Priority) {
	p.tb.Helper()
	firm := slices.DeleteFunc(slices.Clone(p.Uses), func(u technology.Use) bool { return u.Priority > priority })
	room, size := t.Room(p.Advertised(), priority)
	free, ever := p.Free(t, slices.Values(firm)), p.Free(t, technology.Unused)
	if room.IsEmpty() != (len(free) == 0) || (size == 0) != (len(ever) == 0) {
		p.tb.Fatalf("%s at priority %d: Room gives %v of %d, but Free %v", p.Spec().Name, priority, room, size, free)
	}
	if _, err := p.Accept(t.Request()); (err == nil) != (size > 0) {
		p.tb.Fatalf("%s has a size of %d, but Accept gives %v", p.Spec().Name, size, err)
	}
	if _, ok := t.Position(t.Label(0)); size > 0 && !ok {
		p.tb.Fatalf("%v is not a label of its own traffic", t.Label(0))
	}
}

// Probe gives the pool a neighbour's request and label, and passes the traffic
// on to the next. Whatever they are, the answers must be consistent.
func (p *Pool) Probe(r gmpls.Request, label gmpls.Label, next *Pool) {
	p.tb.Helper()
	t, err := p.Accept(r)
	if err != nil {
		p.wraps(err, technology.ErrEncoding, technology.ErrSwitching, technology.ErrTraffic)
		return
	}
	if t.Request() != r || t.Describe(label) == "" {
		p.tb.Fatalf("%v became %v, described as %q", r, t.Request(), t.Describe(label))
	}
	for _, pool := range []*Pool{p, next} {
		pool.checkRoom(t, gmpls.Priorities-1)
		probe := Pool{pool.Line, slices.Clone(pool.Uses), p.tb}
		if free := probe.Offered(t); len(free) > 0 {
			probe.Take(t, free[len(free)-1], 0)
		}
		uses, err := probe.Try(t, label, 0)
		if _, ok := t.Position(label); err == nil && !ok {
			p.tb.Fatalf("%v fits, but has no position", label)
		}
		if err != nil {
			p.wraps(err, technology.ErrLabel, technology.ErrInUse)
		}
		probe.add(uses)
	}
}

func (p *Pool) wraps(err error, causes ...error) {
	p.tb.Helper()
	if !slices.ContainsFunc(causes, func(cause error) bool { return errors.Is(err, cause) }) {
		p.tb.Fatalf("%q wraps none of %q", err, causes)
	}
}
