package ted

import (
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Link is one direction of a TE link, as the node that it leaves advertises
// it. Its slices are shared, and nobody changes them.
type Link struct {
	From, To gmpls.LinkEnd
	// LocalAddress and RemoteAddress are set on a numbered link, whose link
	// identifiers may be zero.
	LocalAddress, RemoteAddress netip.Addr
	// Area is the one in which the link is advertised. Both ends must agree.
	Area AreaID
	// MultiAccess is set on a router's link to a shared network. To.Node is then
	// the address of its designated router, and the link is never usable.
	MultiAccess bool

	Metric       gmpls.Metric
	Colours      gmpls.Colours
	Protection   gmpls.LinkProtection
	Delay        time.Duration
	SRLGs        []gmpls.SRLG
	Capabilities []gmpls.Capability
	// Lendable is the room for extra traffic, which may borrow what is reserved
	// for protection, and Shareable the room for a secondary LSP, which may
	// share it. Each is nil where it is the same as Capabilities.
	Lendable, Shareable []gmpls.Capability
	// Restrictions limit the labels of the port at From, in both directions.
	Restrictions []Restriction
	// Adaptation is set while the node at From has a free adapter that can put a
	// line of a higher layer onto the link.
	Adaptation *Adaptation
}

// Adaptation is an Interface Adjustment Capability Descriptor (RFC 6001 §3.2).
type Adaptation struct {
	Lower         gmpls.Switching
	LowerEncoding gmpls.Encoding
	// Upper is what an adapter's line has when it is empty.
	Upper gmpls.Capability
}

func (a *Adaptation) equal(other *Adaptation) bool {
	return a == other || a != nil && other != nil && a.Lower == other.Lower && a.LowerEncoding == other.LowerEncoding &&
		sameCapabilities([]gmpls.Capability{a.Upper}, []gmpls.Capability{other.Upper})
}

// Key identifies the advertisement that a link came from.
type Key struct {
	Advertiser gmpls.NodeID
	Instance   uint32
	Area       AreaID
}

// dropSameViews makes Lendable and Shareable nil where they say nothing new.
func (l *Link) dropSameViews() {
	if sameCapabilities(l.Lendable, l.Capabilities) {
		l.Lendable = nil
	}
	if sameCapabilities(l.Shareable, l.Capabilities) {
		l.Shareable = nil
	}
}

// sameAttributes compares every field that sameEnds does not.
func (l *Link) sameAttributes(other *Link) bool {
	return l.SameButRoom(other) && sameCapabilities(l.Capabilities, other.Capabilities) &&
		sameCapabilities(l.Lendable, other.Lendable) && sameCapabilities(l.Shareable, other.Shareable)
}

// SameButRoom reports whether two advertisements differ at most in what is free.
func (l *Link) SameButRoom(other *Link) bool {
	return l.sameEnds(other) && l.Metric == other.Metric && l.Colours == other.Colours && l.Protection == other.Protection &&
		l.Delay == other.Delay && slices.Equal(l.SRLGs, other.SRLGs) &&
		l.Adaptation.equal(other.Adaptation) && slices.EqualFunc(l.Restrictions, other.Restrictions, Restriction.equal)
}

func sameCapabilities(some, others []gmpls.Capability) bool {
	return slices.EqualFunc(some, others, gmpls.Capability.Equal)
}
