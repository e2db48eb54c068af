package device_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func TestADeviceWhoseStreamsBringNoChangesIsSampled(t *testing.T) {
	onRing(t, 0, agent.Quirks{}, func(r *ring) {
		r.order(func(o *service.Order) { o.Restore = true })
		r.until("it is up", time.Minute, r.allUp)
		time.Sleep(5 * time.Second)
		r.setQuirks(agent.Quirks{SilentOnChange: true})
		r.cut("B-C")
		r.Log("lit again after", r.until("it is lit again", time.Minute, r.allLit))
	})
}

func TestSilentStreamsAreFoundOutByTheFirstServiceSoThatACutIsSeenInTime(t *testing.T) {
	onRing(t, 0, agent.Quirks{SilentOnChange: true}, func(r *ring) {
		r.order(func(o *service.Order) { o.Restore = true })
		r.until("it is lit", time.Minute, r.allLit)
		time.Sleep(2 * time.Minute)
		r.do(func() {
			if outages := r.plant.Hardware().Outages("s1>"); len(outages) > 0 || !r.allUp() {
				r.Errorf("it had the outages %v, or is not up", outages)
			}
		})
		link := "B-C"
		r.do(func() {
			if len(r.sites["B"].Switch.Installed()) == 0 {
				link = "D-C"
			}
		})
		r.cut(link)
		r.Log("lit again after", r.until("it is lit again", 5*time.Second, r.allLit))
	})
}

// A sampled device would tell of the cut up to a second late.
func TestStreamsThatWorkAreKept(t *testing.T) {
	for name, quirks := range poorMonitors {
		t.Run(name, func(t *testing.T) {
			onRing(t, 0, quirks, func(r *ring) {
				r.order(func(o *service.Order) { o.Protection = gmpls.OnePlusOne })
				r.until("it is up", time.Minute, r.allUp)
				time.Sleep(time.Until(time.Now().Add(time.Minute).Truncate(time.Second).Add(500 * time.Millisecond)))
				r.cut("B-C")
				r.until("it is lit again", 200*time.Millisecond, r.allLit)
			})
		})
	}
}
