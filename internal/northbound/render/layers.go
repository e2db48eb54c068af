package render

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
	"github.com/gmplsd/gmplsd/ted"
)

// carrierRole says what a link is if an LSP makes it, and is empty otherwise.
func carrierRole(link gmpls.LinkID) string { return string(link.Carrier().Role()) }

// addCarried shows the adjacencies and segments, and the adapters that they leave.
func addCarried(g *models.Gmpls, links []node.CarriedLink, names Names) {
	free := int(g.Node.GetAdapters().GetCount())
	for _, link := range links {
		g.GetOrCreateAdjacencyMap()[link.Port.String()] = carried(link, names)
		if link.Port.Role() == gmpls.Adjacency {
			free--
		}
	}
	if g.Node.Adapters != nil {
		g.Node.Adapters.Free = new(uint32(max(free, 0)))
	}
}

func carried(link node.CarriedLink, names Names) *models.Gmpls_Adjacency {
	a := &models.Gmpls_Adjacency{
		Kind: tree.Enum[models.E_Adjacency_Kind](string(link.Port.Role())), Status: models.Adjacency_Status_withdrawn,
		To: new(names(link.Far.Node)), ToRouterId: optionalText(link.Far.Node), ToPort: optionalText(link.Far.Link.Carrier()),
		LinkId: new(uint32(link.Port.Link())), Service: optional(link.Service), Head: &link.Head,
		Automatic: &link.Automatic, Virtual: &link.Virtual, Route: route(link.Route, names), Carries: set(link.Carries),
	}
	advert := link.Advert
	if advert == nil {
		return a
	}
	if a.Status = models.Adjacency_Status_unsignalled; link.Signalled {
		a.Status = models.Adjacency_Status_up
	}
	a.Area, a.Metric = new(advert.Area.String()), new(uint32(advert.Metric))
	a.Delay, a.Srlg = optionalDuration(advert.Delay), convert[uint32](advert.SRLGs)
	if len(advert.Capabilities) > 0 { // It has one line, and so one at most.
		r := room(advert.Capabilities[0])
		a.Switching, a.Encoding, a.FreeChannels, a.TotalChannels = r.Switching, r.Encoding, r.FreeChannels, r.TotalChannels
		a.Slot, a.FreeSlots, a.TotalSlots, a.WidestFree, a.Fits = r.Slot, r.FreeSlots, r.TotalSlots, r.WidestFree, r.Fits
	}
	return a
}

// areas returns those that the node is attached to, in order.
func areas(state *node.Adjacency) (texts []string) {
	var all []ted.AreaID
	for _, c := range state.Channels {
		all = append(all, c.Area)
	}
	for _, a := range state.Attachments {
		all = append(all, a.Area)
	}
	for _, l := range state.Links {
		all = append(all, l.Area)
	}
	slices.Sort(all)
	for _, area := range slices.Compact(all) {
		texts = append(texts, area.String())
	}
	return texts
}

func parseArea(text string) (ted.AreaID, error) {
	if dotted, err := netip.ParseAddr(text); err == nil {
		return ted.AreaID(gmpls.NodeIDFrom(dotted)), nil
	}
	number, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return 0, fmt.Errorf("%q is not an area such as 1 or 0.0.0.1", text)
	}
	return ted.AreaID(number), nil
}
