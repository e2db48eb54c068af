package signaling

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// An LSP that only one of its neighbours has replayed by the end of the recovery
// period is shown to the operator, who alone can know that the other is gone for good.

// unrecovered returns what there is of such an LSP: the Path that was replayed or
// handed back, and the link that it crossed, if that is known.
func (e *Engine) unrecovered(id gmpls.LSPID) (path *rsvp.Path, link *dataLink, returned bool) {
	if m, ok := e.recovery.returned[id]; ok {
		path = returnedPathOf(m)
		return path, e.linkWithID(gmpls.InterfaceID(path.Hop.Interface.Link)), true
	}
	m := e.waiting.paths[id]
	if path, _ = m.Body.(*rsvp.Path); path == nil || path.RecoveryLabel.IsZero() {
		return nil, nil, false
	}
	if links := e.linksWhere(func(link *dataLink) bool { return link.Neighbour == m.From && link.isNamedBy(path.Hop) }); len(links) == 1 {
		link = links[0]
	}
	return path, link, false
}

func (e *Engine) showUnrecovered() {
	r, before := &e.recovery, e.recovery.shown
	if r.shown = map[gmpls.LSPID]bool{}; !e.Recovering() && e.recovers() {
		for _, id := range slices.AppendSeq(slices.Collect(maps.Keys(r.returned)), maps.Keys(e.waiting.paths)) {
			r.shown[id] = true
		}
	}
	for _, id := range slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(r.shown)) { // The host keeps a set.
		if before[id] != r.shown[id] && e.lspChanged != nil {
			e.lspChanged(id)
		}
	}
}

func (e *Engine) unrecoveredStatus(id gmpls.LSPID) (LSPStatus, bool) {
	path, link, returned := e.unrecovered(id)
	if path == nil || !e.recovery.shown[id] {
		return LSPStatus{}, false
	}
	l := &lsp{engine: e, id: id, bidirectional: !path.UpstreamLabel.IsZero()}
	if l.setPath(path); link != nil {
		l.traffic, _ = link.Line.Accept(path.Request())
		known := side{link: link, labels: [2]gmpls.Label{path.RecoveryLabel.Value, path.UpstreamLabel.Value}}
		if returned {
			l.out = known
		} else {
			l.in = known
		}
	}
	return l.status(), true
}

// giveUp removes an unrecovered LSP with its cross-connects, and reports whether
// there was one.
func (e *Engine) giveUp(id gmpls.LSPID, why string) bool {
	path, link, returned := e.unrecovered(id)
	if path == nil {
		return false
	}
	if link != nil {
		e.releaseLeftovers(why, carrying(path, link, returned))
	}
	if m, waits := e.waiting.paths[id]; waits {
		delete(e.waiting.paths, id)
		e.rejectPath(m.From, path, refuse(rsvp.ServicePreempted, nil, "%s", why), true)
	}
	e.disownReturned(id)
	e.reviewSoon()
	return true
}

// carrying matches the cross-connects that have a Path's labels on a link.
func carrying(path *rsvp.Path, link *dataLink, outgoing bool) func(gmpls.CrossConnect) bool {
	sent, received := places(link, path, path.RecoveryLabel.Value), places(link, path, path.UpstreamLabel.Value)
	if !outgoing {
		sent, received = received, sent
	}
	return func(x gmpls.CrossConnect) bool {
		return slices.Contains(sent, x.Out) || slices.Contains(received, x.In)
	}
}

// places returns where each member of a label lies on a link.
func places(link *dataLink, path *rsvp.Path, label gmpls.Label) (all []gmpls.Endpoint) {
	traffic, err := link.Line.Accept(path.Request())
	if err != nil || label == "" {
		return nil
	}
	members := []gmpls.Label{label}
	if whole, ok := traffic.(technology.Concatenated); ok {
		traffic, members = whole.Members(label)
	}
	for _, member := range members {
		if resource, err := link.Line.Fit(traffic, member, technology.Unused); err == nil {
			all = append(all, gmpls.Endpoint{Port: link.Port, Resource: resource})
		}
	}
	return all
}

// giveUpLink removes all that waits for the neighbour on a link which is being deleted.
func (e *Engine) giveUpLink(link *dataLink) {
	e.releaseLeftovers("its link was deleted", func(x gmpls.CrossConnect) bool { return x.In.Port == link.Port || x.Out.Port == link.Port })
	for _, m := range inOrder(e.recovery.returned) {
		path := returnedPathOf(m)
		from := e.upstreamOf(path)
		if from.Node == link.Neighbour && (from.Link == link.RemoteLink || len(e.linksTo(from.Node)) == 1) {
			e.disownReturned(lspID(path.Session, path.Sender))
		}
	}
	e.reviewSoon()
}

func (e *Engine) noteRemoval(path *rsvp.Path, why string) {
	if e.logRemoval == nil {
		return
	}
	name := ""
	if path.SessionAttribute != nil {
		name = printable(path.SessionAttribute.Name)
	}
	e.logRemoval(fmt.Sprintf("%v of service %q was removed: %s", lspID(path.Session, path.Sender), name, why))
}
