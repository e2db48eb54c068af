package ospf

import (
	"maps"
	"math"
	"math/bits"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// routes has destinations by the key of the summary-LSA that would name them.
type routes map[wire.Key]wire.Summary

// offer keeps the longer mask, and then the lower cost.
func (r routes) offer(key wire.Key, s wire.Summary) {
	old, ok := r[key]
	if s.Metric < wire.Infinity && (!ok || s.Mask > old.Mask || s.Mask == old.Mask && s.Metric < old.Metric) {
		r[key] = s
	}
}

// routesChanged has a router that is or was a border router look at its
// summaries again. No other needs costs, so no other computes them.
func (e *Engine) routesChanged() {
	if len(e.areas) > 1 && !e.summarising.Running() {
		e.summarising.Start(e.timers.ReachabilityDelay)
	}
}

// summarise tells each area of the router IDs outside it (RFC 2328 §12.4.3).
func (e *Engine) summarise() {
	if len(e.areas) == 1 {
		return
	}
	within, inside, beyond := map[*area]routes{}, routes{}, routes{}
	for _, a := range e.areas {
		tree := a.shortestPaths()
		within[a] = tree.routes(e.id)
		for key, s := range within[a] {
			inside.offer(key, s)
		}
		if a.id == backbone {
			beyond = a.interAreaRoutes(tree)
		}
	}
	for _, a := range e.areas {
		wanted := routes{}
		if e.isBorder() && len(a.database.interfaces) > 0 {
			// Only routes within an area go into the backbone, and they are
			// preferred at any cost.
			if a.id != backbone {
				maps.Copy(wanted, beyond)
			}
			maps.Copy(wanted, inside)
			maps.DeleteFunc(wanted, func(key wire.Key, _ wire.Summary) bool {
				_, local := within[a][key]
				return local || key.ID == uint32(e.id)
			})
		}
		a.originateSummaries(wanted)
	}
}

// routes returns one to each router's ID and client, and another to each AS boundary router.
func (t tree) routes(self gmpls.NodeID) routes {
	found := routes{}
	for id, v := range t {
		if id&networkBit != 0 || !v.reached {
			continue
		}
		found.offer(wire.Key{Type: wire.SummaryLSA, ID: uint32(id), Advertiser: self}, wire.Summary{Mask: math.MaxUint32, Metric: v.cost})
		for _, host := range v.hosts {
			found.offer(wire.Key{Type: wire.SummaryLSA, ID: uint32(host.to), Advertiser: self}, wire.Summary{Mask: math.MaxUint32, Metric: v.cost + host.cost})
		}
		if v.flags&wire.FlagBoundary != 0 {
			found.offer(wire.Key{Type: wire.ASBRSummaryLSA, ID: uint32(id), Advertiser: self}, wire.Summary{Metric: v.cost})
		}
	}
	return found
}

// interAreaRoutes follows RFC 2328 §16.2.
func (a *area) interAreaRoutes(t tree) routes {
	found := routes{}
	for key, l := range a.database.lsas {
		if !isSummary(key.Type) || key.Advertiser == a.engine.id {
			continue
		}
		border := t[vertexID(key.Advertiser)]
		if s, err := wire.ParseSummary(l.liveBody()); err == nil && border != nil && border.reached && border.flags&wire.FlagBorder != 0 {
			key.Advertiser, s.Metric = a.engine.id, s.Metric+border.cost
			found.offer(key, s)
		}
	}
	return found
}

func isSummary(t wire.LSType) bool { return t == wire.SummaryLSA || t == wire.ASBRSummaryLSA }

func (a *area) originateSummaries(wanted routes) {
	d := a.database
	for _, key := range slices.SortedFunc(maps.Keys(d.own), wire.Key.Compare) {
		if _, ok := wanted[key]; !ok && isSummary(key.Type) {
			d.originate(key, nil)
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(wanted), wire.Key.Compare) {
		d.originate(key, wanted[key].Marshal())
	}
}

// publishSummary passes another router's summary on to the TED. What it takes
// and returns is one more than the length of the prefix, or zero for none.
func (a *area) publishSummary(key wire.Key, body []byte, had uint8) (has uint8) {
	e := a.engine
	s, err := wire.ParseSummary(body)
	length := bits.LeadingZeros32(^s.Mask)
	usable := err == nil && s.Mask<<length == 0
	e.countUnusable(body, !usable)
	via := ted.Border{Node: key.Advertiser, Area: a.id, Cost: s.Metric}
	prefix := func(entry uint8) netip.Prefix {
		return netip.PrefixFrom(gmpls.NodeID(key.ID).Addr(), int(entry)-1).Masked()
	}
	if usable && s.Metric < wire.Infinity {
		has = uint8(length) + 1
		e.host.SetSummary(prefix(has), via)
	}
	if had != 0 && had != has {
		e.host.RemoveSummary(prefix(had), via)
	}
	return has
}
