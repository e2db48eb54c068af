package crossconnect

import (
	"iter"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// port has a label pool for each of its two sides.
type port struct {
	name gmpls.Port
	// line is nil on a client port, and on a port that only a foreign
	// cross-connect has told us of.
	line   technology.Line
	client gmpls.ClientPort
	holds  [2][]*hold // by facing
	// lit has the inputs that are not reported dark.
	lit        map[gmpls.Resource]arrival
	dirty      bool
	asideUntil time.Time // of a client port
}

// owner is one direction of one head-end's tunnel. Its flows carry the same
// signal, so they alone can share a resource without risk of a misconnection.
type owner struct {
	tunnel    gmpls.Tunnel
	head      gmpls.NodeID
	direction gmpls.Direction
}

func ownerOf(claim gmpls.Claim) owner {
	return owner{claim.Carrier.Tunnel, claim.Carrier.Head, claim.Flow.Direction}
}

// hold is a resource taken from a pool. It lasts while a flow reserves it or
// the hardware uses it. Once only the hardware does, it is draining: another
// flow may reserve the resource, but is not cleared to use it until the hold
// has gone.
type hold struct {
	technology.Use
	port   *port
	facing gmpls.Facing
	stray  stray
	tenure gmpls.Tenure
	// behind is set while a draining hold overlaps this one.
	behind bool
	// pins counts the cross-connects, installed or on their way, that use it.
	pins  int32
	users []*connection
	feed  // of an output
}

// stray says why a resource that no flow has reserved is kept all the same.
type stray uint8

const (
	notStray stray = iota
	// leftover was ours before a restart, and may carry a live service.
	leftover
	// foreign is someone else's.
	foreign
)

func (h *hold) endpoint() gmpls.Endpoint {
	return gmpls.Endpoint{Port: h.port.name, Resource: h.Resource}
}

func (h *hold) draining() bool { return len(h.users) == 0 && h.stray == notStray }

func (h *hold) ownedBy(o owner) bool { return len(h.users) > 0 && h.users[0].owner == o }

// yieldsTo reports whether the claim may disregard the hold. A standby hold
// never hinders its own tunnel.
func (h *hold) yieldsTo(claim gmpls.Claim) bool {
	if h.tenure == gmpls.Standby && h.ownedBy(ownerOf(claim)) {
		return true
	}
	return claim.Yields != nil && len(h.users) > 0 &&
		!slices.ContainsFunc(h.users, func(c *connection) bool { return !claim.Yields(c.flow) })
}

// replaceableBy reports whether the hold is the claimant's own provisional one,
// of which the hardware has heard nothing.
func (h *hold) replaceableBy(claim gmpls.Claim) bool {
	return h.pins == 0 && len(h.users) == 1 && h.users[0].flow == claim.Flow
}

// reusableBy reports whether the claim may share the hold. The detours of one
// LSP may not share with each other: one's fault would darken the rest.
func (h *hold) reusableBy(claim gmpls.Claim) bool {
	return h.ownedBy(ownerOf(claim)) && !slices.ContainsFunc(h.users, func(c *connection) bool {
		return c.carrier == claim.Carrier.Instance && c.flow != claim.Flow
	})
}

func (s *Switch) addPort(name gmpls.Port) *port {
	p := &port{name: name, client: name.Client()}
	if s.ports[name] = p; p.client != 0 {
		s.clientPorts[p.client] = p
	}
	s.known = append(s.known, p)
	return p
}

// anyPort returns the port of that name, whether configured or not.
func (s *Switch) anyPort(name gmpls.Port) *port {
	if p := s.ports[name]; p != nil {
		return p
	}
	return s.addPort(name)
}

// uses lists the holds of one side for which counts is true.
func (p *port) uses(facing gmpls.Facing, counts func(*hold) bool) iter.Seq[technology.Use] {
	return func(yield func(technology.Use) bool) {
		for _, h := range p.holds[facing] {
			if counts(h) && !yield(h.Use) {
				return
			}
		}
	}
}

// take returns the claimant's hold on a resource that is known to fit.
func (s *Switch) take(claim gmpls.Claim, p *port, facing gmpls.Facing, use technology.Use) *hold {
	for _, h := range p.holds[facing] {
		switch {
		case h.Resource != use.Resource || h.tenure == gmpls.Standby || claim.Tenure == gmpls.Standby:
		case h.ownedBy(ownerOf(claim)):
			h.Priority = min(h.Priority, use.Priority)
			return h
		case h.stray != notStray:
			h.Use, h.stray, h.tenure = use, notStray, claim.Tenure
			s.touchPort(p)
			return h
		}
	}
	h := &hold{Use: use, port: p, facing: facing, tenure: claim.Tenure}
	h.behind = claim.Tenure != gmpls.Standby && p.overlapsDraining(h)
	p.holds[facing] = append(p.holds[facing], h)
	s.touchPort(p)
	return h
}

// overlapsDraining looks at both sides of a client port, since a client plugs
// into the two at once.
func (p *port) overlapsDraining(h *hold) bool {
	for facing, holds := range p.holds {
		if gmpls.Facing(facing) != h.facing && p.line != nil {
			continue
		}
		for _, other := range holds {
			if other != h && other.draining() && other.pins > 0 && other.Resource.Overlaps(h.Resource) {
				return true
			}
		}
	}
	return false
}

// collect returns a hold to its pool if nothing needs it any more, and clears
// the holds that waited behind it.
func (s *Switch) collect(h *hold) {
	if len(h.users) > 0 || h.pins > 0 {
		return
	}
	p := h.port
	p.holds[h.facing] = slices.DeleteFunc(p.holds[h.facing], func(other *hold) bool { return other == h })
	s.touchPort(p)
	for _, holds := range p.holds {
		for _, next := range holds {
			if next.behind && !p.overlapsDraining(next) {
				next.behind = false
				for _, c := range next.users {
					s.touchOutput(c.out)
					s.touchFlow(c)
				}
			}
		}
	}
}
