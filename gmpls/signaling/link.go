package signaling

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// DataLink is a port that leads to a neighbour.
type DataLink struct {
	ID gmpls.InterfaceID
	// Link is the TE link that the port belongs to.
	Link      gmpls.LinkID
	Neighbour gmpls.NodeID
	Port      gmpls.Port
	Line      technology.Line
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
}

type dataLink struct {
	DataLink
	DataLinkState
	// lsps are those that come in or go out by the link, oldest first.
	lsps []*lsp
}

// SetDataLink records the state of a data link. The head-ends of its LSPs are
// told of any fault, and of its end.
func (e *Engine) SetDataLink(id gmpls.InterfaceID, state DataLinkState) {
	for _, link := range e.links {
		if link.ID == id && link.DataLinkState != state {
			link.DataLinkState = state
			e.reportFaults(link, link.lsps)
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
