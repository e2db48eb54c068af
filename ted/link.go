package ted

import (
	"net/netip"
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
}

// Key identifies the advertisement that a link came from.
type Key struct {
	Advertiser gmpls.NodeID
	Instance   uint32
}
