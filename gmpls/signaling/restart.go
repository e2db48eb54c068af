package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// recovery is this node's own recovery from a restart (RFC 3473 §9.5.2,
// RFC 5063 §4.5.2).
type recovery struct {
	// review runs throughout the recovery period, which lasts until ends.
	review      *timer.Timer
	began, ends time.Time
	// returned has the RecoveryPath of each LSP that is not yet recovered.
	returned map[gmpls.LSPID]delivery.Message
	// ended has the neighbour whose Path for an unknown LSP was refused or torn down.
	ended map[gmpls.LSPID]gmpls.NodeID
	// handedOn has the life of the upstream node to which each was passed on.
	handedOn map[gmpls.LSPID]rsvp.Instance
}

// Recovering reports whether the node is in its recovery period.
func (e *Engine) Recovering() bool { return e.recovery.review.Running() }

func (e *Engine) beginRecovery() {
	if e.hardware.HasLeftovers("") {
		e.recovery.review = e.clock.NewTimer(e.reviewRecovery)
		e.recovery.returned = map[gmpls.LSPID]delivery.Message{}
		e.recovery.ended = map[gmpls.LSPID]gmpls.NodeID{}
		e.recovery.handedOn = map[gmpls.LSPID]rsvp.Instance{}
		e.recovery.began, e.recovery.ends = e.clock.Now(), e.clock.Now().Add(e.timers.Recovery)
		e.reviewRecovery()
	}
}

func (e *Engine) recoveryLeft() time.Duration {
	if !e.Recovering() {
		return 0
	}
	return max(e.recovery.ends.Sub(e.clock.Now()), time.Millisecond)
}

func (e *Engine) hasLeftovers(link *dataLink) bool { return e.hardware.HasLeftovers(link.Port) }

func (e *Engine) recoveryIsEnding() bool { return e.recoveryLeft() < e.timers.Recovery/4 }

// reviewRecovery prolongs the period while a neighbour that could claim a
// leftover is down, or is itself still waiting for one. Each node gives its
// neighbours' periods a little less than they claim, so that two which wait
// for each other do come to an end.
func (e *Engine) reviewRecovery() {
	r, now, tick := &e.recovery, e.clock.Now(), e.timers.Recovery/60
	var wait time.Duration
	awaitsLMP := len(e.waiting.paths) > 0 && slices.ContainsFunc(e.links, func(link *dataLink) bool { return link.Remote == 0 })
	for _, link := range e.links {
		if !e.hasLeftovers(link) {
			continue
		}
		if neighbour := e.transport.Neighbour(link.Neighbour); !neighbour.Up || awaitsLMP {
			wait = e.timers.Recovery
		} else {
			wait = max(wait, neighbour.Recovery-tick)
		}
	}
	if end := now.Add(wait); end.After(r.ends) {
		r.ends = end
	}
	if now.Before(r.ends) {
		r.review.StartIdle(tick)
		if e.handBackFurther(); e.recoveryIsEnding() || now.Sub(r.began) <= e.timers.Hello+tick {
			e.RetryWaiting()
		}
		return
	}
	e.hardware.ReleaseLeftovers()
	for _, m := range inOrder(r.returned) {
		e.disown(m.From, &m.Body.(*rsvp.RecoveryPath).Path)
	}
	r.returned, r.ended, r.handedOn = nil, nil, nil
	e.RetryWaiting()
	for _, l := range inOrder(e.lsps) {
		l.mend()
	}
	e.host.Recovered()
}

// mayBeStale reports whether a Path that looks new may be a late copy of one from
// before the restart, whose LSP is live. If so, its replay is soon to follow.
func (l *lsp) mayBeStale() bool {
	e := l.engine
	if l.recovering || !e.Recovering() || e.clock.Now().Sub(e.recovery.began) >= e.timers.Hello || !e.hasLeftovers(l.in.link) {
		return false
	}
	return l.wish() == "" || l.check(&l.in, gmpls.Downstream, l.wish()) != nil && len(l.holders(&l.in, gmpls.Downstream, l.wish())) == 0
}

// mayYetRecover reports whether it is too early to say that an LSP is unknown.
func (e *Engine) mayYetRecover(id gmpls.LSPID) bool {
	_, held := e.waiting.paths[id]
	return held || e.Recovering()
}

func (e *Engine) receiveRecoveryPath(m delivery.Message, path *rsvp.Path) {
	id := lspID(path.Session, path.Sender)
	switch l := e.lsps[id]; {
	case l != nil && l.out.leadsTo(m.From):
		if l.begun { // The neighbour withholds its Resv until it has a Path.
			l.passPath()
		}
	case l != nil || !e.Recovering() || e.recovery.ended[id] != 0 && e.recovery.ended[id] == e.upstreamOf(path).Node:
		e.disown(m.From, path)
	case !e.mayReturn(m.From, id, path):
		e.ignored++
	case len(e.recovery.returned) < maxWaiting:
		e.recovery.returned[id] = m
		if id.Head == e.id {
			e.foundOwn(id, path)
			if request, waits := e.waiting.setups[id]; waits {
				delete(e.waiting.setups, id)
				e.Setup(request)
			}
		} else if held, ok := e.waiting.paths[id]; ok {
			e.dispatch(held)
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
	case returned && e.upstreamOf(&m.Body.(*rsvp.RecoveryPath).Path).Node == neighbour:
		e.disownReturned(id)
	case !returned && e.Recovering() && len(e.recovery.ended) < maxWaiting:
		e.recovery.ended[id] = neighbour
	}
}

// disownReturned lets the next node free at once what did not recover.
func (e *Engine) disownReturned(id gmpls.LSPID) {
	if m, returned := e.recovery.returned[id]; returned {
		delete(e.recovery.returned, id)
		e.disown(m.From, &m.Body.(*rsvp.RecoveryPath).Path)
	}
}

// disown tears down what a neighbour keeps of an LSP that did not recover.
func (e *Engine) disown(neighbour gmpls.NodeID, path *rsvp.Path) {
	hop := path.Hop
	hop.Node = e.id
	e.transport.Insist(neighbour, &rsvp.PathTear{Session: path.Session, Hop: hop, SenderDescriptor: shortSender(path)}, delivery.Watch{})
}

// foundOwn rebuilds the request that a head-end made before it restarted.
func (e *Engine) foundOwn(id gmpls.LSPID, path *rsvp.Path) {
	own := readPrivate(path)
	first := e.linksWhere(func(link *dataLink) bool { return gmpls.LinkID(link.ID) == path.Hop.Interface.Link })
	if !own.present || own.protected != (gmpls.LSPID{}) || len(first) == 0 || path.SessionAttribute == nil {
		return
	}
	if request := readRequest(id, path, own, e.end(first[0])); len(request.Route) > 0 {
		e.host.Found(request, path.AdminStatus&rsvp.AdminDeleting != 0)
	}
}
