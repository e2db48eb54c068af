package gmpls

import (
	"fmt"
	"strconv"
	"strings"
)

// ClientPort numbers a port at which an LSP ends, from 1. Zero means none, or
// in an order, any. Those above 65535 come from LinkRole.Port.
type ClientPort uint32

// LinkRole is the kind of link that an LSP makes for other LSPs. The empty role
// is that of an LSP which serves a client.
type LinkRole string

// The roles.
const (
	// Adjacency carries a whole line of the layer above, from one adapter to
	// another (RFC 4206).
	Adjacency LinkRole = "adjacency"
	// Stitching is a segment of one LSP of its own layer (RFC 5150).
	Stitching LinkRole = "segment"
)

// portKinds has the kinds of port in the order of their numbers.
var portKinds = [...]struct {
	prefix string
	role   LinkRole
}{{"c", ""}, {"x", Adjacency}, {"stitch-", Stitching}}

// Port returns the port of that number, from 1, at which an LSP with the role
// ends: an adapter, or a stitching point, which is no hardware.
func (r LinkRole) Port(number uint16) ClientPort {
	for i, kind := range portKinds {
		if kind.role == r && number != 0 {
			return ClientPort(i)<<16 | ClientPort(number)
		}
	}
	return 0
}

// Role returns the role of the LSPs that end at the port.
func (c ClientPort) Role() LinkRole { return portKinds[min(int(c>>16), len(portKinds)-1)].role }

// ParseClientPort reads the name of a port that a client plugs into, such as c1.
func ParseClientPort(name string) (ClientPort, error) {
	if c := Port(name).Client(); c != 0 && c.Role() == "" {
		return c, nil
	}
	return 0, fmt.Errorf("%q is not a client port: they are named c1, c2 and so on, up to c65535", name)
}

// Client is the inverse of ClientPort.Port. It returns zero for a line port.
func (p Port) Client() ClientPort {
	for _, kind := range portKinds {
		digits, ok := strings.CutPrefix(string(p), kind.prefix)
		if !ok {
			continue
		}
		if n, err := strconv.ParseUint(digits, 10, 16); err == nil && digits[0] != '0' {
			return kind.role.Port(uint16(n))
		}
	}
	return 0
}

// Port returns the name of the port, such as c1 or x1, and empty for zero.
func (c ClientPort) Port() Port {
	if !c.exists() {
		return ""
	}
	return Port(portKinds[c>>16].prefix + strconv.Itoa(int(uint16(c))))
}

func (c ClientPort) exists() bool { return uint16(c) != 0 && int(c>>16) < len(portKinds) }

func (c ClientPort) String() string { return string(c.Port()) }

// LinkID returns the identifier that stands for the port in a route.
func (c ClientPort) LinkID() LinkID { return clientLinkBase + LinkID(c) }

// ClientPort returns the client port that the identifier stands for, if any.
func (l LinkID) ClientPort() (ClientPort, bool) {
	if c := ClientPort(l - clientLinkBase); c.exists() {
		return c, true
	}
	return 0, false
}

// Link returns the identifier of the link that an LSP makes by ending at the port.
func (c ClientPort) Link() LinkID { return carriedLinkBase + LinkID(c) }

// Carrier is the inverse of ClientPort.Link. It returns zero for any other link.
func (l LinkID) Carrier() ClientPort {
	if c := ClientPort(l - carriedLinkBase); c.exists() && c.Role() != "" {
		return c
	}
	return 0
}
