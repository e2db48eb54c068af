package device_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func (r *ring) wantLimit(node string, want time.Duration) {
	r.Helper()
	if got := r.drivers[node].Pace().Limit; got != want {
		r.Errorf("the limit of %s is %v, want %v", node, got, want)
	}
}

func TestSlowDevicesCarryAndRestoreAServiceWithNoSetting(t *testing.T) {
	for _, commit := range []time.Duration{time.Minute, 3 * time.Minute} {
		t.Run(commit.String(), func(t *testing.T) {
			onRing(t, 0, agent.Quirks{SetTime: commit}, func(r *ring) {
				r.order(func(o *service.Order) { o.Restore = true })
				r.Log("up after", r.until("it is up", 20*commit, r.allUp))
				r.until("nothing else is left", 10*commit, func() bool { return len(r.installed()) == 6 && r.allUp() })
				var route string
				r.do(func() {
					if route = "B-C"; len(r.sites["B"].Switch.Installed()) == 0 {
						route = "D-C"
					}
				})
				r.cut(route)
				r.Log("lit again after", r.until("it is lit again", 20*commit, r.allLit))
			})
		})
	}
}

func TestADeviceThatHangsIsRoutedRoundWithinTheFirstLimit(t *testing.T) {
	onRing(t, 0, agent.Quirks{}, func(r *ring) {
		r.must(r.agents["B"].SetQuirks(agent.Quirks{SetTime: time.Hour}))
		r.order(func(*service.Order) {})
		r.Log("up after", r.until("it is up", 45*time.Second, r.allUp))
		r.wantLimit("A", 40*time.Second)
	})
}

func TestAConfiguredLimitIsFixed(t *testing.T) {
	onRing(t, 30*time.Second, agent.Quirks{SetTime: time.Minute}, func(r *ring) {
		r.order(func(*service.Order) {})
		time.Sleep(5 * time.Minute)
		for node := range r.drivers {
			r.wantLimit(node, 40*time.Second)
		}
	})
}

func TestTheLimitIsBoundedAndFallsOnceTheDeviceIsFastAgain(t *testing.T) {
	onRing(t, 0, agent.Quirks{}, func(r *ring) {
		r.must(r.agents["C"].SetQuirks(agent.Quirks{SetTime: 15 * time.Minute}))
		r.order(func(*service.Order) {})
		time.Sleep(40 * time.Minute)
		r.wantLimit("C", 10*time.Minute+10*time.Second)
		r.setQuirks(agent.Quirks{})
		for range 9 {
			r.until("all are up", time.Hour, r.allUp)
			r.order(func(*service.Order) {})
		}
		r.wantLimit("C", 40*time.Second)
	})
}
