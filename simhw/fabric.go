package simhw

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Batch is a change of cross-connects that takes effect whole or not at all.
// An output that is in both lists changes its input without going dark.
// Removing what is absent and adding what is present are not errors.
type Batch struct {
	Remove, Add []gmpls.CrossConnect
	// Managed says that a controller's driver makes the new cross-connects.
	// Otherwise they are made by hand.
	Managed bool
	// Asked says that the switch's own listener sends the batch.
	Asked bool
}

// Apply sends a batch, which takes effect one switch time from now, after any
// sent before it. Then done, unless nil, learns whether the fabric refused it.
// A batch that would put two signals on one output is also a Violation.
func (s *Switch) Apply(batch Batch, done func(error)) {
	batch.Remove, batch.Add = slices.Clone(batch.Remove), slices.Clone(batch.Add)
	s.pending++
	s.plant.clock.After(s.config.SwitchTime, func() {
		s.pending--
		change, err := s.plan(batch)
		if err == nil {
			s.commit(change, batch)
		}
		if done != nil {
			done(err)
		}
	})
}

// Busy reports whether any batch is yet to take effect.
func (s *Switch) Busy() bool { return s.pending > 0 }

// Installed returns the cross-connects that are in effect, sorted.
func (s *Switch) Installed() []gmpls.CrossConnect {
	var installed []gmpls.CrossConnect
	for _, p := range s.ports {
		for _, c := range p.channels {
			if c.source != nil {
				installed = append(installed, c.crossConnect())
			}
		}
	}
	slices.SortFunc(installed, gmpls.CrossConnect.Compare)
	return installed
}

// MadeByHand reports whether the cross-connect is in effect, and was not made
// by a Managed batch.
func (s *Switch) MadeByHand(x gmpls.CrossConnect) bool {
	p := s.ports[x.Out.Port]
	if p == nil {
		return false
	}
	c := p.channels[x.Out.Resource]
	return c != nil && c.source != nil && !c.managed && c.crossConnect() == x
}

// Check says why the fabric could never make a cross-connect, if it could not.
func (s *Switch) Check(x gmpls.CrossConnect) error {
	_, _, err := s.ends(x)
	return err
}

// rewiring is the source that each output of a batch is to have, nil for none.
type rewiring struct {
	outputs []*channel // in the order of the batch
	sources map[*channel]*channel
}

func (r *rewiring) sourceOf(output *channel) *channel {
	if source, changed := r.sources[output]; changed {
		return source
	}
	return output.source
}

func (r *rewiring) set(output, source *channel) {
	if _, changed := r.sources[output]; !changed {
		r.outputs = append(r.outputs, output)
	}
	r.sources[output] = source
}

// plan works out what a batch would do, and touches no cross-connect.
func (s *Switch) plan(batch Batch) (*rewiring, error) {
	change := &rewiring{sources: map[*channel]*channel{}}
	for _, x := range batch.Remove {
		// What cannot exist is absent too.
		if in, out, err := s.ends(x); err == nil && out.source == in {
			change.set(out, nil)
		}
	}
	for _, x := range batch.Add {
		in, out, err := s.ends(x)
		if err != nil {
			return nil, fmt.Errorf("switch %s refuses %v: %w", s.Name(), x, err)
		}
		if other := change.sourceOf(out); other != nil && other != in {
			s.plant.violate(out.port, fmt.Sprintf("switch %s was told to put two signals on %v, from %v and from %v",
				s.Name(), x.Out, other.endpoint(), x.In))
			return nil, fmt.Errorf("switch %s refuses %v: the output is already fed from %v", s.Name(), x, other.endpoint())
		}
		change.set(out, in)
	}
	return change, nil
}

// ends finds the channels of a cross-connect that the fabric could make.
func (s *Switch) ends(x gmpls.CrossConnect) (in, out *channel, err error) {
	if in, err = s.channel(x.In); err != nil {
		return nil, nil, err
	}
	if out, err = s.channel(x.Out); err != nil {
		return nil, nil, err
	}
	if in.port.isLine() && out.port.isLine() && in.resource != out.resource {
		return nil, nil, errors.New("it cannot change a wavelength")
	}
	return in, out, nil
}

// commit moves each output straight to its new source, never through darkness.
func (s *Switch) commit(change *rewiring, batch Batch) {
	var removed, added []gmpls.CrossConnect
	for _, output := range change.outputs {
		before, after := output.source, change.sources[output]
		if before == after {
			continue
		}
		if before != nil {
			removed = append(removed, output.crossConnect())
			before.feeds = slices.DeleteFunc(before.feeds, func(c *channel) bool { return c == output })
		}
		output.source, output.managed = after, batch.Managed
		if after != nil {
			added = append(added, output.crossConnect())
			after.feeds = append(after.feeds, output)
		}
		output.shine()
	}
	if len(removed)+len(added) == 0 {
		return
	}
	if s.listener.CrossConnects != nil {
		s.listener.CrossConnects(removed, added)
	}
	if s.listener.Unasked != nil && !batch.Asked {
		s.listener.Unasked()
	}
	s.changed()
}

// crossConnect describes an output that has a source.
func (c *channel) crossConnect() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: c.source.endpoint(), Out: c.endpoint()}
}
