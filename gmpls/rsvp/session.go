package rsvp

import (
	"errors"
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// C-Types that several classes share.
const (
	cTypeIPv4        = 1
	cTypeInterfaceID = 3
	cTypeTunnel      = 7
)

// TunnelID tells apart the tunnels between two nodes (RFC 3209 §4.6.1.1).
type TunnelID uint16

// LSPID tells apart the LSPs of one tunnel (RFC 3209 §4.6.2.1).
type LSPID uint16

// Session is an LSP_TUNNEL_IPv4 SESSION (RFC 3209 §4.6.1.1). Parse refuses any
// other C-Type, but keeps it here so that the refusal can name the session.
type Session struct {
	// Endpoint is the tail-end.
	Endpoint gmpls.NodeID
	Tunnel   TunnelID
	// Extended is the extended tunnel ID: the head-end, or zero.
	Extended gmpls.NodeID

	foreign Object
}

func (s Session) String() string {
	if s.foreign != (Object{}) {
		return s.foreign.String()
	}
	return fmt.Sprintf("tunnel %d from %v to %v", s.Tunnel, s.Extended, s.Endpoint)
}

// ifForeign returns a session or a sender that is not a tunnel's. A tunnel's that
// could not be read is malformed, and must not be sent back.
func (o Object) ifForeign() Object {
	if o.CType == cTypeTunnel {
		return Object{}
	}
	return o
}

func parseSession(o Object) (Session, error) {
	if err := o.expect(cTypeTunnel, 12); err != nil {
		return Session{foreign: o.ifForeign()}, err
	}
	return Session{Endpoint: nodeAt(o.Body, 0), Tunnel: TunnelID(uint16At(o.Body, 6)), Extended: nodeAt(o.Body, 8)}, nil
}

// describeSession also reads the plain IPv4 session of RFC 2205 §A.1.
func describeSession(o Object) (string, error) {
	if o.expect(cTypeIPv4, 8) == nil {
		return fmt.Sprintf("%v, protocol %d, port %d", nodeAt(o.Body, 0), o.Body[4], uint16At(o.Body, 6)), nil
	}
	s, err := parseSession(o)
	return when(err == nil, "%v", s), err
}

func (w *writer) session(s Session) {
	if s.foreign != (Object{}) {
		w.object(s.foreign)
		return
	}
	w.fixed(ClassSession, cTypeTunnel, uint32(s.Endpoint), uint32(s.Tunnel), uint32(s.Extended))
}

// Sender is an LSP_TUNNEL_IPv4 SENDER_TEMPLATE or FILTER_SPEC (RFC 3209 §4.6.2.1
// and §4.6.3.1). Other C-Types are treated as in Session.
type Sender struct {
	// Node is the head-end.
	Node gmpls.NodeID
	LSP  LSPID

	foreign Object
}

func (s Sender) String() string {
	if s.foreign != (Object{}) {
		return s.foreign.String()
	}
	return fmt.Sprintf("LSP %d from %v", s.LSP, s.Node)
}

var errNoSender = errors.New("it names no sender")

func parseSender(o Object) (Sender, error) {
	if err := o.expect(cTypeTunnel, 8); err != nil {
		return Sender{foreign: o.ifForeign()}, err
	}
	s := Sender{Node: nodeAt(o.Body, 0), LSP: LSPID(uint16At(o.Body, 6))}
	if s == (Sender{}) {
		return s, errNoSender
	}
	return s, nil
}

// describeSender also reads the plain IPv4 sender of RFC 2205 §A.9.
func describeSender(o Object) (string, error) {
	if o.expect(cTypeIPv4, 8) == nil {
		return fmt.Sprintf("%v, port %d", nodeAt(o.Body, 0), uint16At(o.Body, 6)), nil
	}
	s, err := parseSender(o)
	return when(err == nil, "%v", s), err
}

func (w *writer) sender(class Class, s Sender) {
	if s.foreign != (Object{}) {
		w.object(Object{Class: class, CType: s.foreign.CType, Body: s.foreign.Body})
	} else if s != (Sender{}) {
		w.fixed(class, cTypeTunnel, uint32(s.Node), uint32(s.LSP))
	}
}

// Hop is an RSVP_HOP: the neighbour that sent a message (RFC 2205 §A.2). With
// an interface or other TLVs it takes the IF_ID form (RFC 3473 §8.1.1).
type Hop struct {
	Node gmpls.NodeID
	// Handle is the logical interface handle, which a Resv returns.
	Handle uint32
	// Interface is the first IF_INDEX TLV: the data channel, as the upstream
	// node names it (RFC 3477 §4.2).
	Interface gmpls.LinkEnd
	// Other are the remaining TLVs.
	Other TLVs
}

func (h Hop) String() string {
	return phrase(h.Node.String(), when(h.Handle != 0, "handle %d", h.Handle),
		when(h.Interface != gmpls.LinkEnd{}, "interface %v", h.Interface), h.Other.String())
}

// interfaceTLVs returns what follows the two words that start both an RSVP_HOP
// and an ERROR_SPEC.
func interfaceTLVs(o Object) (TLVs, error) {
	if o.CType == cTypeIPv4 {
		return "", o.expect(cTypeIPv4, 8)
	}
	if err := o.expectAtLeast(cTypeInterfaceID, 8); err != nil {
		return "", err
	}
	tlvs := TLVs(o.Body[8:])
	return tlvs, tlvs.check()
}

// endInterfaceTLVs ends an object that was begun in its IF_ID form, and turns
// it into the plain form if it got no TLV.
func (w *writer) endInterfaceTLVs(start int) {
	if len(w.buf)-start == objectHeaderLen+8 {
		w.buf[start+3] = cTypeIPv4
	}
	w.end(start)
}

func parseHop(o Object) (Hop, error) {
	tlvs, err := interfaceTLVs(o)
	if err != nil {
		return Hop{}, err
	}
	h := Hop{Node: nodeAt(o.Body, 0), Handle: uint32At(o.Body, 4)}
	h.Other = tlvs.without(func(t TLVType, value string) bool {
		return t == TLVInterfaceIndex && takeLinkEnd(&h.Interface, value)
	})
	return h, nil
}

func (w *writer) hop(h Hop) {
	start := w.begin(ClassHop, cTypeInterfaceID)
	w.words(uint32(h.Node), h.Handle)
	if h.Interface != (gmpls.LinkEnd{}) {
		w.interfaceTLV(h.Interface)
	}
	w.tlvs(h.Other)
	w.endInterfaceTLVs(start)
}

// parseWord reads an object of C-Type 1 that is one word.
func parseWord(o Object) (uint32, error) {
	if err := o.expect(1, 4); err != nil {
		return 0, err
	}
	return uint32At(o.Body, 0), nil
}

// parseRefresh reads TIME_VALUES (RFC 2205 §A.4).
func parseRefresh(o Object) (time.Duration, error) {
	word, err := parseWord(o)
	return time.Duration(word) * time.Millisecond, err
}

func (w *writer) refresh(period time.Duration) { w.fixed(ClassTimeValues, 1, w.milliseconds(period)) }

// parseAddress reads RESV_CONFIRM (RFC 2205 §A.14) or NOTIFY_REQUEST (RFC 3473
// §4.2.1).
func parseAddress(o Object) (gmpls.NodeID, error) {
	word, err := parseWord(o)
	return gmpls.NodeID(word), err
}

func (w *writer) addresses(class Class, nodes ...gmpls.NodeID) {
	for _, node := range nodes {
		w.fixed(class, cTypeIPv4, uint32(node))
	}
}
