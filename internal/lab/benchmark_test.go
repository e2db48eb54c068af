package lab

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/report"
)

// BenchmarkFullFibre cuts a fibre that carries 96 services of 16 head-ends. The
// baseline is the 50 ms that carriers allow for protection.
func BenchmarkFullFibre(b *testing.B) {
	text := "defaults: {link: {km: 200}}\nlinks:\n- ends: [L, R]\n- ends: [L, M]\n- ends: [M, R]\n"
	for i := range 8 {
		text += fmt.Sprintf("- {ends: [W%d, L], km: 50}\n- {ends: [R, E%[1]d], km: 50}\n", i)
	}
	text += "steps:\n"
	for i := range 96 {
		from, to := fmt.Sprint("W", i%8), fmt.Sprint("E", i/12)
		if i%3 == 0 {
			from, to = to, from
		}
		text += fmt.Sprintf("- add: {name: s%d, from: %s, to: %s, restore: true}\n", i, from, to)
	}
	lab := parse(b, text+"- cut: L-R\n")
	for b.Loop() {
		r := newRunner(lab, Options{Seed: 1})
		if err := r.run(); err != nil {
			b.Fatal(err)
		}
		var last time.Duration
		for _, s := range r.network.Services() {
			outages := s.Outages()
			if !s.Lit() {
				b.Fatalf("%s is not restored", s.Order.Name)
			}
			last = max(last, slices.Max(slices.Concat(outages[:]...)))
		}
		b.ReportMetric(last.Seconds()*1000, "virtual-ms")
		b.ReportMetric(float64(last)/float64(50*time.Millisecond), "of-50-ms")
	}
}

func BenchmarkConvergence(b *testing.B) {
	for _, side := range []int{4, 7, 10} {
		b.Run(fmt.Sprint(side*side, " nodes"), func(b *testing.B) {
			lab := parse(b, mesh(side))
			for b.Loop() {
				r := newRunner(lab, Options{})
				if err := r.start(); err != nil || r.network.Sites()[0].Controller.TEDLinks() != len(lab.Links) {
					b.Fatalf("the network has not converged: %v", err)
				}
				b.ReportMetric(float64(r.Messages), "messages")
				b.ReportMetric(r.Converged.MS(), "virtual-ms")
			}
		})
	}
}

// BenchmarkSetup lights and deletes a service of six hops among 49 nodes, with
// all the flooding that follows.
func BenchmarkSetup(b *testing.B) {
	lab := parse(b, mesh(7)+"steps: [add: {name: s, from: 0.0, to: 3.3}, delete: s]")
	r := newRunner(lab, Options{})
	if err := r.start(); err != nil {
		b.Fatal(err)
	}
	var setup report.Time
	for b.Loop() {
		if err := r.perform(lab.Steps[0].Action, "add"); err != nil || !r.network.Service("s").Lit() {
			b.Fatalf("the service is not lit: %v", err)
		}
		setup = report.Time(r.network.Service("s").Status().SetupTime)
		if err := r.perform(lab.Steps[1].Action, "delete"); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(setup.MS(), "virtual-ms")
}
