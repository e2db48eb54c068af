package oracle

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// Service is an operator's order, and the client equipment at its ends.
type Service struct {
	Order    service.Order
	From, To *labfile.Node
	// Signals has what the head-end's client sends, then what the tail-end's does, if anything.
	Signals [2]simhw.SignalID
	// Claim returns what the head-end says of it now.
	Claim func() Claim
}

// record is what the oracle knows of a service.
type record struct {
	Service
	head, tail *node
	// orders has each version of the order, the oldest first, and inForce the one
	// that the service is held to, with its class spelled out.
	orders  []service.Order
	inForce service.Order
	// withdrawn is set from a node's request for its deletion until the order changes.
	withdrawn bool
	orderedAt instant
	memory
	lasers

	claim        Claim
	claimIsStale bool
	// heardAt is when the head-end last said something new.
	heardAt instant
	// falseSince is when the head-end could first have known that its claim is false.
	falseSince instant

	// directions has the circuit of each signal, and present all of them as one.
	directions []circuit
	present    circuit
	// lastLit is the circuit as it last was while lit and whole.
	lastLit circuit
	// held has the time at which it gave up each hop that it no longer has.
	held map[hop]instant
	// gainedAt is when it last got a cross-connect or a reservation on each link.
	gainedAt map[way]instant
	// activeAt is when its order or its cross-connects last changed.
	activeAt instant
	// signalledAt is when a Path message of its last went between each two nodes, the lower ID first.
	signalledAt map[[2]gmpls.NodeID]instant

	lit bool
	// wasUp is set once it has been lit and said to be up. Until then, and again
	// after a preemption, a setup may yet be undone.
	wasUp bool
	// mayBeRestored is set once a service with restore has had an outage that no selector ended.
	mayBeRestored bool
	// outage is set while a service that was up is dark.
	outage *outage
	// hitAt is when a fault last struck the route that fed its receivers, unless it
	// has recovered from that, and relitAt when its last outage ended.
	hitAt, relitAt instant
	// leftovers are the hops of a deleted service that are yet to be disconnected.
	leftovers route
	breached  []labfile.Invariant
}

func (o *Oracle) newRecord(ordered Service) *record {
	s := &record{
		Service: ordered, head: o.nodeOf[ordered.From], tail: o.nodeOf[ordered.To], held: map[hop]instant{}, gainedAt: map[way]instant{},
		orderedAt: o.now(), hitAt: longAgo, relitAt: longAgo, falseSince: longAgo, memory: memory{stoppedAt: longAgo}, lasers: lasers{freeAt: longAgo},
		signalledAt: map[[2]gmpls.NodeID]instant{},
	}
	s.revived = s.head.hasOldDisk
	s.amend(ordered.Order, o.now())
	o.retrace(s)
	return s
}

// amend takes the order as it is after a step.
func (s *record) amend(order service.Order, now instant) {
	s.claimIsStale = true
	if len(s.orders) == 0 || !order.Equal(s.Order) {
		s.Order, s.orders, s.inForce = order, append(s.orders, order), spelledOut(order)
		s.withdrawn, s.activeAt = false, now
	}
}

// spelledOut gives an order the settings that its class stands for.
func spelledOut(order service.Order) service.Order {
	switch order.Class {
	case service.RC1:
		order.Protection, order.Restore = gmpls.Segment, true
	case service.RC2:
		order.Protection = gmpls.Segment
	case service.RC3:
		order.Restore = true
	case service.RC4:
		order.SetupPriority, order.HoldPriority = gmpls.Priorities-1, gmpls.Priorities-1
	}
	return order
}

// signals returns those that the service carries. One that provides a link has
// none: its faults show in the services that take the link.
func (s *record) signals() []simhw.SignalID {
	switch {
	case s.Order.Provides != "":
		return nil
	case s.Order.OneWay:
		return s.Signals[:1]
	}
	return s.Signals[:]
}

func (o *Oracle) retrace(s *record) {
	s.directions = s.directions[:0]
	for i, signal := range s.signals() {
		s.directions = append(s.directions, o.trace([]*node{s.head, s.tail}[i], signal))
	}
	before := s.present
	if s.present = join(s.directions); slices.Equal(before.hops, s.present.hops) {
		return
	}
	s.activeAt = o.now()
	for _, h := range before.hops {
		if !slices.Contains(s.present.hops, h) {
			s.held[h] = o.now()
		}
	}
	for _, h := range s.present.hops {
		if !slices.Contains(before.hops, h) {
			s.gainedAt[h.way()] = o.now()
		}
	}
}

// whole reports whether the tables lead each signal to its receiver.
func (s *record) whole() bool {
	return len(s.directions) > 0 && all(s.directions, func(c circuit) bool { return len(c.feeding) > 0 })
}

// heldSince returns the hops that the service has, or has had since then, in no order.
func (s *record) heldSince(since instant) route {
	hops := slices.Clone(s.present.hops)
	for h, until := range s.held {
		if until >= since {
			hops = append(hops, h)
		}
	}
	return hops
}

// nodes returns those that hold an LSP of the service, or did when it was last lit.
func (s *record) nodes() []*node {
	return slices.Concat(route{{from: s.head}, {from: s.tail}}, s.lastLit.hops, s.present.hops).nodes()
}

// commanded reports whether the operator has pinned the signal to one route.
func (s *record) commanded() bool {
	return s.inForce.Command == gmpls.Lockout || s.inForce.Command == gmpls.Force
}

// followLight notes the beginning and the end of an outage.
func (o *Oracle) followLight(s *record) {
	s.lit = len(s.signals()) > 0 && all(s.signals(), o.hardware.Arrives)
	switch {
	case s.lit && s.outage != nil:
		o.endOutage(s)
	case !s.lit && s.wasUp && s.outage == nil:
		o.beginOutage(s)
	}
	if s.lit && s.whole() {
		s.lastLit, s.wasUp = s.present, s.wasUp || s.claim.up()
	}
}
