package device_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

var seeds = flag.Int("seeds", 5, "how many awkward networks to try")

var awkwardness = []string{
	"set-time=300ms", "set-time=2s", "start-time=10s", "module-names", "encoding=json", "encoding=proto", "refuses-on-change=unknown", "no-subscribe",
	"no-replace", "empty-get", "leaf-by-leaf", "atomic", "guard=3", "slices=12.5", "taps", "lists-only-light", "zero-when-down",
	"lacks=channel-monitors", "lacks=components/.../output-power", "omits=wavelength-router/.../name",
}

// Whatever the quirks and the mishaps, services are lit while one route is cut, no
// light goes astray, and no cross-connect is left behind.
func TestAwkwardSwitchesInDisorder(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 13))
			var quirks agent.Quirks
			for _, i := range random.Perm(len(awkwardness))[:4] {
				t.Log(awkwardness[i])
				if err := quirks.Set(awkwardness[i]); err != nil {
					t.Fatal(err)
				}
			}
			onRing(t, 0, quirks, func(r *ring) {
				for range 12 {
					r.disturb(random)
					time.Sleep(time.Duration(random.Int64N(int64(4 * time.Second))))
				}
				r.until("all are up after the mishaps", 10*time.Minute, r.allUp)
				time.Sleep(20 * time.Second)
				r.apply(labfile.Cut{Fibres: labfile.Fibres{Links: r.lab.Links[seed%4:][:1]}})
				time.Sleep(time.Second)
				r.until("all are lit after a cut", 2*time.Minute, r.allLit)
				for _, name := range r.orders {
					var err error
					r.do(func() { err = r.nodes["A"].Delete(name) })
					r.must(err)
				}
				r.until("the switches are empty", 10*time.Minute, func() bool { return len(r.installed()) == 0 })
			})
		})
	}
}

// disturb does one thing, whose effect ends within seconds.
func (r *ring) disturb(random *rand.Rand) {
	site, lasts := r.plant.Sites()[random.IntN(4)], time.Duration(random.Int64N(int64(6*time.Second)))
	awhile := func(what string, begin, end func()) {
		r.Logf("%v: %s for %v", time.Now().Format("04:05.000"), what, lasts)
		r.do(func() {
			begin()
			r.loop.Queue().NewClock().After(lasts, end)
		})
	}
	// No laser here can be retuned, so each service needs its channel on both routes.
	centre := firstChannel + gmpls.Frequency(len(r.orders))*50*gmpls.GHz
	switch random.IntN(9) {
	case 0:
		fibres := labfile.Fibres{Links: r.lab.Links[random.IntN(4):][:1]}
		awhile("cut "+fibres.Links[0].Name, func() { _ = r.plant.Apply(labfile.Cut{Fibres: fibres}) }, func() { _ = r.plant.Apply(labfile.Repair{Fibres: fibres}) })
	case 1:
		awhile(site.Name+" is out of reach", func() { site.Switch.SetReachable(false) }, func() { site.Switch.SetReachable(true) })
	case 2:
		awhile(site.Name+" refuses", func() { site.Switch.Refuse(true) }, func() { site.Switch.Refuse(false) })
	case 3:
		awhile(site.Name+" loses a reply", func() { site.Switch.LoseReplies(1) }, func() { site.Switch.LoseReplies(0) })
	case 4:
		awhile(site.Name+" reboots", func() { site.Switch.Reboot(lasts) }, func() {})
	case 6:
		name := []string{"B", "C", "D"}[random.IntN(3)] // A has the orders, and no store here.
		r.Logf("%v: %s restarts", time.Now().Format("04:05.000"), name)
		r.restart(name)
	case 5:
		r.order(func(o *service.Order) { o.Protection, o.Signal.Centre = gmpls.OnePlusOne, centre })
	default:
		r.order(func(o *service.Order) { o.Restore, o.Signal.Centre = true, centre })
	}
}
