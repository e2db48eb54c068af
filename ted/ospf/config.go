package ospf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// Config describes one router.
type Config struct {
	RouterID gmpls.NodeID
	// Hostname is advertised unless it is empty. It has at most 255 bytes of
	// UTF-8, and no control characters.
	Hostname string
	// HostnameAcrossAreas gives the hostname AS scope (RFC 5642 §3.1.1), so that
	// an order in another area can name this node. It is not the default, since
	// such an LSA crashes the ospfd of FRR 8.4 wherever that has "mpls-te on".
	HostnameAcrossAreas bool
	// FailuresChanged, if set, hears what another router gives to AdvertiseFailures.
	FailuresChanged func(gmpls.NodeID, []gmpls.Fault)
	Interfaces      []Interface
	// Timers is FastTimers if it is zero.
	Timers Timers
	// MaxLSAs limits the LSAs that are held, of every area and scope, and their
	// bytes to 1024 times as many. It is DefaultMaxLSAs if it is zero.
	MaxLSAs int
	// DuplicateChanged, if set, hears what is known of another router that has
	// this one's ID. It must not call the engine.
	DuplicateChanged func(Duplicate)
}

// InterfaceID names an interface within one router. It is not zero.
type InterfaceID uint32

// Interface describes a control channel, or an attachment to a shared network.
type Interface struct {
	ID   InterfaceID
	Area ted.AreaID
	// Broadcast is set on a network that any number of routers share, and that
	// elects a designated router. It needs an Address. Any other interface is
	// point-to-point.
	Broadcast bool
	// Priority ranks the router in that election. With zero it does not stand.
	Priority uint8
	// Keys, if there are any, sign every packet and are required of every packet.
	Keys keychain.Chain
	// Address is the local address and the length of its network mask. An
	// unnumbered interface has none.
	Address netip.Prefix
	// Neighbour, unless it is zero, is the only router that is listened to.
	Neighbour gmpls.NodeID
	// Cost is 1 if it is zero.
	Cost uint16
	// MTU is the size of the largest IP datagram, and 1500 if it is zero. An
	// LSA that is too large for it travels alone, for IP to fragment.
	MTU int
	// Timers are the router's if they are zero.
	Timers InterfaceTimers
}

// Timers sets the pace of a router.
type Timers struct {
	// MinLSInterval is the least time between two versions of one of the
	// router's own LSAs (RFC 2328 §12.4).
	MinLSInterval time.Duration
	// ReachabilityDelay is the time for which lost links are collected before
	// the routers that they cut off are looked for.
	ReachabilityDelay time.Duration
	// Interface is for the interfaces that have no timers of their own.
	Interface InterfaceTimers
}

// InterfaceTimers sets the pace of an interface.
type InterfaceTimers struct {
	// Hello and Dead are whole seconds, and the same at both ends.
	Hello, Dead time.Duration
	// Retransmit is how long an answer may take: more than the round trip and
	// the neighbour's Pacing.
	Retransmit time.Duration
	// Pacing is the time for which LSAs and acknowledgements are collected
	// into packets, and the time between bursts of updates.
	Pacing time.Duration
	// MinLSArrival is the least time between two versions of an LSA that are
	// accepted (RFC 2328 §13 step 5a). With zero, none is refused.
	MinLSArrival time.Duration
}

// FastTimers keeps the TED fresh through a restoration, on round trips of up to
// 200 ms. It refuses no LSA for arriving early: versions that were originated
// apart catch up with each other on the way, and the refused one, the newer,
// would wait for its retransmission.
func FastTimers() Timers {
	return Timers{
		MinLSInterval:     5 * time.Millisecond,
		ReachabilityDelay: 5 * time.Millisecond,
		Interface: InterfaceTimers{
			Hello: 2 * time.Second, Dead: 16 * time.Second,
			Retransmit: 250 * time.Millisecond, Pacing: time.Millisecond,
		},
	}
}

// StandardTimers has the values of RFC 2328 §B and §C.3, which other
// implementations expect.
func StandardTimers() Timers {
	return Timers{
		MinLSInterval:     5 * time.Second,
		ReachabilityDelay: 50 * time.Millisecond,
		Interface: InterfaceTimers{
			Hello: 10 * time.Second, Dead: 40 * time.Second,
			Retransmit: 5 * time.Second, Pacing: 30 * time.Millisecond, MinLSArrival: time.Second,
		},
	}
}

const (
	defaultMTU   = 1500
	minMTU       = 576 // RFC 791
	ipHeaderSize = 20
)

func (c Config) validate() error {
	switch {
	case c.RouterID == 0:
		return errors.New("the router ID is missing")
	case len(c.Hostname) > wire.MaxHostname || !isText(c.Hostname):
		return fmt.Errorf("hostname %q is not text of at most %d bytes", c.Hostname, wire.MaxHostname)
	case c.Timers.MinLSInterval <= 0 || c.Timers.MinLSInterval >= refreshInterval:
		return fmt.Errorf("MinLSInterval is %v: it must be above zero and below %v", c.Timers.MinLSInterval, refreshInterval)
	case c.HostnameAcrossAreas && c.Hostname == "":
		return errors.New("there is no hostname to advertise across areas")
	case c.MaxLSAs < 0:
		return fmt.Errorf("the limit of %d LSAs is negative", c.MaxLSAs)
	case c.Timers.ReachabilityDelay < 0:
		return fmt.Errorf("the reachability delay of %v is negative", c.Timers.ReachabilityDelay)
	}
	return nil
}

func (i Interface) withDefaults(timers InterfaceTimers) Interface {
	i.Cost, i.MTU, i.Timers = cmp.Or(i.Cost, 1), cmp.Or(i.MTU, defaultMTU), cmp.Or(i.Timers, timers)
	i.Keys = slices.Clone(i.Keys)
	return i
}

func (i Interface) validate(self gmpls.NodeID) error {
	switch {
	case i.ID == 0:
		return errors.New("the ID may not be zero")
	case i.Address != netip.Prefix{} && (!i.Address.IsValid() || !i.Address.Addr().Is4()):
		return fmt.Errorf("%v is not an IPv4 address with a mask", i.Address)
	case i.Broadcast && (!i.Address.IsValid() || i.Address.IsSingleIP() || i.Address.Addr().IsUnspecified()):
		return errors.New("a broadcast interface needs an address in a network with room for others")
	case i.Broadcast && i.Neighbour != 0:
		return errors.New("a broadcast interface cannot be kept to one neighbour")
	case !i.Broadcast && i.Priority != 0:
		return errors.New("only a broadcast interface has a priority")
	case i.Neighbour == self:
		return fmt.Errorf("neighbour %v is this router", self)
	case i.MTU < minMTU || i.MTU > math.MaxUint16:
		return fmt.Errorf("MTU %d is not between %d and %d", i.MTU, minMTU, math.MaxUint16)
	}
	return cmp.Or(ValidateKeys(i.Keys), i.Timers.validate())
}

func (t InterfaceTimers) validate() error {
	for _, d := range []time.Duration{t.Hello, t.Dead} {
		if d < time.Second || d > math.MaxUint16*time.Second || d%time.Second != 0 {
			return fmt.Errorf("the Hello and dead intervals are whole seconds from 1 to %d, and %v is not", math.MaxUint16, d)
		}
	}
	switch {
	case t.Dead <= t.Hello:
		return fmt.Errorf("the dead interval of %v is not longer than the Hello interval of %v", t.Dead, t.Hello)
	case t.Pacing < 0 || t.MinLSArrival < 0:
		return fmt.Errorf("pacing (%v) and MinLSArrival (%v) may not be negative", t.Pacing, t.MinLSArrival)
	case t.Retransmit <= t.Pacing:
		return fmt.Errorf("the retransmission interval of %v is not longer than the pacing of %v", t.Retransmit, t.Pacing)
	}
	return nil
}
