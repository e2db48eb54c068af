package node

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// Config describes one controller and its switch.
type Config struct {
	ID   gmpls.NodeID
	Name string
	// Channels are the control channels. A neighbour may have several.
	Channels    []Channel
	Links       []Link
	LineSystems []LineSystem
	// Clients is the number of client ports, or zero for no limit.
	Clients int
	// RemotePorts, if not empty, has the only ones that other nodes' orders may take.
	RemotePorts []gmpls.ClientPort
	Adapters    Adapters
	// TestPort, if not zero, is a client port with a source of light, for verifying links.
	TestPort gmpls.ClientPort
	// Overlay is set on a client node, which runs no routing (RFC 4208).
	Overlay bool
	// Fabric is what the switch can join, and Modes what its transceivers can do.
	Fabric gmpls.Fabric
	Modes  []wdm.Mode
	// Drained moves every LSP that only passes through off the node.
	Drained bool
	// DetectTime is how long the switch takes to report a loss of signal.
	DetectTime time.Duration
	// Directory names nodes, ahead of the names that OSPF learns. It may be
	// shared between nodes, and is not changed.
	Directory *Directory
	Routing   Routing
	Keys      Keys
}

// Routing is what OSPF takes besides the control channels.
type Routing struct {
	Attachments []Attachment
	// HostnameAcrossAreas and MaxLSAs are as in ospf.Config.
	HostnameAcrossAreas bool
	MaxLSAs             int
	// GracePeriod is how long a restart may take (RFC 3623). Zero means two minutes.
	GracePeriod time.Duration
}

// Attachment is an interface that runs OSPF alone, with whatever routers are there.
type Attachment struct {
	// Name is the host's for the interface.
	Name    string
	Address netip.Prefix
	// Broadcast is set on a network that elects a designated router, and
	// Priority is this node's in that election.
	Broadcast bool
	Priority  uint8
	Area      ted.AreaID
	// Cost, MTU and OSPF take ospf.Interface's defaults where they are zero.
	Cost uint16
	MTU  int
	OSPF ospf.InterfaceTimers
}

// Channel is a control channel to a neighbour.
type Channel struct {
	Neighbour     gmpls.NodeID
	Local, Remote netip.Addr
	// PrefixLength, if not zero, is that of Local on a numbered interface.
	PrefixLength int
	// MTU is 1500 if it is zero.
	MTU int
	// OSPF has the channel's own intervals, if it is not zero.
	OSPF ospf.InterfaceTimers
	Area ted.AreaID
	// NoOSPF leaves the channel to LMP and RSVP.
	NoOSPF bool
	// Policy is the neighbour's. Of several channels to it, the first says.
	Policy signaling.Policy
}

// Link is this node's end of a TE link.
type Link struct {
	Name string
	// ID is from 1 to gmpls.MaxLinkID. LMP learns the far end's, and checks it
	// against RemoteID unless that is zero.
	ID, RemoteID gmpls.LinkID
	// LocalAddress and RemoteAddress are set on a numbered link, which has IDs too.
	LocalAddress, RemoteAddress netip.Addr
	Neighbour                   gmpls.NodeID
	Line                        technology.Line
	// Fibres has the link's fibre pairs. More than one make a bundle.
	Fibres []Fibre
	// Protection is the span's own recovery; zero means none. The last Spare
	// fibres stand by for the others. 1+1 and 1:1 pair the first half of the
	// fibres with the second, so that Spare may be left zero.
	Protection gmpls.LinkProtection
	Spare      int
	// WaitToRestore is how long 1:1 and M:N stay on a spare after a repair. Zero
	// means five minutes.
	WaitToRestore time.Duration
	// NoTest takes the far end from the remote IDs, which must then be given,
	// and not from Test messages. A driver that cannot send those implies it.
	NoTest bool
	// Supervisory says that the port receives light even with no service on it.
	Supervisory bool

	Area    ted.AreaID
	Metric  gmpls.Metric
	Delay   time.Duration
	SRLGs   []gmpls.SRLG
	Colours gmpls.Colours
	// Drained moves every LSP off the link, and lets no new one on.
	Drained bool
}

// Fibre is one fibre pair of a link: an LMP data link.
type Fibre struct {
	Port gmpls.Port
	// ID is unique in the node. For a link's only fibre, zero means the link's
	// ID, and so does a zero RemoteID.
	ID, RemoteID gmpls.InterfaceID
}

// World is all that a node has of what lies outside it. The node cannot tell
// the lab's from the daemon's.
type World struct {
	Clock  *timer.Clock
	Rand   *rand.Rand
	Driver crossconnect.Driver
	// Send puts a packet on the control network. It is addressed to the remote
	// address of a channel, or to the router ID of a distant node.
	Send func(gmpls.Packet)
	// Observe hears of each event. It must not call the node.
	Observe func(Event)
	// Changed, if set, is told when Changes has something new to return. It
	// must not call the node.
	Changed func()
	// Dropped, if set, hears of each packet that was malformed or not genuine.
	// The sender is zero unless it is a neighbour, and the cause is one of a few
	// fixed words. It must not call the node.
	Dropped func(sender gmpls.NodeID, protocol gmpls.Protocol, cause string)
}
