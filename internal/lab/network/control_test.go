package network

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// bench is a control network whose sites only note what they receive.
type bench struct {
	control
	queue    *timer.Queue
	received []string
}

func newBench(sites int, messageTime time.Duration) *bench {
	b := &bench{queue: timer.NewQueue(time.Time{})}
	b.control = control{clock: b.queue.NewClock(), sites: map[gmpls.NodeID]*Site{}}
	for id := range gmpls.NodeID(sites) {
		site := &Site{Node: &labfile.Node{ID: id + 1, MessageTime: messageTime}}
		b.attach(site)
		site.inbox.receive = func(p gmpls.Packet) {
			b.received = append(b.received, fmt.Sprintf("%v at %d after %v", p.Protocol, id+1, b.queue.Elapsed()))
		}
	}
	return b
}

func (b *bench) post(to gmpls.NodeID, protocol gmpls.Protocol, payload ...byte) {
	const from gmpls.NodeID = 1
	b.send(b.sites[from], gmpls.Packet{Protocol: protocol, From: from.Addr(), To: to.Addr(), Payload: payload})
}

func (b *bench) expect(t *testing.T, want ...string) {
	t.Helper()
	if !b.queue.Quiet() {
		t.Error("packets on their way count as work")
	}
	if b.queue.Advance(time.Hour); !slices.Equal(b.received, want) {
		t.Errorf("got %q, want %q", b.received, want)
	}
}

func TestNeighboursUseTheirShortestLinkAndOthersTheQuickestWay(t *testing.T) {
	b := newBench(5, 0)
	for _, l := range [][3]gmpls.NodeID{{1, 2, 30}, {1, 2, 20}, {1, 2, 40}, {1, 3, 1}, {3, 2, 2}, {2, 4, 4}} {
		b.join(b.sites[l[0]], b.sites[l[1]], time.Duration(l[2])*time.Millisecond)
	}
	for _, to := range []gmpls.NodeID{2, 4, 5, 99} {
		b.post(to, gmpls.RSVP)
	}
	b.expect(t, "rsvp at 4 after 7ms", "rsvp at 2 after 20ms")
}

func TestLargePacketsAndThoseToDistantNodesCanBeLost(t *testing.T) {
	b := newBench(3, 0)
	b.join(b.sites[1], b.sites[2], time.Millisecond)
	b.join(b.sites[2], b.sites[3], time.Millisecond)
	b.impair(labfile.ControlMTU(2))
	b.impair(labfile.ReachNeighbours)
	b.post(2, gmpls.RSVP, 1, 2)
	b.post(2, gmpls.OSPF, 1, 2, 3)
	b.post(3, gmpls.RSVP)
	b.impair(labfile.ControlMTU(0))
	b.impair(labfile.ReachAll)
	b.post(3, gmpls.LMP, 1, 2, 3)
	b.expect(t, "rsvp at 2 after 1ms", "lmp at 3 after 2ms")
}

func TestAControllerTakesOneMessageAtATimeTheMostUrgentFirst(t *testing.T) {
	const linkStateUpdate, path, lmpHello = 4, 1, 4 // RFC 2328 §A.3.1, RFC 2205 §3.1.1, RFC 4204 §12.3.1
	b := newBench(2, time.Millisecond)
	b.join(b.sites[1], b.sites[2], 0)
	b.post(2, gmpls.OSPF, 2, linkStateUpdate, 0, 0, 0, 0, 0, 0)
	b.post(2, gmpls.OSPF, 2, linkStateUpdate, 0, 0, 0, 0, 0, 0)
	b.post(2, gmpls.RSVP, 0x10, path, 0, 0, 0, 0, 0, 8)
	b.post(2, gmpls.LMP, 0x10, 0, 0, lmpHello, 0, 8, 0, 0)
	b.expect(t, "ospf at 2 after 1ms", "lmp at 2 after 2ms", "rsvp at 2 after 3ms", "ospf at 2 after 4ms")
}

func TestARingKeepsOrderAsItGrowsAndDropsWhenFull(t *testing.T) {
	var r ring
	pushed, popped := 0, 0
	for r.length < maxWaiting {
		for range 3 {
			r.push(gmpls.Packet{Protocol: gmpls.Protocol(pushed)})
			pushed++
		}
		if r.length < maxWaiting {
			if got := r.pop().Protocol; got != gmpls.Protocol(popped) {
				t.Fatalf("packet %d is %d", popped, got)
			}
			popped++
		}
	}
	if r.push(gmpls.Packet{}); r.length != maxWaiting {
		t.Errorf("the ring holds %d packets", r.length)
	}
}

func TestDeliveryAllocatesNothing(t *testing.T) {
	b := newBench(2, time.Microsecond)
	b.join(b.sites[1], b.sites[2], time.Millisecond)
	b.sites[2].inbox.receive = func(gmpls.Packet) {}
	allocations := testing.AllocsPerRun(100, func() {
		b.post(2, gmpls.RSVP)
		b.post(2, gmpls.RSVP)
		b.queue.Advance(time.Second)
	})
	if allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}
