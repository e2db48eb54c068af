package ted

import "github.com/gmplsd/gmplsd/gmpls"

// Graph is the database as route computation reads it, with nodes and links
// numbered densely so that a search can keep its state in slices. It is the
// database's own structure and no copy: what it returns is for reading, and
// holds only until the next change.
type Graph struct{ db *Database }

// Vertex numbers a node, from 0 and below Graph.Vertices.
type Vertex int32

// ArcID numbers one direction of a link, from 0 and below Graph.ArcIDs.
type ArcID int32

const noArc ArcID = -1

// Arc is one direction of a link.
type Arc struct {
	ID ArcID
	// Reverse is the other direction, or negative if the far end advertises
	// none that matches.
	Reverse ArcID
	// Head is the node that the arc leads to.
	Head   Vertex
	Metric gmpls.Metric

	instance uint32
	area     AreaID
}

func (a Arc) key(tail gmpls.NodeID) Key { return Key{tail, a.instance, a.area} }

// Graph returns the database's graph.
func (db *Database) Graph() Graph { return Graph{db} }

// Shape returns a number that grows when vertices, paired arcs, metrics or
// delays change, and stays as it is while only room does.
func (g Graph) Shape() uint64 { return g.db.shape }

// Vertices returns a number above every vertex.
func (g Graph) Vertices() int { return int(g.db.nodes.size) }

// ArcIDs returns a number above every arc's ID.
func (g Graph) ArcIDs() int { return int(g.db.links.size) }

// Vertex returns a node's vertex, or false if nothing is known of the node.
func (g Graph) Vertex(id gmpls.NodeID) (Vertex, bool) {
	v, ok := g.db.vertices[id]
	return v, ok
}

// Node returns the node at a vertex.
func (g Graph) Node(v Vertex) Node { return g.db.nodes.at(v).Node }

// Fabric returns the fabric of the node at a vertex, or nil.
func (g Graph) Fabric(v Vertex) *Fabric { return g.db.nodes.at(v).Fabric }

// Arcs returns the arcs that leave a vertex, usable or not, in an order that
// depends only on their keys.
func (g Graph) Arcs(v Vertex) []Arc { return g.db.nodes.at(v).arcs }

// Usable reports whether a route that has come to an arc may go on over it.
func (g Graph) Usable(a Arc) bool { return a.Reverse != noArc && g.db.nodes.at(a.Head).Reachable }

// Arc returns the arc that leaves by a link end. Of several advertisements for
// one end, it takes the one that the far end matches.
func (g Graph) Arc(end gmpls.LinkEnd) (arc Arc, found bool) {
	v, ok := g.Vertex(end.Node)
	if !ok || end.Link == 0 {
		return Arc{}, false
	}
	for _, a := range g.Arcs(v) {
		if g.Link(a.ID).From == end && (!found || arc.Reverse == noArc && a.Reverse != noArc) {
			arc, found = a, true
		}
	}
	return arc, found
}

// Link returns what is advertised for an arc.
func (g Graph) Link(id ArcID) *Link { return &g.db.links.at(id).Link }

// Changed returns the database's version when the arc's advertisement last
// changed. It is never zero, and differs from that of any arc that had the ID
// before, so it tells when something worked out from Link is out of date.
func (g Graph) Changed(id ArcID) uint64 { return g.db.links.at(id).changed }
