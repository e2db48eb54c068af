package device

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Each of these adds one optional interface to the one before.
type (
	meter          struct{ *Driver }
	sectionMonitor struct{ meter }
	tracer         struct{ sectionMonitor }
)

var (
	_ crossconnect.Meter  = meter{}
	_ crossconnect.Tracer = tracer{}
)

// Monitored returns the same driver as also a crossconnect.Meter, a
// SectionMonitor and a Tracer, as far as its models have the data for each.
func (d *Driver) Monitored() crossconnect.Driver {
	switch {
	case len(partsOf[TraceModel](d.model)) > 0:
		return tracer{sectionMonitor{meter{d}}}
	case len(partsOf[HealthModel](d.model)) > 0:
		return sectionMonitor{meter{d}}
	case d.layout.Metered:
		return meter{d}
	}
	return d
}

// meters are what the device last gave, by the Model's ports. They never change.
type meters struct {
	readings []Reading
	health   Health
}

// Measure gives what the device last sent.
func (m meter) Measure(input gmpls.Endpoint) (crossconnect.Measurement, bool) {
	m.mutex.Lock()
	now := m.meters
	m.mutex.Unlock()
	input.Port = LineOf(input.Port)
	quality := now.health[input]
	dBm, measured := now.power(input)
	return crossconnect.Measurement{DBm: dBm, ErrorRatio: quality.ErrorRatio, Errors: quality.Errors, PowerOnly: !quality.Counted}, measured
}

// power adds up the meters of an input. A port that is switched whole has one
// for its signal, and one for its supervisory channel. Time slots have the power
// of their line.
func (m meters) power(input gmpls.Endpoint) (dBm float64, measured bool) {
	if !input.Resource.Slots.IsZero() {
		input.Resource = gmpls.Resource{}
	}
	dBm = lowestPower
	for _, r := range m.readings {
		if r.Facing != gmpls.Input || r.At != input && (!input.Resource.IsWhole() || r.At != gmpls.Endpoint{Port: input.Port, Resource: gmpls.WholeFibre}) {
			continue
		}
		dBm, measured = addPowers(dBm, r.DBm), true
	}
	return dBm, measured
}

// sectionWatch is one call of WatchSection.
type sectionWatch struct {
	port    gmpls.Port
	changed func(crossconnect.Section)
	// told is nil at first.
	told *crossconnect.Section
}

// WatchSection calls changed by way of Options.Post, in order with the reports.
func (m sectionMonitor) WatchSection(port gmpls.Port, changed func(crossconnect.Section)) {
	m.ask(func(i *inbox) { i.watches = append(i.watches, &sectionWatch{port: port, changed: changed}) })
}

func (s *session) watchSections(watches []*sectionWatch) {
	if len(watches) == 0 {
		return
	}
	s.speaking.Lock()
	defer s.speaking.Unlock()
	if s.alarms.sections == nil {
		s.alarms.sections = map[gmpls.Port]*sectionWatch{}
	}
	for _, watch := range watches {
		s.alarms.sections[watch.port] = watch
	}
	s.tellSections()
}

func (s *session) tellSections() {
	for _, port := range slices.Sorted(maps.Keys(s.alarms.sections)) {
		watch, line := s.alarms.sections[port], gmpls.Endpoint{Port: LineOf(port)}
		quality := s.alarms.health[line]
		now := crossconnect.Section{Degraded: s.alarms.signal(line).Degraded, Received: quality.Received, Expected: quality.Expected}
		if watch.told != nil && *watch.told == now {
			continue
		}
		watch.told = &now
		s.options.Post(func() {
			if s.life.Err() == nil {
				watch.changed(now)
			}
		})
	}
}

// traces is one call of SetTraces.
type traces struct {
	port           gmpls.Port
	sent, expected string
}

// SetTraces reaches the device before any batch that is applied after it.
func (t tracer) SetTraces(port gmpls.Port, sent, expected string) {
	t.ask(func(i *inbox) { i.traces = append(i.traces, traces{port, sent, expected}) })
}

// sendTraces makes one commit or, if that is refused, one for each port, so that
// one which has no trace does not cost the others theirs. A lost reply ends the
// session: the caller then asks anew.
func (s *session) sendTraces(ctx context.Context) error {
	all := s.traces
	if len(all) == 0 || s.held.inDoubt() { // Our traces would block another node's lines.
		return nil
	}
	s.traces = nil
	err := s.writeTraces(ctx, all)
	for i := 0; err != nil && !unanswered(err) && i < len(all); i++ {
		if refusal := s.writeTraces(ctx, all[i:i+1]); unanswered(refusal) {
			err = refusal
		} else if refusal != nil {
			s.options.Logger.Warn("the port has no trail traces, so a misconnection may go unseen", "port", all[i].port, "error", refusal)
		}
	}
	if unanswered(err) {
		return fmt.Errorf("setting trail traces: %w", err)
	}
	return nil
}

func (s *session) writeTraces(ctx context.Context, all []traces) error {
	var e edit
	for _, t := range all {
		entry, err := partsOf[TraceModel](s.model)[0].SetTraces(datatree.New(s.layout.Schema), LineOf(t.port), t.sent, t.expected)
		if err != nil {
			return err
		}
		e.replaced = append(e.replaced, entry)
	}
	return s.write(ctx, e, nil)
}
