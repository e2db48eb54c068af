package node

import (
	"encoding/base32"
	"encoding/binary"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/lmp"
	lmpwire "github.com/gmplsd/gmplsd/lmp/wire"
)

// section is what the node has asked of the switch about a port's own fibre,
// since it last made contact.
type section struct {
	watched bool
	// traced is set once the port sends its trace, and expected is the one that
	// it has been told to expect.
	traced   bool
	expected string
}

// Measure reads the power and the errors at a line port, or at the input of a
// cross-connect. It returns false if the switch has no meter there, or is out
// of reach.
func (n *Node) Measure(input gmpls.Endpoint) (crossconnect.Measurement, bool) {
	if meter, ok := n.world.Driver.(crossconnect.Meter); ok && n.inContact {
		return meter.Measure(input)
	}
	return crossconnect.Measurement{}, false
}

// traceType is zero for a link without trail traces. RFC 4207 has no type for
// OTN, whose source access point identifier has the format of SDH's J0.
func (l *link) traceType() lmpwire.TraceType {
	_, traces := l.node.world.Driver.(crossconnect.Tracer)
	encoding := l.Line.Advertise(technology.Unused).Encoding
	if traces && slices.Contains([]gmpls.Encoding{gmpls.EncodingSDH, gmpls.EncodingODU}, encoding) {
		return lmpwire.TraceSDHSection
	}
	return 0
}

// trace names the port throughout the network, within the 15 characters of a
// J0 message, and stays the same across a restart.
func (f *fibre) trace() string {
	id := binary.BigEndian.AppendUint64(nil, uint64(f.link.node.config.ID)<<32|uint64(f.ID))
	return base32.HexEncoding.WithPadding(base32.NoPadding).EncodeToString(id)
}

func (f *fibre) watchSection() {
	n := f.link.node
	switch monitor, ok := n.world.Driver.(crossconnect.SectionMonitor); {
	case !n.inContact:
		f.section = section{}
	case ok && !f.section.watched:
		f.section.watched = true
		monitor.WatchSection(f.Port, f.sectionChanged)
	}
}

func (f *fibre) sectionChanged(now crossconnect.Section) {
	n := f.link.node
	if n.fibres[f.ID] != f {
		return
	}
	n.lmp.SetDegraded(f.ID, now.Degraded)
	if f.link.traceType() == 0 {
		return
	}
	if f.section.traced { // What the switch expects is news only after a restart.
		now.Expected = f.section.expected
	}
	n.lmp.SetTraces(f.ID, lmp.Traces{Sent: f.trace(), Received: now.Received, Expected: now.Expected})
	if !f.section.traced {
		f.section.traced = true
		f.setTraces()
	}
}

// setTraces gives the switch the trace that LMP expects, so that a misconnected
// signal is blocked before any controller hears of it.
func (f *fibre) setTraces() {
	if tracer, ok := f.link.node.world.Driver.(crossconnect.Tracer); ok && f.section.traced {
		f.section.expected = f.status.ExpectedTrace
		tracer.SetTraces(f.Port, f.trace(), f.section.expected)
	}
}
