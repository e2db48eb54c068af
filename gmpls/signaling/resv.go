package signaling

import (
	"reflect"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// reservation is the part of a Resv that travels on to the head-end.
type reservation struct {
	style     rsvp.Style
	admin     rsvp.AdminStatus
	recorded  rsvp.Route
	secondary []rsvp.Route
	notify    []gmpls.NodeID
	extras    rsvp.Extras
}

// ownReservation is a tail-end's answer to its Path.
func (l *lsp) ownReservation() *reservation {
	resv := &reservation{style: rsvp.FixedFilter}
	if l.protected == nil {
		resv.recorded = rsvp.Route{rsvp.LinkSubobject(gmpls.LinkEnd{Node: l.engine.id, Link: l.out.client.LinkID()})}
	}
	if role := l.endPort().Role(); role != "" {
		resv.extras.Forward = []rsvp.Object{l.tunnelInterface(role)}
		if role == gmpls.Stitching {
			resv.recorded = append(resv.recorded, rsvp.AttributesSubobject(rsvp.Stitching))
		}
	}
	l.confirmIdentity(resv)
	l.announceLaser(resv)
	if l.attribute().Flags&rsvp.SharedExplicitDesired != 0 { // RFC 3209 §4.7.1
		resv.style = rsvp.SharedExplicit
	}
	if l.path.AdminStatus&rsvp.AdminReflect != 0 { // RFC 3473 §7.2
		resv.admin = l.path.AdminStatus &^ rsvp.AdminReflect
	}
	return resv
}

func (e *Engine) receiveResv(m delivery.Message, resv *rsvp.Resv) {
	if m.Err != nil {
		e.rejectResv(m.From, resv, resv.Flows, refuse(m.Err.Cause, nil, "%s", m.Err.Reason))
		return
	}
	for i, flow := range resv.Flows {
		l := e.lsps[lspID(resv.Session, flow.Sender)]
		if l == nil && e.mayYetRecover(lspID(resv.Session, flow.Sender), m.From) { // RFC 3473 §9.5.2
			continue
		}
		if l == nil || !l.out.leadsTo(m.From) {
			e.disownResv(m.From, resv, resv.Flows[i:i+1])
			continue
		}
		if over := resv.Hop.Interface; over.Node == e.id && over != l.downstreamHop().Interface {
			continue // It is for another fibre, which the LSP had before this node lost it.
		}
		// A Resv for a secondary LSP does not confirm its activation.
		if !l.begun || l.holdsBackPath() || l.resvIn.Stale(m) || resv.Protection != nil && resv.Protection.Secondary != (l.tenure() == gmpls.Standby) {
			continue
		}
		if r := l.checkConfirmation(resv); r != nil {
			l.fail(r)
			continue
		}
		if r := l.acceptLabel(flow.Label.Value); r != nil {
			e.rejectResv(m.From, resv, resv.Flows[i:i+1], r)
			if !l.up {
				l.fail(r)
			}
			continue
		}
		e.transport.Remember(&l.resvIn, m)
		l.updateResv(&reservation{
			style: resv.Style, admin: resv.AdminStatus, recorded: flow.Recorded, secondary: flow.SecondaryRecorded,
			notify: resv.NotifyRequests, extras: resv.Extras,
		})
	}
}

func (l *lsp) updateResv(resv *reservation) {
	if !reflect.DeepEqual(l.resv, resv) || !l.everyFlow(l.engine.hardware.Settled) {
		l.resvDue = true
	}
	if l.head != nil && l.head.farReceiver.notified {
		l.head.farReceiver.notified, l.resvDue = false, true
	}
	l.resv = resv
	l.advance()
}

// passResv tells upstream that this switch and all beyond it are ready.
func (l *lsp) passResv() {
	if l.head != nil {
		l.answered()
		return
	}
	l.engine.transport.Advertise(&l.resvOut, l.in.link.Neighbour, l.resvMessage)
}

// resvMessage builds the Resv that the LSP sends upstream. Each LSP of a tunnel
// has a Resv of its own, since ADMIN_STATUS speaks for a whole message.
func (l *lsp) resvMessage() rsvp.Body {
	resv := &rsvp.Resv{
		Session: l.path.Session, Hop: l.upstreamHop(), Refresh: l.engine.timers.Refresh,
		NotifyRequests: l.resv.notify, AdminStatus: l.resv.admin, Extras: l.withAlarms(l.resv.extras),
		Style: l.resv.style, Flows: []rsvp.Flow{l.flowDescriptor()},
	}
	if l.tenure() >= gmpls.Standby {
		resv.Protection = l.path.Protection
	}
	if l.hidesCore() {
		l.hideFromClient(resv)
	}
	return resv
}

// upstreamHop returns the handle and the TLVs as they came (RFC 3473 §8.1.2).
func (l *lsp) upstreamHop() rsvp.Hop {
	hop := l.path.Hop
	hop.Node = l.engine.id
	return hop
}

func (l *lsp) flowDescriptor() rsvp.Flow {
	return rsvp.Flow{
		Traffic: l.path.Traffic, Bucket: l.path.Bucket, Sender: l.path.Sender,
		Label: l.wire(l.in.labels[gmpls.Downstream]), Recorded: l.recordedUpstream(), SecondaryRecorded: l.secondaryRecorded(),
	}
}

// disownResv tells the next node that there is no such LSP. A node that has started
// with an empty switch first gives the Path the time to be replayed: the next node
// may have the signal from a detour, which it would remove with the LSP.
func (e *Engine) disownResv(from gmpls.NodeID, resv *rsvp.Resv, flow []rsvp.Flow) {
	id := lspID(resv.Session, flow[0].Sender)
	switch l := e.lsps[id]; {
	case l != nil && l.out.leadsTo(from):
	case l != nil || id.Head == e.id || !e.expectsReplay() || len(e.recovery.unanswered) >= maxWaiting:
		e.rejectResv(from, resv, flow, refuse(rsvp.NoPathInformation, nil, "there is no such LSP towards that neighbour"))
	case !e.recovery.unanswered[id]:
		e.recovery.unanswered[id] = true
		e.clock.After(e.timers.Retransmit, func() {
			delete(e.recovery.unanswered, id)
			e.disownResv(from, resv, flow)
		})
	}
}
