package oracle

import (
	"slices"

	"github.com/gmplsd/gmplsd/ted"
)

const backbone ted.AreaID = 0

// inCore reports whether the link is in an area at all, which one to an overlay client is not.
func (l *link) inCore() bool { return !l.ends[0].Overlay && !l.ends[1].Overlay }

func (n *node) inArea(area ted.AreaID) bool {
	return slices.ContainsFunc(n.links, func(l *link) bool { return l.Area == area && l.inCore() })
}

func (n *node) sharesAreaWith(other *node) bool {
	return slices.ContainsFunc(n.links, func(l *link) bool { return l.inCore() && other.inArea(l.Area) })
}

// acrossAreas reports whether the head-end cannot see the whole route.
func (q *search) acrossAreas() bool { return !q.service.head.sharesAreaWith(q.service.tail) }

// keepsToAreas reports whether a route goes from its first area through the
// backbone to its last (RFC 2328 §3.1), and stays in one area from the first node
// that shares one with its end.
func (p path) keepsToAreas() bool {
	nodes, links := p.nodes, p.links
	if nodes[0].Overlay {
		nodes, links = nodes[1:], links[1:]
	}
	if len(links) > 0 && nodes[len(links)].Overlay {
		nodes, links = nodes[:len(links)], links[:len(links)-1]
	}
	for i, l := range links {
		switch at := nodes[i]; {
		case at.sharesAreaWith(nodes[len(links)]):
			return all(links[i:], func(later *link) bool { return later.Area == l.Area })
		case l.Area != backbone && (at.inArea(backbone) || l.Area != links[0].Area):
			return false
		}
	}
	return true
}
