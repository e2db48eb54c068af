package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

func returnedPathOf(m delivery.Message) *rsvp.Path { return &m.Body.(*rsvp.RecoveryPath).Path }

// receiveRecoveryPath takes an LSP that the next node hands back (RFC 5063 §4.5.2).
func (e *Engine) receiveRecoveryPath(m delivery.Message, path *rsvp.Path) {
	id := lspID(path.Session, path.Sender)
	l, ended := e.lsps[id], e.recovery.ended[id]
	switch {
	case l != nil && l.out.leadsTo(m.From) && !l.differsFrom(path):
		if l.head != nil && !l.head.handedBack {
			if l.head.handedBack = true; l.recovering {
				l.tellEnd()
			}
		}
		if l.begun { // The neighbour withholds its Resv until it has a Path.
			l.passPath()
		}
	case l != nil && !l.out.leadsTo(m.From), l == nil && ended != 0 && ended == e.upstreamOf(path).Node:
		e.disown(m.From, path)
	case l == nil && !e.recoversWith(m.From) && !e.awaitsOwn(id, m.From), !e.mayReturn(m.From, id, path):
		e.ignored++ // Its Resv follows, and is answered.
	case id.Head == e.id && readPrivate(path).Epoch&rsvp.MaxEpoch == e.transport.Epoch():
		e.ignored++ // It is from this life, and has been torn down since.
	case len(e.recovery.returned) < maxWaiting:
		e.keepReturned(id, m)
	}
}

func (e *Engine) keepReturned(id gmpls.LSPID, m delivery.Message) {
	if e.recovery.returned[id] = m; !e.recovery.review.Running() {
		e.recovery.began = e.clock.Now()
		e.recovery.review.StartIdle(e.recoveryTick())
	}
	if held, ok := e.waiting.paths[id]; ok && id.Head != e.id {
		e.dispatch(held)
	} else if id.Head == e.id {
		e.foundOwn(id, returnedPathOf(m))
		if request, waits := e.waiting.setups[id]; waits {
			delete(e.waiting.setups, id)
			e.Setup(request)
		}
	}
}

// mayReturn keeps a neighbour from speaking for another's link, or in the place
// of another that has handed the LSP back.
func (e *Engine) mayReturn(neighbour gmpls.NodeID, id gmpls.LSPID, path *rsvp.Path) bool {
	earlier, returned := e.recovery.returned[id]
	return (!returned || earlier.From == neighbour) && !slices.ContainsFunc(e.links, func(link *dataLink) bool {
		return gmpls.LinkID(link.ID) == path.Hop.Interface.Link && link.Neighbour != neighbour
	})
}

// upstreamOf returns the far end of the link by which a Path that we sent had come.
// A Path records its route from the last node to the first.
func (e *Engine) upstreamOf(sent *rsvp.Path) gmpls.LinkEnd {
	if recorded, _ := readRecorded(gmpls.LinkEnd{Node: e.id}, sent.Recorded); len(recorded) > 0 {
		return recorded[0].To
	}
	return gmpls.LinkEnd{}
}

// endUnknown disowns an LSP that a neighbour has given up, if it came from there.
func (e *Engine) endUnknown(id gmpls.LSPID, neighbour gmpls.NodeID) {
	m, returned := e.recovery.returned[id]
	switch {
	case returned && e.upstreamOf(returnedPathOf(m)).Node == neighbour:
		e.disownReturned(id)
	case !returned && e.recoversWith(neighbour) && len(e.recovery.ended) < maxWaiting:
		e.recovery.ended[id] = neighbour
	}
}

// disownReturned lets the next node free at once what did not recover.
func (e *Engine) disownReturned(id gmpls.LSPID) {
	if m, returned := e.recovery.returned[id]; returned {
		delete(e.recovery.returned, id)
		e.disown(m.From, returnedPathOf(m))
	}
}

// disown tears down what a neighbour keeps of an LSP that did not recover.
func (e *Engine) disown(neighbour gmpls.NodeID, path *rsvp.Path) {
	e.noteRemoval(path, "it was not recovered after the restart")
	hop := path.Hop
	hop.Node = e.id
	e.transport.Insist(neighbour, &rsvp.PathTear{Session: path.Session, Hop: hop, SenderDescriptor: shortSender(path)}, delivery.Watch{})
}

// foundOwn rebuilds the request that a head-end made before it restarted.
func (e *Engine) foundOwn(id gmpls.LSPID, path *rsvp.Path) {
	own, first := readPrivate(path), e.linkWithID(gmpls.InterfaceID(path.Hop.Interface.Link))
	if !own.present || own.protected != (gmpls.LSPID{}) || first == nil || path.SessionAttribute == nil {
		return
	}
	if request := readRequest(id, path, own, e.end(first)); len(request.Route) > 0 {
		e.host.Found(request, path.AdminStatus&rsvp.AdminDeleting != 0)
		e.makeWayFor(request, first, path)
	}
}
