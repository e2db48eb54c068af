package device

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// DiscoveryModel is a Model whose Extras have LLDP.
type DiscoveryModel interface {
	LLDP(tree *datatree.Node) map[gmpls.Port]crossconnect.LLDP
}

var _ crossconnect.Discoverer = (*Driver)(nil)

// discovery has the caller's wishes, which outlast a session.
type discovery struct{ wanted, asked atomic.Bool }

// Discover has Discovered reported now, and from then on at each change.
func (d *Driver) Discover() {
	d.discovery.wanted.Store(true)
	d.discovery.asked.Store(true)
	nudge(d.watchChanged)
}

func (s *session) readLLDP() map[gmpls.Port]crossconnect.LLDP {
	all := map[gmpls.Port]crossconnect.LLDP{}
	s.alarms.mirror.inspect(func(tree *datatree.Node) {
		for _, part := range partsOf[DiscoveryModel](s.model) {
			maps.Copy(all, part.LLDP(tree))
		}
	})
	return all
}

// tellDiscovered reports LLDP as the mirror has it.
func (s *session) tellDiscovered() {
	if !s.discovery.wanted.Load() {
		return
	}
	asked := s.discovery.asked.Swap(false)
	if now := s.readLLDP(); asked || s.alarms.discovered == nil || !maps.Equal(now, s.alarms.discovered) {
		s.alarms.discovered = now
		s.post(s.inbox, crossconnect.Discovered{Ports: now})
	}
}

func (p *probe) verification(context.Context) Section {
	section, lldp := Section{Title: "Link verification"}, p.readLLDP()
	for _, port := range slices.DeleteFunc(slices.Clone(p.lines), p.unlisted) {
		section.Lines = append(section.Lines, fmt.Sprintf("%s: %s", port, p.verificationOf(port, lldp)))
	}
	for _, port := range slices.Sorted(maps.Keys(lldp)) {
		if seen := lldp[port]; !slices.Contains(p.lines, port) && seen.Neighbour != (crossconnect.PortIdentity{}) {
			section.Lines = append(section.Lines, fmt.Sprintf(
				"LLDP interface %q shows %s. If it belongs to a line port, give it as that port's lldp", seen.Own.Port, describeNeighbour(seen)))
		}
	}
	return section
}

func (p *probe) verificationOf(port gmpls.Port, lldp map[gmpls.Port]crossconnect.LLDP) string {
	line := gmpls.Endpoint{Port: port}
	_, sensed := p.alarms.sensed[line]
	switch seen, runs := lldp[port]; {
	case seen.Neighbour != crossconnect.PortIdentity{}:
		return "by LLDP, which shows " + describeNeighbour(seen) +
			". If that is an amplifier and not the neighbour's switch, only a pattern of light, with a test-port, verifies the link"
	case runs:
		return "by LLDP once a neighbour speaks it, which none does now; until then only by a pattern of light, with a test-port"
	case len(partsOf[TraceModel](p.model)) > 0 && (p.alarms.health[line].Counted || len(partsOf[DiscoveryModel](p.model)) == 0):
		return "by trail trace"
	case sensed:
		p.lacks("LLDP on port %s: crossed fibres are found only if this node or the neighbour has a test-port", port)
		return "only by a pattern of light, with a test-port at one end and a monitor at the other"
	}
	p.lacks("LLDP or a reading on port %s: crossed fibres are found only if the neighbour can see light from a test-port here", port)
	return "not from this end, so give its remote-id"
}

func describeNeighbour(seen crossconnect.LLDP) string {
	return fmt.Sprintf("port %q of %q", seen.Neighbour.Port, cmp.Or(seen.Neighbour.System, seen.Neighbour.Chassis))
}
