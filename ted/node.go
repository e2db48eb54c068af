package ted

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Node is what is known of a controller.
type Node struct {
	ID gmpls.NodeID
	// Name is empty if the node has announced none.
	Name      string
	Reachable bool
	// Fabric is nil if the switch joins any port to any other, and converts
	// no wavelength.
	Fabric *Fabric
}

// vertex is a node with the links that it advertises.
type vertex struct {
	Node
	arcs     []Arc // by instance, so that the order of arrival leaves no trace
	areas    []AreaID
	arriving int32 // arcs whose head this is
}

// SetName records a node's name. The empty name removes it.
func (db *Database) SetName(id gmpls.NodeID, name string) {
	if db.node(id).Name == name {
		return
	}
	v := db.intern(id)
	db.nodes.at(v).Name = name
	db.version++
	db.staleNode(id)
	db.release(v)
}

// SetReachable records whether the control network leads to a node. No node
// but this one is reachable until it is said to be.
func (db *Database) SetReachable(id gmpls.NodeID, reachable bool) {
	if id == db.self || db.node(id).Reachable == reachable {
		return
	}
	v := db.intern(id)
	node := db.nodes.at(v)
	node.Reachable = reachable
	for _, arc := range node.arcs {
		if !db.Graph().Usable(arc) {
			continue
		}
		db.staleBetween(v, arc.Head)
		if reachable {
			db.usable++
		} else {
			db.usable--
		}
	}
	db.version++
	db.staleNode(id)
	db.release(v)
}

// Name returns a node's name, or its dotted ID if it has none.
func (db *Database) Name(id gmpls.NodeID) string {
	if name := db.node(id).Name; name != "" {
		return name
	}
	return id.String()
}

// Reachable reports whether the control network leads to a node.
func (db *Database) Reachable(id gmpls.NodeID) bool { return db.node(id).Reachable }

// NodeNamed returns the one node that has a name. If several do, the error lists them.
func (db *Database) NodeNamed(name string) (gmpls.NodeID, error) {
	var found []gmpls.NodeID
	for i := range db.nodes.size {
		if node := db.nodes.at(i); node.Name == name && name != "" {
			found = append(found, node.ID)
		}
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("no node is known by the name %q", name)
	case 1:
		return found[0], nil
	}
	slices.Sort(found)
	return 0, fmt.Errorf("%d nodes are named %q: use one of the router IDs %v", len(found), name, found)
}

// node returns the zero Node if the ID is unknown.
func (db *Database) node(id gmpls.NodeID) Node {
	if v, ok := db.vertices[id]; ok {
		return db.nodes.at(v).Node
	}
	return Node{}
}

// intern returns a node's vertex, which it makes if need be.
func (db *Database) intern(id gmpls.NodeID) Vertex {
	v, ok := db.vertices[id]
	if !ok {
		v = db.nodes.add(vertex{Node: Node{ID: id}})
		db.vertices[id] = v
		db.shape++
		db.staleNode(id)
	}
	return v
}

// release forgets a node of which nothing is known any more.
func (db *Database) release(v Vertex) {
	if node := db.nodes.at(v); len(node.arcs)+len(node.areas) == 0 && node.arriving == 0 && node.Node == (Node{ID: node.ID}) {
		db.staleNode(node.ID)
		delete(db.vertices, node.ID)
		db.nodes.remove(v)
	}
}
