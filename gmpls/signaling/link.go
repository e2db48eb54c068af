package signaling

import (
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// DataLink is a port that leads to a neighbour.
type DataLink struct {
	ID gmpls.InterfaceID
	// Link is the TE link that the port belongs to.
	Link      gmpls.LinkID
	Neighbour gmpls.NodeID
	Port      gmpls.Port
	Line      technology.Line
	// LocalAddress and RemoteAddress are set if the TE link is numbered.
	LocalAddress, RemoteAddress netip.Addr
	// Segment is set if the link is an LSP to be stitched to.
	Segment *Segment
}

// DataLinkState is what LMP knows of a data link.
type DataLinkState struct {
	// Remote and RemoteLink are the neighbour's identifiers for it.
	Remote     gmpls.InterfaceID
	RemoteLink gmpls.LinkID
	// Usable is set while new LSPs may take it.
	Usable bool
	// A fault has been localised to the fibre that comes in, or goes out.
	InputFailed, OutputFailed bool
	// Spared is set, with a fault, if another fibre of the TE link is seen to be sound.
	Spared bool
	// A degrade has been localised likewise.
	InputDegraded, OutputDegraded bool
	// Virtual is set while the LSP that is to make the link has not been signalled.
	Virtual bool
	// Unconfirmed is set at that LSP's tail-end, until its head-end has the link too.
	Unconfirmed bool
}

// Attributes are what an operator says of a TE link.
type Attributes struct {
	SRLGs      []gmpls.SRLG
	Colours    gmpls.Colours
	Protection gmpls.LinkProtection
	// Drained asks LSPs to leave the link, and lets no new one on. NodeDrained
	// says that this is because the whole node is drained.
	Drained, NodeDrained bool
	Policy
}

// SetAttributes records the attributes of a TE link.
func (e *Engine) SetAttributes(id gmpls.LinkID, attributes Attributes) {
	for _, link := range e.linksWhere(func(link *dataLink) bool { return link.Link == id }) {
		drains := attributes.Drained && (!link.Drained || link.NodeDrained != attributes.NodeDrained)
		undrains := link.Drained && !attributes.Drained
		if link.Attributes = attributes; drains {
			e.askToLeave(link, link.lsps)
		} else if undrains {
			link.remindAll()
		}
	}
}

type dataLink struct {
	DataLink
	DataLinkState
	Attributes
	// lsps are those that come in or go out by the link, oldest first.
	lsps []*lsp
	// reviewer gathers the reasons to look at those LSPs again.
	reviewer *timer.Timer
	alarm    linkAlarm
}

// AddDataLink adds a data link, which is out of service until SetDataLink.
func (e *Engine) AddDataLink(config DataLink) {
	link := &dataLink{DataLink: config}
	link.reviewer = e.clock.NewTimer(func() { e.reportFaults(link) })
	e.links = append(e.links, link)
	e.transport.AddNeighbour(link.Neighbour)
}

// RemoveDataLink removes a data link, which must carry no LSP. If it is a
// configured one, what was never recovered on it goes too.
func (e *Engine) RemoveDataLink(id gmpls.InterfaceID) {
	for _, gone := range e.linksWhere(func(link *dataLink) bool { return link.ID == id }) {
		if gone.Link.Carrier() == 0 && e.recovers() {
			e.giveUpLink(gone)
		}
		e.links = slices.DeleteFunc(e.links, func(link *dataLink) bool { return link == gone })
		if len(e.linksTo(gone.Neighbour)) == 0 {
			e.transport.RemoveNeighbour(gone.Neighbour)
			if e.recovery.told.Replay {
				e.reviewSoon()
			}
		}
	}
}

// linkWithID returns nil if there is no such data link.
func (e *Engine) linkWithID(id gmpls.InterfaceID) *dataLink {
	if i := slices.IndexFunc(e.links, func(link *dataLink) bool { return link.ID == id }); i >= 0 {
		return e.links[i]
	}
	return nil
}

// isUnmapped reports whether LMP has yet to find the far end.
func (link *dataLink) isUnmapped() bool { return link.Remote == 0 }

func (e *Engine) linksTo(neighbour gmpls.NodeID) []*dataLink {
	return e.linksWhere(func(link *dataLink) bool { return link.Neighbour == neighbour })
}

// SetDataLink records the state of a data link. The head-ends of its LSPs are
// told of any fault, and of its end.
func (e *Engine) SetDataLink(id gmpls.InterfaceID, state DataLinkState) {
	for _, link := range e.links {
		if link.ID == id && link.DataLinkState != state {
			if link.DataLinkState = state; state.Spared {
				link.review() // If the whole cable is cut, that is about to be seen.
			} else {
				e.reportFaults(link)
			}
			link.soakAlarm(e)
			e.RetryWaiting()
		}
	}
}

// end names the data link's TE link throughout the network. A client port,
// whose link is nil, gives just the node.
func (e *Engine) end(link *dataLink) gmpls.LinkEnd {
	if link == nil {
		return gmpls.LinkEnd{Node: e.id}
	}
	return gmpls.LinkEnd{Node: e.id, Link: link.Link}
}

// unnumbered turns the address of either end of a numbered link into that end's
// identifier, and leaves any other subobject as it is.
func (e *Engine) unnumbered(s rsvp.Subobject) rsvp.Subobject {
	if s.Type != rsvp.SubobjectIPv4 || s.PrefixLength != 32 {
		return s
	}
	for _, link := range e.links {
		end := e.end(link)
		if address := s.Node.Addr(); address == link.RemoteAddress {
			end = gmpls.LinkEnd{Node: link.Neighbour, Link: link.RemoteLink}
		} else if address != link.LocalAddress {
			continue
		}
		named := rsvp.LinkSubobject(end)
		named.Loose = s.Loose
		return named
	}
	return s
}

// isNamedBy reports whether a neighbour's hop means this data link. It has the
// neighbour's identifier or address for it, or neither (RFC 3471 §9.1.1).
func (link *dataLink) isNamedBy(hop rsvp.Hop) bool {
	if hop.Interface != (gmpls.LinkEnd{}) {
		return hop.Interface == gmpls.LinkEnd{Node: link.Neighbour, Link: gmpls.LinkID(link.Remote)}
	}
	for kind, value := range hop.Other.All() {
		if kind == rsvp.TLVAddress {
			return value == string(link.RemoteAddress.AsSlice())
		}
	}
	return true
}

// linksWhere returns the data links for which match is true.
func (e *Engine) linksWhere(match func(*dataLink) bool) []*dataLink {
	var links []*dataLink
	for _, link := range e.links {
		if match(link) {
			links = append(links, link)
		}
	}
	return links
}
