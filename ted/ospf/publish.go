package ospf

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// learn publishes a newly installed LSA if its contents differ from those of
// old, which may be nil (RFC 2328 §13.2). What the router itself has to say is
// published by its originations, never from copies that come back.
func (d *database) learn(l, old *lsa, changed bool) {
	key := l.raw.Key()
	if key.Advertiser == d.engine.id {
		return
	}
	if old != nil {
		l.entries = old.entries
	}
	if opaque, _ := key.Opaque(); d.link != nil && opaque == wire.OpaqueGrace {
		d.link.learnGrace(l)
	} else if changed {
		l.entries = d.publish(key, l.liveBody(), l.entries)
	}
}

// publish passes the body of an LSA on to the TED. An empty body withdraws it.
// It takes the number of links or names that the last version gave, and returns
// the number that this one gives.
func (d *database) publish(key wire.Key, body []byte, had uint8) uint8 {
	e, a := d.engine, d.area
	if a != nil && !key.Type.IsOpaque() && (!isSummary(key.Type) || key.Advertiser != e.id) {
		e.routesChanged()
	}
	switch opaque, instance := key.Opaque(); {
	case key == routerKey(key.Advertiser):
		router, err := wire.ParseRouter(body)
		e.countUnusable(body, err != nil)
		a.graph.setRouter(key.Advertiser, router.Links)
		a.publishHosts(key.Advertiser, router.Links)
	case key.Type == wire.NetworkLSA:
		network, err := wire.ParseNetwork(body)
		e.countUnusable(body, err != nil)
		a.graph.setNetwork(key, network.Routers)
	case key.Type == wire.SummaryLSA && key.Advertiser != e.id:
		return a.publishSummary(key, body, had)
	case key.Type == wire.AreaOpaqueLSA && opaque == wire.OpaqueTE:
		return a.publishLinks(key.Advertiser, instance, body, had)
	case key.Type != wire.LinkOpaqueLSA && opaque == wire.OpaqueRouterInformation:
		if key == informationKey(wire.AreaOpaqueLSA, key.Advertiser) && key.Advertiser != e.id {
			e.publishFailures(key.Advertiser, body)
		}
		return e.publishName(key.Advertiser, body, had)
	}
	return 0
}

func (e *Engine) countUnusable(body []byte, unusable bool) {
	if unusable && len(body) > 0 {
		e.counters.LSAsUnusable++
	}
}

func (a *area) publishLinks(advertiser gmpls.NodeID, instance uint32, body []byte, had uint8) (has uint8) {
	// Several links in one LSA are told apart above the 24 bits of the instance.
	key := func(index uint8) ted.Key {
		return ted.Key{Advertiser: advertiser, Instance: uint32(index)<<24 | instance, Area: a.id}
	}
	e := a.engine
	te, err := wire.ParseTE(body)
	unusable := !a.publishFabric(advertiser, instance, te) || err != nil
	for k := range te.Links {
		switch tlv := &te.Links[k]; {
		case tlv.Validate(advertiser) != nil || has == math.MaxUint8:
			unusable = true
		default:
			link := fromWire(advertiser, tlv)
			link.Area = a.id
			unusable = !addExtras(&link, tlv) || unusable
			e.host.Update(key(has), link)
			has++
		}
	}
	for index := has; index < had; index++ {
		e.host.Remove(key(index))
	}
	e.countUnusable(body, unusable)
	return has
}

func fromWire(advertiser gmpls.NodeID, tlv *wire.TELink) ted.Link {
	link := ted.Link{
		From: gmpls.LinkEnd{Node: advertiser, Link: tlv.LocalID}, To: gmpls.LinkEnd{Node: tlv.ID, Link: tlv.RemoteID},
		Metric: tlv.Metric, Colours: tlv.Colours, Protection: tlv.Protection, Delay: tlv.Delay,
		SRLGs: tlv.SRLGs, Capabilities: tlv.Capabilities, MultiAccess: tlv.Type == wire.Transit,
	}
	if tlv.Present&wire.HasMetric == 0 {
		link.Metric = 1 // a hop, rather than free
	}
	if len(tlv.LocalAddresses) > 0 {
		link.LocalAddress = tlv.LocalAddresses[0]
	}
	if len(tlv.RemoteAddresses) > 0 {
		link.RemoteAddress = tlv.RemoteAddresses[0]
	}
	return link
}

func (e *Engine) publishName(advertiser gmpls.NodeID, body []byte, had uint8) uint8 {
	information, err := wire.ParseRouterInformation(body)
	usable := err == nil && isText(information.Hostname)
	e.countUnusable(body, !usable)
	if usable && information.Hostname != "" {
		e.host.SetName(advertiser, information.Hostname)
		return 1
	}
	if had > 0 {
		e.host.SetName(advertiser, e.remainingName(advertiser))
	}
	return 0
}

// remainingName returns the name that a router still gives in any scope or area.
func (e *Engine) remainingName(id gmpls.NodeID) string {
	if id == e.id {
		return e.hostname
	}
	held := []*lsa{e.domain.lsas[informationKey(wire.ASOpaqueLSA, id)]}
	for _, a := range e.areas {
		held = append(held, a.database.lsas[informationKey(wire.AreaOpaqueLSA, id)])
	}
	for _, l := range held {
		if information, _ := wire.ParseRouterInformation(l.liveBody()); information.Hostname != "" && isText(information.Hostname) {
			return information.Hostname
		}
	}
	return ""
}

// isText reports whether a name is safe to show. RFC 5642 §3.1 asks for ASCII,
// but nodes are named after places, and orders must find them by that name.
func isText(name string) bool {
	return utf8.ValidString(name) && !strings.ContainsFunc(name, unicode.IsControl)
}
