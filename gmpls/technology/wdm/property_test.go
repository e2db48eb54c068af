package wdm_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// pool takes and releases labels at random, and checks the line against the
// plain geometry of their resources.
type pool struct {
	*testing.T
	*rand.Rand
	line technology.Line
	uses []technology.Use
}

func newPool(t *testing.T, name string, seed uint64) *pool {
	p := &pool{T: t, Rand: rand.New(rand.NewPCG(seed, 0))}
	spec := technology.LineSpec{Name: name}
	switch {
	case seed%2 == 0:
	case name == "flexgrid":
		spec.Slots = 40 + p.IntN(345)
	default:
		spec.Channels = 9 + p.IntN(10)
	}
	extent := lineOf(t, spec).Extent().Spectrum
	for range p.IntN(3) {
		low := extent.Low + gmpls.Frequency(p.Int64N(int64(extent.Width())))
		spec.Reserved = append(spec.Reserved, gmpls.Spectrum{Low: low, High: low + extent.Width()/20})
	}
	p.line = lineOf(t, spec)
	return p
}

func (p *pool) traffic() technology.Traffic {
	form := forms(p, 0)[0]
	if name := p.line.Spec().Name; name == "flexgrid" {
		form = last(p, slot(12.5*float64(1+p.IntN(40))))
	} else if name != "cwdm" && p.IntN(2) == 0 {
		form = last(p, band(2+p.IntN(8)))
	}
	traffic, err := p.line.Accept(form.Request())
	if err != nil {
		p.Fatal(err)
	}
	return traffic
}

// check returns the labels that are free at a setup priority.
func (p *pool) check(traffic technology.Traffic, priority gmpls.Priority) gmpls.LabelSet {
	kept := slices.DeleteFunc(slices.Clone(p.uses), func(u technology.Use) bool { return u.Priority > priority })
	room, size := traffic.Room(p.line.Advertise(slices.Values(p.uses)), priority)
	free := p.line.Free(traffic, slices.Values(kept))
	whole := lineOf(p, technology.LineSpec{Name: p.line.Spec().Name})
	var fitting, existing int
	for at := technology.Position(0); traffic.Label(at) != ""; at++ {
		label := traffic.Label(at)
		r, _ := whole.Fit(traffic, label, nil)
		exists := p.line.Extent().Spectrum.Contains(r.Spectrum)
		want := exists && !slices.ContainsFunc(p.line.Spec().Reserved, r.Spectrum.Overlaps) &&
			!slices.ContainsFunc(kept, func(u technology.Use) bool { return u.Resource.Overlaps(r) })
		if _, err := p.line.Fit(traffic, label, slices.Values(kept)); (err == nil) != want || room.Has(at) != want || free.Contains(label) != want {
			p.Fatalf("%v at priority %d beside %v: want free %t; Room %t, Fit %v", r, priority, p.uses, want, room.Has(at), err)
		}
		if want {
			fitting++
		}
		if exists {
			existing++
		}
	}
	if len(free) != fitting || room.Len() != fitting || size != existing {
		p.Fatalf("Free has %d and Room %d of %d, want %d of %d", len(free), room.Len(), size, fitting, existing)
	}
	return free
}

func (p *pool) step() {
	if len(p.uses) > 0 && p.IntN(4) == 0 {
		i := p.IntN(len(p.uses))
		p.uses = slices.Delete(p.uses, i, i+1)
	}
	traffic := p.traffic()
	p.check(traffic, gmpls.Priority(p.IntN(gmpls.Priorities)))
	if free := p.check(traffic, gmpls.Priorities-1); len(free) > 0 {
		label := free[p.IntN(len(free))]
		r, _ := p.line.Fit(traffic, label, slices.Values(p.uses))
		p.uses = append(p.uses, technology.Use{Resource: r, Label: label, Priority: gmpls.Priority(p.IntN(gmpls.Priorities))})
	}
}

func TestLabelsNeverOverlapAndAllComeBack(t *testing.T) {
	for _, name := range transceivers.Lines() {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(6) {
				p := newPool(t, name, seed)
				empty := p.line.Advertise(nil)
				for range 25 {
					p.step()
				}
				for len(p.uses) > 0 {
					if reflect.DeepEqual(p.line.Advertise(slices.Values(p.uses)), empty) {
						t.Fatalf("seed %d: %v leave no mark", seed, p.uses)
					}
					p.uses = p.uses[1:]
				}
				if p.check(p.traffic(), 0); !reflect.DeepEqual(p.line.Advertise(slices.Values(p.uses)), empty) {
					t.Errorf("seed %d: the line is not as it was", seed)
				}
			}
		})
	}
}

func BenchmarkFlexgrid(b *testing.B) {
	line, traffic := lineOf(b, technology.LineSpec{Name: "flexgrid"}), last(b, slot(50))
	var uses []technology.Use
	for p := range technology.Position(48) {
		r, _ := line.Fit(traffic, traffic.Label(12*p), nil)
		uses = append(uses, technology.Use{Resource: r, Priority: gmpls.DefaultPriority})
	}
	used := slices.Values(uses)
	capability := line.Advertise(used)
	for name, run := range map[string]func(){
		"Advertise": func() { line.Advertise(used) },
		"Room":      func() { traffic.Room(capability, gmpls.DefaultPriority) },
		"Free":      func() { line.Free(traffic, used) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run()
			}
		})
	}
}
