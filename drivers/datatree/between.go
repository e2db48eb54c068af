package datatree

import "maps"

// Graft copies a node of another tree with the same schema into this tree, at
// the same path, and returns the copy. What was there stays unless overwritten.
func (n *Node) Graft(other *Node) *Node { return n.graft(other, "config") }

// GraftAsState is Graft, but what other has in containers named config goes
// into those named state, as OpenConfig shows configuration that is in effect.
func (n *Node) GraftAsState(other *Node) *Node { return n.graft(other, "state") }

func (n *Node) graft(other *Node, configAs string) *Node {
	graft := n.pathLike(other, configAs)
	graft.copy(other, configAs)
	return graft
}

func (n *Node) pathLike(other *Node, configAs string) *Node {
	if other.parent == nil {
		return n
	}
	return n.pathLike(other.parent, configAs).childLike(other, configAs)
}

func (n *Node) childLike(other *Node, configAs string) *Node {
	name := other.schema.name
	if name == "config" {
		name = configAs
	}
	return n.ensure(n.schema.child(name), other.keys)
}

func (n *Node) copy(other *Node, configAs string) {
	n.value = other.value
	for _, child := range other.children {
		n.childLike(child, configAs).copy(child, configAs)
	}
}

// Counterpart returns the node of this tree that has the path of a node of
// another with the same schema, or nil.
func (n *Node) Counterpart(other *Node) *Node {
	if n == nil || other.parent == nil {
		return n
	}
	if parent := n.Counterpart(other.parent); parent != nil {
		return parent.children[stepTo(other.schema, other.keys)]
	}
	return nil
}

// Without returns the highest nodes, at or under this one, that its counterpart
// lacks.
func (n *Node) Without(counterpart *Node) []*Node {
	if counterpart == nil {
		return []*Node{n}
	}
	var lacking []*Node
	for _, schema := range n.schema.children {
		for _, child := range n.instances(schema) {
			lacking = append(lacking, child.Without(counterpart.children[stepTo(schema, child.keys)])...)
		}
	}
	return lacking
}

// Equal reports whether two nodes of one schema hold the same data.
func (n *Node) Equal(other *Node) bool {
	if n == nil || other == nil {
		return n == other
	}
	return n.value == other.value && maps.EqualFunc(n.children, other.children, (*Node).Equal)
}
