package signaling

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// headEnd is the state that only an LSP's first node has.
type headEnd struct {
	route []gmpls.Hop
	// answer runs while a setup or a deletion waits for its Resv.
	answer *timer.Timer
	faults []fault
}

// Setup starts an LSP. Its fate comes as reports, perhaps before Setup returns.
func (e *Engine) Setup(request gmpls.LSPRequest) {
	l := &lsp{engine: e, id: request.ID, path: composePath(request), recovering: request.Recover, head: &headEnd{route: slices.Clone(request.Route)}}
	l.head.answer = e.clock.NewTimer(l.unanswered)
	if r := l.admitAtHead(request); r != nil {
		l.reportGone(e.ownRefusal(r))
		return
	}
	l.path.Forward = []rsvp.Object{private{epoch: e.transport.Epoch(), fromPort: l.in.client, note: request.Note}.object()}
	if !l.recovering { // A live LSP waits for its neighbours however long they take.
		l.head.answer.StartIdle(e.timers.Answer)
	}
	l.advance()
}

func (l *lsp) admitAtHead(request gmpls.LSPRequest) *refusal {
	e := l.engine
	if e.lsps[l.id] != nil || l.id.Head != e.id || len(request.Route) == 0 || len(request.Labels) == 0 {
		return refuse(rsvp.BadExplicitRoute, nil, "a new LSP needs an unused ID of this node, a route and a label")
	}
	if l.recovering {
		l.in.client = request.FromPort
		return l.admit()
	}
	port, err := e.hardware.ClientPort(l.id.Tunnel, request.FromPort)
	if err != nil {
		return refuse(rsvp.LSPAdmissionFailure, nil, "%v", err)
	}
	l.in.client = port
	return l.admit()
}

// composePath writes the Path as if it had come from the client, so that the
// head-end can admit it as any other node would.
func composePath(request gmpls.LSPRequest) *rsvp.Path {
	id := request.ID
	path := &rsvp.Path{
		Session:   rsvp.Session{Endpoint: id.Tunnel.Tail, Tunnel: rsvp.TunnelID(id.Tunnel.ID), Extended: id.Tunnel.Extended},
		Explicit:  explicitRoute(request),
		LabelSets: rsvp.Including(request.Labels),
		SessionAttribute: &rsvp.SessionAttribute{
			Setup: request.SetupPriority, Holding: request.HoldPriority, Name: request.Name,
			Flags: rsvp.LabelRecordingDesired | rsvp.SharedExplicitDesired,
		},
		LSPAttributes:  rsvp.LSPAttributes{Flags: rsvp.EndToEndRerouting}, // RFC 4920 §5.4
		NotifyRequests: []gmpls.NodeID{id.Head},
	}
	path.Sender = rsvp.Sender{Node: id.Head, LSP: rsvp.LSPID(id.Instance)}
	path.SetRequest(request.Signal)
	if len(request.Labels) > 0 {
		path.SuggestedLabel = rsvp.Generalised(request.Labels[0])
	}
	if request.Bidirectional {
		path.UpstreamLabel = path.SuggestedLabel
	}
	if request.Recover {
		path.RecoveryLabel = path.SuggestedLabel
	}
	if request.Restorable { // RFC 4872 §11.1, RFC 8131 §4.1
		path.Protection = &rsvp.Protection{LSP: rsvp.RecoveryFullRerouting}
		path.Associations = []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: cmp.Or(request.Restores, id.Instance), Source: id.Head}}
	}
	return path
}

// Delete removes an LSP that starts here. If it is up, every node first learns
// that its light is about to go, and moves any other LSP of the tunnel onto
// the resources that the two share (RFC 3473 §7.2.1).
func (e *Engine) Delete(id gmpls.LSPID) {
	l := e.lsps[id]
	switch {
	case l == nil || l.head == nil || l.deleting():
	case !l.up && !l.recovering:
		l.tearDown()
		l.reportGone(nil)
	default:
		path := *l.path
		path.AdminStatus |= rsvp.AdminReflect | rsvp.AdminDeleting
		l.head.answer.StartIdle(e.timers.Answer)
		l.changePath(&path)
	}
}

// answered acts on a Resv, once this switch too has confirmed.
func (l *lsp) answered() {
	switch asked := l.resv.admin&rsvp.AdminDeleting != 0; {
	case asked && l.deleting():
		l.tearDown()
		l.reportGone(nil)
	case asked:
		l.tearDown()
		l.reportGone(&gmpls.Refusal{At: gmpls.LinkEnd{Node: l.id.Tunnel.Tail}, Reason: "the tail-end asked for the LSP's deletion"})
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
		hop.Label = cmp.Or(hop.Label, l.out.labels[gmpls.Downstream])
		if i < len(recorded) && recorded[i].To.Node == hop.To.Node {
			hop.To.Link, hop.Label = cmp.Or(hop.To.Link, recorded[i].To.Link), cmp.Or(recorded[i].Label, hop.Label)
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
	report := gmpls.LSPReport{ID: l.id, State: l.state(), FromPort: l.in.client}
	if l.up {
		report.Route = slices.Clone(l.head.route)
		_, report.ToPort = l.recorded()
	}
	for _, f := range l.head.faults {
		if f.stands {
			report.Faults = append(report.Faults, f.at)
		}
	}
	l.engine.host.Report(report)
}

func (l *lsp) reportGone(refusal *gmpls.Refusal) {
	l.head.answer.Stop()
	l.engine.host.Report(gmpls.LSPReport{ID: l.id, State: gmpls.LSPGone, Refusal: refusal})
}
