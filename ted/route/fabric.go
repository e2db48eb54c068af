package route

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// spectral is Traffic whose labels stand for spectrum.
type spectral interface {
	// Spectrum also answers for the labels of other widths on the same grid.
	Spectrum(gmpls.Label) (gmpls.Spectrum, bool)
}

// spectrum returns what a label occupies, if the traffic is light.
func (v *view) spectrum(label gmpls.Label) (gmpls.Spectrum, bool) {
	if s, ok := v.traffic.(spectral); ok {
		return s.Spectrum(label)
	}
	return gmpls.Spectrum{}, false
}

// converters returns the vertices that can change a wavelength.
func (f *Finder) converters() (found []ted.Vertex) {
	for v := range ted.Vertex(f.graph.Vertices()) {
		if fabric := f.graph.Fabric(v); fabric != nil && fabric.Converts {
			found = append(found, v)
		}
	}
	return found
}

func (v *view) convertsAt(at ted.Vertex) bool {
	return len(v.converters) > 0 && at != v.from && v.graph.Fabric(at) != nil && v.graph.Fabric(at).Converts
}

// joins reports whether a switch can pass the request from one port to another.
func (r *Request) joins(fabric *ted.Fabric, in, out gmpls.LinkID) bool {
	return fabric.Joins(in, out) && (!r.Bidirectional || fabric.Joins(out, in))
}

// turns reports whether a transit node can pass the signal from arc to arc.
func (v *view) turns(in, out ted.Arc) bool {
	fabric := v.graph.Fabric(in.Head)
	return fabric == nil || v.joins(fabric, v.graph.Link(in.Reverse).From.Link, v.graph.Link(out.ID).From.Link) ||
		!v.insists(withinPorts)
}

// restrictions are those of one port, which obeys them all.
type restrictions []ted.Restriction

func (rs restrictions) pass(signal gmpls.Spectrum) bool {
	return !slices.ContainsFunc(rs, func(r ted.Restriction) bool {
		return len(r.Passes) > 0 && !slices.ContainsFunc(r.Passes, func(band gmpls.Spectrum) bool { return band.Contains(signal) })
	})
}

// access has, for each arc at an end of the route whose switch has limits, the
// client ports that can be joined to it.
type access map[ted.ArcID][]restrictions

// findAccess works out which client ports can add to each first arc, and drop
// from each last.
func (q *query) findAccess() {
	q.adding = q.accessAt(q.from, q.FromPort, false)
	q.dropping = q.accessAt(q.to, q.ToPort, true)
}

func (q *query) accessAt(end ted.Vertex, wanted gmpls.ClientPort, drops bool) access {
	fabric := q.graph.Fabric(end)
	if fabric == nil {
		return nil
	}
	ports := []gmpls.ClientPort{wanted}
	if wanted == 0 {
		ports = distinctClients(fabric)
	}
	limits := map[gmpls.ClientPort]restrictions{}
	for _, c := range fabric.Clients {
		limits[c.Port] = append(limits[c.Port], c.Restriction)
	}
	found := access{}
	for _, arc := range q.graph.Arcs(end) {
		id, line := arc.ID, q.graph.Link(arc.ID).From.Link
		if drops {
			id = arc.Reverse
		}
		found[id] = nil
		for _, port := range ports {
			if drops && q.joins(fabric, line, port.LinkID()) || !drops && q.joins(fabric, port.LinkID(), line) {
				found[id] = append(found[id], limits[port])
			}
		}
	}
	return found
}

// distinctClients returns client ports among which is one like any other: the
// first of each run that the fabric treats alike.
func distinctClients(fabric *ted.Fabric) []gmpls.ClientPort {
	ports := []gmpls.ClientPort{1}
	add := func(id gmpls.LinkID) {
		if port, ok := id.ClientPort(); ok {
			ports = append(ports, port)
		}
	}
	for _, junction := range fabric.Matrix {
		for _, r := range slices.Concat(junction.In, junction.Out) {
			add(r.First)
		}
	}
	for _, c := range fabric.Clients {
		add(c.Port.LinkID() + 1)
	}
	slices.Sort(ports)
	return slices.Compact(ports)
}

// admitsClients reports whether an arc, if first or last, has a client port.
func (v *view) admitsClients(arc ted.Arc) bool {
	adders, first := v.adding[arc.ID]
	droppers, last := v.dropping[arc.ID]
	return (!first || len(adders) > 0) && (!last || len(droppers) > 0) || !v.insists(withinPorts)
}

// keepPassed removes the positions that the ports of an arc do not pass, and
// those that none of its client ports does.
func (v *view) keepPassed(arc ted.Arc, free technology.Positions) {
	for _, id := range [2]ted.ArcID{arc.ID, arc.Reverse} {
		if limits := v.graph.Link(id).Restrictions; len(limits) > 0 {
			v.keepPassedByAny([]restrictions{limits}, free)
		}
	}
	v.keepPassedByAny(v.adding[arc.ID], free)
	v.keepPassedByAny(v.dropping[arc.ID], free)
}

func (v *view) keepPassedByAny(ports []restrictions, free technology.Positions) {
	if len(ports) == 0 {
		return
	}
	var stopped technology.Positions
	for p := range free.All() {
		signal, ok := v.spectrum(v.traffic.Label(p))
		if ok && !slices.ContainsFunc(ports, func(port restrictions) bool { return port.pass(signal) }) {
			stopped.Add(p)
		}
	}
	if stopped != nil && v.insists(withinPorts) {
		free.Subtract(stopped)
	}
}
