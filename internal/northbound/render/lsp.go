package render

import (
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
	b := &models.Gmpls_Lsp_In{Port: optional(string(s.Port))}
	if s.Neighbour != 0 {
		b.Neighbour, b.Failed = new(names(s.Neighbour)), &s.Failed
		b.Label, b.UpstreamLabel, b.Channel = optionalText(s.Label), optionalText(s.UpstreamLabel), channel(s.Label, lsp.Traffic)
	}
	return b
}

// hops gives each label to the step that it follows (RFC 3473 §5.1 and §5.2).
func hops(lsp *signaling.LSPStatus, route rsvp.Route, names Names) []*models.Gmpls_Lsp_RequestedHop {
	var all []*models.Gmpls_Lsp_RequestedHop
	for _, s := range route {
		if s.Type == rsvp.SubobjectSRLG {
			continue // It describes a link (RFC 8001 §4.2), as the TED does, and is no step.
		}
		if s.Type != rsvp.SubobjectLabel || len(all) == 0 {
			all = append(all, &models.Gmpls_Lsp_RequestedHop{Loose: optional(s.Loose)})
		}
		switch hop := all[len(all)-1]; {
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

// CrossConnectKey returns the key of the entry for whatever feeds an output.
func CrossConnectKey(output gmpls.Endpoint) string {
	switch spectrum := output.Resource.Spectrum; {
	case output.Resource.IsWhole():
		return string(output.Port)
	case !spectrum.IsZero():
		return fmt.Sprintf("%s@%d-%d", output.Port, spectrum.Low, spectrum.High)
	}
	return fmt.Sprintf("%s@%v", output.Port, output.Resource)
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
	return &models.Gmpls_CrossConnect_In{
		Port:           new(string(e.Port)),
		Channel:        optionalText(e.Resource),
		LowerFrequency: optional(uint64(e.Resource.Spectrum.Low)),
		UpperFrequency: optional(uint64(e.Resource.Spectrum.High)),
	}
}
