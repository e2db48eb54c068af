package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// tlvTunable, in a Resv, says that the tail-end controls its client's laser.
const tlvTunable rsvp.TLVType = 30

// Lasers says what the switch does with its clients' lasers. The methods are those
// of crossconnect.Switch.
type Lasers interface {
	Tunes(gmpls.ClientPort) bool
	Detuned(gmpls.Flow) bool
}

// tunesHere reports whether the LSP ends here at a laser that is under control.
func (l *lsp) tunesHere() bool {
	return l.engine.lasers != nil && l.traffic.Continuous() && l.engine.lasers.Tunes(l.endPort())
}

// announceLaser is the tail-end's part. A Resv has one private object.
func (l *lsp) announceLaser(resv *reservation) {
	if l.own.present && l.protected == nil && l.tunesHere() {
		own := withPrivate(resv.extras, tlvTunable, "")
		resv.extras.Forward = append(slices.DeleteFunc(resv.extras.Forward, isPrivate), own.Forward...)
	}
}

// tunable reports, at the head-end, whether both ends control their lasers.
func (l *lsp) tunable() bool {
	if l.resv == nil || !l.tunesHere() {
		return false
	}
	_, announced := findPrivate(l.resv.extras, tlvTunable)
	return announced
}

// detuned reports whether this end's laser serves another LSP of the tunnel.
func (l *lsp) detuned(direction gmpls.Direction) bool {
	return l.engine.lasers != nil && l.engine.lasers.Detuned(l.flow(direction))
}

// laserOnly returns the one private TLV of a Resv that an overlay client may see.
func laserOnly(extras rsvp.Extras) rsvp.Extras {
	if _, announced := findPrivate(extras, tlvTunable); announced {
		return privateExtras(tlvTunable, "")
	}
	return rsvp.Extras{}
}

// checkFrequency refuses what a converter has brought to a client and its one laser:
// an LSP with two frequencies, or a detour with another than the LSP that it protects.
func (l *lsp) checkFrequency() *refusal {
	if !l.traffic.Continuous() || l.recovering || l.head != nil || l.out.client == 0 {
		return nil
	}
	labels := l.in.labels
	if p := l.protected; p != nil && labels != p.in.labels {
		return refuse(rsvp.LabelAllocationFailure, l.in.link, "the client's laser is on %s", l.traffic.Describe(p.in.labels[gmpls.Downstream]))
	}
	if l.own.present && l.bidirectional && labels[gmpls.Upstream] != labels[gmpls.Downstream] {
		return refuse(rsvp.LabelAllocationFailure, l.in.link, "no channel of %s is free in both directions", l.in.link.Port)
	}
	return nil
}
