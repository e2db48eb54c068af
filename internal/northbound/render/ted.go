package render

import (
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
	"github.com/gmplsd/gmplsd/ted"
)

var protectionTypes = map[gmpls.LinkProtection]string{
	gmpls.ExtraTraffic: "extra-traffic", gmpls.Unprotected: "none",
	gmpls.SharedProtection: "m:n", gmpls.DedicatedOneToOne: "1:1", gmpls.DedicatedOnePlusOne: "1+1",
}

// TEDLinkKey returns the key of an advertisement's entry.
func TEDLinkKey(key ted.Key) string {
	text := key.Advertiser.String() + "-" + strconv.FormatUint(uint64(key.Instance), 10)
	if key.Area != 0 { // Each area numbers its own LSAs.
		text += "-" + key.Area.String()
	}
	return text
}

// TEDLink shows an advertisement, whose ends have the names from and to.
func TEDLink(a ted.Advertisement, from, to string) *models.Gmpls_Ted_Link {
	l := a.Link
	b := &models.Gmpls_Ted_Link{
		From: &from, FromRouterId: optionalText(l.From.Node), FromLinkId: optional(uint32(l.From.Link)),
		To: &to, ToRouterId: optionalText(l.To.Node), ToLinkId: optional(uint32(l.To.Link)),
		LocalAddress:  optionalText(l.LocalAddress),
		RemoteAddress: optionalText(l.RemoteAddress),
		Area:          new(l.Area.String()),
		MultiAccess:   optional(l.MultiAccess),
		Over:          tree.Enum[models.E_Link_Over](carrierRole(l.From.Link)),
		Protection:    flags(l.Protection, protectionTypes),
		Usable:        &a.Usable,
		Metric:        new(uint32(l.Metric)),
		Delay:         optionalDuration(l.Delay),
		Srlg:          convert[uint32](l.SRLGs),
		Colours:       colours(l.Colours),
	}
	for i, capability := range l.Capabilities {
		b.GetOrCreateCapabilityMap()[uint32(i+1)] = room(capability)
	}
	if l.Adaptation != nil {
		r := room(l.Adaptation.Upper)
		b.Adaptation = &models.Gmpls_Ted_Link_Adaptation{
			LowerSwitching: optionalText(l.Adaptation.Lower), LowerEncoding: optionalText(l.Adaptation.LowerEncoding),
			Switching: r.Switching, Encoding: r.Encoding, FreeChannels: r.FreeChannels, TotalChannels: r.TotalChannels,
			Slot: r.Slot, FreeSlots: r.FreeSlots, TotalSlots: r.TotalSlots, WidestFree: r.WidestFree, Fits: r.Fits,
		}
	}
	return b
}

// TEDNode shows a node.
func TEDNode(n ted.Node) *models.Gmpls_Ted_Node {
	return &models.Gmpls_Ted_Node{Name: optional(n.Name), Reachable: &n.Reachable, Converts: new(n.Fabric != nil && n.Fabric.Converts)}
}
