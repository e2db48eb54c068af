package signaling

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// recoveryTypes gives the LSP flags of each end-to-end scheme (RFC 4872 §14.1,
// RFC 9270 §6.2).
var recoveryTypes = map[gmpls.Scheme]rsvp.RecoveryType{
	gmpls.OnePlusOne:              rsvp.RecoveryOnePlusOneUnidirectional,
	gmpls.OnePlusOneBidirectional: rsvp.RecoveryOnePlusOneBidirectional,
	gmpls.OneForN:                 rsvp.RecoveryOneForN,
	gmpls.SharedMesh:              rsvp.RecoverySharedMesh,
}

var adminBits = map[gmpls.AdminState]rsvp.AdminStatus{gmpls.AdminDown: rsvp.AdminDown, gmpls.AdminTesting: rsvp.AdminTesting}

// composePath writes a head-end's request as a Path that had come from the
// client, so that the head-end can admit it as any other node would.
func (l *lsp) composePath() *rsvp.Path {
	request, id := &l.head.request, l.id
	path := &rsvp.Path{
		Explicit: l.explicitRoute(request.Route, request.ToPort),
		Excluded: exclusionsOf(request.Avoid),
		SessionAttribute: &rsvp.SessionAttribute{
			Setup: request.SetupPriority, Holding: request.HoldPriority, Name: request.Name, ExcludeAny: request.Avoid.Colours,
			Flags: rsvp.LabelRecordingDesired | rsvp.SharedExplicitDesired,
		},
		LSPAttributes:  rsvp.LSPAttributes{Flags: rsvp.EndToEndRerouting | rsvp.SRLGCollection}, // RFC 4920 §5.4, RFC 8001 §4.1
		NotifyRequests: []gmpls.NodeID{id.Head},
		AdminStatus:    adminBits[request.Settings.Admin],
	}
	path.Session, path.Sender = wireID(id)
	path.SetRequest(request.Signal)
	if len(request.Labels) > 0 {
		path.LabelSets, path.SuggestedLabel = l.labelSets(request.Labels), l.wire(request.Labels[0])
	}
	if request.Bidirectional {
		path.UpstreamLabel = path.SuggestedLabel
	}
	if request.Settings.Command == gmpls.Lockout && request.Protection.Protecting { // RFC 4872 §13
		path.AdminStatus |= rsvp.AdminReflect | rsvp.AdminLockout
	}
	if l.head.deleting {
		path.AdminStatus |= rsvp.AdminReflect | rsvp.AdminDeleting
	}
	if slices.ContainsFunc(request.Route, gmpls.Hop.Open) {
		path.LSPAttributes.Flags ^= rsvp.EndToEndRerouting | rsvp.BoundaryRerouting
	}
	l.composeRecovery(path)
	path.Forward = []rsvp.Object{l.composePrivate().object()}
	if request.Provides != "" {
		path.Forward = append(path.Forward, l.tunnelInterface(request.Provides))
	}
	if request.Provides == gmpls.Stitching {
		path.LSPAttributes.Flags |= rsvp.Stitching
	}
	return path
}

// composeRecovery adds the objects of RFC 4872 and RFC 4873.
func (l *lsp) composeRecovery(path *rsvp.Path) {
	request := &l.head.request
	scheme, settings := request.Protection.Scheme, request.Settings
	p := rsvp.Protection{LSP: recoveryTypes[scheme], Protecting: request.Protection.Protecting, Secondary: settings.Secondary}
	switch {
	case scheme == gmpls.Span:
		p.Link = gmpls.SpanProtected
	case request.ExtraTraffic:
		p.Link = gmpls.ExtraTraffic | gmpls.Unprotected | gmpls.SpanProtected
	}
	if p.LSP == rsvp.RecoveryNone && settings.Restorable {
		p.LSP = rsvp.RecoveryFullRerouting
	}
	switch request.Protection.Cover {
	case gmpls.CoverLinks, gmpls.CoverNodes, gmpls.CoverAreas:
		p.Segment = rsvp.RecoveryOnePlusOneUnidirectional
	case gmpls.CoverOnDemand:
		p.Segment = rsvp.RecoveryFullRerouting
	}
	for _, detour := range request.Protection.Detours {
		path.SecondaryRoutes = append(path.SecondaryRoutes, l.secondaryRoute(detour))
	}
	if p != (rsvp.Protection{}) {
		path.Protection = &p
	}
	if p.LSP != rsvp.RecoveryNone || scheme == gmpls.Segment { // RFC 4872 §16.2, RFC 8131 §4.1
		path.Associations = []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: cmp.Or(settings.Associated, l.id.Instance), Source: l.id.Head}}
	}
	for _, hop := range request.Protection.Primary {
		path.Primary = append(path.Primary, rsvp.LinkSubobject(hop.From), rsvp.LinkSubobject(hop.To))
	}
}

func (l *lsp) composePrivate() private {
	request := &l.head.request
	settings := request.Settings
	p := private{
		headEndFields: headEndFields{l.engine.transport.Epoch() ^ l.head.enquiries, l.in.client, request.Spare, settings.TakesOver, settings.Dispensable, false},
		note:          settings.Note, group: request.Protection.Group, risks: request.Protection.Risks,
		cover: request.Protection.Cover, guards: guardsOf(request.Protection.Detours), reach: request.Reach,
	}
	p.tailEnd, p.wraps, p.expectsLight = l.intendedTailEnd(), request.Wraps, settings.ExpectsLight
	if settings.Vacate {
		p.vacate = l.drainedEnds()
	}
	if line := l.engine.adapterLine(); line != nil && request.Provides == gmpls.Adjacency {
		p.line = line.Spec().Name
	}
	if scheme := request.Protection.Scheme; scheme.Bridged() || scheme == gmpls.Segment || settings.Revertive || settings.Command == gmpls.Force {
		command := uint8(max(slices.Index(commands, settings.Command), 0))
		p.selectionFields = selectionFields{settings.HoldOff, settings.WaitToRestore, command, settings.Revertive}
	}
	return p
}

// readRequest is the inverse of composePath, for a Path that the next node has
// handed back. First is the link by which it left.
func readRequest(id gmpls.LSPID, path *rsvp.Path, own private, first gmpls.LinkEnd) gmpls.LSPRequest {
	attribute := path.SessionAttribute
	request := gmpls.LSPRequest{
		ID: id, Name: attribute.Name, Signal: path.Request(), Bidirectional: !path.UpstreamLabel.IsZero(),
		Avoid: readExclusions(path.Excluded), FromPort: own.FromPort, Wraps: own.wraps, Recover: true,
		SetupPriority: attribute.Setup, HoldPriority: attribute.Holding, Spare: own.Spare,
		Protection: gmpls.Protection{Scheme: schemeOf(path), Group: own.group, Risks: own.risks, Cover: own.cover, Detours: readDetours(path.SecondaryRoutes, own)},
		Provides:   own.FromPort.Role(),
		Settings: gmpls.LSPSettings{
			TakesOver: own.TakesOver, Associated: associatedInstance(path), Note: own.note, ExpectsLight: own.expectsLight,
			Command: own.command(), Revertive: own.Revertive, HoldOff: own.HoldOff, WaitToRestore: own.WaitToRestore,
		},
	}
	request.Avoid.Colours = attribute.ExcludeAny
	if p := path.Protection; p != nil {
		request.Protection.Protecting, request.ExtraTraffic = p.Protecting, p.Link&gmpls.ExtraTraffic != 0
		request.Settings.Secondary, request.Settings.Restorable = p.Secondary, p.LSP == rsvp.RecoveryFullRerouting
	}
	for pair := range slices.Chunk(path.Primary, 2) {
		request.Protection.Primary = append(request.Protection.Primary, gmpls.Hop{From: pair[0].LinkEnd(), To: pair[len(pair)-1].LinkEnd()})
	}
	request.Route, request.ToPort = readExplicit(append(rsvp.Route{rsvp.LinkSubobject(first)}, path.Explicit...))
	if len(request.Route) > 0 {
		request.Route[0].Label, request.Route[0].UpstreamLabel = path.RecoveryLabel.Value, path.UpstreamLabel.Value
	}
	return request
}

// schemeOf reads the protection scheme out of a Path.
func schemeOf(path *rsvp.Path) gmpls.Scheme {
	p := path.Protection
	switch {
	case len(path.SecondaryRoutes) > 0 || p != nil && p.Segment != rsvp.RecoveryNone:
		return gmpls.Segment
	case p == nil:
		return ""
	case p.LSP == rsvp.RecoveryPreplanned: // Its secondary LSPs share as those of a mesh do (RFC 4872 §9).
		return gmpls.SharedMesh
	case p.Link == gmpls.SpanProtected:
		return gmpls.Span
	}
	for scheme, flags := range recoveryTypes { // At most one matches.
		if flags == p.LSP {
			return scheme
		}
	}
	return ""
}

// associatedInstance returns the other LSP that a Path's ASSOCIATION names.
func associatedInstance(path *rsvp.Path) uint16 {
	for _, a := range path.Associations {
		if a.Type == rsvp.AssociationRecovery && a.ID != uint16(path.Sender.LSP) {
			return a.ID
		}
	}
	return 0
}

// readExplicit is the inverse of explicitRoute. The far end of each link is
// known only by its node.
func readExplicit(route rsvp.Route) (hops []gmpls.Hop, client gmpls.ClientPort) {
	var next gmpls.Hop
	for i, s := range route {
		switch {
		case s.Type == rsvp.SubobjectLabel && s.Upstream:
			next.UpstreamLabel = s.Label.Value
		case s.Type == rsvp.SubobjectLabel:
			next.Label = s.Label.Value
		case i == 0 || s.Node == next.From.Node && len(route) > i+1:
			next.From = s.LinkEnd()
		default:
			next.To.Node = s.Node
			hops, next = append(hops, next), gmpls.Hop{From: s.LinkEnd()}
			client, _ = s.Link.ClientPort()
		}
	}
	return hops, client
}
