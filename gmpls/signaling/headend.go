package signaling

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/route"
)

// headEnd is the state that only an LSP's first node has. A detour's first
// node is its branch, which has no request and reports to the protected LSP.
type headEnd struct {
	request gmpls.LSPRequest
	// route is the request's, completed from the recorded one.
	route    []gmpls.Hop
	deleting bool
	// handedBack is set once the next node has sent its RecoveryPath.
	handedBack bool
	// lingers is set once a PathTear has been sent.
	lingers bool
	// withdrawnBy is the node that asked for the deletion, if any.
	withdrawnBy gmpls.NodeID
	// answer runs while a setup or a deletion waits for its Resv.
	answer *timer.Timer
	// began is when it was signalled, and took how long its first answer took.
	began       time.Time
	took        time.Duration
	faults      faults
	symptoms    symptoms
	farReceiver farReceiver
	// enquiries changes the top byte of the Path's epoch, to have the faults on the route repeated.
	enquiries rsvp.Epoch
	// detours are those that were last recorded, and mostDetours as many as
	// there should be.
	detours     []gmpls.Detour
	mostDetours int
	drains      []drain
}

// Setup starts an LSP. Its fate comes as reports, perhaps before Setup returns.
func (e *Engine) Setup(request gmpls.LSPRequest) {
	l := &lsp{
		engine: e, id: request.ID, bidirectional: request.Bidirectional, recovering: request.Recover,
		head: &headEnd{request: request, route: slices.Clone(request.Route), began: e.clock.Now()},
	}
	l.head.answer = e.clock.NewTimer(l.unanswered)
	_, l.head.handedBack = e.recovery.returned[l.id]
	if protection := &l.head.request.Protection; protection.Cover == gmpls.CoverOnDemand && len(request.Route) > 0 {
		l.lookAfter(l.head.route, nil, protection.Detours)
		protection.Detours = nil
	}
	if r := l.admitAtHead(); r != nil && l.mayWait(r) {
		e.waiting.holdSetup(request)
		return
	} else if r != nil {
		e.disownReturned(l.id)
		l.reportGone(e.ownRefusal(r))
		return
	}
	l.setPath(l.composePath()) // now that the client port is known
	l.awaitAnswer()
	e.follow(newcomer{id: l.id})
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
	if line := e.adapterLine(); request.Route[0].Open() {
		if line != nil {
			l.traffic, _ = line.Accept(request.Signal)
		}
		if l.traffic == nil {
			return refuse(rsvp.NoRoute, nil, "no adapter here can carry the signal")
		}
	}
	l.setPath(l.composePath())
	if r = l.checkOwnID(); r != nil {
		return r
	}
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
	if request, waits := e.waiting.setups[id]; waits {
		request.Settings = settings
		e.waiting.holdSetup(request)
	}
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
	if _, waits := e.waiting.setups[id]; waits {
		delete(e.waiting.setups, id)
		e.host.Report(gmpls.LSPReport{ID: id, State: gmpls.LSPGone})
	}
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
	case asked && l.head.deleting:
		l.tearDown()
		l.reportGone(nil)
	case asked && !l.deleting():
		l.head.withdrawnBy = l.id.Tunnel.Tail // RFC 3473 §7.2.1
		l.tearDown()
		l.reportGone(nil)
	case l.deleting():
	case l.endPort().Role() != "" && !l.hasFarEnd():
		l.fail(refuse(rsvp.HierarchyUnsupported, nil, "the tail-end did not take the LSP for a link"))
	default:
		if l.head.answer.Stop(); l.head.took == 0 && l.isOrigin() && !l.recovering {
			l.head.took = l.engine.clock.Now().Sub(l.head.began)
		}
		l.learnRoute()
		l.reviewSymptoms()
	}
}

// learnRoute completes the route that was asked for from the one recorded.
func (l *lsp) learnRoute() {
	recorded, _ := l.recorded()
	if slices.ContainsFunc(l.head.request.Route, gmpls.Hop.Open) && len(recorded) > 0 {
		l.head.route = slices.Clone(recorded)
		if last, tail := recorded[len(recorded)-1].To.Node, l.id.Tunnel.Tail; last != tail { // The core is hidden.
			l.head.route = append(l.head.route, gmpls.Hop{From: gmpls.LinkEnd{Node: last}, To: gmpls.LinkEnd{Node: tail}})
		}
	}
	detours := l.recordedDetours()
	l.head.faults.forget(route.WithDetours(nil, l.head.detours), route.WithDetours(l.head.route, slices.Concat(detours, l.stretch.added())))
	l.head.detours, l.head.mostDetours = detours, max(l.head.mostDetours, len(detours), len(l.path.SecondaryRoutes))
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
	if l.awaitsRoll() {
		l.head.answer.StartIdle(time.Second)
		return
	}
	l.tearDown()
	if l.deleting() { // RFC 3473 §7.2.2
		l.reportGone(nil)
		return
	}
	reason := fmt.Sprintf("the setup was not confirmed within %v", e.timers.Answer)
	l.reportGone(&gmpls.Refusal{At: e.end(nil), Cause: gmpls.CauseTransient, Reason: reason})
}

// awaitsRoll reports whether the deletion is to roll a live signal over to another
// LSP. A node that has not answered may not have rolled, so to tear the LSP down
// regardless would let a fault of the control plane cost light.
func (l *lsp) awaitsRoll() bool {
	if !l.deleting() || !l.isConnected() || len(l.faults().cutLinks()) > 0 {
		return false
	}
	if p := l.protected; p != nil { // Unless another detour is to take its place, the route is sound again.
		return !p.deleting() && len(p.secondaryRoutes()) == 0
	}
	return slices.ContainsFunc(l.engine.lspsOf(l), func(other *lsp) bool {
		return other.isOrigin() && !other.deleting() && other.tenure() != gmpls.Standby && !slices.ContainsFunc(other.head.route, other.faults().cut)
	})
}

func (l *lsp) report() {
	if !l.isOrigin() {
		l.protected.detourChanged(l, nil)
		return
	}
	report := gmpls.LSPReport{ID: l.id, State: l.state(), FromPort: l.in.client}
	l.reportDrains(&report)
	if l.up {
		report.Route, report.SRLGs = slices.Clone(l.head.route), l.recordedSRLGs()
		_, report.ToPort = l.recorded()
		report.Tunable = l.tunable()
		report.Detours, report.Mended = l.head.detours, l.stretch.added()
		if l.own.cover != gmpls.CoverOnDemand {
			report.LostDetours = l.head.mostDetours - len(l.head.detours)
		}
	}
	if l.isConnected() {
		report.Alarms = l.alarms()
	}
	for _, f := range l.currentFaults() {
		switch {
		case f.news == news{Way: f.Way} || !slices.ContainsFunc(l.knownHops(), f.on):
		case f.Cuts != [2]bool{} || f.Taken:
			report.Faults = append(report.Faults, gmpls.Fault{At: f.at, Way: f.Way, Cuts: f.Cuts, Taken: f.Taken, Spared: f.Spared})
		case f.Degraded:
			report.Degraded = append(report.Degraded, f.at)
		}
		report.Busy = report.Busy || f.Busy
	}
	report.Selected = [2]bool{gmpls.Downstream: l.far.Selected, gmpls.Upstream: l.near.Selected}
	report.Dark = [2]bool{gmpls.Downstream: l.far.Dark, gmpls.Upstream: l.near.Dark}
	l.reportDarkness(&report)
	l.engine.host.Report(report)
}

func (l *lsp) reportGone(refusal *gmpls.Refusal) {
	l.head.answer.Stop()
	if by := l.head.withdrawnBy; by != 0 {
		refusal = &gmpls.Refusal{At: gmpls.LinkEnd{Node: by}, Cause: gmpls.CauseWithdrawn, Reason: "the node asked for the LSP to be deleted"}
	}
	if l.isOrigin() {
		l.engine.host.Report(gmpls.LSPReport{ID: l.id, State: gmpls.LSPGone, Refusal: refusal, Lingers: l.head.lingers})
	} else {
		l.protected.detourChanged(l, refusal)
	}
}
