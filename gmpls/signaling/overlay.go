package signaling

import (
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// hidesCore reports whether this is the edge node of the client that the LSP
// comes from.
func (l *lsp) hidesCore() bool { return l.in.signalled() && l.in.link.Client }

// unassigned recognises the label of RFC 8359 §3.
func unassigned(label gmpls.Label) bool {
	return label != "" && strings.Count(string(label), "\xff") == len(label)
}

// leavesLabelOpen reports whether this head-end has the next node choose.
func (l *lsp) leavesLabelOpen() bool {
	return l.isOrigin() && l.bidirectional && len(l.head.request.Labels) > 1
}

// noteOpenLabel sets aside a Path that has us choose the label for both
// directions. The LSP then goes on as if the Path had brought that label.
func (l *lsp) noteOpenLabel() {
	if !unassigned(l.path.UpstreamLabel.Value) || !l.in.signalled() {
		return
	}
	path := *l.path
	if path.UpstreamLabel = path.RecoveryLabel; !l.recovering {
		l.offer = l.path
	}
	l.path = &path
}

// fillOpenLabel chooses a label that suits the neighbour and the way ahead
// (RFC 8359 §3.1).
func (l *lsp) fillOpenLabel() *refusal {
	if l.offer == nil {
		return nil
	}
	labels := l.offer.LabelSets.Filter(l.freeBothWays(&l.in))
	if l.stretch != nil && l.stretch.labels != nil {
		labels = l.stretch.labels.Intersect(labels)
	} else if len(l.untried) > 0 && l.traffic.Continuous() {
		labels = labels.Intersect(l.freeBothWays(&side{link: l.untried[0]}))
	}
	if len(labels) == 0 {
		return l.refuseLabel(rsvp.UnacceptableLabel, &l.in, "no label is free in both directions")
	}
	l.path.UpstreamLabel, l.path.SuggestedLabel, l.path.LabelSets = l.wire(labels[0]), l.wire(labels[0]), l.labelSets(labels[:1])
	return nil
}

// crossInterface fits a Path to the interface between a client and the core.
func (l *lsp) crossInterface(path *rsvp.Path) {
	if l.leavesLabelOpen() {
		path.UpstreamLabel.Value, path.SuggestedLabel = gmpls.Label(strings.Repeat("\xff", len(path.UpstreamLabel.Value))), rsvp.Label{}
	}
	if !l.out.link.Client {
		return
	}
	path.Recorded = path.Recorded[:min(len(path.Recorded), 1)] // RFC 4208 §4
	path.Excluded, path.Primary, path.SecondaryRoutes = nil, nil, nil
	path.NotifyRequests = []gmpls.NodeID{l.engine.id}
	if own := readPrivate(path); own.present {
		if own.risks, own.guards, own.vacate = nil, nil, nil; !l.isOrigin() {
			own.note = "" // Only a head-end's own neighbour has to keep it.
		}
		setPrivate(path, own)
	}
}

// hideFromClient leaves in a Resv only the client's own link, and the far port.
func (l *lsp) hideFromClient(resv *rsvp.Resv) {
	flow := &resv.Flows[0]
	flow.Recorded = slices.DeleteFunc(slices.Clone(l.resv.recorded), func(s rsvp.Subobject) bool {
		_, isPort := s.Link.ClientPort()
		return !isPort
	})
	if flow.Recorded = append(l.recordedEntry(), flow.Recorded...); !l.records() {
		flow.Recorded = nil
	}
	flow.SecondaryRecorded, resv.NotifyRequests, resv.Extras = nil, nil, laserOnly(resv.Extras)
}

// hideError makes an error that a client is to hear of the edge node's own,
// unless it is about the client's link or order, or the far client's.
func (e *Engine) hideError(to, tail gmpls.NodeID, spec rsvp.ErrorSpec) rsvp.ErrorSpec {
	links := e.linksTo(to)
	ownLink := slices.ContainsFunc(links, func(link *dataLink) bool { return e.end(link) == spec.Interface })
	switch {
	case len(links) == 0 || !links[0].Client || ownLink:
		return spec
	case spec.Interface == gmpls.LinkEnd{} && (spec.Node == tail || spec.Node == e.id && spec.Cause == refusedByPolicy):
		return spec
	}
	return rsvp.ErrorSpec{Node: e.id, Flags: spec.Flags, Cause: spec.Cause}
}

// relayToClient passes on what the faults in the core amount to, changed or not:
// the client may have restarted.
func (l *lsp) relayToClient() {
	if l.hidesCore() {
		now := l.faults().sum()
		l.tellClient(now.cause(news{}), now)
	}
}

func (l *lsp) tellClient(cause rsvp.Cause, now news) {
	l.engine.notify(notice{to: l.in.link.Neighbour, cause: cause, news: now, lsps: []*lsp{l}}, nil)
}
