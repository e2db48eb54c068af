package crossconnect

import (
	"cmp"

	"github.com/gmplsd/gmplsd/gmpls"
)

// feed is what the hardware does with an output. An output has at most one
// change in flight, so a refused batch never invalidates a later one.
type feed struct {
	// installed is the input that the hardware has confirmed, and sent the
	// input that a batch in flight asks for. Nil is none.
	installed, sent *hold
	inFlight        bool
	// alone is set after a refusal: the output's next change goes in a batch
	// of its own, to find out whether it was the cause.
	alone      bool
	provenance provenance
	dirty      bool
}

// selected returns the flow that should feed an output, if any. The output has
// no dark input while a flow in service has a lit one. So even a needless restoration
// costs no light, and a reversion needs no message through the node that has failed.
func (h *hold) selected() *connection {
	best := h.highest(func(*connection) bool { return true })
	if best == nil || len(h.users) == 1 || best.rank >= gmpls.PinnedRank && best.input() == h.installed || best.input().arrival() != dark {
		return best
	}
	return cmp.Or(h.highest(func(c *connection) bool { return c.monitored && c.input().arrival() >= degraded }), best)
}

// highest returns the eligible flow of highest rank. One that is not yet cleared
// does not take the output from one that is.
func (h *hold) highest(eligible func(*connection) bool) *connection {
	var best *connection
	for _, c := range h.users {
		if c.connected && c.cleared() && !c.ousted() && !c.detunedAt(c.in) && eligible(c) && (best == nil || c.rank > best.rank) {
			best = c
		}
	}
	return best
}

// wanted returns the input that should feed an output, if any.
func (h *hold) wanted() *hold {
	c := h.selected()
	switch {
	case h.stray != notStray:
		return h.installed
	case h.installed != nil && h.installed.stray == leftover && (c == nil || c.recovered):
		// The LSP that feeds it may be the next to be recovered.
		return h.installed
	case c != nil:
		return c.input()
	}
	return nil
}

func (s *Switch) touchOutput(h *hold) {
	if !h.dirty {
		h.dirty = true
		s.dirtyOutputs = append(s.dirtyOutputs, h)
		s.wake()
	}
}

// touchShared is for a change that matters only where flows compete for an output.
func (s *Switch) touchShared(out *hold) {
	if len(out.users) > 1 {
		s.touchOutput(out)
	}
}

func (s *Switch) touchFlow(c *connection) {
	if !c.dirty {
		c.dirty = true
		s.dirtyFlows = append(s.dirtyFlows, c)
		s.wake()
	}
}

func (s *Switch) touchPort(p *port) {
	if p.line != nil && !p.dirty {
		p.dirty = true
		s.dirtyPorts = append(s.dirtyPorts, p)
		s.wake()
	}
}

// wake runs the reconciler once the current input has been dealt with, so that
// all it caused goes in one batch.
func (s *Switch) wake() {
	if !s.reconciler.Running() {
		s.reconciler.Start(0)
	}
}

func (s *Switch) reconcile() {
	s.sendDifference()
	s.updateWatchlist()
	ports, flows := s.dirtyPorts, s.dirtyFlows
	s.dirtyPorts, s.dirtyFlows = nil, nil
	for _, p := range ports {
		p.dirty = false
		if p.line != nil {
			s.host.PortChanged(p.name)
		}
	}
	for _, c := range flows {
		c.dirty = false
		if !c.released {
			s.host.FlowChanged(c.flow)
		}
	}
}

func (s *Switch) sendDifference() {
	outputs := s.dirtyOutputs
	s.dirtyOutputs = nil
	s.reviewProvenance(outputs)
	var together []*hold
	busy := len(outputs) > 0 && s.busy()
	for _, out := range outputs {
		out.dirty = false
		if out.wanted() == out.installed {
			s.unstick(out)
		}
		switch {
		case out.inFlight: // looked at again when its batch is answered
		case out.wanted() == out.installed:
			for _, c := range out.users {
				c.wasFed = c.wasFed || c.in == out.installed
				s.touchFlow(c)
			}
		case s.stuck[out].waits(out.wanted()): // looked at again when it is due
		case !s.synced: // looked at again when the switch has been read
		case busy: // looked at again at Ready
			out.dirty, s.dirtyOutputs = true, append(s.dirtyOutputs, out)
		case out.alone:
			s.send([]*hold{out})
		default:
			together = append(together, out)
		}
	}
	for _, batch := range s.divide(together) {
		s.send(batch)
	}
}

func (s *Switch) send(outputs []*hold) {
	s.lastBatch++
	batch := Batch{ID: s.lastBatch}
	for _, out := range outputs {
		out.sent, out.inFlight = out.wanted(), true
		pin(out.sent, out)
		if out.installed != nil {
			batch.Remove = append(batch.Remove, gmpls.CrossConnect{In: out.installed.endpoint(), Out: out.endpoint()})
		}
		if out.sent != nil {
			batch.Add = append(batch.Add, gmpls.CrossConnect{In: out.sent.endpoint(), Out: out.endpoint()})
		}
	}
	s.batches[batch.ID] = outputs
	s.driver.Apply(batch)
}

func (s *Switch) applied(report Applied) {
	outputs := s.batches[report.Batch]
	delete(s.batches, report.Batch)
	for _, out := range outputs {
		asked := out.sent
		if report.Err == nil {
			s.settle(out, asked)
		} else {
			s.settle(out, out.installed)
		}
		out.alone = report.Err != nil
		if report.Err != nil && len(outputs) == 1 {
			s.refused(out, asked, report.Err)
		} else {
			s.touchOutput(out)
		}
	}
}

// refused deals with a change that the hardware would not make on its own.
func (s *Switch) refused(out, asked *hold, err error) {
	// To give up a switchover would take down LSPs that are in service.
	switchover := asked != nil && out.installed != nil && asked.monitored()
	if asked == out.wanted() && (asked == nil || switchover) {
		s.stick(out, err)
		return
	}
	s.touchOutput(out)
	if c := out.selected(); c != nil && c.input() == asked {
		s.refuseFlow(c, err)
	}
}

// settle records that the hardware feeds the output from in, with no change
// in flight.
func (s *Switch) settle(out, in *hold) {
	before := out.feed
	out.installed, out.sent, out.inFlight = in, nil, false
	if in != before.installed {
		out.provenance = proven
	}
	pin(in, out)
	s.unpin(before.installed, out)
	s.unpin(before.sent, out)
	s.touchPort(out.port)
	s.announce(out)
}

func pin(in, out *hold) {
	if in != nil {
		in.pins++
		out.pins++
	}
}

func (s *Switch) unpin(in, out *hold) {
	if in != nil {
		in.pins--
		out.pins--
		s.collect(in)
		s.collect(out)
	}
}
