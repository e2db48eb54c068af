package simhw

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Traces are the trail traces of a TDM line port. An empty one is none.
type Traces struct {
	// Sent goes out in the overhead of the line.
	Sent string
	// Expected blocks all that arrives with another trace, as a framer does by
	// sending AIS in its place.
	Expected string
}

// SetTraces provisions a TDM line port, until the switch goes off.
func (s *Switch) SetTraces(name gmpls.Port, traces Traces) error {
	if err := s.CheckTraces(name); err != nil {
		return err
	}
	p := s.ports[name]
	if p.traces == traces {
		return nil
	}
	p.traces = traces
	if p.outgoing != nil {
		p.outgoing.launchTrace(traces.Sent)
		p.receiveAll()
	}
	s.changed()
	return nil
}

// CheckTraces says why SetTraces would fail, if it would.
func (s *Switch) CheckTraces(name gmpls.Port) error {
	switch p := s.ports[name]; {
	case p == nil || !p.isLine() || p.line.Kind() != TDM || p.adapter != nil:
		return fmt.Errorf("switch %s has no TDM line port %q to carry a trace", s.Name(), name)
	case s.off:
		return fmt.Errorf("switch %s has no power", s.Name())
	}
	return nil
}

// Traces returns what a port was provisioned with, and the trace that it last
// reported as arriving.
func (s *Switch) Traces(name gmpls.Port) (provisioned Traces, received string) {
	if p := s.ports[name]; p != nil {
		return p.traces, p.monitor.reported.trace
	}
	return Traces{}, ""
}

func (s *span) launchTrace(trace string) {
	if trace == s.traceSent {
		return
	}
	s.traceSent = trace
	s.plant.clock.After(s.delay, func() {
		s.trace = trace
		s.to.receiveAll()
	})
}

// misconnected reports whether the port's fibre brings a trace that it does not expect.
func (p *port) misconnected() bool {
	return p.traces.Expected != "" && p.incoming.trace != "" && p.incoming.trace != p.traces.Expected
}
