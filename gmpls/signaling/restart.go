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
//
// The recovery period has a fixed length, so that a dead neighbour holds up
// nothing but what it shares with this node. That is kept for as long as it takes:
// see unclaimed.go.
type recovery struct {
	started time.Time
	// ends is that of the period, and inPeriod is set until the host has been told.
	ends     time.Time
	inPeriod bool
	// review runs while anything is left to do.
	review *timer.Timer
	// settles is when the last LSP to be recovered will have heard of its faults.
	settles time.Time

	// returned has the RecoveryPath of each LSP that is not yet recovered.
	returned map[gmpls.LSPID]delivery.Message
	// ended has the neighbour whose Path for an unknown LSP was refused or torn down.
	ended map[gmpls.LSPID]gmpls.NodeID
	// handedOn has the life of the upstream node to which each was passed on.
	handedOn map[gmpls.LSPID]rsvp.Instance
	// adopted has the LSPs that this head-end has recovered, by client port, and
	// held those whose Paths are held back.
	adopted map[gmpls.ClientPort][]*lsp
	held    []*lsp
	// unanswered has the unknown LSPs whose Resvs wait for the replay.
	unanswered map[gmpls.LSPID]bool
	// shown has the unrecovered LSPs that the operator can see.
	shown map[gmpls.LSPID]bool

	// unheard has the last time at which each neighbour could not have replayed
	// everything, since began.
	began   time.Time
	unheard map[gmpls.NodeID]time.Time
	// firstHeard has the time at which each first spoke of an unknown LSP that starts here.
	firstHeard map[gmpls.NodeID]time.Time
	// windows says until when something may be recovered that is shared with each
	// neighbour. It lacks those with whom nothing is.
	windows map[gmpls.NodeID]time.Time

	told    Outstanding
	changed func(Outstanding)
}

// Outstanding is what a restarted node has yet to hear from its neighbours.
type Outstanding struct {
	// Replay is set while some neighbour may still hand an LSP back.
	Replay bool
	// ClientPorts is set while a client port has a cross-connect that no LSP has claimed.
	ClientPorts bool
	// Overdue has the neighbours for whose word cross-connects still wait after
	// the recovery period.
	Overdue []gmpls.NodeID
}

func (r *recovery) init(e *Engine, changed func(Outstanding)) {
	*r = recovery{
		review: e.clock.NewTimer(e.reviewRecovery), changed: changed,
		returned: map[gmpls.LSPID]delivery.Message{}, ended: map[gmpls.LSPID]gmpls.NodeID{},
		handedOn: map[gmpls.LSPID]rsvp.Instance{}, unheard: map[gmpls.NodeID]time.Time{}, adopted: map[gmpls.ClientPort][]*lsp{},
		firstHeard: map[gmpls.NodeID]time.Time{}, unanswered: map[gmpls.LSPID]bool{}, started: e.clock.Now(),
	}
}

// Recovering reports whether the node is in its recovery period.
func (e *Engine) Recovering() bool { return e.recovery.inPeriod }

// recoversWith reports whether an LSP that passes the neighbour may yet be recovered.
func (e *Engine) recoversWith(neighbour gmpls.NodeID) bool {
	_, open := e.recovery.windows[neighbour]
	return open || e.Recovering()
}

// recovers reports whether any LSP may.
func (e *Engine) recovers() bool { return len(e.recovery.windows) > 0 || e.Recovering() }

// mayBeLive reports whether the switch may have the LSP from before the restart.
func (l *lsp) mayBeLive() bool { return l.engine.recoversWith(l.witness()) }

// witness returns the neighbour that knows best whether the LSP is live.
func (l *lsp) witness() gmpls.NodeID {
	switch {
	case l.in.link != nil:
		return l.in.link.Neighbour
	case l.protected != nil:
		return l.protected.witness()
	case l.head != nil && len(l.head.route) > 0:
		return l.head.route[0].To.Node
	}
	return 0
}

func (e *Engine) beginRecovery() {
	r := &e.recovery
	if r.began, r.inPeriod = e.clock.Now(), e.hardware.HasLeftovers(""); r.inPeriod {
		r.ends = r.began.Add(e.timers.Recovery)
	}
	e.reviewRecovery()
}

// recoveryLeft is what our Hellos tell a neighbour. Since that waits as long for
// us, an LSP is kept all along its route while any node of it is awaited.
func (e *Engine) recoveryLeft(neighbour gmpls.NodeID) time.Duration {
	left := later(e.recovery.ends, e.recovery.windows[neighbour]).Sub(e.clock.Now())
	if e.Recovering() {
		return max(left, time.Millisecond)
	}
	return max(left, 0)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// recoveryIsEnding reports whether it is time to guess what nobody has told.
func (l *lsp) recoveryIsEnding() bool {
	return l.engine.recoveryLeft(l.witness()) < l.engine.timers.Recovery/4
}

func (e *Engine) recoveryTick() time.Duration { return e.timers.Recovery / 60 }

func (e *Engine) reviewRecovery() {
	r, now := &e.recovery, e.clock.Now()
	periodEnds := r.inPeriod && !now.Before(r.ends)
	r.inPeriod = r.inPeriod && !periodEnds
	outstanding := e.reviewUnclaimed()
	e.handBackFurther()
	e.sendHeldPaths()
	if e.RetryWaiting(); !e.recovers() {
		clear(r.ended)
		clear(r.handedOn)
	}
	if !r.settles.IsZero() && e.isInformed() {
		r.settles = time.Time{}
		for _, l := range inOrder(e.lsps) {
			l.mend()
		}
	}
	if !r.review.Running() && (e.recovers() || now.Before(r.settles) || len(r.held)+len(outstanding.Overdue) > 0) {
		r.review.StartIdle(e.recoveryTick())
	}
	e.showUnrecovered()
	e.tellOutstanding(outstanding)
	if periodEnds {
		e.host.Recovered()
	}
}

// reviewSoon lets the message in hand be dealt with first.
func (e *Engine) reviewSoon() { e.recovery.review.StartIdle(0) }

// isInformed is false while a restarted node may have yet to hear of old faults.
func (e *Engine) isInformed() bool {
	return !e.Recovering() && !e.clock.Now().Before(e.recovery.settles)
}

// greeted follows a neighbour's Hello, which may have said that its replay is complete.
func (e *Engine) greeted(neighbour gmpls.NodeID) {
	r := &e.recovery
	if r.told.Replay && !r.review.Running() && !e.transport.Neighbour(neighbour).Replay.Open() {
		e.reviewSoon()
	}
	e.sendHeldPaths()
}

func (e *Engine) tellOutstanding(now Outstanding) {
	r := &e.recovery
	now.Replay = slices.ContainsFunc(e.links, func(link *dataLink) bool { return e.transport.Neighbour(link.Neighbour).Replay.Open() })
	same := now.Replay == r.told.Replay && now.ClientPorts == r.told.ClientPorts && slices.Equal(now.Overdue, r.told.Overdue)
	if !now.Replay && !e.recovers() {
		clear(r.adopted)
	}
	if r.told = now; !same && r.changed != nil {
		r.changed(now)
	}
}

// mayBeStale reports whether a Path that looks new may be a late copy of one from
// before the restart, whose LSP is live. If so, its replay is to follow.
func (l *lsp) mayBeStale() bool {
	e := l.engine
	if l.recovering || !l.mayBeLive() || !e.hasLeftovers(l.in.link) || !e.replayIsDue(l.witness()) {
		return false
	}
	return l.wish() == "" || l.check(&l.in, gmpls.Downstream, l.wish()) != nil && len(l.holders(&l.in, gmpls.Downstream, l.wish())) == 0
}

// replayIsDue goes by the neighbour's word, and without that by the time.
func (e *Engine) replayIsDue(id gmpls.NodeID) bool {
	neighbour := e.transport.Neighbour(id)
	if neighbour.Replay == delivery.ReplayAwaited && (neighbour.Instance != 0 || e.Recovering()) {
		return true
	}
	return e.clock.Now().Sub(later(e.recovery.began, e.recovery.unheard[id])) < e.timers.Hello
}

// expectsReplay reports whether a node that has lately started is still to have
// the replay of a neighbour. One that is not up has a Hello interval to come up.
func (e *Engine) expectsReplay() bool {
	age := e.clock.Now().Sub(e.recovery.started)
	return age < e.timers.Recovery && slices.ContainsFunc(e.links, func(link *dataLink) bool {
		neighbour := e.transport.Neighbour(link.Neighbour)
		return neighbour.Replay == delivery.ReplayAwaited && (neighbour.Up || age < e.timers.Hello)
	})
}

// mayYetRecover reports whether it is too early to tell a neighbour that an LSP
// is unknown.
func (e *Engine) mayYetRecover(id gmpls.LSPID, neighbour gmpls.NodeID) bool {
	_, held := e.waiting.paths[id]
	return held || e.recoversWith(neighbour) || e.awaitsOwn(id, neighbour) && e.mayGreet(neighbour)
}

// mayGreet reports whether the neighbour sends Hellos, or was first heard too
// lately to tell. When a control channel returns, other messages may come first.
func (e *Engine) mayGreet(neighbour gmpls.NodeID) bool {
	r, now := &e.recovery, e.clock.Now()
	if _, heard := r.firstHeard[neighbour]; !heard && e.transport.IsNeighbour(neighbour) {
		r.firstHeard[neighbour] = now
	}
	return e.transport.Neighbour(neighbour).Instance != 0 || now.Sub(r.firstHeard[neighbour]) < e.timers.Recovery
}

// awaitsOwn reports whether the neighbour may yet hand back an LSP that starts
// here. Even if the switch has lost it, it carries its service's order.
func (e *Engine) awaitsOwn(id gmpls.LSPID, neighbour gmpls.NodeID) bool {
	return id.Head == e.id && e.transport.Neighbour(neighbour).Replay.Open()
}
