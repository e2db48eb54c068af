package signaling

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// The control network may not route between distant nodes. So when a Notify has
// to be repeated, what it says also goes along the LSP, in the PathErr or ResvErr
// that it does not replace (RFC 3473 §4.3).

// isRelayed picks the repetitions that are powers of two. Each hop acknowledges a
// relayed message, so it is lost only if a node on its way restarts.
func isRelayed(repetition int) bool { return repetition&(repetition-1) == 0 }

// relay is what such an error message has beyond the contents of the Notify.
type relay struct {
	To gmpls.NodeID
	// Epoch and Number identify the Notify, which keeps the two ways in one order.
	Epoch  rsvp.Epoch
	Number uint32
	// Downstream is set if it goes towards the tail-end, and Deleting if it asks
	// for the LSP to be deleted.
	Downstream, Deleting bool
}

func (l *lsp) relay(notify *rsvp.Notify, r relay) {
	l.relayOnward(notify.Error, withPrivate(notify.Extras, tlvRelay, pack(r)), r)
}

// takeRelayed reports whether an error message stands in for a Notify.
func (l *lsp) takeRelayed(spec rsvp.ErrorSpec, extras rsvp.Extras, downstream bool) bool {
	encoded, relayed := findPrivate(extras, tlvRelay)
	from := l.out.link
	if downstream {
		from = l.in.link
	}
	// An overlay client speaks only for itself.
	if r := unpack[relay](encoded); relayed && r.Downstream == downstream && (!from.Client || spec.Node == from.Neighbour) {
		l.relayOnward(spec, extras, r)
	}
	return relayed
}

func (l *lsp) relayOnward(spec rsvp.ErrorSpec, extras rsvp.Extras, r relay) {
	e := l.engine
	if l.protected != nil && (l.head != nil) != r.Downstream { // It leaves the detour here.
		l = l.protected
	}
	switch {
	case r.To == e.id:
		l.takeNotification(spec, extras, r.Deleting, delivery.Message{From: spec.Node, ID: &rsvp.MessageID{Epoch: r.Epoch, Number: r.Number}})
	case r.Downstream && l.out.signalled() && !l.out.link.Client:
		e.transport.SendInThisLife(l.out.link.Neighbour, &rsvp.ResvErr{
			Session: l.path.Session, Hop: l.downstreamHop(), Error: spec, Extras: extras, Style: rsvp.SharedExplicit,
			Flows: []rsvp.Flow{{Traffic: l.path.Traffic, Bucket: l.path.Bucket, Sender: l.path.Sender, Label: l.wire(l.out.labels[gmpls.Downstream])}},
		})
	case !r.Downstream && l.in.signalled() && (!l.hidesCore() || spec.Node == e.id):
		e.transport.SendInThisLife(l.in.link.Neighbour, &rsvp.PathErr{Session: l.path.Session, Error: spec, Extras: extras, SenderDescriptor: shortSender(l.path)})
	}
}
