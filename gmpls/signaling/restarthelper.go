package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// neighbourRestarted replays to a neighbour the LSPs that it has lost
// (RFC 3473 §9.5.3, RFC 5063 §4.5.1).
func (e *Engine) neighbourRestarted(neighbour delivery.Neighbour) {
	var withheld []*lsp
	for _, link := range e.linksTo(neighbour.ID) {
		for _, l := range link.lsps {
			if l.out.leadsTo(neighbour.ID) && link == l.out.link && l.begun {
				l.passPath()
			}
			// It must also hear of a setup that may yet take a live one's place.
			if !l.in.signalled() || link != l.in.link || !l.up && !l.adopted && (!l.own.TakesOver || l.carrier() != l.id) {
				continue
			}
			if neighbour.Recovery > 0 || neighbour.WantsRecoveryPath {
				l.resvOut.Withdraw()
				withheld = append(withheld, l)
			}
			if neighbour.WantsRecoveryPath {
				e.transport.Insist(neighbour.ID, l.recoveryPath(), delivery.Watch{Wanted: l.alive})
			}
		}
	}
	if len(withheld) == 0 {
		return
	}
	// If no Path comes, the Resv is what asks whether the LSP is still wanted.
	e.clock.NewTimer(func() {
		for _, l := range withheld {
			if l.alive() && l.up && !l.resvOut.Advertised() {
				l.resvDue = true
				l.advance()
			}
		}
	}).StartIdle(neighbour.Recovery)
}

func (l *lsp) recoveryPath() *rsvp.RecoveryPath {
	message := &rsvp.RecoveryPath{Path: *l.path}
	message.Hop, message.RecoveryLabel = l.upstreamHop(), l.wire(l.in.labels[gmpls.Downstream])
	if last := len(message.Explicit) - 1; last >= 0 && l.resv != nil && l.own.present && l.carrier() == l.id {
		// A head-end that has lost its switch too must ask for the same client port again.
		if _, client := readRecorded(gmpls.LinkEnd{Node: l.engine.id}, l.resv.recorded); client != 0 {
			message.Explicit = append(slices.Clone(message.Explicit[:last]), l.withClientPort(message.Explicit[last], client))
		}
	}
	return message
}
