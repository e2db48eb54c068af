package gmpls

import (
	"encoding/binary"
	"fmt"
	"net/netip"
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

// MaxLinkID is the highest identifier of a configured link. Those above follow
// from the number of a port, so that a head-end can name a port of the far node
// (RFC 4003), and the link that an LSP makes there, without having heard of it.
const MaxLinkID LinkID = carriedLinkBase - 1

const (
	carriedLinkBase = 1 << 23
	clientLinkBase  = 1 << 24
)
