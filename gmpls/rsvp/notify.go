package rsvp

import "fmt"

// Notify tells any node, neighbour or not, of one error that touches one or
// more LSPs (RFC 3473 §4.3.1).
type Notify struct {
	Error ErrorSpec
	// Extras are those that stand before the first session.
	Extras
	Sessions []NotifySession
}

// NotifySession is one entry of a Notify. Sent upstream it has a sender
// descriptor, and sent downstream it has flows.
type NotifySession struct {
	Session     Session
	AdminStatus AdminStatus
	Extras
	SenderDescriptor
	Flows []Flow
}

// Downstream reports whether the entry is for the tail-end's side.
func (s *NotifySession) Downstream() bool { return len(s.Flows) > 0 }

// Type returns TypeNotify.
func (*Notify) Type() MessageType { return TypeNotify }

func (m *Notify) read(p *parser, o Object) bool {
	switch {
	case o.Class == ClassErrorSpec:
		once(p, o, &m.Error, parseErrorSpec)
	case o.Class == ClassSession:
		// Each entry may have its own first object of every class.
		for _, class := range sessionClasses {
			p.seen.remove(class)
		}
		p.flowspec = traffic{}
		m.Sessions = append(m.Sessions, NotifySession{})
		into(p, o, &m.Sessions[len(m.Sessions)-1].Session, parseSession)
	case len(m.Sessions) == 0:
		return m.Extras.read(o)
	default:
		return m.Sessions[len(m.Sessions)-1].read(p, o)
	}
	return true
}

var sessionClasses = [...]Class{
	ClassAdminStatus, ClassSenderTemplate, ClassSenderTspec, ClassAdspec, ClassRecordRoute,
	ClassSuggestedLabel, ClassRecoveryLabel, ClassUpstreamLabel,
}

func (s *NotifySession) read(p *parser, o Object) bool {
	if o.Class == ClassAdminStatus {
		once(p, o, &s.AdminStatus, parseAdminStatus)
		return true
	}
	return readFlow(p, o, &s.Flows) || s.SenderDescriptor.read(p, o) || s.Extras.read(o)
}

func (m *Notify) write(w *writer) {
	w.errorSpec(&m.Error)
	m.Extras.write(w)
	for i := range m.Sessions {
		s := &m.Sessions[i]
		w.session(s.Session)
		w.adminStatus(s.AdminStatus)
		s.Extras.write(w)
		s.SenderDescriptor.write(w)
		w.flows(FixedFilter, s.Flows)
	}
}

func (m *Notify) check() error {
	for i := range m.Sessions {
		if s := &m.Sessions[i]; s.Sender == (Sender{}) && !s.Downstream() {
			return fmt.Errorf("%v has neither a sender nor a flow", s.Session)
		}
	}
	return nil
}
