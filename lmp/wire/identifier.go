package wire

import (
	"errors"
	"fmt"
	"net/netip"
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ID is a Link_Id or an Interface_Id: an IPv4 or IPv6 address or, if Addr is
// not set, a number. The IDs within one object must be of one kind.
type ID struct {
	Addr   netip.Addr
	Number uint32
}

// The kinds of ID, numbered as the C-Types of RFC 4204 §13.11 to §13.14.
const (
	familyIPv4 = iota + 1
	familyIPv6
	familyUnnumbered
)

var errMixedIDs = errors.New("its identifiers are not all of one kind")

// IsZero reports whether the ID is all zeros on the wire.
func (id ID) IsZero() bool { return id == ID{} || id.Addr.IsUnspecified() }

func (id ID) String() string {
	if id.Addr.IsValid() {
		return id.Addr.String()
	}
	return strconv.FormatUint(uint64(id.Number), 10)
}

func (id ID) family() uint8 {
	switch {
	case id.Addr.Is4():
		return familyIPv4
	case id.Addr.Is6():
		return familyIPv6
	}
	return familyUnnumbered
}

func (id ID) appendBody(b []byte) []byte {
	if id.Addr.IsValid() {
		return append(b, id.Addr.AsSlice()...)
	}
	return be.AppendUint32(b, id.Number)
}

func sameFamily(a, b ID) error {
	if a.family() != b.family() {
		return errMixedIDs
	}
	return nil
}

// The LINK_ID and INTERFACE_ID classes (RFC 4204 §13.3, §13.4) have two C-Types
// for each family: first the local one, then the remote one.
type (
	// LocalLinkID is the sender's name for a TE link.
	LocalLinkID struct{ ID }
	// RemoteLinkID is the recipient's name for a TE link.
	RemoteLinkID struct{ ID }
	// LocalInterfaceID is the sender's name for a data link.
	LocalInterfaceID struct{ ID }
	// RemoteInterfaceID is the recipient's name for a data link.
	RemoteInterfaceID struct{ ID }
)

func (o LocalLinkID) header() header       { return header{ClassLinkID, 2*o.family() - 1, false} }
func (o RemoteLinkID) header() header      { return header{ClassLinkID, 2 * o.family(), false} }
func (o LocalInterfaceID) header() header  { return header{ClassInterfaceID, 2*o.family() - 1, false} }
func (o RemoteInterfaceID) header() header { return header{ClassInterfaceID, 2 * o.family(), false} }

func (o LocalLinkID) String() string       { return "link " + o.ID.String() }
func (o RemoteLinkID) String() string      { return "remote link " + o.ID.String() }
func (o LocalInterfaceID) String() string  { return "interface " + o.ID.String() }
func (o RemoteInterfaceID) String() string { return "remote interface " + o.ID.String() }

func parseLinkID(h header, r *reader) Object {
	id := r.id((h.cType + 1) / 2)
	if h.cType%2 == 1 {
		return LocalLinkID{id}
	}
	return RemoteLinkID{id}
}

func parseInterfaceID(h header, r *reader) Object {
	id := r.id((h.cType + 1) / 2)
	if h.cType%2 == 1 {
		return LocalInterfaceID{id}
	}
	return RemoteInterfaceID{id}
}

type (
	// LocalCCID is the sender's name for a control channel (RFC 4204 §13.1).
	LocalCCID uint32
	// RemoteCCID is the recipient's name for a control channel.
	RemoteCCID uint32
	// LocalNodeID names the sender (RFC 4204 §13.2).
	LocalNodeID gmpls.NodeID
	// RemoteNodeID names the recipient.
	RemoteNodeID gmpls.NodeID
	// MessageID names a message that wants an answer (RFC 4204 §13.5).
	MessageID uint32
	// MessageIDAck names the message that is answered.
	MessageIDAck uint32
)

func (LocalCCID) header() header    { return header{ClassCCID, 1, false} }
func (RemoteCCID) header() header   { return header{ClassCCID, 2, false} }
func (LocalNodeID) header() header  { return header{ClassNodeID, 1, false} }
func (RemoteNodeID) header() header { return header{ClassNodeID, 2, false} }
func (MessageID) header() header    { return header{ClassMessageID, 1, false} }
func (MessageIDAck) header() header { return header{ClassMessageID, 2, false} }

func (o LocalCCID) appendBody(b []byte) []byte    { return be.AppendUint32(b, uint32(o)) }
func (o RemoteCCID) appendBody(b []byte) []byte   { return be.AppendUint32(b, uint32(o)) }
func (o LocalNodeID) appendBody(b []byte) []byte  { return be.AppendUint32(b, uint32(o)) }
func (o RemoteNodeID) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }
func (o MessageID) appendBody(b []byte) []byte    { return be.AppendUint32(b, uint32(o)) }
func (o MessageIDAck) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }

func (o LocalCCID) String() string    { return fmt.Sprintf("channel %d", o) }
func (o RemoteCCID) String() string   { return fmt.Sprintf("remote channel %d", o) }
func (o LocalNodeID) String() string  { return "node " + gmpls.NodeID(o).String() }
func (o RemoteNodeID) String() string { return "remote node " + gmpls.NodeID(o).String() }
func (o MessageID) String() string    { return fmt.Sprintf("id %d", o) }
func (o MessageIDAck) String() string { return fmt.Sprintf("ack %d", o) }
