package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// A head-end's records may be older than its network. An LSP that they name may
// have gone, and another may have the same cross-connects by now. So an adoption
// is provisional until the next node confirms it, and one that proves wrong leaves
// the cross-connects for their real owner.

func (l *lsp) isProvisional() bool { return l.recovering && l.resv == nil }

// holdsBackPath reports whether the next node is yet to say how it has the LSP.
// An old record must not reach it first: it might put an active LSP on standby.
func (l *lsp) holdsBackPath() bool {
	return l.isOrigin() && l.isProvisional() && !l.head.handedBack && !l.deleting() &&
		l.engine.transport.Neighbour(l.out.link.Neighbour).Replay == delivery.ReplayAwaited && l.engine.replayIsDue(l.out.link.Neighbour)
}

// isDoubtful reports whether the next node has yet to hand the LSP back, or has
// replayed all that it has without it. Such an LSP makes no link, since what was
// recovered onto that link would be evicted with it.
func (l *lsp) isDoubtful() bool {
	return l.isOrigin() && l.isProvisional() && !l.head.handedBack &&
		(l.holdsBackPath() || l.engine.transport.Neighbour(l.out.link.Neighbour).Replay == delivery.ReplayComplete)
}

// sendHeldPaths follows the end of a neighbour's replay.
func (e *Engine) sendHeldPaths() {
	held := e.recovery.held
	e.recovery.held = nil
	for _, l := range held {
		if l.alive() && !l.pathOut.Advertised() {
			l.passPath()
			l.tellEnd()
			l.advance()
		}
	}
}

// differsFrom reports whether the network has a provisional LSP with another
// order, or in another role, than the record had.
func (l *lsp) differsFrom(returned *rsvp.Path) bool {
	if !l.isOrigin() || !l.isProvisional() || l.pathOut.Advertised() {
		return false
	}
	own, secondary := readPrivate(returned), returned.Protection != nil && returned.Protection.Secondary
	return own.note != l.own.note || own.TakesOver != l.own.TakesOver || secondary != (l.tenure() == gmpls.Standby)
}

// makeWayFor abandons the provisional LSPs that are in the way of one which the
// network has handed back: its own record, and other tunnels on its client port.
func (e *Engine) makeWayFor(found gmpls.LSPRequest, first *dataLink, path *rsvp.Path) {
	wrong := []*lsp{e.lsps[found.ID]}
	client := gmpls.PortLabel{Port: found.FromPort.Port()}
	if traffic, err := first.Line.Accept(path.Request()); err == nil {
		if _, live := e.hardware.Installed(client, gmpls.PortLabel{Port: first.Port, Label: path.RecoveryLabel.Value}, traffic); live || found.FromPort.Role() == gmpls.Stitching {
			wrong = append(wrong, e.othersOnPort(found)...)
		}
	}
	for _, l := range wrong {
		if l != nil && l.alive() && l.isProvisional() {
			l.abandon()
			l.reportGone(nil)
		}
	}
}

func (e *Engine) othersOnPort(found gmpls.LSPRequest) []*lsp {
	return slices.DeleteFunc(slices.Clone(e.recovery.adopted[found.FromPort]), func(l *lsp) bool { return l.id.Tunnel == found.ID.Tunnel })
}

// unconfirmedBy returns the silent neighbours on whose word provisional LSPs wait.
func (e *Engine) unconfirmedBy() (neighbours []gmpls.NodeID) {
	for _, link := range e.links {
		if !e.transport.Neighbour(link.Neighbour).Up && slices.ContainsFunc(link.lsps, func(l *lsp) bool { return l.out.link == link && l.adopted && l.isProvisional() }) {
			neighbours = append(neighbours, link.Neighbour)
		}
	}
	return neighbours
}

// abandon removes a provisional LSP, but not its cross-connects.
func (l *lsp) abandon() {
	e := l.engine
	for _, direction := range l.directions() {
		e.leftovers.Abandon(l.flow(direction))
	}
	l.remove()
	e.recovery.began = e.clock.Now()
	e.reviewSoon()
}
