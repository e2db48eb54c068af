package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// lsp is the path and reservation state of one LSP at this node.
type lsp struct {
	engine *Engine
	id     gmpls.LSPID
	// path is the Path as received, or as the head-end composed it.
	path    *rsvp.Path
	traffic technology.Traffic
	// in faces the head-end and out the tail-end.
	in, out side
	// onward is the explicit route beyond this node, and offered the label set
	// that went with it.
	onward  rsvp.Route
	offered gmpls.LabelSet
	// recovering is set if the LSP was up before this node or one upstream lost
	// its state, so that light may be on it already. adopted is set if this
	// switch still had it.
	recovering, adopted bool

	// begun is set once the hardware has cleared the labels and the Path has
	// been passed on.
	begun bool
	// resv is what downstream answered; a tail-end answers itself.
	resv *reservation
	// resvDue is set while resv has news that waits for the hardware.
	resvDue bool
	// up is set once this switch and all those downstream have confirmed.
	up bool

	pathIn, resvIn   delivery.Inbound
	pathOut, resvOut delivery.Outbound
	// head is nil unless the LSP starts here.
	head *headEnd
}

// side is where an LSP enters or leaves the node: a link, or a client port.
type side struct {
	link   *dataLink
	client gmpls.ClientPort
	// labels has one for each direction, on a link.
	labels [2]gmpls.Label
	// failed is what the head-end was last told of the link, unless a restart
	// has left that in doubt.
	failed, inDoubt bool
}

func (s *side) at(direction gmpls.Direction) gmpls.PortLabel {
	if s.link == nil {
		return gmpls.PortLabel{Port: s.client.Port()}
	}
	return gmpls.PortLabel{Port: s.link.Port, Label: s.labels[direction]}
}

// leadsTo reports whether the side is a link to the node. A message about an
// LSP counts only if it comes from the neighbour that it should come from.
func (s *side) leadsTo(node gmpls.NodeID) bool { return s.link != nil && s.link.Neighbour == node }

func lspID(session rsvp.Session, sender rsvp.Sender) gmpls.LSPID {
	return gmpls.LSPID{
		Tunnel: gmpls.Tunnel{Tail: session.Endpoint, ID: uint16(session.Tunnel), Extended: session.Extended},
		Head:   sender.Node, Instance: uint16(sender.LSP),
	}
}

func (l *lsp) isTail() bool { return l.out.link == nil }

func (l *lsp) bidirectional() bool { return !l.path.UpstreamLabel.IsZero() }

func (l *lsp) deleting() bool { return l.path.AdminStatus&rsvp.AdminDeleting != 0 }

func (l *lsp) flow(direction gmpls.Direction) gmpls.Flow {
	return gmpls.Flow{LSP: l.id, Direction: direction}
}

var bothDirections = []gmpls.Direction{gmpls.Downstream, gmpls.Upstream}

func (l *lsp) directions() []gmpls.Direction {
	if l.bidirectional() {
		return bothDirections
	}
	return bothDirections[:1]
}

// attribute returns the SESSION_ATTRIBUTE, or what its absence means.
func (l *lsp) attribute() rsvp.SessionAttribute {
	if l.path.SessionAttribute == nil {
		return rsvp.SessionAttribute{Setup: gmpls.DefaultPriority, Holding: gmpls.DefaultPriority}
	}
	return *l.path.SessionAttribute
}

// shortSender returns the sender descriptor by which errors, teardowns and
// notifications name an LSP.
func shortSender(path *rsvp.Path) rsvp.SenderDescriptor {
	return rsvp.SenderDescriptor{Sender: path.Sender, Traffic: path.Traffic, Bucket: path.Bucket}
}

// install makes an admitted LSP part of the node's state.
func (l *lsp) install() {
	e := l.engine
	e.lsps[l.id] = l
	l.changed()
	for _, link := range []*dataLink{l.in.link, l.out.link} {
		if link != nil {
			link.lsps = append(link.lsps, l)
		}
	}
}

// remove releases all that the LSP has here, and tells nobody.
func (l *lsp) remove() {
	e := l.engine
	delete(e.lsps, l.id)
	l.changed()
	for _, link := range []*dataLink{l.in.link, l.out.link} {
		if link != nil {
			link.lsps = slices.DeleteFunc(link.lsps, func(other *lsp) bool { return other == l })
		}
	}
	l.release()
	l.pathOut.Withdraw()
	l.resvOut.Withdraw()
	l.resvIn.Forget()
	if id, ok := l.pathIn.Forget(); ok {
		e.removed.add(l.id, id)
	}
}
