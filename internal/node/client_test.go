package node_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/simhw"
)

func TestCutWhileTheHeadEndSwitchesLightsNoEmptyPort(t *testing.T) {
	n := chain(t, 3, true)
	n.join(n.sites[2], n.sites[0], 4, true)
	n.start()
	o := n.order(n.sites[0], n.sites[1], nil)
	n.queue.Advance(switchTime + 14*ms)
	n.spans[0].Cut(simhw.AToB)
	n.queue.Advance(time.Second)
	n.wantUp(o, 2)
	n.wantNoViolation()
}

func TestLatePathOfAnAbandonedSetupDoesNotMoveTheClient(t *testing.T) {
	n := chain(t, 2, true)
	n.start()
	var late gmpls.Packet
	n.passes = func(p gmpls.Packet) bool {
		if p.Protocol != gmpls.RSVP {
			return true
		}
		kind := rsvp.PeekType(p.Payload)
		if kind == rsvp.TypePath && n.queue.Elapsed() < 30*time.Second {
			late = p
			return false
		}
		return kind != rsvp.TypePathTear
	}
	o := n.order(n.sites[0], n.sites[1], func(o *service.Order) { o.OneWay = true })
	n.queue.Advance(35 * time.Second)
	n.wantUp(o, 1)
	n.sites[1].Receive(late)
	n.passes = nil
	n.queue.Advance(time.Minute)
	n.wantUp(o, 1)
}

// RFC 6383 §3. Two setups cross, and each head-end has given its own up by the
// time that the other's Path is connected.
func TestCrossingSetupsThatAreBothAbandonedDoNotMeet(t *testing.T) {
	n := chain(t, 2, true)
	n.start()
	loser, winner := n.order(n.sites[0], n.sites[1], nil), n.order(n.sites[1], n.sites[0], nil)
	n.queue.Advance(ms / 2)
	n.delete(winner)
	n.queue.Advance(time.Second)
	n.wantNoViolation()
	n.wantUp(loser, 1)
}
