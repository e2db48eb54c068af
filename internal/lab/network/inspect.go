package network

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/ted"
)

// catchUp reads what has changed in a running controller.
func (s *Site) catchUp() {
	changes := s.Controller.Changes()
	for id, lsp := range changes.LSPs {
		if delete(s.lsps, id); lsp != nil && lsp.Protects == (gmpls.LSPID{}) {
			s.lsps[id] = lsp.Name
		}
	}
	if changes.TED != nil {
		s.ted = changes.TED
	}
}

// TED returns the links that the site could route over, by the end that each
// leaves: none while it is stopped.
func (s *Site) TED() map[gmpls.LinkEnd]ted.Link {
	links := map[gmpls.LinkEnd]ted.Link{}
	if s.Controller == nil {
		return links
	}
	if s.catchUp(); s.ted != nil {
		for advertised := range s.ted.Links() {
			if advertised.Usable {
				links[advertised.Link.From] = advertised.Link
			}
		}
	}
	return links
}

// Stored names the services that have a record on the site's disk.
func (s *Site) Stored() []string { return slices.Sorted(maps.Keys(s.disk.records)) }

// LinkName says which link leaves an end, and from where.
func (n *Network) LinkName(end gmpls.LinkEnd) string {
	site := n.byID[end.Node]
	if port := end.Link.Carrier(); port != 0 {
		return port.String() + " of " + site.Name
	}
	return site.links[end.Link-1].Name + " from " + site.Name
}

// InArea reports whether the site routes in the area.
func (s *Site) InArea(area ted.AreaID) bool {
	return slices.ContainsFunc(s.links, func(link *labfile.Link) bool {
		return link.Area == area && !link.Ends[0].Overlay && !link.Ends[1].Overlay
	})
}

// Overlay reports whether the link has a client at either end.
func (n *Network) Overlay(link ted.Link) bool {
	return n.byID[link.From.Node].Overlay || n.byID[link.To.Node].Overlay
}

// Timers counts those that run, less those that stand for packets on their way.
func (n *Network) Timers() int {
	count := n.queue.Len() - n.control.flying
	for _, site := range n.sites {
		if site.inbox.done.Running() {
			count--
		}
	}
	return count
}
