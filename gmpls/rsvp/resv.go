package rsvp

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Resv gives the labels of one or more LSPs of a session (RFC 3473 §10.1, RFC
// 4872 §17). Every flow must have its traffic, its sender and its label.
type Resv struct {
	Session Session
	Hop     Hop
	// Refresh is the refresh period of TIME_VALUES.
	Refresh time.Duration
	// Confirm is the node that wants a ResvConf.
	Confirm        gmpls.NodeID
	Scope          Object
	Protection     *Protection
	NotifyRequests []gmpls.NodeID
	AdminStatus    AdminStatus
	Extras
	Style Style
	Flows []Flow
}

// Type returns TypeResv.
func (*Resv) Type() MessageType { return TypeResv }

func (m *Resv) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassHop:
		once(p, o, &m.Hop, parseHop)
	case ClassTimeValues:
		once(p, o, &m.Refresh, parseRefresh)
	case ClassResvConfirm:
		once(p, o, &m.Confirm, parseAddress)
	case ClassScope:
		once(p, o, &m.Scope, asBytes)
	case ClassProtection:
		once(p, o, &m.Protection, parseProtection)
	case ClassNotifyRequest:
		each(p, o, &m.NotifyRequests, parseAddress)
	case ClassAdminStatus:
		once(p, o, &m.AdminStatus, parseAdminStatus)
	case ClassStyle:
		if once(p, o, &m.Style, parseStyle); !m.Style.explicit() {
			p.refuse(UnknownStyle, m.Style.String()+" is not a style for LSPs")
		}
	default:
		return readFlow(p, o, &m.Flows) || m.Extras.read(o)
	}
	return true
}

func (m *Resv) write(w *writer) {
	w.session(m.Session)
	w.hop(m.Hop)
	w.refresh(m.Refresh)
	if m.Confirm != 0 {
		w.addresses(ClassResvConfirm, m.Confirm)
	}
	w.optional(m.Scope)
	w.protection(m.Protection)
	w.addresses(ClassNotifyRequest, m.NotifyRequests...)
	w.adminStatus(m.AdminStatus)
	m.Extras.write(w)
	w.reservation(m.Style, m.Flows)
}

func (m *Resv) check() error {
	if !m.Style.explicit() {
		return fmt.Errorf("%v is not a style for LSPs", m.Style)
	}
	for i := range m.Flows {
		switch f := &m.Flows[i]; {
		case f.Traffic.Format == 0, f.Sender == Sender{}, f.Label.IsZero():
			return fmt.Errorf("flow %d lacks its FLOWSPEC, its FILTER_SPEC or its LABEL", i+1)
		case m.Style == SharedExplicit && f.Traffic != m.Flows[0].Traffic:
			return fmt.Errorf("flow %d of a shared reservation has a FLOWSPEC of its own", i+1)
		}
	}
	return nil
}

// ResvErr reports an error towards the tail-end (RFC 3473 §10.1).
type ResvErr struct {
	Session    Session
	Hop        Hop
	Error      ErrorSpec
	Scope      Object
	Acceptable LabelSets
	Extras
	Style Style
	Flows []Flow
}

// Type returns TypeResvErr.
func (*ResvErr) Type() MessageType { return TypeResvErr }

func (m *ResvErr) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassHop:
		once(p, o, &m.Hop, parseHop)
	case ClassErrorSpec:
		once(p, o, &m.Error, parseErrorSpec)
	case ClassScope:
		once(p, o, &m.Scope, asBytes)
	case ClassAcceptableLabelSet:
		each(p, o, &m.Acceptable, parseLabelSet)
	case ClassStyle:
		once(p, o, &m.Style, parseStyle)
	default:
		return readFlow(p, o, &m.Flows) || m.Extras.read(o)
	}
	return true
}

func (m *ResvErr) write(w *writer) {
	w.session(m.Session)
	w.hop(m.Hop)
	w.errorSpec(&m.Error)
	w.optional(m.Scope)
	w.labelSets(ClassAcceptableLabelSet, m.Acceptable)
	m.Extras.write(w)
	w.reservation(m.Style, m.Flows)
}

// ResvTear removes reservations (RFC 2205 §3.1.6). Its flows need only their senders.
type ResvTear struct {
	Session Session
	Hop     Hop
	Scope   Object
	Extras
	Style Style
	Flows []Flow
}

// Type returns TypeResvTear.
func (*ResvTear) Type() MessageType { return TypeResvTear }

func (m *ResvTear) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassHop:
		once(p, o, &m.Hop, parseHop)
	case ClassScope:
		once(p, o, &m.Scope, asBytes)
	case ClassStyle:
		once(p, o, &m.Style, parseStyle)
	case ClassFlowspec:
		// This is ignored (RFC 2205 §3.1.6), so a fault in it is too.
		p.flowspec, _ = parseTraffic(o)
	default:
		return readFlow(p, o, &m.Flows) || m.Extras.read(o)
	}
	return true
}

func (m *ResvTear) write(w *writer) {
	w.session(m.Session)
	w.hop(m.Hop)
	w.optional(m.Scope)
	m.Extras.write(w)
	w.reservation(m.Style, m.Flows)
}

// ResvConf confirms a reservation (RFC 2205 §3.1.9).
type ResvConf struct {
	Session Session
	// Error names the node that confirms, with the cause Confirmation.
	Error ErrorSpec
	// Confirm is the node that asked.
	Confirm gmpls.NodeID
	Extras
	Style Style
	Flows []Flow
}

// Type returns TypeResvConf.
func (*ResvConf) Type() MessageType { return TypeResvConf }

func (m *ResvConf) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassErrorSpec:
		once(p, o, &m.Error, parseErrorSpec)
	case ClassResvConfirm:
		once(p, o, &m.Confirm, parseAddress)
	case ClassStyle:
		once(p, o, &m.Style, parseStyle)
	default:
		return readFlow(p, o, &m.Flows) || m.Extras.read(o)
	}
	return true
}

func (m *ResvConf) write(w *writer) {
	w.session(m.Session)
	w.errorSpec(&m.Error)
	w.addresses(ClassResvConfirm, m.Confirm)
	m.Extras.write(w)
	w.reservation(m.Style, m.Flows)
}
