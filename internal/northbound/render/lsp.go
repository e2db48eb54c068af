package render

import (
	"cmp"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
)

// LSPKey returns the key of an LSP's entry.
func LSPKey(id gmpls.LSPID) string {
	key := fmt.Sprintf("%v-%v-%d-%d", id.Head, id.Tunnel.Tail, id.Tunnel.ID, id.Instance)
	if id.Tunnel.Extended != id.Head {
		key += "-" + id.Tunnel.Extended.String()
	}
	return key
}

var (
	tenures = map[gmpls.Tenure]models.E_Lsp_Tenure{
		gmpls.Owned: models.Lsp_Tenure_owned, gmpls.Borrowed: models.Lsp_Tenure_borrowed,
		gmpls.Standby: models.Lsp_Tenure_standby, gmpls.Activated: models.Lsp_Tenure_activated,
	}
	adminBits = map[rsvp.AdminStatus]string{
		rsvp.AdminDown: "down", rsvp.AdminTesting: "testing", rsvp.AdminDeleting: "deleting",
		rsvp.AdminLockout: "lockout", rsvp.AdminInhibitAlarms: "inhibit-alarms",
	}
)

// LSP shows the part that the node self has in an LSP.
func LSP(self gmpls.NodeID, status *signaling.LSPStatus, names Names) *models.Gmpls_Lsp {
	id := status.ID
	l := &models.Gmpls_Lsp{
		Service:          optional(status.Name),
		Role:             models.Lsp_Role_transit,
		Status:           tree.Enum[models.E_Lsp_Status](status.State.String()),
		From:             new(names(id.Head)),
		To:               new(names(id.Tunnel.Tail)),
		Source:           new(id.Head.String()),
		Destination:      new(id.Tunnel.Tail.String()),
		TunnelId:         &id.Tunnel.ID,
		ExtendedTunnelId: new(id.Tunnel.Extended.String()),
		LspId:            &id.Instance,
		Bidirectional:    &status.Bidirectional,
		SetupPriority:    new(uint8(status.SetupPriority)),
		HoldPriority:     new(uint8(status.HoldPriority)),
		In:               side(status, status.In, names),
		Out:              (*models.Gmpls_Lsp_Out)(side(status, status.Out, names)),
		Protection:       cmp.Or(tree.Enum[models.E_GmplsTypes_Scheme](string(status.Scheme)), models.GmplsTypes_Scheme_none),
		Protecting:       &status.Protecting,
		Protects:         onlyIf(status.Protects != gmpls.LSPID{}, new(LSPKey(status.Protects))),
		Tenure:           tenures[status.Tenure],
		AdminStatus:      flags(status.Admin, adminBits),
	}
	if status.Selected[gmpls.Downstream] {
		l.Selected = append(l.Selected, models.Lsp_Selected_downstream)
	}
	if status.Selected[gmpls.Upstream] {
		l.Selected = append(l.Selected, models.Lsp_Selected_upstream)
	}
	switch self {
	case id.Head:
		l.Role = models.Lsp_Role_head
	case id.Tunnel.Tail:
		l.Role = models.Lsp_Role_tail
	}
	if status.Traffic != nil {
		request := status.Traffic.Request()
		l.Switching, l.Encoding, l.Gpid = optionalText(request.Switching), optionalText(request.Encoding), new(uint16(request.Payload))
	}
	for i, hop := range hops(status, status.Requested, names) {
		l.GetOrCreateRequestedHopMap()[uint32(i+1)] = hop
	}
	for i, hop := range hops(status, status.Recorded, names) {
		l.GetOrCreateRecordedHopMap()[uint32(i+1)] = (*models.Gmpls_Lsp_RecordedHop)(hop)
	}
	return l
}

func side(lsp *signaling.LSPStatus, s signaling.SideStatus, names Names) *models.Gmpls_Lsp_In {
	b := &models.Gmpls_Lsp_In{Port: optional(string(node.HardwarePort(s.Port)))}
	if s.Neighbour != 0 {
		b.Neighbour, b.NeighbourRouterId, b.Failed = new(names(s.Neighbour)), optionalText(s.Neighbour), &s.Failed
		b.Label, b.UpstreamLabel, b.Channel = optionalText(s.Label), optionalText(s.UpstreamLabel), channel(s.Label, lsp.Traffic)
	}
	return b
}

// hops gives labels and SRLGs to the step that they follow (RFC 3473 §5, RFC 8001 §4.2).
func hops(lsp *signaling.LSPStatus, route rsvp.Route, names Names) []*models.Gmpls_Lsp_RequestedHop {
	var all []*models.Gmpls_Lsp_RequestedHop
	for _, s := range route {
		if s.Type != rsvp.SubobjectLabel && s.Type != rsvp.SubobjectSRLG || len(all) == 0 {
			all = append(all, &models.Gmpls_Lsp_RequestedHop{Loose: optional(s.Loose)})
		}
		switch hop := all[len(all)-1]; {
		case s.Type == rsvp.SubobjectSRLG:
			hop.Srlgs = convert[uint32](append(convert[gmpls.SRLG](hop.Srlgs), s.SRLGs()...))
		case s.Type == rsvp.SubobjectLabel && s.Upstream:
			hop.UpstreamLabel = optionalText(s.Label.Value)
		case s.Type == rsvp.SubobjectLabel:
			hop.Label, hop.Channel = optionalText(s.Label.Value), channel(s.Label.Value, lsp.Traffic)
		case s.Type == rsvp.SubobjectIPv4 || s.Type == rsvp.SubobjectUnnumbered:
			hop.Node, hop.RouterId = new(names(s.Node)), new(s.Node.String())
			if port, ok := s.Link.ClientPort(); ok {
				hop.ClientPort = optionalText(port)
			} else {
				hop.LinkId = optional(uint32(s.Link))
			}
		default:
			hop.Other = new(s.String())
		}
	}
	return all
}

// EndpointKey returns the key of an entry that is about a part of a port.
func EndpointKey(e gmpls.Endpoint) string {
	e.Port = node.HardwarePort(e.Port)
	switch r := e.Resource; {
	case !r.Spectrum.IsZero():
		return fmt.Sprintf("%s@%d-%d", e.Port, r.Spectrum.Low, r.Spectrum.High)
	case r.Slots.IsZero():
		return string(e.Port)
	case tributary(r) != "":
		return fmt.Sprintf("%s@%v/%s", e.Port, r.Slots, tributary(r))
	default:
		return fmt.Sprintf("%s@%v", e.Port, r.Slots)
	}
}

func tributary(r gmpls.Resource) string {
	return onlyIf(r.Tributary != gmpls.Tributary{}, fmt.Sprintf("%d.%d", r.Tributary.L, r.Tributary.M))
}

// CrossConnect shows a cross-connect.
func CrossConnect(x *node.CrossConnect) *models.Gmpls_CrossConnect {
	b := &models.Gmpls_CrossConnect{
		Service: optional(x.Service), Foreign: &x.Foreign, In: endpoint(x.In), Out: (*models.Gmpls_CrossConnect_Out)(endpoint(x.Out)),
	}
	if x.Flow != (gmpls.Flow{}) {
		b.Lsp, b.Direction = new(LSPKey(x.Flow.LSP)), models.CrossConnect_Direction_downstream
		if x.Flow.Direction == gmpls.Upstream {
			b.Direction = models.CrossConnect_Direction_upstream
		}
	}
	return b
}

func endpoint(e gmpls.Endpoint) *models.Gmpls_CrossConnect_In {
	b := &models.Gmpls_CrossConnect_In{
		Id:             new(EndpointKey(e)),
		Port:           new(string(node.HardwarePort(e.Port))),
		Channel:        optionalText(e.Resource),
		LowerFrequency: optional(uint64(e.Resource.Spectrum.Low)),
		UpperFrequency: optional(uint64(e.Resource.Spectrum.High)),
		Tributary:      optional(tributary(e.Resource)),
		PortNumber:     optional(e.Resource.PortNumber),
		Container:      optional(string(e.Resource.Container)),
	}
	for slot := range e.Resource.Slots.All() {
		b.Slots = append(b.Slots, uint16(slot))
	}
	return b
}
