// Package guard keeps one neighbour's flood from costing the others anything.
// Packets are put to it before they are queued, and it says which may pass. It
// counts what is dropped, here or later, and decides what of that to log. Time
// is passed in, and a Guard is safe for concurrent use.
package guard

import (
	"cmp"
	"net/netip"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Rate is a token bucket. A field that is not positive takes the default.
type Rate struct{ PerSecond, Burst int }

// The rates that each neighbour has for each protocol.
var (
	defaultMessages = Rate{PerSecond: 5000, Burst: 10_000}
	hellos          = Rate{PerSecond: 1000, Burst: 1000}
)

// Unknown stands for all senders that are not neighbours, such as the routers on
// an Ethernet. Each address has a neighbour's allowance. Since anyone can make up
// addresses, they also share one that is only strangerShares times as large.
const Unknown gmpls.NodeID = 0

const (
	strangerShares = 2
	// maxStrangers bounds the buckets of single addresses.
	maxStrangers = 4096
)

// Neighbour is a sender with an allowance of its own.
type Neighbour struct {
	ID gmpls.NodeID
	// Addresses are those that it sends from, besides its router ID.
	Addresses []netip.Addr
	// Messages is its rate in each protocol, for all but Hellos.
	Messages Rate
}

// Guard limits and counts the packets of each neighbour.
type Guard struct {
	log func(Report)

	mutex   sync.Mutex
	senders map[netip.Addr]gmpls.NodeID
	rates   map[gmpls.NodeID]Rate
	buckets map[stream]bucket
	tallies map[Fault]*tally

	strangers map[stranger]bucket
}

// stream is the packets that share a bucket. Hellos have their own, so that no
// amount of other traffic makes a neighbour seem dead.
type stream struct {
	sender   gmpls.NodeID
	protocol gmpls.Protocol
	hello    bool
}

// stranger is one address's part of a stream of Unknown.
type stranger struct {
	stream
	address netip.Addr
}

// New returns a guard that knows no neighbour. It calls log with what is worth
// a line, on the goroutine of whoever called it.
func New(log func(Report)) *Guard {
	g := &Guard{log: log, buckets: map[stream]bucket{}, tallies: map[Fault]*tally{}, strangers: map[stranger]bucket{}}
	g.SetNeighbours(nil)
	return g
}

// SetNeighbours replaces the neighbours. Those that stay keep their buckets.
func (g *Guard) SetNeighbours(neighbours []Neighbour) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.senders, g.rates = map[netip.Addr]gmpls.NodeID{}, map[gmpls.NodeID]Rate{Unknown: defaultMessages}
	for _, n := range neighbours {
		g.senders[n.ID.Addr()] = n.ID
		for _, address := range n.Addresses {
			g.senders[address] = n.ID
		}
		g.rates[n.ID] = Rate{
			PerSecond: cmp.Or(max(n.Messages.PerSecond, 0), defaultMessages.PerSecond),
			Burst:     cmp.Or(max(n.Messages.Burst, 0), defaultMessages.Burst),
		}
	}
	for s := range g.buckets {
		if !g.knows(s.sender) {
			delete(g.buckets, s)
		}
	}
	for fault := range g.tallies {
		if !g.knows(fault.Sender) {
			delete(g.tallies, fault)
		}
	}
}

func (g *Guard) knows(id gmpls.NodeID) bool { return g.rates[id] != Rate{} }

// Admit reports whether a packet is within its sender's rate, and otherwise
// counts it as OverRate.
func (g *Guard) Admit(p gmpls.Packet, hello bool, now time.Time) bool {
	g.mutex.Lock()
	s := stream{g.senders[p.From], p.Protocol, hello}
	rate := g.rates[s.sender]
	if hello {
		rate = hellos
	}
	var admitted bool
	if s.sender == Unknown {
		admitted = g.admitStranger(stranger{s, p.From}, rate, now)
	} else {
		admitted = takeFrom(g.buckets, s, rate, now)
	}
	g.mutex.Unlock()
	if !admitted {
		g.Note(Fault{s.sender, p.Protocol, OverRate}, now)
	}
	return admitted
}

// admitStranger asks the address's own bucket first, so that what it sends over
// its rate takes nothing from the others.
func (g *Guard) admitStranger(s stranger, rate Rate, now time.Time) bool {
	if len(g.strangers) >= maxStrangers {
		clear(g.strangers)
	}
	shared := Rate{PerSecond: strangerShares * rate.PerSecond, Burst: strangerShares * rate.Burst}
	return takeFrom(g.strangers, s, rate, now) && takeFrom(g.buckets, s.stream, shared, now)
}

func takeFrom[K comparable](buckets map[K]bucket, key K, rate Rate, now time.Time) bool {
	b := buckets[key]
	taken := b.take(rate, now)
	buckets[key] = b
	return taken
}

// bucket counts the tokens that are missing, so that a new one is full.
type bucket struct {
	spent float64
	at    time.Time
}

func (b *bucket) take(rate Rate, now time.Time) bool {
	// Goroutines may bring their times out of order.
	if now.After(b.at) {
		b.spent, b.at = max(0, b.spent-now.Sub(b.at).Seconds()*float64(rate.PerSecond)), now
	}
	if b.spent+1 > float64(rate.Burst) {
		return false
	}
	b.spent++
	return true
}
