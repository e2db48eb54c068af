package node_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/simhw"
)

// RFC 4427 §4.13.
func TestASelectorLeavesADegradeButPrefersItToDarkness(t *testing.T) {
	for _, scheme := range []gmpls.Scheme{gmpls.OnePlusOne, gmpls.OnePlusOneBidirectional} {
		n := chain(t, 3, true)
		a, c := n.sites[0], n.sites[2]
		n.join(a, c, 4, true)
		n.start()
		o := n.order(a, c, func(o *service.Order) { o.Protection = scheme })
		wantSelected := func(s *site, port gmpls.Port) {
			t.Helper()
			n.queue.Advance(time.Second)
			if !n.lit(o) || o.status().State != service.Up ||
				!slices.ContainsFunc(s.hardware.Installed(), func(x gmpls.CrossConnect) bool { return x.In.Port == port && x.Out.Port == "c1" }) {
				t.Fatalf("%v: %s has %v, want its client fed from %s", scheme, s.config.Name, s.hardware.Installed(), port)
			}
		}
		wantSelected(c, "A-C")
		n.mustDo(n.spans[2].Degrade(simhw.AToB, 12))
		wantSelected(c, "B-C")
		wantSelected(a, map[bool]gmpls.Port{true: "A-C", false: "A-B"}[scheme == gmpls.OnePlusOne])
		if outages := n.plant.Outages(o.forward()); len(outages) > 0 {
			t.Errorf("%v: leaving a degrade cost %v", scheme, outages)
		}
		n.spans[0].Cut(simhw.Both)
		wantSelected(c, "A-C")
	}
}

func TestADegradeIsNotBlamedDownstreamAfterARestart(t *testing.T) {
	n := plainBundles(t, 1, 1, wdmSpan, false)
	n.start()
	n.orderPlain()
	n.mustDo(n.ab[0].Degrade(simhw.AToB, 12))
	n.queue.Advance(time.Second)
	n.boot(n.b)
	n.queue.Advance(time.Minute)
	n.wantStanding("A link-degraded A-B/1 1", "B link-degraded A-B/1 1")
}
