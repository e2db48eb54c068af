package render

import (
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/models"
	"github.com/gmplsd/gmplsd/ted"
)

// TEDLinkKey returns the key of an advertisement's entry.
func TEDLinkKey(key ted.Key) string {
	return key.Advertiser.String() + "-" + strconv.FormatUint(uint64(key.Instance), 10)
}

// TEDLink shows an advertisement, whose ends have the names from and to.
func TEDLink(a ted.Advertisement, from, to string) *models.Gmpls_Ted_Link {
	l := a.Link
	b := &models.Gmpls_Ted_Link{
		From: &from, FromRouterId: optionalText(l.From.Node), FromLinkId: optional(uint32(l.From.Link)),
		To: &to, ToRouterId: optionalText(l.To.Node), ToLinkId: optional(uint32(l.To.Link)),
		LocalAddress:  optionalText(l.LocalAddress),
		RemoteAddress: optionalText(l.RemoteAddress),
		Usable:        &a.Usable,
		Metric:        new(uint32(l.Metric)),
		Delay:         optionalDuration(l.Delay),
		Srlg:          convert[uint32](l.SRLGs),
		Colours:       colours(l.Colours),
	}
	for i, capability := range l.Capabilities {
		b.GetOrCreateCapabilityMap()[uint32(i+1)] = room(capability)
	}
	b.Protection = flags(l.Protection, map[gmpls.LinkProtection]string{
		gmpls.ExtraTraffic: "extra-traffic", gmpls.Unprotected: "none",
		gmpls.SharedProtection: "m:n", gmpls.DedicatedOneToOne: "1:1", gmpls.DedicatedOnePlusOne: "1+1",
	})
	return b
}

// TEDNode shows a node.
func TEDNode(n ted.Node) *models.Gmpls_Ted_Node {
	return &models.Gmpls_Ted_Node{Name: optional(n.Name), Reachable: &n.Reachable, Converts: new(n.Fabric != nil && n.Fabric.Converts)}
}
