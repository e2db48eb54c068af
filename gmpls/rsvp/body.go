package rsvp

import (
	"errors"
	"fmt"
)

// Body is what a message says: a *Path, *Resv, *PathErr, *ResvErr, *PathTear,
// *ResvTear, *ResvConf, *Notify, *Hello, *Ack, *Srefresh or *RecoveryPath.
type Body interface {
	Type() MessageType
	// read takes in one object, or reports that the body has no place for it.
	read(p *parser, o Object) bool
	// write emits the objects in the order of the RFCs' grammar.
	write(w *writer)
}

// checked is a body with rules beyond its mandatory classes.
type checked interface{ check() error }

// forms gives each type's empty body and mandatory classes.
var forms = [256]struct {
	empty     func() Body
	mandatory []Class
}{
	TypePath: {
		func() Body { return new(Path) },
		[]Class{ClassSession, ClassHop, ClassTimeValues, ClassLabelRequest, ClassSenderTemplate, ClassSenderTspec},
	},
	TypeRecoveryPath: {
		func() Body { return new(RecoveryPath) },
		[]Class{ClassSession, ClassHop, ClassTimeValues, ClassLabelRequest, ClassSenderTemplate, ClassSenderTspec, ClassRecoveryLabel},
	},
	TypeResv: {
		func() Body { return new(Resv) },
		[]Class{ClassSession, ClassHop, ClassTimeValues, ClassStyle, ClassFlowspec, ClassFilterSpec},
	},
	TypePathErr:  {func() Body { return new(PathErr) }, []Class{ClassSession, ClassErrorSpec}},
	TypeResvErr:  {func() Body { return new(ResvErr) }, []Class{ClassSession, ClassHop, ClassErrorSpec, ClassStyle}},
	TypePathTear: {func() Body { return new(PathTear) }, []Class{ClassSession, ClassHop}},
	TypeResvTear: {func() Body { return new(ResvTear) }, []Class{ClassSession, ClassHop, ClassStyle}},
	TypeResvConf: {func() Body { return new(ResvConf) }, []Class{ClassSession, ClassErrorSpec, ClassResvConfirm, ClassStyle}},
	TypeAck:      {func() Body { return new(Ack) }, []Class{ClassMessageIDAck}},
	TypeSrefresh: {func() Body { return new(Srefresh) }, []Class{ClassMessageIDList}},
	TypeHello:    {func() Body { return new(Hello) }, []Class{ClassHello}},
	TypeNotify:   {func() Body { return new(Notify) }, []Class{ClassErrorSpec, ClassSession}},
}

// complete checks that a body with objects of these classes lacks nothing.
func complete(body Body, present *classSet) error {
	for _, class := range forms[body.Type()].mandatory {
		if !present.has(class) {
			return fmt.Errorf("%v is missing", class)
		}
	}
	if c, ok := body.(checked); ok {
		return c.check()
	}
	return nil
}

// Encode returns the bytes of a message, with their checksum. It refuses a body
// that lacks a mandatory object, and any value that does not fit its field.
func Encode(envelope Envelope, body Body) ([]byte, error) {
	if body == nil {
		return nil, errors.New("encoding an RSVP message: it has no body")
	}
	room := 128
	if _, ok := body.(*Path); ok {
		room = 768 // A Path with a route and a band of 96 labels.
	}
	w := &writer{buf: make([]byte, 0, room)}
	start := w.beginMessage(body.Type(), envelope.Flags, envelope.SendTTL)
	envelope.write(w)
	body.write(w)
	w.fail(complete(body, &w.written))
	w.endMessage(start)
	return w.result(nil, body.Type())
}

// Extras are the objects that a node passes on unread.
type Extras struct {
	// Policy are the POLICY_DATA objects.
	Policy []Object
	// Forward are the objects with a class of the form 11bbbbbb that have no
	// field of their own (RFC 2205 §3.10).
	Forward []Object
}

func (e *Extras) read(o Object) bool {
	switch {
	case o.Class == ClassPolicyData:
		e.Policy = append(e.Policy, o)
	case o.Class.forwarded():
		e.Forward = append(e.Forward, o)
	default:
		return false
	}
	return true
}

func (e *Extras) write(w *writer) {
	w.objects(e.Forward)
	w.objects(e.Policy)
}
