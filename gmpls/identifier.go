package gmpls

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// NodeID is a controller's TE router ID, which all three protocols use. It is
// written as an IPv4 address, and the control network can deliver to it.
type NodeID uint32

// NodeIDFrom returns the node ID that an address spells, or zero if the
// address is not IPv4.
func NodeIDFrom(addr netip.Addr) NodeID {
	if addr = addr.Unmap(); !addr.Is4() {
		return 0
	}
	b := addr.As4()
	return NodeID(binary.BigEndian.Uint32(b[:]))
}

// ParseNodeID reads a node ID such as 192.0.2.1.
func ParseNodeID(text string) (NodeID, error) {
	addr, err := netip.ParseAddr(text)
	if id := NodeIDFrom(addr); err == nil && id != 0 {
		return id, nil
	}
	return 0, fmt.Errorf("%q is not a router ID such as 192.0.2.1", text)
}

// Addr returns the ID as an address.
func (n NodeID) Addr() netip.Addr {
	return netip.AddrFrom4([4]byte{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n)})
}

func (n NodeID) String() string { return n.Addr().String() }

// LinkID identifies an unnumbered TE link within one node (RFC 3477 §2). Zero
// means unknown.
type LinkID uint32

// InterfaceID identifies a data link, that is one port with its fibre pair,
// within one node (RFC 4204 §2). Zero means unknown.
type InterfaceID uint32

// LinkEnd names a TE link throughout the network by one of its ends. Where
// direction matters, it is the direction away from Node.
type LinkEnd struct {
	Node NodeID
	Link LinkID
}

func (e LinkEnd) String() string { return fmt.Sprintf("%v#%d", e.Node, e.Link) }

// Port is the name of a port of a switch.
type Port string

// ClientPort numbers a port at which a service enters or leaves the network,
// from 1. Zero means none, or in an order, any.
type ClientPort uint16

// A client port's interface identifier follows from its number, so that a
// head-end can name a port of the far node (RFC 4003) without having heard of
// it. Links therefore keep to identifiers up to MaxLinkID.
const (
	MaxLinkID      LinkID = 1<<24 - 1
	clientLinkBase        = MaxLinkID + 1
)

// ParseClientPort reads a client port's name, such as c1.
func ParseClientPort(name string) (ClientPort, error) {
	digits, ok := strings.CutPrefix(name, "c")
	n, err := strconv.ParseUint(digits, 10, 16)
	if !ok || err != nil || digits[0] == '0' {
		return 0, fmt.Errorf("%q is not a client port: they are named c1, c2 and so on, up to c65535", name)
	}
	return ClientPort(n), nil
}

// Port returns the name of the port: c1, c2 and so on, and empty for zero.
func (c ClientPort) Port() Port {
	if c == 0 {
		return ""
	}
	return Port("c" + strconv.Itoa(int(c)))
}

func (c ClientPort) String() string { return string(c.Port()) }

// LinkID returns the identifier that stands for the port in a route.
func (c ClientPort) LinkID() LinkID { return clientLinkBase + LinkID(c) }

// ClientPort returns the client port that the identifier stands for, if any.
func (l LinkID) ClientPort() (ClientPort, bool) {
	if l <= clientLinkBase || l > clientLinkBase+0xffff {
		return 0, false
	}
	return ClientPort(l - clientLinkBase), true
}
