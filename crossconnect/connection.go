package crossconnect

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// connection is what one flow has of the switch.
type connection struct {
	flow    gmpls.Flow
	in, out *hold
	rank    int
	// connected is set while the flow wants its input joined to its output.
	connected bool
	monitored bool
	// recovered is set if the flow was there before a restart.
	recovered bool
	stale     bool
}

func (c *connection) cleared() bool { return !c.in.behind && !c.out.behind }

// Check reports whether the flow could reserve a label on one side of a port,
// if need be after the hardware has released it. Its error wraps
// technology.ErrLabel or technology.ErrInUse.
func (s *Switch) Check(flow gmpls.Flow, at gmpls.PortLabel, facing gmpls.Facing, t technology.Traffic) error {
	_, _, err := s.fit(flow, at, facing, t)
	return err
}

func (s *Switch) fit(flow gmpls.Flow, at gmpls.PortLabel, facing gmpls.Facing, t technology.Traffic) (*port, gmpls.Resource, error) {
	if p := s.ports[at.Port]; p != nil && p.line != nil {
		o := ownerOf(flow)
		resource, err := p.line.Fit(t, at.Label, p.uses(facing, func(h *hold) bool { return !h.draining() && !h.ownedBy(o) }))
		return p, resource, err
	}
	client, err := gmpls.ParseClientPort(string(at.Port))
	if err != nil {
		return nil, gmpls.Resource{}, fmt.Errorf("%w: there is no port %q", technology.ErrLabel, at.Port)
	}
	if _, err := s.ClientPort(flow.LSP.Tunnel, client); err != nil {
		return nil, gmpls.Resource{}, fmt.Errorf("%w: %w", technology.ErrInUse, err)
	}
	return s.anyPort(at.Port), gmpls.Resource{}, nil
}

// Holders returns the flows of other tunnels that stand in the way of a label
// on one side of a line port.
func (s *Switch) Holders(flow gmpls.Flow, at gmpls.PortLabel, facing gmpls.Facing, t technology.Traffic) []gmpls.Flow {
	p := s.ports[at.Port]
	if p == nil || p.line == nil {
		return nil
	}
	resource, err := p.line.Fit(t, at.Label, technology.Unused)
	if err != nil {
		return nil
	}
	var holders []gmpls.Flow
	for _, h := range p.holds[facing] {
		if !h.ownedBy(ownerOf(flow)) && h.Resource.Overlaps(resource) {
			for _, c := range h.users {
				holders = append(holders, c.flow)
			}
		}
	}
	return holders
}

// Reserve takes an input and an output for the flow, in place of any that it
// had, and leaves it disconnected. If it fails, as Check does, nothing changes.
func (s *Switch) Reserve(flow gmpls.Flow, in, out gmpls.PortLabel, t technology.Traffic, hold gmpls.Priority) error {
	inPort, inResource, err := s.fit(flow, in, gmpls.Input, t)
	if err != nil {
		return err
	}
	outPort, outResource, err := s.fit(flow, out, gmpls.Output, t)
	if err != nil {
		return err
	}
	s.join(flow,
		claim{inPort, technology.Use{Resource: inResource, Label: in.Label, Priority: hold}},
		claim{outPort, technology.Use{Resource: outResource, Label: out.Label, Priority: hold}})
	return nil
}

// claim is a resource that is known to be available.
type claim struct {
	port *port
	use  technology.Use
}

func (s *Switch) join(flow gmpls.Flow, in, out claim) *connection {
	c := &connection{flow: flow}
	c.in = s.take(ownerOf(flow), in.port, gmpls.Input, in.use)
	c.in.users = append(c.in.users, c)
	c.out = s.take(ownerOf(flow), out.port, gmpls.Output, out.use)
	c.out.users = append(c.out.users, c)
	s.Release(flow)
	s.flows[flow] = c
	return c
}

// Release disconnects the flow and gives up what it reserved.
func (s *Switch) Release(flow gmpls.Flow) {
	c := s.flows[flow]
	if c == nil {
		return
	}
	delete(s.flows, flow)
	s.touchOutput(c.out)
	for _, h := range []*hold{c.in, c.out} {
		h.users = slices.DeleteFunc(h.users, func(other *connection) bool { return other == c })
		s.touchPort(h.port)
		s.collect(h)
	}
	s.announce(c.out)
}

// Connect asks for the flow's input to be joined to its output. Where flows
// share an output, the one with the highest rank feeds it and the others stand
// by, so a change of rank is a switchover.
func (s *Switch) Connect(flow gmpls.Flow, rank int) {
	if c := s.flows[flow]; c != nil && (!c.connected || c.rank != rank) {
		c.connected, c.rank = true, rank
		s.touchOutput(c.out)
		s.announce(c.out)
	}
}

// Cleared reports whether the hardware has released all earlier uses of the
// flow's resources, so that no stranger's signal is left on them.
func (s *Switch) Cleared(flow gmpls.Flow) bool {
	c := s.flows[flow]
	return c != nil && c.cleared()
}

// Settled reports whether the hardware has confirmed all that was asked for
// the flow's output: that the flow feeds it, or stands by for one that does.
func (s *Switch) Settled(flow gmpls.Flow) bool {
	c := s.flows[flow]
	return c != nil && c.cleared() && !c.out.inFlight && c.out.installed == c.out.wanted()
}

// SharesInput reports whether another flow of the tunnel has the same input,
// on which a live signal may therefore arrive.
func (s *Switch) SharesInput(flow gmpls.Flow) bool {
	c := s.flows[flow]
	return c != nil && len(c.in.users) > 1
}
