package settings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// minMTU is the datagram that every host must accept (RFC 791).
const minMTU = 576

// MaxMessageRate is far above what one loop can serve.
const MaxMessageRate = 1_000_000

// Neighbour is a controller that this one talks to directly. The JSON keys here
// and in Channel are a stored format: add to them, and change none.
type Neighbour struct {
	// Name is what links call it.
	Name     string       `json:"name"`
	ID       gmpls.NodeID `json:"router-id"`
	Channels []Channel    `json:"control-channels"`
	// Area is the OSPF area of its control channels.
	Area ted.AreaID `json:"area,omitzero"`

	// Client is set for an overlay client, which runs no routing and sees nothing
	// of the core (RFC 4208). MayCall, if not empty, has the only nodes that it may call.
	Client  bool           `json:"client,omitzero"`
	MayCall []gmpls.NodeID `json:"may-call,omitempty"`
	// MaxLSPs, if not zero, refuses its new LSPs while so many pass between us.
	MaxLSPs int `json:"max-lsps,omitzero"`
	// MessageRate is how many packets of each protocol are taken from it in a
	// second, besides Hellos. Zero means the default. It concerns the sockets.
	MessageRate int `json:"message-rate,omitzero"`
}

// Channel is a control channel to a neighbour.
type Channel struct {
	// Name tells the channels to one neighbour apart.
	Name   string     `json:"name"`
	Local  netip.Addr `json:"local-address"`
	Remote netip.Addr `json:"remote-address"`
	// PrefixLength, if not zero, is that of Local on a numbered interface.
	PrefixLength int `json:"prefix-length,omitzero"`
	// Interface, if set, is the host's interface on which OSPF is multicast.
	// Otherwise it is sent to Remote. It concerns the sockets, and not the node.
	Interface string `json:"interface,omitzero"`
	// MTU is 1500 if it is zero.
	MTU int `json:"mtu,omitzero"`

	// NoOSPF leaves the channel to LMP and RSVP, for a neighbour that lies beyond a router.
	NoOSPF bool `json:"no-ospf,omitzero"`
	// StandardOSPF takes the pace of RFC 2328, which a foreign neighbour needs.
	StandardOSPF bool `json:"standard-ospf,omitzero"`
	// OSPF's intervals follow from StandardOSPF where they are zero.
	HelloInterval      time.Duration `json:"hello-ns,omitzero"`
	DeadInterval       time.Duration `json:"dead-ns,omitzero"`
	RetransmitInterval time.Duration `json:"retransmit-ns,omitzero"`
}

// OSPFTimers returns the intervals that are in effect.
func (c Channel) OSPFTimers() ospf.InterfaceTimers {
	t := ospf.FastTimers().Interface
	if c.StandardOSPF {
		t = ospf.StandardTimers().Interface
	}
	t.Hello, t.Dead = cmp.Or(c.HelloInterval, t.Hello), cmp.Or(c.DeadInterval, t.Dead)
	t.Retransmit = cmp.Or(c.RetransmitInterval, t.Retransmit)
	return t
}

func (c Channel) forNode(n Neighbour) node.Channel {
	return node.Channel{
		Neighbour: n.ID, Local: c.Local, Remote: c.Remote, PrefixLength: c.PrefixLength, MTU: c.MTU, OSPF: c.OSPFTimers(),
		NoOSPF: c.NoOSPF, Area: n.Area, Policy: signaling.Policy{MaxLSPs: n.MaxLSPs, Client: n.Client, Reaches: n.MayCall},
	}
}

func (n Neighbour) validate() error {
	switch {
	case n.ID == 0:
		return errors.New("it needs a router ID")
	case len(n.Channels) == 0:
		return errors.New("it needs a control channel")
	case len(n.MayCall) > 0 && !n.Client:
		return errors.New("may-call binds only a client")
	case slices.Contains(n.MayCall, 0):
		return errors.New("may-call takes router IDs other than 0.0.0.0")
	case n.MaxLSPs < 0:
		return errors.New("max-lsps cannot be negative")
	case n.MessageRate < 0 || n.MessageRate > MaxMessageRate:
		return fmt.Errorf("the message rate is from 1 to %d a second, not %d", MaxMessageRate, n.MessageRate)
	}
	names := map[string]bool{}
	for _, c := range n.Channels {
		if names[c.Name] {
			return fmt.Errorf("two control channels are named %q", c.Name)
		}
		names[c.Name] = true
		if err := cmp.Or(validateName(c.Name), c.validate(), ValidateTimers(c.OSPFTimers())); err != nil {
			return fmt.Errorf("control channel %q: %w", c.Name, err)
		}
	}
	return nil
}

func isHost(a netip.Addr) bool { return a.Is4() && !a.IsUnspecified() && !a.IsMulticast() }

func (c Channel) validate() error {
	switch {
	case !isHost(c.Local) || !isHost(c.Remote):
		return errors.New("it needs a local and a remote IPv4 unicast address")
	case c.Local == c.Remote:
		return fmt.Errorf("both of its ends are %v", c.Local)
	case c.PrefixLength < 0 || c.PrefixLength > 32:
		return fmt.Errorf("the prefix length is from 1 to 32, not %d", c.PrefixLength)
	case c.MTU != 0 && (c.MTU < minMTU || c.MTU > math.MaxUint16):
		return fmt.Errorf("the MTU is from %d to %d, not %d", minMTU, math.MaxUint16, c.MTU)
	case c.NoOSPF && c != Channel{Name: c.Name, Local: c.Local, Remote: c.Remote, NoOSPF: true}:
		return errors.New("without OSPF it takes only a name and addresses: its other settings are OSPF's")
	case c.Interface != "":
		return validateName(c.Interface)
	}
	return nil
}

// ValidateTimers checks the intervals of an OSPF interface.
func ValidateTimers(t ospf.InterfaceTimers) error {
	switch {
	case t.Hello%time.Second != 0 || t.Dead%time.Second != 0 || t.Hello < 0 || t.Dead > math.MaxUint16*time.Second:
		return fmt.Errorf("OSPF's Hello and dead intervals are whole seconds up to %d, not %v and %v", math.MaxUint16, t.Hello, t.Dead)
	case t.Dead <= t.Hello:
		return fmt.Errorf("OSPF's dead interval (%v) must exceed its Hello interval (%v)", t.Dead, t.Hello)
	case t.Retransmit <= t.Pacing:
		return fmt.Errorf("OSPF's retransmission interval (%v) must exceed %v", t.Retransmit, t.Pacing)
	}
	return nil
}
