package gmpls

import "net/netip"

// Protocol is one of the three control protocols.
type Protocol uint8

// The protocols.
const (
	RSVP Protocol = iota + 1
	LMP
	OSPF
)

var protocolNames = map[Protocol]string{RSVP: "rsvp", LMP: "lmp", OSPF: "ospf"}

func (p Protocol) String() string { return nameOr(protocolNames[p], "protocol", int(p)) }

// Packet is one message on the control network, without its IP and UDP
// headers. Nobody changes a payload once it is sent or received.
type Packet struct {
	Protocol Protocol
	From, To netip.Addr
	Payload  []byte
}
