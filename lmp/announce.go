package lmp

import (
	"encoding/binary"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// Announcements and the steps of a light test travel in TraceMonitor messages
// (RFC 4207 §4.1.1), with trace types that no RFC has. docs/extensions.md gives
// their layout.
const (
	traceAnnouncement wire.TraceType = 0xff01
	traceLightStep    wire.TraceType = 0xff02
)

// identifySubobject, in a LinkSummary, says that the sender understands them.
var identifySubobject = wire.UnknownSubobject{Type: lineSubobjectType, Body: []byte("identify\x00\x00")}

// announcement is what a node says of one of its ports.
type announcement struct {
	port     farEnd
	identity Identity
	trace    string
	verdict  verdict
	method   Method
	// sees is the receiver's port at which the incoming fibre was found to begin.
	sees gmpls.InterfaceID
}

// heardAnnouncement is the latest about one of the neighbour's ports.
type heardAnnouncement struct {
	announcement
	latest latest
}

func (a announcement) encode() string {
	b := binary.BigEndian.AppendUint32(nil, uint32(a.port.link))
	b = append(binary.BigEndian.AppendUint32(b, uint32(a.sees)), byte(a.verdict))
	for _, text := range []string{string(a.method), a.identity.Chassis, a.identity.System, a.identity.Port, a.trace} {
		b = append(append(b, byte(len(text))), text...)
	}
	return string(b)
}

func decodeAnnouncement(port gmpls.InterfaceID, message string) (a announcement, ok bool) {
	const fixed = 9
	if len(message) < fixed {
		return a, false
	}
	b := []byte(message)
	a.port = farEnd{gmpls.LinkID(binary.BigEndian.Uint32(b)), port}
	a.sees, a.verdict = gmpls.InterfaceID(binary.BigEndian.Uint32(b[4:])), verdict(b[8])
	rest := message[fixed:]
	for _, text := range []*string{(*string)(&a.method), &a.identity.Chassis, &a.identity.System, &a.identity.Port, &a.trace} {
		if rest == "" || len(rest) <= int(rest[0]) {
			return a, false
		}
		*text, rest = rest[1:][:rest[0]], rest[1:][rest[0]:]
	}
	if methodNames[a.method] == "" || a.verdict > crossed {
		a.method, a.verdict = "", unverified
	}
	return a, a.port.link != 0 && port != 0
}

// mayTell reports whether the neighbour is sent our private messages. Without a
// mapping there is no LinkSummary in which it could have shown that it knows them.
func (d *dataLink) mayTell() bool { return d.link.neighbour.identifies || !d.mapped() }

func (d *dataLink) tell(by *outbox, t wire.TraceType, message string) {
	by.send(false, wire.TypeTraceMonitor, d.link.neighbour.ids.next(), wire.LocalInterfaceID{ID: unnumbered(d.id)}, wire.Trace{Type: t, Message: message})
}

func (d *dataLink) announce() {
	id := d.identification
	now := announcement{
		port: farEnd{d.link.config.ID, d.id}, identity: id.lldp.own, trace: d.trail.Sent[:min(len(d.trail.Sent), maxTrace)],
		verdict: id.own.verdict, method: id.own.method, sees: id.own.from.port,
	}
	if now != id.announced && d.mayTell() {
		id.announced = now
		d.tell(id.announcer, traceAnnouncement, now.encode())
	}
}

func (n *neighbour) announcementOf(port gmpls.InterfaceID) *announcement {
	if i := slices.IndexFunc(n.announcements, func(a heardAnnouncement) bool { return a.port.port == port }); i >= 0 {
		return &n.announcements[i].announcement
	}
	return nil
}

// receiveIdentification reports whether a TraceMonitor is one of ours, and takes it if so.
func (n *neighbour) receiveIdentification(c *channel, m wire.Message) bool {
	trace, port := get[wire.Trace](m), gmpls.InterfaceID(get[wire.LocalInterfaceID](m).Number)
	if m.Type != wire.TypeTraceMonitor || trace.Type != traceAnnouncement && trace.Type != traceLightStep {
		return false
	}
	a, isAnnouncement := decodeAnnouncement(port, trace.Message)
	step, isStep := decodeLightStep(port, trace.Message)
	switch {
	case n.engine.config.Identifier == nil:
		c.send(wire.TypeTraceMonitorNack, acknowledge(m), wire.TraceUnsupported)
	case trace.Type == traceAnnouncement && isAnnouncement:
		n.hear(a, get[wire.MessageID](m))
		c.send(wire.TypeTraceMonitorAck, acknowledge(m))
	case trace.Type == traceLightStep && isStep:
		n.engine.lights.receiveStep(question{c, m}, step)
	default:
		c.send(wire.TypeTraceMonitorNack, acknowledge(m), wire.TraceInvalid)
	}
	return true
}

func (n *neighbour) hear(a announcement, id wire.MessageID) {
	i := slices.IndexFunc(n.announcements, func(old heardAnnouncement) bool { return old.port.port == a.port.port })
	if i >= 0 && !n.announcements[i].latest.advance(id) {
		return // out of order (RFC 4204 §7)
	}
	// A port that has been given another ID must not be found under its old one.
	n.announcements = slices.DeleteFunc(n.announcements, func(old heardAnnouncement) bool {
		return old.port.port == a.port.port || a.identity.Port != "" && old.identity == a.identity
	})
	if len(n.announcements) < maxDataLinks {
		n.announcements = append(n.announcements, heardAnnouncement{a, latest{id, true}})
	}
	n.identifies = true
	n.engine.touchIdentified()
}

// noteSupport looks for identifySubobject in a LinkSummary.
func (n *neighbour) noteSupport(m wire.Message) {
	for _, o := range wire.All[wire.DataLink](m) {
		for _, s := range o.Subobjects {
			if s, ok := s.(wire.UnknownSubobject); ok && !n.identifies && s.Type == identifySubobject.Type && slices.Equal(s.Body, identifySubobject.Body) {
				n.identifies = true
				n.engine.touchIdentified()
			}
		}
	}
}
