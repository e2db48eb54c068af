package signaling

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// headEnd is the state that only an LSP's first node has. A detour's first
// node is its branch, which has no request and reports to the protected LSP.
type headEnd struct {
	request gmpls.LSPRequest
	// route is the request's, completed from the recorded one.
	route    []gmpls.Hop
	deleting bool
	// withdrawnBy is the node that asked for the deletion, if any.
	withdrawnBy gmpls.NodeID
	// answer runs while a setup or a deletion waits for its Resv.
	answer *timer.Timer
	faults []fault
	// leave has the requests to move that are yet to be reported.
	leave []gmpls.LinkEnd
}

// Setup starts an LSP. Its fate comes as reports, perhaps before Setup returns.
func (e *Engine) Setup(request gmpls.LSPRequest) {
	l := &lsp{
		engine: e, id: request.ID, bidirectional: request.Bidirectional, recovering: request.Recover,
		head: &headEnd{request: request, route: slices.Clone(request.Route)},
	}
	l.head.answer = e.clock.NewTimer(l.unanswered)
	if r := l.admitAtHead(); r != nil {
		l.reportGone(e.ownRefusal(r))
		return
	}
	l.setPath(l.composePath()) // now that the client port is known
	l.awaitAnswer()
	l.advance()
}

func (l *lsp) admitAtHead() (r *refusal) {
	e, request := l.engine, &l.head.request
	empty := func(d gmpls.Detour) bool { return len(d.Route) == 0 }
	if e.lsps[l.id] != nil || l.id.Head != e.id || len(request.Route) == 0 || slices.ContainsFunc(request.Protection.Detours, empty) {
		return refuse(rsvp.BadExplicitRoute, nil, "a new LSP needs an unused ID of this node, and a route")
	}
	for _, link := range e.linksWhere(func(link *dataLink) bool { return link.Link == request.Route[0].From.Link }) {
		l.traffic, _ = link.Line.Accept(request.Signal) // Admission reports any error.
	}
	l.setPath(l.composePath())
	if l.ports, r = l.clientPorts(request.FromPort); r != nil {
		return r
	}
	return l.admit()
}

// awaitAnswer limits the wait for a Resv, except for a live LSP: that waits for
// its neighbours however long they take.
func (l *lsp) awaitAnswer() {
	if !l.recovering || l.deleting() {
		l.head.answer.StartIdle(l.engine.timers.Answer)
	}
}

// Modify gives an LSP that starts here new settings. To clear Secondary is to
// activate it: it is set up again, on the labels that it had reserved.
func (e *Engine) Modify(id gmpls.LSPID, settings gmpls.LSPSettings) {
	l := e.lsps[id]
	if l == nil || !l.isOrigin() || l.head.request.Settings == settings {
		return
	}
	activates := l.head.request.Settings.Secondary != settings.Secondary
	l.head.request.Settings = settings
	if l.changePath(l.composePath()); activates && e.lsps[id] == l && !l.up {
		l.awaitAnswer()
		l.report()
	}
}

// Delete removes an LSP that starts here. If it is up, every node first learns
// that its light is about to go, and moves any other LSP of the tunnel onto
// the resources that the two share (RFC 3473 §7.2.1).
func (e *Engine) Delete(id gmpls.LSPID) {
	l := e.lsps[id]
	switch {
	case l == nil || !l.isOrigin() || l.deleting():
	case !l.up && !l.recovering || l.tenure() == gmpls.Standby:
		l.tearDown()
		l.reportGone(nil)
	default:
		l.head.deleting = true
		l.changePath(l.composePath())
		l.awaitAnswer()
	}
}

// answered acts on a Resv, once this switch too has confirmed.
func (l *lsp) answered() {
	switch asked := l.resv.admin&rsvp.AdminDeleting != 0; {
	case asked && l.deleting() && l.isOrigin():
		l.tearDown()
		l.reportGone(nil)
	case asked && !l.deleting():
		l.head.withdrawnBy = l.id.Tunnel.Tail // RFC 3473 §7.2.1
		l.tearDown()
		l.reportGone(nil)
	case !l.deleting():
		l.head.answer.Stop()
		l.learnRoute()
		l.report()
	}
}

// learnRoute completes the route that was asked for from the one recorded.
func (l *lsp) learnRoute() {
	recorded, _ := l.recorded()
	for i := range l.head.route {
		hop := &l.head.route[i]
		if i < len(recorded) && recorded[i].To.Node == hop.To.Node {
			hop.To.Link = cmp.Or(hop.To.Link, recorded[i].To.Link)
			hop.Label, hop.UpstreamLabel = cmp.Or(recorded[i].Label, hop.Label), recorded[i].UpstreamLabel
		}
		if i == 0 {
			hop.Label, hop.UpstreamLabel = l.out.labels[gmpls.Downstream], l.out.labels[gmpls.Upstream]
		}
		if hop.UpstreamLabel == hop.Label {
			hop.UpstreamLabel = ""
		}
	}
}

func (l *lsp) unanswered() {
	e := l.engine
	l.tearDown()
	if l.deleting() { // RFC 3473 §7.2.2
		l.reportGone(nil)
		return
	}
	reason := fmt.Sprintf("the setup was not confirmed within %v", e.timers.Answer)
	l.reportGone(&gmpls.Refusal{At: e.end(nil), Cause: gmpls.CauseTransient, Reason: reason})
}

func (l *lsp) report() {
	if !l.isOrigin() {
		l.protected.detourChanged(l, nil)
		return
	}
	report := gmpls.LSPReport{ID: l.id, State: l.state(), FromPort: l.in.client, Leave: l.head.leave}
	l.head.leave = nil
	if l.up {
		report.Route, report.SRLGs = slices.Clone(l.head.route), l.recordedSRLGs()
		_, report.ToPort = l.recorded()
		report.LostDetours = max(len(l.path.SecondaryRoutes)-len(l.secondaryRecorded()), 0)
	}
	for _, f := range l.head.faults {
		if f.Cuts != [2]bool{} || f.Taken {
			report.Faults = append(report.Faults, f.Fault)
		}
	}
	report.Selected = [2]bool{gmpls.Downstream: l.far.Selected, gmpls.Upstream: l.near.Selected}
	report.Dark = [2]bool{gmpls.Downstream: l.far.Dark, gmpls.Upstream: l.near.Dark}
	l.engine.host.Report(report)
}

func (l *lsp) reportGone(refusal *gmpls.Refusal) {
	l.head.answer.Stop()
	if by := l.head.withdrawnBy; by != 0 {
		refusal = &gmpls.Refusal{At: gmpls.LinkEnd{Node: by}, Cause: gmpls.CauseWithdrawn, Reason: "the node asked for the LSP to be deleted"}
	}
	if l.isOrigin() {
		l.engine.host.Report(gmpls.LSPReport{ID: l.id, State: gmpls.LSPGone, Refusal: refusal})
	} else {
		l.protected.detourChanged(l, refusal)
	}
}
