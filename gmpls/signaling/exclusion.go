package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// exclusionsOf writes an EXCLUDE_ROUTE object (RFC 4874 §3.1).
func exclusionsOf(avoid gmpls.Exclusions) (excluded []rsvp.Exclusion) {
	for _, node := range avoid.Nodes {
		excluded = append(excluded, rsvp.NodeExclusion(node))
	}
	for _, link := range avoid.Links {
		excluded = append(excluded, rsvp.LinkExclusion(link))
	}
	for _, srlg := range avoid.SRLGs {
		excluded = append(excluded, rsvp.SRLGExclusion(srlg))
	}
	return excluded
}

// readExclusions returns what must be excluded. What should only be avoided
// binds nobody.
func readExclusions(excluded []rsvp.Exclusion) (avoid gmpls.Exclusions) {
	for _, x := range excluded {
		switch {
		case x.Avoid:
		case x.Kind == rsvp.ExcludeNode:
			avoid.Nodes = append(avoid.Nodes, x.Node)
		case x.Kind == rsvp.ExcludeLink:
			avoid.Links = append(avoid.Links, gmpls.LinkEnd{Node: x.Node, Link: x.Link})
		case x.Kind == rsvp.ExcludeSRLG:
			avoid.SRLGs = append(avoid.SRLGs, x.SRLG)
		}
	}
	return avoid
}

// checkExclusions holds a link against the EXCLUDE_ROUTE object (RFC 4874 §3.2)
// and the resource affinities (RFC 3209 §4.7.4).
func (l *lsp) checkExclusions(link *dataLink) *refusal {
	e, avoid, a := l.engine, readExclusions(l.path.Excluded), l.attribute()
	switch {
	case slices.Contains(avoid.Nodes, e.id):
		return refuse(rsvp.LocalNodeInExclusion, nil, "this node is excluded from the route")
	case slices.Contains(avoid.Links, e.end(link)), slices.Contains(avoid.Links, gmpls.LinkEnd{Node: link.Neighbour, Link: link.RemoteLink}),
		slices.ContainsFunc(link.SRLGs, func(srlg gmpls.SRLG) bool { return slices.Contains(avoid.SRLGs, srlg) }):
		return refuse(rsvp.RouteBlockedByExclusion, link, "%s is excluded from the route", link.Port)
	case link.Colours&a.ExcludeAny != 0, a.IncludeAny != 0 && link.Colours&a.IncludeAny == 0, link.Colours&a.IncludeAll != a.IncludeAll:
		return refuse(rsvp.NoRoute, link, "%s has the wrong colours", link.Port)
	}
	return nil
}
