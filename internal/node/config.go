package node

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Config describes one controller and its switch.
type Config struct {
	ID   gmpls.NodeID
	Name string
	// Channels are the control channels. A neighbour may have several.
	Channels []Channel
	Links    []Link
	// Clients is the number of client ports, or zero for no limit.
	Clients int
	// DetectTime is how long the switch takes to report a loss of signal.
	DetectTime time.Duration
	// Directory names nodes, ahead of the names that OSPF learns. It may be
	// shared between nodes, and is not changed.
	Directory *Directory
}

// Channel is a control channel to a neighbour.
type Channel struct {
	Neighbour     gmpls.NodeID
	Local, Remote netip.Addr
}

// Link is this node's end of a TE link.
type Link struct {
	Name string
	// ID is from 1 to gmpls.MaxLinkID. The far end's is learned by LMP.
	ID        gmpls.LinkID
	Neighbour gmpls.NodeID
	Line      technology.Line
	// Port is the switch's port for the link's fibre pair.
	Port gmpls.Port
	// Supervisory says that the port receives light even with no service on it.
	Supervisory bool

	Metric  gmpls.Metric
	Delay   time.Duration
	SRLGs   []gmpls.SRLG
	Colours gmpls.Colours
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
}
