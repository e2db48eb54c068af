package simhw

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Check says why the fabric could never make a cross-connect, if it could not.
func (s *Switch) Check(x gmpls.CrossConnect) error {
	in, out, err := s.ends(x)
	if err == nil {
		in.port.tidy(in.resource)
		out.port.tidy(out.resource)
	}
	return err
}

// ends finds the channels of a cross-connect that the fabric could make.
func (s *Switch) ends(x gmpls.CrossConnect) (in, out *channel, err error) {
	if in, err = s.channel(x.In); err != nil {
		return nil, nil, err
	}
	if out, err = s.channel(x.Out); err != nil {
		return nil, nil, err
	}
	if err = cmp.Or(s.checkAlike(in, out), s.checkLimits(in, out)); err != nil {
		return nil, nil, err
	}
	return in, out, nil
}

// checkAlike says why a signal cannot pass from one line to another. A client
// port suits every line.
func (s *Switch) checkAlike(in, out *channel) error {
	from, to, a, b := in.port.line, out.port.line, in.resource, out.resource
	switch {
	case in.isCarrier():
		return checkCarrier(in, out)
	case out.isCarrier():
		return checkCarrier(out, in)
	case from == nil || to == nil:
	case from.Kind() != to.Kind():
		return fmt.Errorf("ports %s and %s are of different technologies", in.port.name, out.port.name)
	case a.Container != b.Container:
		return fmt.Errorf("it cannot turn %q into %q", a.Container, b.Container)
	case a.Spectrum != b.Spectrum && !s.config.Fabric.Converts:
		return errors.New("it cannot change a wavelength")
	case a.Spectrum != b.Spectrum && from.Raster != 0 && to.Raster != 0 && a.Spectrum.Width()/from.Raster != b.Spectrum.Width()/to.Raster:
		return errors.New("a converter cannot change the number of channels")
	}
	return nil
}

// checkLimits applies the connectivity and the filters of RFC 7579 §2.1, §2.2.
func (s *Switch) checkLimits(in, out *channel) error {
	fabric := s.config.Fabric
	if !fabric.Joins(in.port.name, out.port.name) {
		return fmt.Errorf("ports %s and %s do not reach each other", in.port.name, out.port.name)
	}
	for _, ends := range [][2]*channel{{in, out}, {out, in}} {
		if port, spectrum := ends[0].port.name, ends[0].spectrumWith(ends[1]); !spectrum.IsZero() && !fabric.Passes(port, spectrum) {
			return fmt.Errorf("the filter of port %s does not pass %v", port, spectrum)
		}
	}
	return nil
}

// spectrumWith returns the spectrum at one end of a cross-connect. A client
// port has that of the other end.
func (c *channel) spectrumWith(other *channel) gmpls.Spectrum {
	return cmp.Or(c.resource.Spectrum, other.resource.Spectrum)
}

// checkContention says whether a new cross-connect would add or drop a
// wavelength twice in the common part of a group of ports.
func (s *Switch) checkContention(change *rewiring, in, out *channel) error {
	for _, name := range s.config.Fabric.Contenders(in.port.name) {
		if p := s.ports[name]; p != nil && change.adds(p, in.spectrumWith(out)) {
			return fmt.Errorf("port %s contends with %s, which already adds that wavelength", in.port.name, name)
		}
	}
	for _, name := range s.config.Fabric.Contenders(out.port.name) {
		if p := s.ports[name]; p != nil && change.drops(p, out.spectrumWith(in)) {
			return fmt.Errorf("port %s contends with %s, which already drops that wavelength", out.port.name, name)
		}
	}
	return nil
}

// adds reports whether any of the spectrum is to enter the fabric by the port.
func (r *rewiring) adds(p *port, spectrum gmpls.Spectrum) bool {
	outputs := slices.Clone(r.outputs)
	for _, input := range p.inputs {
		outputs = append(outputs, input.feeds...)
	}
	return slices.ContainsFunc(outputs, func(output *channel) bool {
		source := r.sourceOf(output)
		return source != nil && source.port == p && source.spectrumWith(output).Overlaps(spectrum)
	})
}

// drops reports whether any of the spectrum is to leave the fabric by the port.
func (r *rewiring) drops(p *port, spectrum gmpls.Spectrum) bool {
	for _, output := range p.channels {
		if source := r.sourceOf(output); source != nil && output.spectrumWith(source).Overlaps(spectrum) {
			return true
		}
	}
	return false
}
