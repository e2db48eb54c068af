package network

import (
	"container/heap"
	"math/rand/v2"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// control is the out-of-band control network. The delay between two nodes
// changes only when a third is isolated, so their packets stay in order unless
// it is impaired.
//
// A packet on its way is not work, since some Hello always is. A sender that
// awaits an answer keeps the queue from being quiet with a timer of its own.
type control struct {
	clock *timer.Clock
	sites map[gmpls.NodeID]*Site
	tap   func(gmpls.Packet)
	impairments
	random *rand.Rand
	// landed are flights to use again: every packet of a run passes here.
	landed []*flight
	flying int
}

// impairments are the same for every packet.
type impairments struct {
	// loss and duplicates are shares of the packets.
	loss, duplicates float64
	// delay is added to each journey, and up to jitter more.
	delay, jitter time.Duration
	// mtu is the largest payload that arrives, or zero for any.
	mtu int
	// neighboursOnly is set while there is no IP route to any other node.
	neighboursOnly bool
}

// carries reports whether the network has a route for a packet, and takes its size.
func (i *impairments) carries(from, to *Site, p gmpls.Packet) bool {
	if i.neighboursOnly && from != to {
		if _, adjacent := from.neighbours[to]; !adjacent {
			return false
		}
	}
	return i.mtu == 0 || len(p.Payload) <= i.mtu
}

// host is a site's place on the control network.
type host struct {
	inbox      inbox
	neighbours map[*Site]time.Duration
	// isolated is set while the site neither sends, receives nor forwards.
	isolated bool
	// distant has the quickest way to each node. It is worked out on first use.
	distant map[*Site]time.Duration
}

type flight struct {
	timer  *timer.Timer
	to     *Site
	packet gmpls.Packet
}

func (c *control) attach(site *Site) {
	c.sites[site.ID] = site
	site.neighbours = map[*Site]time.Duration{}
	site.inbox.open(c.clock, site.MessageTime, func(p gmpls.Packet) {
		if site.Controller != nil {
			site.Controller.Receive(p)
		}
	})
}

func (c *control) join(a, b *Site, delay time.Duration) {
	if other, joined := a.neighbours[b]; !joined || delay < other {
		a.neighbours[b], b.neighbours[a] = delay, delay
	}
}

func (c *control) isolate(site *Site, isolated bool) {
	site.isolated = isolated
	for _, other := range c.sites {
		other.distant = nil
	}
}

func (c *control) send(from *Site, p gmpls.Packet) {
	if c.tap != nil {
		c.tap(p)
	}
	to := c.sites[gmpls.NodeIDFrom(p.To)]
	if to == nil || from.isolated || to.isolated || !c.carries(from, to, p) || c.loss > 0 && c.random.Float64() < c.loss {
		return
	}
	if delay, reachable := from.delayTo(to); reachable {
		c.launch(to, p, delay)
		if c.duplicates > 0 && c.random.Float64() < c.duplicates {
			c.launch(to, p, delay)
		}
	}
}

func (c *control) launch(to *Site, p gmpls.Packet, delay time.Duration) {
	if c.jitter > 0 {
		delay += time.Duration(c.random.Int64N(int64(c.jitter)))
	}
	f := c.newFlight()
	f.to, f.packet = to, p
	f.timer.StartIdle(delay + c.delay)
	c.flying++
}

func (c *control) newFlight() *flight {
	if last := len(c.landed) - 1; last >= 0 {
		f := c.landed[last]
		c.landed = c.landed[:last]
		return f
	}
	f := &flight{}
	f.timer = c.clock.NewTimer(func() {
		f.to.inbox.put(f.packet)
		f.packet.Payload = nil
		c.flying--
		c.landed = append(c.landed, f)
	})
	return f
}

func (s *Site) delayTo(to *Site) (time.Duration, bool) {
	if delay, adjacent := s.neighbours[to]; adjacent {
		return delay, true
	}
	if s.distant == nil {
		s.distant = quickestFrom(s)
	}
	delay, reachable := s.distant[to]
	return delay, reachable
}

// quickestFrom is Dijkstra's algorithm. Its result does not depend on the order
// in which neighbours are visited.
func quickestFrom(source *Site) map[*Site]time.Duration {
	quickest := map[*Site]time.Duration{}
	for open := (frontier{{source, 0}}); len(open) > 0; {
		next := open[0]
		heap.Pop(&open)
		if _, settled := quickest[next.site]; settled || next.site.isolated {
			continue
		}
		quickest[next.site] = next.delay
		for neighbour, delay := range next.site.neighbours {
			heap.Push(&open, arrival{neighbour, next.delay + delay})
		}
	}
	return quickest
}

type arrival struct {
	site  *Site
	delay time.Duration
}

type frontier []arrival

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].delay < (*f)[j].delay }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(x any)         { *f = append(*f, x.(arrival)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
