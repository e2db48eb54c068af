package rsvp

import (
	"fmt"
	"math"
	"time"
)

// Instance changes whenever a node restarts or loses its neighbour (RFC 3209 §5.2).
type Instance uint32

// Hello shows that a neighbour is alive (RFC 3209 §5.1, RFC 4558).
type Hello struct {
	// Ack marks the answer to a request.
	Ack                 bool
	Source, Destination Instance
	Restart             *RestartCap
	Capability          Capability
	// Extension is the first object whose class has the form 11bbbbbb, if any.
	Extension Object
}

const (
	cTypeHelloRequest = 1
	cTypeHelloAck     = 2
)

// Type returns TypeHello.
func (*Hello) Type() MessageType { return TypeHello }

func (m *Hello) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassHello:
		if i, err := parseInstances(o); p.first(o) && p.accept(o, err) {
			m.Ack, m.Source, m.Destination = i.ack, i.source, i.destination
		}
	case ClassRestartCap:
		once(p, o, &m.Restart, parseRestartCap)
	case ClassCapability:
		once(p, o, &m.Capability, parseCapability)
	default:
		if !o.Class.forwarded() || m.Extension != (Object{}) {
			return false
		}
		m.Extension = o
	}
	return true
}

func (m *Hello) write(w *writer) {
	cType := uint8(cTypeHelloRequest)
	if m.Ack {
		cType = cTypeHelloAck
	}
	w.fixed(ClassHello, cType, uint32(m.Source), uint32(m.Destination))
	if r := m.Restart; r != nil {
		w.fixed(ClassRestartCap, 1, w.milliseconds(r.Restart), w.milliseconds(r.Recovery))
	}
	if m.Capability != 0 {
		w.fixed(ClassCapability, 1, uint32(m.Capability))
	}
	if m.Extension != (Object{}) {
		w.object(m.Extension)
	}
}

// instances is a HELLO object.
type instances struct {
	ack                 bool
	source, destination Instance
}

func (i instances) String() string {
	kind := "request"
	if i.ack {
		kind = "ack"
	}
	return fmt.Sprintf("%s, source instance %#x, destination instance %#x", kind, i.source, i.destination)
}

func parseInstances(o Object) (instances, error) {
	if o.CType != cTypeHelloRequest && o.CType != cTypeHelloAck {
		return instances{}, errUnknownCType
	}
	if len(o.Body) != 8 {
		return instances{}, o.wrongSize()
	}
	return instances{o.CType == cTypeHelloAck, Instance(uint32At(o.Body, 0)), Instance(uint32At(o.Body, 4))}, nil
}

// Indefinite is the restart time of a node whose data plane outlasts any
// failure of its control plane (RFC 3473 §9.1).
const Indefinite = math.MaxUint32 * time.Millisecond

// RestartCap is a RESTART_CAP object (RFC 3473 §9.1).
type RestartCap struct{ Restart, Recovery time.Duration }

func (r RestartCap) String() string {
	if r.Restart == Indefinite {
		return fmt.Sprintf("restart indefinite, recovery %v", r.Recovery)
	}
	return fmt.Sprintf("restart %v, recovery %v", r.Restart, r.Recovery)
}

func parseRestartCap(o Object) (*RestartCap, error) {
	if err := o.expect(1, 8); err != nil {
		return nil, err
	}
	return &RestartCap{
		Restart:  time.Duration(uint32At(o.Body, 0)) * time.Millisecond,
		Recovery: time.Duration(uint32At(o.Body, 4)) * time.Millisecond,
	}, nil
}

// Capability is a CAPABILITY object (RFC 5063 §4.2). Zero is absent.
type Capability uint32

// The bits that say whether a node wants and sends RecoveryPath messages.
const (
	RecoveryPathDesired  Capability = 0x02
	RecoveryPathTransmit Capability = 0x04
)

func (c Capability) String() string {
	return fmt.Sprintf("sends RecoveryPath %t, wants RecoveryPath %t", c&RecoveryPathTransmit != 0, c&RecoveryPathDesired != 0)
}

func parseCapability(o Object) (Capability, error) {
	if err := o.expect(1, 4); err != nil {
		return 0, err
	}
	return Capability(uint32At(o.Body, 0)), nil
}
