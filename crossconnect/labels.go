package crossconnect

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// place is what a label means on a port.
type place struct {
	port *port
	// parts has one use for each member of the signal, and traffic is that of
	// one member.
	parts   []technology.Use
	traffic technology.Traffic
}

// resolve returns what a label means on a port, whether it is free or not. A
// client port has no label, and is told how many members to number.
func (s *Switch) resolve(at gmpls.PortLabel, t technology.Traffic, members int) (place, error) {
	p := s.ports[at.Port]
	if p == nil || p.line == nil {
		return s.resolveClient(at.Port, members)
	}
	labels := []gmpls.Label{at.Label}
	if whole, ok := t.(technology.Concatenated); ok {
		if t, labels = whole.Members(at.Label); len(labels) == 0 {
			return place{}, fmt.Errorf("%w: %v does not give each member a place of its own", technology.ErrLabel, at.Label)
		}
	}
	resolved := place{port: p, traffic: t}
	for _, label := range labels {
		resource, err := p.line.Fit(t, label, technology.Unused)
		if err != nil {
			return place{}, err
		}
		resolved.parts = append(resolved.parts, technology.Use{Resource: resource, Label: label})
	}
	return resolved, nil
}

func (s *Switch) resolveClient(name gmpls.Port, members int) (place, error) {
	if client := name.Client(); client == 0 || client.Role() == "" && s.clients > 0 && int(client) > s.clients {
		return place{}, fmt.Errorf("%w: there is no port %q", technology.ErrLabel, name)
	}
	resolved := place{port: s.anyPort(name), parts: make([]technology.Use, max(members, 1))}
	for i := range members {
		if members > 1 {
			resolved.parts[i].Resource.Slots = gmpls.SlotsOf(i + 1)
		}
	}
	return resolved, nil
}

// fits checks each part against the holds that are in its way.
func (at place) fits(facing gmpls.Facing, inTheWay func(h *hold, same bool) bool) error {
	for _, part := range at.parts {
		counts := func(h *hold) bool { return inTheWay(h, h.Resource == part.Resource) }
		if at.port.line != nil {
			if _, err := at.port.line.Fit(at.traffic, part.Label, at.port.uses(facing, counts)); err != nil {
				return err
			}
		} else if slices.ContainsFunc(at.port.holds[facing], func(h *hold) bool { return h.Resource.Overlaps(part.Resource) && counts(h) }) {
			return fmt.Errorf("%w: client port %s", technology.ErrInUse, at.port.name)
		}
	}
	return nil
}

// Check reports whether the claim could have a label on one side of a line
// port, if need be after the hardware has released it. Its error wraps
// technology.ErrLabel or technology.ErrInUse.
func (s *Switch) Check(claim gmpls.Claim, at gmpls.PortLabel, facing gmpls.Facing, t technology.Traffic) error {
	resolved, err := s.resolve(at, t, 0)
	if err != nil {
		return err
	}
	return resolved.fits(facing, func(h *hold, same bool) bool {
		return !h.draining() && !h.yieldsTo(claim) && !h.replaceableBy(claim) && (!same || !h.reusableBy(claim))
	})
}

// Free returns the labels on one side of a line port that the claim could have
// without waiting, if there are any. First come those that its tunnel has there already and, for
// a standby claim, those that it can share; then the rest, best packed first.
func (s *Switch) Free(claim gmpls.Claim, name gmpls.Port, facing gmpls.Facing, t technology.Traffic) gmpls.LabelSet {
	p := s.ports[name]
	if p == nil || p.line == nil {
		return nil
	}
	standby := claim.Tenure == gmpls.Standby
	free := p.line.Free(t, p.uses(facing, func(h *hold) bool { return !h.yieldsTo(claim) && (!standby || !h.draining()) }))
	if len(free) == 0 { // What was preempted a moment ago is worth the wait.
		free = p.line.Free(t, p.uses(facing, func(h *hold) bool { return !h.yieldsTo(claim) && !h.draining() }))
	}
	var shared gmpls.LabelSet
	for _, h := range p.holds[facing] {
		if reuse := h.reusableBy(claim) && !h.behind; !reuse && (!standby || h.tenure < gmpls.Standby || !h.yieldsTo(claim)) {
			continue
		}
		label := h.users[0].labels[facing]
		if !shared.Contains(label) && s.Check(claim, gmpls.PortLabel{Port: name, Label: label}, facing, t) == nil {
			shared = append(shared, label)
		}
	}
	if len(shared) == 0 {
		return free
	}
	return append(shared, slices.DeleteFunc(free, shared.Contains)...)
}

// Holders returns the flows of other tunnels that have, or collide with, a
// label on one side of a line port.
func (s *Switch) Holders(claim gmpls.Claim, at gmpls.PortLabel, facing gmpls.Facing, t technology.Traffic) []gmpls.Flow {
	resolved, err := s.resolve(at, t, 0)
	if err != nil {
		return nil
	}
	var holders []gmpls.Flow
	for _, h := range resolved.port.holds[facing] {
		if len(h.users) == 0 || h.ownedBy(ownerOf(claim)) || !resolved.collides(h) {
			continue
		}
		for _, c := range h.users {
			if !slices.Contains(holders, c.flow) {
				holders = append(holders, c.flow)
			}
		}
	}
	return holders
}

// collides also counts a clash of tributary port numbers, which only the line
// can judge.
func (at place) collides(h *hold) bool {
	if slices.ContainsFunc(at.parts, func(part technology.Use) bool { return part.Resource.Overlaps(h.Resource) }) {
		return true
	}
	return h.Resource.PortNumber != 0 && at.fits(h.facing, func(other *hold, _ bool) bool { return other == h }) != nil
}

// Capability describes a line port and the room on its output, for routing.
func (s *Switch) Capability(name gmpls.Port) gmpls.Capability {
	return s.advertise(name, func(*hold) bool { return true })
}

// SpareRoom describes the room on a line port's output for extra traffic, and
// for secondary LSPs. It returns false if nothing is reserved for protection.
func (s *Switch) SpareRoom(name gmpls.Port) (lendable, shareable gmpls.Capability, reserved bool) {
	p := s.ports[name]
	if p == nil || !slices.ContainsFunc(p.holds[gmpls.Output], func(h *hold) bool { return h.tenure != gmpls.Owned }) {
		return lendable, shareable, false
	}
	return s.advertise(name, (*hold).inUse), s.advertise(name, func(h *hold) bool { return h.tenure == gmpls.Owned }), true
}

func (s *Switch) advertise(name gmpls.Port, counts func(*hold) bool) gmpls.Capability {
	p := s.ports[name]
	if p == nil || p.line == nil {
		return gmpls.Capability{}
	}
	return p.line.Advertise(p.uses(gmpls.Output, counts))
}
