package agent

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// snapshot is a switch at one instant, with two ports for each adapter.
type snapshot struct {
	configured, effective entries
	ports                 []gmpls.Port
	// kinds has the kind of each line port.
	kinds     map[gmpls.Port]simhw.Kind
	installed []gmpls.CrossConnect
	lit       []gmpls.Endpoint
}

// only leaves out the lines of other kinds.
func (s snapshot) only(kind simhw.Kind) snapshot {
	other := func(port gmpls.Port) bool { return !device.IsClient(port) && s.kinds[port] != kind }
	s.ports = slices.DeleteFunc(slices.Clone(s.ports), other)
	s.lit = slices.DeleteFunc(slices.Clone(s.lit), func(input gmpls.Endpoint) bool { return other(input.Port) })
	s.installed = slices.DeleteFunc(slices.Clone(s.installed), func(x gmpls.CrossConnect) bool { return other(x.In.Port) || other(x.Out.Port) })
	return s
}

func (s *store) snapshot() snapshot {
	installed := s.catchUp()
	now := snapshot{configured: maps.Clone(s.configured), effective: maps.Clone(s.effective), kinds: kindsOf(s.hardware)}
	for _, port := range s.hardware.Ports() {
		now.ports = append(now.ports, port, device.LineOf(port))
	}
	now.ports = slices.Compact(now.ports)
	for _, x := range installed {
		now.installed = append(now.installed, device.EachEnd(x, device.OnDevice))
	}
	for _, input := range s.hardware.Lit() {
		// What an adapter sends into the fabric has arrived from nowhere.
		if line := device.LineOf(input.Port); line == input.Port || input.Resource != gmpls.WholeFibre {
			now.lit = append(now.lit, gmpls.Endpoint{Port: line, Resource: input.Resource})
		}
	}
	return now
}
