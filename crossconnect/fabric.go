package crossconnect

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Converts reports whether the switch can change a signal's wavelength.
func (s *Switch) Converts() bool { return s.fabric.Converts }

// Joins reports whether the fabric, with what it carries now, can pass the
// claim's signal from the input to the output.
func (s *Switch) Joins(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic) bool {
	if len(s.fabric.Limits) == 0 {
		return true
	}
	ends := [2]gmpls.PortLabel{gmpls.Input: in, gmpls.Output: out}
	var spectra [2]gmpls.Spectrum
	for facing, at := range ends {
		if resolved, err := s.resolve(at, t, 0); err == nil {
			spectra[facing] = resolved.parts[0].Resource.Spectrum
		}
	}
	for facing, at := range ends {
		// A client's signal has the wavelength that it has on the line.
		signal := cmp.Or(spectra[facing], spectra[1-facing])
		if !signal.IsZero() && (!s.fabric.Passes(at.Port, signal) || s.contended(claim, at.Port, gmpls.Facing(facing), signal)) {
			return false
		}
	}
	return s.fabric.Joins(in.Port, out.Port)
}

// contended reports whether a port that shares hardware with this one has the
// wavelength.
func (s *Switch) contended(claim gmpls.Claim, name gmpls.Port, facing gmpls.Facing, signal gmpls.Spectrum) bool {
	overlaps := func(h *hold) bool { return h != nil && h.Resource.Spectrum.Overlaps(signal) }
	for _, other := range s.fabric.Contenders(name) {
		for _, h := range s.anyPort(other).holds[facing] {
			if !h.ownedBy(ownerOf(claim)) && (overlaps(h) || overlaps(h.installed) ||
				slices.ContainsFunc(h.users, func(c *connection) bool { return overlaps(c.in) || overlaps(c.out) })) {
				return true
			}
		}
	}
	return false
}
