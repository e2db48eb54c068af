package signaling

import (
	"cmp"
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
	// path is the Path as received, or as the head-end composed it, and own is
	// what its private object says.
	path          *rsvp.Path
	own           private
	traffic       technology.Traffic
	bidirectional bool

	// in faces the head-end and out the tail-end.
	in, out side
	// onward is the explicit route beyond this node, and offered the label set
	// that went with it.
	onward  rsvp.Route
	offered gmpls.LabelSet
	// keepsLabel is set if the labels must be the same on both sides.
	keepsLabel bool
	admission

	// recovering is set if the LSP was up before this node or one upstream lost
	// its state, so that light may be on it already. adopted is set if this
	// switch still had it.
	recovering, adopted bool
	// guessed is set if its way out may not be the one that it had.
	guessed bool
	// begun is set once the hardware has cleared the labels and the Path has
	// been passed on. sent stays set when a secondary LSP begins again.
	begun, sent bool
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
	// stretch is nil unless this node looks after a part of the route.
	stretch *stretch
	// receiver is nil unless a client takes the LSP's signal here.
	receiver *receiver
	selection
	segments
}

// side is where an LSP enters or leaves the node: a link, or a client port.
type side struct {
	link   *dataLink
	client gmpls.ClientPort
	// borrowed is set where a detour meets the LSP that it protects. The side is
	// then that LSP's.
	borrowed bool
	// told is what the head-end last heard of the link, unless a restart has
	// left that in doubt.
	told    news
	inDoubt bool
	// announced counts what has been said of the link, by topic.
	announced [topics]uint8
	// labels has one for each direction, on a link.
	labels [2]gmpls.Label
}

func (s *side) at(direction gmpls.Direction) gmpls.PortLabel {
	if s.link == nil {
		return gmpls.PortLabel{Port: s.client.Port()}
	}
	return gmpls.PortLabel{Port: s.link.Port, Label: s.labels[direction]}
}

// signalled reports whether the LSP goes on, beyond this side, to a neighbour.
func (s *side) signalled() bool { return s.link != nil && !s.borrowed }

// leadsTo reports whether the side is a link to the node. A message about an
// LSP counts only if it comes from the neighbour that it should come from.
func (s *side) leadsTo(node gmpls.NodeID) bool { return s.signalled() && s.link.Neighbour == node }

func lspID(session rsvp.Session, sender rsvp.Sender) gmpls.LSPID {
	return gmpls.LSPID{
		Tunnel: gmpls.Tunnel{Tail: session.Endpoint, ID: uint16(session.Tunnel), Extended: session.Extended},
		Head:   sender.Node, Instance: uint16(sender.LSP),
	}
}

// wireID is the inverse of lspID.
func wireID(id gmpls.LSPID) (rsvp.Session, rsvp.Sender) {
	return rsvp.Session{Endpoint: id.Tunnel.Tail, Tunnel: rsvp.TunnelID(id.Tunnel.ID), Extended: id.Tunnel.Extended},
		rsvp.Sender{Node: id.Head, LSP: rsvp.LSPID(id.Instance)}
}

func (l *lsp) setPath(path *rsvp.Path) {
	if l.path, l.own = path, readPrivate(path); l.protected != nil {
		l.own.protected = l.protected.id // Another implementation's Path does not say.
	}
}

func (l *lsp) isTail() bool { return l.id.Tunnel.Tail == l.engine.id }

// isOrigin reports whether the LSP starts here at a client, and not as a detour.
func (l *lsp) isOrigin() bool { return l.head != nil && l.protected == nil }

func (l *lsp) deleting() bool { return l.path.AdminStatus&rsvp.AdminDeleting != 0 }

// leaving also holds for the detours of an LSP that is being deleted, whose own
// Paths may say so a little later.
func (l *lsp) leaving() bool { return l.deleting() || l.protected != nil && l.protected.deleting() }

// carrier returns the LSP whose signal this one carries.
func (l *lsp) carrier() gmpls.LSPID { return cmp.Or(l.own.protected, l.id) }

func (l *lsp) flow(direction gmpls.Direction) gmpls.Flow {
	return gmpls.Flow{LSP: l.id, Direction: direction}
}

var bothDirections = []gmpls.Direction{gmpls.Downstream, gmpls.Upstream}

func (l *lsp) directions() []gmpls.Direction {
	if l.bidirectional {
		return bothDirections
	}
	return bothDirections[:1]
}

// sideOn returns the side on which the LSP has the link.
func (l *lsp) sideOn(link *dataLink) *side {
	if l.out.signalled() && link == l.out.link {
		return &l.out
	}
	return &l.in
}

// links returns the sides on which the LSP goes on to a neighbour.
func (l *lsp) links() []*side {
	return slices.DeleteFunc([]*side{&l.in, &l.out}, func(s *side) bool { return !s.signalled() })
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

// wire gives a label the object type that the LSP's signal calls for.
func (l *lsp) wire(label gmpls.Label) rsvp.Label {
	object := rsvp.Generalised(label)
	if banded, ok := l.traffic.(technology.Banded); ok && banded.Banded() && label != "" {
		object.Type = rsvp.LabelWaveband
	}
	return object
}

// maxLabelSet bounds the bytes of a label set, so that its message fits a frame.
const maxLabelSet = 512

// labelSets returns the objects that allow the first of the labels, as many as
// fit, and none for no labels.
func (l *lsp) labelSets(labels gmpls.LabelSet) rsvp.LabelSets {
	if len(labels) == 0 || labels[0] == "" {
		return nil
	}
	sets := rsvp.Including(labels[:min(len(labels), max(maxLabelSet/len(labels[0]), 1))])
	for i := range sets {
		sets[i].Type = l.wire(labels[0]).Type
	}
	return sets
}

// install makes an admitted LSP part of the node's state.
func (l *lsp) install() {
	l.engine.lsps[l.id] = l
	l.attach()
	l.joinSelector()
	l.changed()
}

func (l *lsp) attach() {
	for _, s := range l.links() {
		s.link.lsps = append(s.link.lsps, l)
	}
	l.reviewSharing()
}

func (l *lsp) detach() {
	for _, s := range l.links() {
		s.link.lsps = slices.DeleteFunc(s.link.lsps, func(other *lsp) bool { return other == l })
	}
	l.reviewSharing()
}

// alive reports whether the LSP is part of the node's state.
func (l *lsp) alive() bool { return l.engine.lsps[l.id] == l }

// remove releases all that the LSP has here. It tells nobody, except the other
// ends of its detours.
func (l *lsp) remove() {
	e := l.engine
	delete(e.lsps, l.id)
	l.changed()
	l.detach()
	if port := l.endPort(); port != 0 && port.Role() == "" && l.up && !l.deleting() && e.hardware.Signal(l.flow(gmpls.Downstream)) == gmpls.SignalOK {
		e.hardware.SetAside(port)
	}
	l.release()
	l.pathOut.Withdraw()
	l.resvOut.Withdraw()
	l.resvIn.Forget()
	if id, ok := l.pathIn.Forget(); ok {
		e.removed.add(l.id, id)
	}
	l.stretch.stop()
	l.stopWatching()
	l.tellEnd()
	l.dropDetours()
	l.leaveSelector()
}
