package oracle

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// plant is the network as the lab file lays it, with what the steps have done to it.
type plant struct {
	hardware *simhw.Plant
	queue    *timer.Queue
	nodes    []*node
	links    []*link
	nodeOf   map[*labfile.Node]*node
	linkOf   map[*labfile.Link]*link
	modes    []wdm.Mode
	control  controlNetwork
	// slowest is the longest that any switch has been set to take over a batch.
	slowest time.Duration
}

// trouble is a set of things that are wrong with a node.
type trouble uint8

const (
	stopped trouble = 1 << iota
	isolated
	refusing
	disconnected
	// stalled is a switch that lags for so long that a setup may give up on it.
	stalled
	// losingReplies slows a node down, but does not keep it from its work.
	losingReplies
)

type node struct {
	*labfile.Node
	hardware *simhw.Switch
	links    []*link
	// outgoing has the fibre that leaves by each line port.
	outgoing map[gmpls.Port]*fibre
	// table has the switch's cross-connects, unless it is stale.
	table []gmpls.CrossConnect
	stale bool

	trouble trouble
	// troubledAt is when its trouble last changed, or it restarted.
	troubledAt instant
	// wipedAt is when its switch last lost every cross-connect, and tamperedAt
	// when those to a port were removed by hand.
	wipedAt    instant
	tamperedAt map[gmpls.Port]instant
	drained    bool
	// backedUpDrains marks as drained what was so at its last backup.
	backedUpDrains []*bool
	// hasOldDisk is set from a start with an old disk until the next step.
	hasOldDisk bool
}

type link struct {
	*labfile.Link
	ends [2]*node
	// pairs has, for each port, the fibres that were laid from the first end and from the second.
	pairs   [][2]*fibre
	drained bool
}

// way is one direction of a link or, with no link, the adjacencies that leave a node.
type way struct {
	link *link
	from *node
}

// fibre is one direction of a fibre pair.
type fibre struct {
	link    *link
	to      *node
	toPort  gmpls.Port
	reverse *fibre
	// A swapped fibre stays so to the end of the run.
	cut, degraded, swapped bool
	// cutAt is when it was last cut or swapped.
	cutAt instant
}

// controlNetwork is how the control network treats each packet.
type controlNetwork struct {
	loss          float64
	delay, jitter time.Duration
	mtu           int
	// troubledAt is when any of these last changed, and longest the most that a
	// packet has been held up.
	troubledAt instant
	longest    time.Duration
}

func newPlant(lab *labfile.Lab, hardware *simhw.Plant, queue *timer.Queue) *plant {
	p := &plant{
		hardware: hardware, queue: queue, modes: lab.Modes, control: controlNetwork{troubledAt: longAgo},
		nodeOf: map[*labfile.Node]*node{}, linkOf: map[*labfile.Link]*link{},
	}
	for _, described := range lab.Nodes {
		n := &node{
			Node: described, hardware: hardware.Switch(described.Name), troubledAt: longAgo, wipedAt: longAgo,
			outgoing: map[gmpls.Port]*fibre{}, tamperedAt: map[gmpls.Port]instant{},
		}
		p.nodes, p.nodeOf[described], p.slowest = append(p.nodes, n), n, max(p.slowest, n.SwitchTime)
	}
	for _, described := range lab.Links {
		a, b := p.nodeOf[described.Ends[0]], p.nodeOf[described.Ends[1]]
		l := &link{Link: described, ends: [2]*node{a, b}}
		for _, port := range l.Ports {
			there, back := &fibre{link: l, to: b, toPort: port, cutAt: longAgo}, &fibre{link: l, to: a, toPort: port, cutAt: longAgo}
			there.reverse, back.reverse = back, there
			a.outgoing[port], b.outgoing[port], l.pairs = there, back, append(l.pairs, [2]*fibre{there, back})
		}
		p.links, p.linkOf[described], a.links, b.links = append(p.links, l), l, append(a.links, l), append(b.links, l)
	}
	return p
}

func (p *plant) now() instant { return p.queue.Elapsed() }

// readTables reports whether any cross-connect has changed.
func (p *plant) readTables() (changed bool) {
	for _, n := range p.nodes {
		if n.stale {
			table := n.hardware.Installed()
			changed = changed || !slices.Equal(table, n.table)
			n.table, n.stale = table, false
		}
	}
	return changed
}

// switches reports whether the node can change its own cross-connects.
func (n *node) switches() bool {
	return n.trouble&^(isolated|losingReplies) == 0 && n.hardware.Powered()
}

// works reports whether the node can also take part in signalling.
func (n *node) works() bool { return n.switches() && n.trouble&isolated == 0 }

// settled reports whether nothing has been wrong with the node since then.
func (n *node) settled(since instant) bool { return n.trouble == 0 && n.troubledAt <= since }

// works reports whether control channels stay up, and every message can arrive.
func (c controlNetwork) works() bool {
	const mostLoss, mostJitter, mostDelay = 0.05, 100 * time.Millisecond, 500 * time.Millisecond
	return c.loss <= mostLoss && c.jitter <= mostJitter && c.delay <= mostDelay && c.mtu == 0
}

func (c controlNetwork) settled(since instant) bool {
	return c.works() && c.loss == 0 && c.troubledAt <= since
}

// works reports whether the whole control plane does.
func (p *plant) works() bool {
	return p.control.works() && all(p.nodes, (*node).works)
}

// calm reports whether the control plane has got over all that was done to it.
func (p *plant) calm() bool { return p.settled(p.now() - recoveryPeriod) }

// settled reports whether nothing has been wrong with the control plane since then.
func (p *plant) settled(since instant) bool {
	return p.control.settled(since) && all(p.nodes, func(n *node) bool { return n.settled(since) })
}

// darkFibres counts the pairs that pass no light in one direction or both.
func (p *plant) darkFibres() (count int) {
	for _, l := range p.links {
		for _, pair := range l.pairs {
			if pair[0].dark() || pair[1].dark() {
				count++
			}
		}
	}
	return count
}

func (l *link) far(near *node) *node {
	if l.ends[0] == near {
		return l.ends[1]
	}
	return l.ends[0]
}

// workingPairs is the number of fibre pairs that are not a span's spares.
func (l *link) workingPairs() int {
	switch l.Protection {
	case 0:
		return len(l.pairs)
	case gmpls.SharedProtection:
		return len(l.pairs) - l.Spare
	}
	return len(l.pairs) / 2
}

// dark reports whether no light can come out of the fibre.
func (f *fibre) dark() bool {
	return f.cut || f.swapped || !f.to.hardware.Powered() || !f.reverse.to.hardware.Powered()
}

// healthy reports whether both fibres of the pair are fit for a new route.
func (f *fibre) healthy() bool {
	return !f.dark() && !f.reverse.dark() && !f.degraded && !f.reverse.degraded
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}
