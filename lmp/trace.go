package lmp

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// Traces are the trail traces of a port, as the switch has them. An empty one is none.
type Traces struct {
	Sent, Received string
	// Expected counts only while the engine has none of its own, as after a restart.
	Expected string
}

// maxTrace is the longest trace of SONET, SDH and OTN, in bytes.
const maxTrace = 64

// trail is a data link's trace monitoring (RFC 4207 §4). Once the ends agree on
// the mapping, each has the other watch for the trace that it sends.
type trail struct {
	Traces
	known bool // the host has given the traces

	// Of the outgoing fibre.
	monitor      *outbox
	due          bool // to send a TraceMonitor
	refuted      bool // the neighbour does not get our trace where it should
	lastMismatch latest

	// Of the incoming fibre.
	lastSeen    string // the last trace that arrived, before any darkness
	mismatch    *outbox
	told        bool // of the present mismatch
	lastMonitor latest
}

// SetTraces gives the trail traces of a port whose link has a trace type.
func (e *Engine) SetTraces(port gmpls.InterfaceID, traces Traces) {
	d := e.dataLinkByID[port]
	if d == nil || d.link.config.Trace == 0 {
		return
	}
	t := &d.trail
	if t.Expected != "" {
		traces.Expected = t.Expected
	}
	t.due = t.due || traces.Sent != t.Sent
	wasWrong := t.wrong()
	t.Traces, t.known = traces, true
	if wasWrong && !t.wrong() {
		d.inviteTrace()
	}
	if t.Received != "" {
		if t.lastSeen != "" && t.lastSeen != t.Received {
			d.wantTest(dueAlways, true) // the fibres have moved
			d.inviteTrace()
		}
		t.lastSeen = t.Received
	}
	d.link.touch()
	e.settle()
}

// inviteTrace has a neighbour that was refuted ask again. RFC 4207 has no message
// for the end of a mismatch, so any ChannelStatus serves as one.
func (d *dataLink) inviteTrace() { d.link.published = nil }

func (t *trail) wrong() bool { return t.Expected != "" && t.Received != "" && t.Received != t.Expected }

func (t *trail) askIfRefuted() { t.due = t.due || t.refuted }

func (t *trail) stop() {
	t.monitor.cancel()
	t.mismatch.cancel()
	t.due, t.told = true, false
}

// misconnection says what the traces show to be wrong, if anything.
func (t *trail) misconnection() string {
	switch {
	case t.wrong():
		return fmt.Sprintf("the fibre is misconnected: trail trace %q arrives in place of %q", t.Received, t.Expected)
	case t.refuted:
		return fmt.Sprintf("the fibre is misconnected: the neighbour does not get trail trace %q where it expects it", t.Sent)
	}
	return ""
}

// monitorTrace sends what the traces now call for.
func (d *dataLink) monitorTrace() {
	l, t := d.link, &d.trail
	port := wire.LocalInterfaceID{ID: unnumbered(d.id)}
	if t.due && t.Sent != "" && d.wiredWell() && d.agreed {
		t.due = false
		t.monitor.send(true, wire.TypeTraceMonitor, l.neighbour.ids.next(), port, wire.Trace{Type: l.config.Trace, Message: t.Sent})
	}
	switch {
	case !t.wrong():
		t.told = false
		t.mismatch.cancel()
	case !t.told:
		t.told = true
		t.mismatch.send(true, wire.TypeTraceMismatch, l.neighbour.ids.next(), port)
	}
}

// facing returns the data link that meets one of the neighbour's interfaces, or nil.
func (n *neighbour) facing(far wire.LocalInterfaceID) *dataLink {
	if i := slices.IndexFunc(n.dataLinks, func(d *dataLink) bool { return d.mapped() && unnumbered(d.to.port) == far.ID }); i >= 0 {
		return n.dataLinks[i]
	}
	return nil
}

// receiveTraceQuestion leaves unanswered what it cannot judge yet. A refusal would
// fail the neighbour's services for no better reason than this node's restart.
func (n *neighbour) receiveTraceQuestion(c *channel, m wire.Message) bool {
	d := n.facing(get[wire.LocalInterfaceID](m))
	if d == nil || d.link.config.Trace != 0 && !d.trail.known {
		return false
	}
	t, trace := &d.trail, get[wire.Trace](m)
	if m.Type == wire.TypeTraceRequest {
		trace.Type = wire.TraceType(get[wire.TraceRequest](m))
	}
	// Each question's Ack and Nack are the two types that follow it.
	ack, nack := m.Type+1, m.Type+2
	switch id := get[wire.MessageID](m); {
	case trace.Type == 0 || trace.Type != d.link.config.Trace:
		c.send(nack, acknowledge(m), wire.TraceUnsupported)
	case m.Type == wire.TypeTraceRequest:
		c.send(ack, acknowledge(m), wire.Trace{Type: trace.Type, Message: t.Received})
	case m.Type == wire.TypeTraceMonitor && !t.lastMonitor.advance(id) && id != t.lastMonitor.id:
		return false // out of order (RFC 4204 §7)
	case m.Type == wire.TypeTraceMonitor && d.expect(trace.Message), m.Type == wire.TypeInsertTrace && trace.Message == t.Sent:
		c.send(ack, acknowledge(m))
	default:
		c.send(nack, acknowledge(m), wire.TraceInvalid)
	}
	return true
}

// expect reports whether the trace is the one watched for, and no other arrives.
// A port with services keeps the trace that they were set up under: a new
// mapping does not move their cross-connects, which would take a stranger's signal.
func (d *dataLink) expect(trace string) bool {
	t := &d.trail
	if trace == "" || len(trace) > maxTrace {
		return false
	}
	if t.Expected == "" || !d.allocated {
		t.Expected = trace
		t.told = t.wrong() // the Nack says so (RFC 4207 §4.1.3)
		d.link.touch()
	}
	return t.Expected == trace && !t.wrong()
}

// receiveTraceMismatch also asks again, in case the news is out of date.
func (n *neighbour) receiveTraceMismatch(c *channel, m wire.Message) {
	c.send(wire.TypeTraceMismatchAck, acknowledge(m))
	for _, far := range wire.All[wire.LocalInterfaceID](m) {
		if d := n.facing(far); d != nil && d.trail.Sent != "" && d.trail.lastMismatch.advance(get[wire.MessageID](m)) {
			d.trail.refuted, d.trail.due = true, true
			d.link.touch()
		}
	}
}

func (d *dataLink) receiveMonitorAnswer(m wire.Message) bool {
	if !d.trail.monitor.answered(m) {
		return false
	}
	d.trail.refuted = m.Type == wire.TypeTraceMonitorNack && get[wire.TraceError](m) == wire.TraceInvalid
	d.link.touch()
	return true
}
