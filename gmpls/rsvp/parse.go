package rsvp

import (
	"errors"
	"fmt"
)

// ParseError says why a message is refused, and what to do about it.
type ParseError struct {
	Type MessageType
	// Cause is the error code and value, or zero for a malformed message, which
	// has none (RFC 2205 Appendix B).
	Cause Cause
	// Answer is set if the sender is owed a PathErr or a ResvErr with the cause.
	// The body is then a *Path or a *Resv with its session and its hop.
	// Otherwise the message is dropped.
	Answer bool
	// Reason says what is wrong, for people.
	Reason string
}

func (e *ParseError) Error() string { return fmt.Sprintf("%v refused: %s", e.Type, e.Reason) }

// Parse interprets a message other than a Bundle. Objects may come in any order
// but that of flow descriptors and notify sessions. Of an object that should
// come once, the first counts. Unknown objects follow RFC 2205 §3.10.
//
// Any error is a *ParseError for the first fault. The envelope and the body
// still hold everything that could be read, and the body is nil only for a type
// that has none.
func Parse(m Message) (Envelope, Body, error) {
	envelope := Envelope{Flags: m.Flags, SendTTL: m.SendTTL}
	p := &parser{}
	var body Body = (*Ack)(nil) // Of an unknown type, only the envelope is read.
	empty := forms[m.Type].empty
	if empty != nil {
		body = empty()
	}
	for _, o := range m.Objects {
		if !envelope.read(p, o) && !body.read(p, o) && !o.Class.known() && o.Class.essential() {
			cause := CodeUnknownClass.With(o.number())
			p.refuse(cause, cause.String())
		}
		p.seen.add(o.Class)
	}
	if empty == nil {
		return envelope, nil, &ParseError{Type: m.Type, Reason: "this type has no known body"}
	}
	if err := complete(body, &p.seen); err != nil {
		p.refuse(0, err.Error())
	}
	if p.err == nil {
		return envelope, body, nil
	}
	p.err.Type = m.Type
	p.err.Answer = p.err.Cause != 0 && answerable(body)
	return envelope, body, p.err
}

// answerable reports whether the body has an error message, and someone to get it.
func answerable(body Body) bool {
	switch m := body.(type) {
	case *Path:
		return m.Session != Session{} && m.Hop.Node != 0
	case *Resv:
		return m.Session != Session{} && m.Hop.Node != 0
	}
	return false
}

// number is the error value that names an object.
func (o Object) number() uint16 { return uint16(o.Class)<<8 | uint16(o.CType) }

// parser is what Parse remembers between objects.
type parser struct {
	seen classSet
	err  *ParseError
	// flowspec applies to each FILTER_SPEC until the next FLOWSPEC.
	flowspec traffic
}

func (p *parser) refuse(cause Cause, reason string) {
	if p.err == nil {
		p.err = &ParseError{Cause: cause, Reason: reason}
	}
}

func (p *parser) first(o Object) bool { return !p.seen.has(o.Class) }

// malformed gives the classes whose faults the RFCs want answered (RFC 3209
// §4.3.4.1, RFC 3473 §2.6.1 and §3.1, RFC 2205 Appendix B, RFC 4872 §15.2,
// RFC 4873 §4.2, RFC 4874 §3.2).
var malformed = map[Class]Cause{
	ClassPrimaryPathRoute:       BadPrimaryPathRoute,
	ClassSecondaryExplicitRoute: SegmentProtectionFailed,
	ClassExcludeRoute:           InconsistentSubobject,
	ClassExplicitRoute:          BadExplicitRoute,
	ClassLabelSet:               BadLabelSet,
	ClassLabel:                  UnacceptableLabel,
	ClassUpstreamLabel:          UnacceptableLabel,
	ClassSenderTspec:            BadTspec,
	ClassFlowspec:               BadFlowspec,
}

// accept reports whether an object was read, and otherwise refuses the message.
func (p *parser) accept(o Object, err error) bool {
	switch {
	case err == nil:
		return true
	case p.err != nil:
	case errors.Is(err, errUnknownCType):
		cause := CodeUnknownCType.With(o.number())
		p.refuse(cause, cause.String())
	default:
		p.refuse(malformed[o.Class], fmt.Sprintf("%v is malformed: %v", o.Class, err))
	}
	return false
}

// once reads the first object of its class into a field.
func once[T any](p *parser, o Object, field *T, parse func(Object) (T, error)) {
	if p.first(o) {
		into(p, o, field, parse)
	}
}

func into[T any](p *parser, o Object, field *T, parse func(Object) (T, error)) {
	var err error
	*field, err = parse(o)
	p.accept(o, err)
}

// each reads an object that may repeat on to the end of a list.
func each[S ~[]T, T any](p *parser, o Object, list *S, parse func(Object) (T, error)) {
	if value, err := parse(o); p.accept(o, err) {
		*list = append(*list, value)
	}
}

func asBytes(o Object) (Object, error) { return o, nil }
