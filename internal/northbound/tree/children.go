package tree

import (
	"cmp"
	"hash/maphash"
)

// branch holds the children of a node in order, as an immutable treap. A
// child's priority is a hash of its position, so the shape depends only on who
// the children are, and two versions share every branch that has not changed.
type branch struct {
	node        *Node
	priority    uint64
	left, right *branch
}

// position tells the children of a node apart. Only a list entry has a key.
type position struct {
	schema *Schema
	key    string
}

var seed = maphash.MakeSeed()

// compare puts numeric keys in the order of their values.
func (p position) compare(other position) int {
	if p.schema != other.schema {
		return cmp.Compare(p.schema.index, other.schema.index)
	}
	if p.schema.key != nil && bitsOf[p.schema.key.leaf.Kind] != 0 && len(p.key) != len(other.key) {
		return cmp.Compare(len(p.key), len(other.key))
	}
	return cmp.Compare(p.key, other.key)
}

func (b *branch) get(at position) *Node {
	for b != nil {
		switch c := at.compare(b.node.position); {
		case c < 0:
			b = b.left
		case c > 0:
			b = b.right
		default:
			return b.node
		}
	}
	return nil
}

// put adds a child, or replaces the one at its position.
func (b *branch) put(n *Node) *branch {
	return b.insert(n, maphash.Comparable(seed, n.position))
}

func (b *branch) insert(n *Node, priority uint64) *branch {
	if b == nil || priority > b.priority {
		left, _, right := b.split(n.position)
		return &branch{n, priority, left, right}
	}
	switch c := n.compare(b.node.position); {
	case c < 0:
		return b.with(b.left.insert(n, priority), b.right)
	case c > 0:
		return b.with(b.left, b.right.insert(n, priority))
	}
	return &branch{n, priority, b.left, b.right}
}

// grow is put for a branch that nobody else has yet, which it changes in place.
func (b *branch) grow(n *Node) *branch {
	priority, link := maphash.Comparable(seed, n.position), &b
	for *link != nil && priority < (*link).priority {
		if n.compare((*link).node.position) < 0 {
			link = &(*link).left
		} else {
			link = &(*link).right
		}
	}
	*link = (*link).insert(n, priority)
	return b
}

func (b *branch) remove(at position) *branch {
	left, found, right := b.split(at)
	if found == nil {
		return b
	}
	return join(left, right)
}

func (b *branch) with(left, right *branch) *branch {
	if left == b.left && right == b.right {
		return b
	}
	return &branch{b.node, b.priority, left, right}
}

// split returns the children before, at and after a position.
func (b *branch) split(at position) (left *branch, found *Node, right *branch) {
	if b == nil {
		return nil, nil, nil
	}
	switch c := at.compare(b.node.position); {
	case c < 0:
		left, found, right = b.left.split(at)
		return left, found, b.with(right, b.right)
	case c > 0:
		left, found, right = b.right.split(at)
		return b.with(b.left, left), found, right
	}
	return b.left, b.node, b.right
}

func join(left, right *branch) *branch {
	switch {
	case left == nil || right == nil:
		return cmp.Or(left, right)
	case left.priority > right.priority:
		return left.with(left.left, join(left.right, right))
	}
	return right.with(join(left, right.left), right.right)
}

// all yields the children in order.
func (b *branch) all(yield func(*Node) bool) {
	pairs(nil, b, func(_, n *Node) bool { return yield(n) })
}

// pairs yields, in order, the children that are not the very same in a and b.
// One that either lacks is nil there. It returns false if yield did.
func pairs(a, b *branch, yield func(inA, inB *Node) bool) bool {
	switch {
	case a == b:
		return true
	case a == nil || b != nil && b.priority > a.priority:
		left, found, right := a.split(b.node.position)
		return pairs(left, b.left, yield) && (found == b.node || yield(found, b.node)) && pairs(right, b.right, yield)
	}
	left, found, right := b.split(a.node.position)
	return pairs(a.left, left, yield) && (found == a.node || yield(a.node, found)) && pairs(a.right, right, yield)
}
