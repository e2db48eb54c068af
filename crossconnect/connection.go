package crossconnect

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// connection is what a flow has of the switch. A signal of several members has
// a chain of them, one for each.
type connection struct {
	flow    gmpls.Flow
	owner   owner
	carrier uint16
	// labels are the flow's, whole, by facing.
	labels  [2]gmpls.Label
	in, out *hold
	next    *connection

	// connected is set while the flow wants its output fed: from source's input
	// or, without one, from its own.
	connected bool
	source    *connection
	rank      int

	// unbridged is set if its input can feed no other output at the same time,
	// and wasFed once it has fed this one.
	unbridged, wasFed bool
	// laser is the frequency that it needs of its client, if the driver tunes that.
	laser gmpls.Frequency

	monitored bool
	// recovered is set if the flow was there before a restart.
	recovered       bool
	dirty, released bool
}

func (c *connection) cleared() bool { return !c.in.behind && !c.out.behind }

func (c *connection) input() *hold {
	if c.source != nil && !c.source.released && c.source.cleared() {
		return c.source.in
	}
	return c.in
}

// every reports whether the flow is known, and all its members pass the test.
func (s *Switch) every(flow gmpls.Flow, test func(*connection) bool) bool {
	first := s.flows[flow]
	for c := first; c != nil; c = c.next {
		if !test(c) {
			return false
		}
	}
	return first != nil
}

// Reserve takes an input and an output for the flow, in place of any that it
// had, and leaves it disconnected. If it fails, as Check does, nothing changes.
// What the claim may preempt must have been released by then.
func (s *Switch) Reserve(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic) error {
	return s.reserve(claim, in, out, t, nil)
}

// reserve also takes over the stray holds that adopts, if set, accepts.
func (s *Switch) reserve(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic, adopts func(*hold) bool) error {
	from, to, err := s.resolveBoth(in, out, t)
	if err != nil {
		return err
	}
	for _, p := range []*port{from.port, to.port} {
		if p.client != 0 && p.servesAnother(claim.Carrier) {
			return fmt.Errorf("%w: client port %s", technology.ErrInUse, p.name)
		}
	}
	inTheWay := func(h *hold, same bool) bool {
		switch {
		case h.draining(), h.replaceableBy(claim), same && (h.ownedBy(ownerOf(claim)) || adopts != nil && adopts(h)):
			return false
		case claim.Tenure == gmpls.Standby:
			return !h.yieldsTo(claim) && (adopts == nil || h.stray != leftover)
		}
		// However much the claim disregards, two signals never share a resource.
		return h.tenure != gmpls.Standby || !h.yieldsTo(claim)
	}
	if err := from.fits(gmpls.Input, inTheWay); err != nil {
		return err
	}
	if err := to.fits(gmpls.Output, inTheWay); err != nil {
		return err
	}
	var first *connection
	for i := range slices.Backward(from.parts) {
		first = &connection{
			flow: claim.Flow, owner: ownerOf(claim), carrier: claim.Carrier.Instance, labels: [2]gmpls.Label{in.Label, out.Label},
			recovered: adopts != nil, next: first,
		}
		from.parts[i].Priority, to.parts[i].Priority = claim.Priority, claim.Priority
		first.in = s.take(claim, from.port, gmpls.Input, from.parts[i])
		first.in.users = append(first.in.users, first)
		first.out = s.take(claim, to.port, gmpls.Output, to.parts[i])
		first.out.users = append(first.out.users, first)
		first.laser = s.laserOf(first)
		first.unbridged = s.cannotBridge != nil && s.cannotBridge(gmpls.CrossConnect{In: first.in.endpoint(), Out: first.out.endpoint()})
	}
	s.Release(claim.Flow)
	s.flows[claim.Flow] = first
	return nil
}

func (s *Switch) resolveBoth(in, out gmpls.PortLabel, t technology.Traffic) (from, to place, err error) {
	if from, err = s.resolve(in, t, 0); err == nil {
		to, err = s.resolve(out, t, len(from.parts))
	}
	if err == nil && from.port.line == nil {
		from, err = s.resolve(in, t, len(to.parts))
	}
	if err == nil && len(from.parts) != len(to.parts) {
		err = fmt.Errorf("%w: the two labels have different numbers of members", technology.ErrLabel)
	}
	return from, to, err
}

// Release disconnects the flow and gives up what it reserved.
func (s *Switch) Release(flow gmpls.Flow) {
	for c := s.flows[flow]; c != nil; c = c.next {
		c.released = true
		s.touchRivals(c)
		s.touchOutput(c.out)
		for _, h := range []*hold{c.in, c.out} {
			h.users = slices.DeleteFunc(h.users, func(other *connection) bool { return other == c })
			s.touchPort(h.port)
			s.collect(h)
		}
		s.announce(c.out)
	}
	delete(s.flows, flow)
}

// Detain keeps what the flow has on one side from being free, even once it is
// released, until the returned function is called.
func (s *Switch) Detain(flow gmpls.Flow, facing gmpls.Facing) (free func()) {
	var detained []*hold
	for c := s.flows[flow]; c != nil; c = c.next {
		if h := [2]*hold{gmpls.Input: c.in, gmpls.Output: c.out}[facing]; h.inUse() {
			h.pins++
			detained = append(detained, h)
		}
	}
	return func() {
		for _, h := range detained {
			h.pins--
			s.collect(h)
		}
		detained = nil
	}
}

// Connect asks for the flow's output to be fed from the input of source, which
// is the flow itself unless a selector prefers another that carries the same
// signal. Where flows share an output, the one with the highest rank decides,
// once it has light or no other has.
func (s *Switch) Connect(flow, source gmpls.Flow, rank int) {
	from := s.flows[source]
	for c := s.flows[flow]; c != nil && c.out.inUse(); c = c.next {
		if from != nil && from.owner != c.owner {
			from = nil
		}
		if !c.connected || c.rank != rank || c.source != from {
			c.connected, c.rank, c.source = true, rank, from
			s.touchRivals(c)
			s.touchOutput(c.out)
			s.announce(c.out)
		}
		if from != nil {
			from = from.next
		}
	}
}

// Cleared reports whether the hardware has released all earlier uses of the
// flow's resources, so that no stranger's signal is left on them.
func (s *Switch) Cleared(flow gmpls.Flow) bool { return s.every(flow, (*connection).cleared) }

// Settled reports whether the hardware has confirmed all that was asked for
// the flow's output: that the flow feeds it, or stands by for one that does.
func (s *Switch) Settled(flow gmpls.Flow) bool {
	return s.every(flow, func(c *connection) bool { return c.cleared() && !c.out.inFlight && c.out.installed == c.out.wanted() })
}

// Feeds reports whether the hardware has the flow's own input on its output.
func (s *Switch) Feeds(flow gmpls.Flow) bool {
	return s.every(flow, func(c *connection) bool { return c.out.installed == c.in })
}

// SharesInput reports whether another flow of the tunnel has the same input,
// on which a live signal may therefore arrive.
func (s *Switch) SharesInput(flow gmpls.Flow) bool {
	c := s.flows[flow]
	return c != nil && len(c.in.users) > 1
}
