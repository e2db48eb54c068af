package ospf

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func TestAnUpdateThatOutlivesItsSenderIsSuperseded(t *testing.T) {
	changed := func(r *router) { r.advertise(r.link(1, 99)) }
	for name, c := range map[string]struct {
		change       func(*router)
		bothRestart  bool
		answerIsLost bool
	}{
		"a changed link":           {change: changed},
		"a link that is no more":   {change: func(r *router) { r.advertise(r.link(7, 99)) }},
		"the first answer lost":    {change: changed, answerIsLost: true},
		"both ends have restarted": {change: changed, bothRestart: true},
	} {
		t.Run(name, func(t *testing.T) {
			net, r := chain(t, 2)
			var stray []byte
			net.tap = func(from *router, packet []byte) bool {
				if from == r[0] && wire.PeekType(packet) == wire.TypeUpdate {
					stray = packet
				}
				return false
			}
			c.change(r[0])
			net.queue.Advance(50 * time.Millisecond)
			net.tap = nil
			if c.bothRestart {
				net.start()
			} else {
				r[0].boot()
				r[0].advertise(r[0].link(1, 10))
			}
			net.converge()

			version := r[1].Counters().LSAsReceived
			r[1].Receive(1, r[0].id.Addr(), stray)
			expect(t, "strays taken", r[1].Counters().LSAsReceived, version+1)
			net.tap = func(*router, []byte) bool { return !c.answerIsLost }
			net.queue.Advance(50 * time.Millisecond)
			net.tap = nil
			net.converge()
			expect(t, "links", len(r[1].links), 2)
			expect(t, "metric", r[1].links[r[0].tedKey(1)].Metric, 10)
		})
	}
}
