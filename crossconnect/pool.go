package crossconnect

import (
	"iter"
	"slices"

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
	// lit has the inputs on which a signal arrives.
	lit   map[gmpls.Resource]bool
	stale bool
}

// owner is one direction of one tunnel. Its flows carry the same signal, so
// they alone can share a resource without risk of a misconnection.
type owner struct {
	tunnel    gmpls.Tunnel
	direction gmpls.Direction
}

func ownerOf(flow gmpls.Flow) owner { return owner{flow.LSP.Tunnel, flow.Direction} }

// hold is a resource taken from a pool. It lasts while a flow reserves it or
// the hardware uses it. Once only the hardware does, it is draining: another
// flow may reserve the resource, but is not cleared to use it until the hold
// has gone.
type hold struct {
	technology.Use
	port   *port
	facing gmpls.Facing
	stray  stray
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

func (h *hold) ownedBy(o owner) bool { return len(h.users) > 0 && ownerOf(h.users[0].flow) == o }

func (s *Switch) addPort(name gmpls.Port) *port {
	p := &port{name: name}
	p.client, _ = gmpls.ParseClientPort(string(name))
	s.ports[name] = p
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

// Free returns the labels on one side of a line port that the flow could use
// at once: those that nothing holds, and those of its own tunnel.
func (s *Switch) Free(flow gmpls.Flow, name gmpls.Port, facing gmpls.Facing, t technology.Traffic) gmpls.LabelSet {
	p := s.ports[name]
	if p == nil || p.line == nil {
		return nil
	}
	o := ownerOf(flow)
	return p.line.Free(t, p.uses(facing, func(h *hold) bool { return !h.ownedBy(o) || h.behind }))
}

// Capability describes a line port and the room on its output, for routing.
func (s *Switch) Capability(name gmpls.Port) gmpls.Capability {
	p := s.ports[name]
	if p == nil || p.line == nil {
		return gmpls.Capability{}
	}
	return p.line.Advertise(p.uses(gmpls.Output, func(*hold) bool { return true }))
}

// take returns the owner's hold on a resource that is known to fit.
func (s *Switch) take(o owner, p *port, facing gmpls.Facing, use technology.Use) *hold {
	for _, h := range p.holds[facing] {
		switch {
		case h.Resource != use.Resource:
		case h.ownedBy(o):
			h.Priority = min(h.Priority, use.Priority)
			return h
		case h.stray != notStray:
			h.Use, h.stray = use, notStray
			s.touchPort(p)
			return h
		}
	}
	h := &hold{Use: use, port: p, facing: facing}
	h.behind = p.overlapsDraining(h)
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
