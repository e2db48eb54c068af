package wire

import (
	"bytes"
	"errors"
	"fmt"
)

// Class is the class of an object.
type Class uint8

// The classes (RFC 4204 §13, RFC 4207 §4.1).
const (
	ClassCCID Class = iota + 1
	ClassNodeID
	ClassLinkID
	ClassInterfaceID
	ClassMessageID
	ClassConfig
	ClassHello
	ClassBeginVerify
	ClassBeginVerifyAck
	ClassVerifyID
	ClassTELink
	ClassDataLink
	ClassChannelStatus
	ClassChannelStatusRequest
	ClassErrorCode    Class = 20
	ClassTrace        Class = 21
	ClassTraceRequest Class = 22
)

// Object is a part of a message (RFC 4204 §12.2). The types of this package
// implement it as values, and Unknown stands for any other.
type Object interface {
	fmt.Stringer
	header() header
	appendBody(b []byte) []byte
}

type header struct {
	class      Class
	cType      uint8
	negotiable bool
}

const negotiableBit = 0x80

// Unknown is an object whose class or C-Type this package does not know.
type Unknown struct {
	Class      Class
	CType      uint8
	Negotiable bool
	Body       []byte
}

func (o Unknown) header() header             { return header{o.Class, o.CType, o.Negotiable} }
func (o Unknown) appendBody(b []byte) []byte { return append(b, o.Body...) }

func (o Unknown) String() string {
	return fmt.Sprintf("class %d C-Type %d (%d bytes)", o.Class, o.CType, len(o.Body))
}

func (o Unknown) encodable() error {
	if o.CType&negotiableBit != 0 {
		return errors.New("a C-Type has seven bits")
	}
	return nil
}

func appendObject(b []byte, o Object) []byte {
	start, h := len(b), o.header()
	if h.negotiable {
		h.cType |= negotiableBit
	}
	b = o.appendBody(append(b, h.cType, byte(h.class), 0, 0))
	be.PutUint16(b[start+2:], uint16(len(b)-start))
	return b
}

// parsers gives each class's highest C-Type, and reads those from 1 up to it.
var parsers = [...]struct {
	cTypes uint8
	parse  func(header, *reader) Object
}{
	ClassCCID:                 {2, parseEither[LocalCCID, RemoteCCID]},
	ClassNodeID:               {2, parseEither[LocalNodeID, RemoteNodeID]},
	ClassLinkID:               {6, parseLinkID},
	ClassInterfaceID:          {6, parseInterfaceID},
	ClassMessageID:            {2, parseEither[MessageID, MessageIDAck]},
	ClassConfig:               {2, parseConfig},
	ClassHello:                {1, parseHello},
	ClassBeginVerify:          {1, parseBeginVerify},
	ClassBeginVerifyAck:       {1, parseBeginVerifyAck},
	ClassVerifyID:             {1, parseVerifyID},
	ClassTELink:               {3, parseTELink},
	ClassDataLink:             {3, parseDataLink},
	ClassChannelStatus:        {groupCType, parseChannelStatus},
	ClassChannelStatusRequest: {3, parseChannelStatusRequest},
	ClassErrorCode:            {4, parseErrorCode},
	ClassTrace:                {1, parseTrace},
	ClassTraceRequest:         {1, parseTraceRequest},
}

func parseErrorCode(h header, r *reader) Object {
	bits := r.uint32()
	return [...]Object{BeginVerifyError(bits), LinkSummaryError(bits), TraceError(bits), ConfirmError(bits)}[h.cType-1]
}

// parseObject reads the object with which b begins, and returns its length.
func parseObject(b []byte) (Object, int, error) {
	if len(b) < objectHeaderLength {
		return nil, 0, fmt.Errorf("%d bytes are too few for an object", len(b))
	}
	h := header{Class(b[1]), b[0] &^ negotiableBit, b[0]&negotiableBit != 0}
	length := int(be.Uint16(b[2:]))
	if length < objectHeaderLength || length > len(b) {
		return nil, 0, fmt.Errorf("object of class %d claims %d bytes, and %d remain", h.class, length, len(b))
	}
	body := b[objectHeaderLength:length]
	if int(h.class) >= len(parsers) || h.cType == 0 || h.cType > parsers[h.class].cTypes {
		return Unknown{h.class, h.cType, h.negotiable, bytes.Clone(body)}, length, nil
	}
	r := reader{rest: body}
	o := parsers[h.class].parse(h, &r)
	if r.bad || len(r.rest) != 0 {
		return nil, 0, fmt.Errorf("%d bytes do not make an object of class %d, C-Type %d", length, h.class, h.cType)
	}
	return o, length, nil
}

// word is an object whose body is one 32-bit number.
type word interface {
	~uint32
	Object
}

// parseEither reads a class whose C-Types 1 and 2 are both words.
func parseEither[First, Second word](h header, r *reader) Object {
	if h.cType == 1 {
		return First(r.uint32())
	}
	return Second(r.uint32())
}
