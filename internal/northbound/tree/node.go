package tree

import (
	"iter"
	"sync"
	"weak"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// Node is a container, a list entry or a leaf. The nil Node is empty.
type Node struct {
	position
	// values is the canonical text of a leaf, or of each item of a leaf-list.
	values   []string
	children *branch
	// lazy, if set, has the children instead.
	lazy *lazy
	// revision counts how often a lazy node has been replaced by Put.
	revision uint32
}

// lazy keeps what it rendered only until the garbage is collected. Readers at
// one moment share the work, and entities that nobody reads take no room.
type lazy struct {
	render func() *Node
	mutex  sync.Mutex
	cached weak.Pointer[Node]
}

// Lazy returns a container or a list entry that has the children of whatever
// render returns. That is called only when they are read, from any goroutine,
// and perhaps again later.
func Lazy(schema *Schema, key string, render func() *Node) *Node {
	return &Node{position: position{schema, printable(key)}, lazy: &lazy{render: render}}
}

func (n *Node) branch() *branch {
	switch {
	case n == nil:
		return nil
	case n.lazy == nil:
		return n.children
	}
	n.lazy.mutex.Lock()
	defer n.lazy.mutex.Unlock()
	rendered := n.lazy.cached.Value()
	if rendered == nil {
		rendered = n.lazy.render()
		n.lazy.cached = weak.Make(rendered)
	}
	return rendered.branch()
}

// Key returns the key of a list entry.
func (n *Node) Key() string { return n.key }

// At returns, of a root, the container or list entry that has the schema, which
// must not lie within a list.
func (n *Node) At(schema *Schema, key string) *Node {
	if schema.parent == nil {
		return n
	}
	return n.At(schema.parent, "").branch().get(position{schema, key})
}

// Put returns a root with a new node, which must not lie within a list, in
// place of whatever was there.
func (n *Node) Put(child *Node) *Node {
	if child.schema.parent == nil {
		return child
	}
	siblings := n.At(child.schema.parent, "").branch()
	if old := siblings.get(child.position); old != nil && child.lazy != nil {
		child = &Node{position: child.position, lazy: child.lazy, revision: old.revision + 1}
	}
	return n.Put(&Node{position: position{schema: child.schema.parent}, children: siblings.put(child)})
}

// Remove returns a root without the list entry that At would give.
func (n *Node) Remove(schema *Schema, key string) *Node {
	siblings := n.At(schema.parent, "").branch()
	return n.Put(&Node{position: position{schema: schema.parent}, children: siblings.remove(position{schema, printable(key)})})
}

// Merge returns the union of two nodes at one position. Where both have a leaf,
// it is other's.
func (n *Node) Merge(other *Node) *Node {
	if other == nil {
		return n
	}
	if n == nil || n.schema.leaf != nil {
		return other
	}
	merged := &Node{position: n.position, children: n.branch()}
	merged.adopt(other.branch().all)
	return merged
}

// adopt merges children into a node that is still being made.
func (n *Node) adopt(children iter.Seq[*Node]) {
	for child := range children {
		n.children = n.children.put(n.children.get(child.position).Merge(child))
	}
}

// Changed yields the entries of a list that may differ between two roots. One
// that either lacks is nil there.
func Changed(before, after *Node, list *Schema) iter.Seq2[*Node, *Node] {
	return func(yield func(before, after *Node) bool) {
		a, b := apart(before, after, list.parent)
		pairs(a.branch(), b.branch(), yield)
	}
}

// apart is At for two roots. It gives nil for both, and renders nothing, where
// they share the container or one above it.
func apart(a, b *Node, schema *Schema) (inA, inB *Node) {
	if schema.parent != nil {
		a, b = apart(a, b, schema.parent)
		a, b = a.branch().get(position{schema: schema}), b.branch().get(position{schema: schema})
	}
	if a == b {
		return nil, nil
	}
	return a, b
}

// Only returns the data of one type, or nil if there is none. A list entry that
// has any keeps its key.
func (n *Node) Only(kind gnmi.GetRequest_DataType) *Node {
	switch {
	case n == nil || kind == gnmi.GetRequest_CONFIG && n.schema.readOnly:
		return nil
	case n.schema.leaf != nil && n.schema.holds(kind):
		return n
	case kind == gnmi.GetRequest_ALL && n.schema.key != nil:
		return n // An entry is never empty, and so is not rendered before its time.
	}
	var kept *branch
	for child := range n.branch().all {
		if child = child.Only(kind); child != nil {
			kept = kept.grow(child)
		}
	}
	if kept == nil {
		return nil
	}
	if n.schema.key != nil {
		kept = kept.grow(n.keyLeaf())
	}
	return &Node{position: n.position, children: kept}
}

func (p position) keyLeaf() *Node {
	return &Node{position: position{schema: p.schema.key}, values: []string{p.key}}
}

// newNode returns an empty container, or a list entry with only its key.
func newNode(at position) *Node {
	n := &Node{position: at}
	if at.schema.key != nil {
		n.children = n.children.put(at.keyLeaf())
	}
	return n
}
