package render

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

// defaultMTU is the model's. A channel without OSPF takes no MTU, and is not
// refused for the one that it reads back with.
const defaultMTU = 1500

func neighbour(n settings.Neighbour) *models.Gmpls_Lmp_Neighbour {
	b := &models.Gmpls_Lmp_Neighbour{
		RouterId: optionalText(n.ID), Area: new(n.Area.String()), Role: models.Neighbour_Role_core,
		MaxLsps: optional(uint32(n.MaxLSPs)), MessageRate: optional(uint32(n.MessageRate)),
	}
	if n.Client {
		b.Role = models.Neighbour_Role_client
	}
	for _, id := range n.MayCall {
		b.MayCall = append(b.MayCall, id.String())
	}
	b.MayCall = set(b.MayCall)
	for _, c := range n.Channels {
		channel := &models.Gmpls_Lmp_Neighbour_ControlChannel{
			LocalAddress:           optionalText(c.Local),
			RemoteAddress:          optionalText(c.Remote),
			PrefixLength:           optional(uint8(c.PrefixLength)),
			Interface:              optional(c.Interface),
			Mtu:                    optional(uint16(c.MTU)),
			Ospf:                   new(!c.NoOSPF),
			OspfHelloInterval:      optionalDuration(c.HelloInterval),
			OspfDeadInterval:       optionalDuration(c.DeadInterval),
			OspfRetransmitInterval: optionalDuration(c.RetransmitInterval),
		}
		if c.StandardOSPF {
			channel.OspfProfile = models.ControlChannel_OspfProfile_standard
		}
		channel.PopulateDefaults()
		b.GetOrCreateControlChannelMap()[c.Name] = channel
	}
	return b
}

// Neighbour reads a neighbour's settings.
func Neighbour(b *models.Gmpls_Lmp_Neighbour) (settings.Neighbour, error) {
	var l leaves
	b.PopulateDefaults()
	n := settings.Neighbour{
		Name: b.GetName(), ID: read(&l, "router-id", b.RouterId, gmpls.ParseNodeID), Area: read(&l, "area", b.Area, parseArea),
		Client: b.Role == models.Neighbour_Role_client, MaxLSPs: int(b.GetMaxLsps()), MessageRate: int(b.GetMessageRate()),
	}
	for _, text := range set(b.MayCall) {
		n.MayCall = append(n.MayCall, read(&l, "may-call", &text, gmpls.ParseNodeID))
	}
	for _, name := range slices.Sorted(maps.Keys(b.ControlChannel)) {
		c := b.ControlChannel[name]
		n.Channels = append(n.Channels, settings.Channel{
			Name:               name,
			Local:              read(&l, "local-address", c.LocalAddress, netip.ParseAddr),
			Remote:             read(&l, "remote-address", c.RemoteAddress, netip.ParseAddr),
			PrefixLength:       int(c.GetPrefixLength()),
			Interface:          c.GetInterface(),
			MTU:                onlyIf(c.GetOspf() || c.GetMtu() != defaultMTU, int(c.GetMtu())),
			NoOSPF:             !c.GetOspf(),
			StandardOSPF:       c.OspfProfile == models.ControlChannel_OspfProfile_standard,
			HelloInterval:      read(&l, "ospf-hello-interval", c.OspfHelloInterval, parseDuration),
			DeadInterval:       read(&l, "ospf-dead-interval", c.OspfDeadInterval, parseDuration),
			RetransmitInterval: read(&l, "ospf-retransmit-interval", c.OspfRetransmitInterval, parseDuration),
		})
	}
	return n, l.err
}
