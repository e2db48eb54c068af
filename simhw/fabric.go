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
// A batch that would put two signals on one output is also a Violation. A
// switch that is off, or goes off meanwhile, never calls done.
func (s *Switch) Apply(batch Batch, done func(error)) {
	batch.Remove, batch.Add = slices.Clone(batch.Remove), slices.Clone(batch.Add)
	if s.off {
		return
	}
	s.pending++
	powerCuts := s.powerCuts
	now := s.plant.clock.Now()
	wait := max(s.config.SwitchTime+s.lag, s.lastDue.Sub(now))
	s.lastDue = now.Add(wait)
	s.plant.clock.After(wait, func() {
		if s.powerCuts != powerCuts {
			return
		}
		s.pending--
		change, err := s.plan(batch)
		if err == nil {
			s.commit(change, batch)
		} else if clash := (*collision)(nil); errors.As(err, &clash) {
			s.plant.violate(s.ports[clash.x.Out.Port],
				fmt.Sprintf("switch %s was told to put two signals on %v, from %v and from %v", s.Name(), clash.x.Out, clash.other.In, clash.x.In))
		}
		if done != nil {
			done(s.reply(batch, err))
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

// obstacle returns the output, if there is one, that keeps out from being fed
// from in: itself, or another that shares a part of the line or a port number.
func (r *rewiring) obstacle(in, out *channel) (found *channel) {
	for _, c := range out.port.channels {
		a, b := c.resource, out.resource
		if c.isCarrier() != out.isCarrier() || !a.Overlaps(b) && (a.PortNumber == 0 || a.PortNumber != b.PortNumber || a.Container != b.Container) {
			continue
		}
		if source := r.sourceOf(c); source != nil && (c != out || source != in) && (found == nil || c.compare(found) < 0) {
			found = c
		}
	}
	return found
}

// collision is an order to put a second signal on an output.
type collision struct{ x, other gmpls.CrossConnect }

func (c *collision) Error() string {
	if c.other.Out == c.x.Out {
		return fmt.Sprintf("the output is already fed from %v", c.other.In)
	}
	return fmt.Sprintf("the output collides with %v, which is already fed from %v", c.other.Out, c.other.In)
}

// CheckAll says why the fabric would now refuse to hold these cross-connects in
// place of all that it has, if it would.
func (s *Switch) CheckAll(all []gmpls.CrossConnect) error {
	_, err := s.plan(Batch{Remove: s.Installed(), Add: all})
	return err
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
		if err := s.planAddition(change, x); err != nil {
			return nil, fmt.Errorf("switch %s refuses %v: %w", s.Name(), x, err)
		}
	}
	return change, nil
}

func (s *Switch) planAddition(change *rewiring, x gmpls.CrossConnect) error {
	in, out, err := s.ends(x)
	if err != nil {
		return err
	}
	if taken := change.obstacle(in, out); taken != nil {
		return &collision{x, gmpls.CrossConnect{In: change.sourceOf(taken).endpoint(), Out: taken.endpoint()}}
	}
	if s.refusing && out.source != in {
		return errors.New("it accepts no new cross-connect")
	}
	if err := s.checkContention(change, in, out); err != nil {
		return err
	}
	change.set(out, in)
	return nil
}

// commit moves each output straight to its new source, never through darkness.
func (s *Switch) commit(change *rewiring, batch Batch) {
	var removed, added []gmpls.CrossConnect
	var outputs, inputs []*channel
	for _, output := range change.outputs {
		before, after := output.source, change.sources[output]
		if before == after {
			continue
		}
		if before != nil {
			removed, inputs = append(removed, output.crossConnect()), append(inputs, before)
		}
		output.connect(after)
		output.managed, outputs = batch.Managed, append(outputs, output)
		if after != nil {
			added, inputs = append(added, output.crossConnect()), append(inputs, after)
		}
	}
	if len(outputs) == 0 {
		return
	}
	relight(outputs, inputs)
	if s.listener.CrossConnects != nil {
		s.listener.CrossConnects(removed, added)
	}
	if s.listener.Unasked != nil && !batch.Asked {
		s.listener.Unasked()
	}
	s.changed()
}

// relight moves the light after a rewiring. Darkness goes first, so that no
// fibre ever holds two signals that overlap.
func relight(outputs, inputs []*channel) {
	for _, output := range outputs {
		if output.source == nil {
			output.shine()
		}
	}
	// An adapter has its new carrier before anything is taken from that.
	for _, output := range outputs {
		if output.isCarrier() {
			output.shine()
		}
	}
	var transmitted *port
	for _, input := range inputs {
		if input.port.isLine() {
			input.receive()
		} else if input.port != transmitted {
			transmitted = input.port
			transmitted.transmit()
		}
	}
	for _, c := range slices.Concat(outputs, inputs) {
		c.port.tidy(c.resource)
	}
}

// crossConnect describes an output that has a source.
func (c *channel) crossConnect() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: c.source.endpoint(), Out: c.endpoint()}
}
