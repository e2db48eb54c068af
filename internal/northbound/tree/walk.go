package tree

import (
	"cmp"
	"iter"
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// Match is a node with its path from the root, spelt as the pattern is.
type Match struct {
	Path []*gnmi.PathElem
	// Node is nil in a difference that is a removal.
	Node *Node
	// Entity is the element of the outermost list entry on the path, if there is
	// one. It is the same pointer throughout that entry.
	Entity *gnmi.PathElem
	// Skipped counts the versions of that entity, or of the part of the tree that
	// is rendered with it, that lie between the two roots of a difference.
	Skipped uint32
}

// down returns the match for a child, of which before and after are versions.
func (m Match) down(before, after *Node, spelling string) Match {
	n := cmp.Or(after, before)
	elem := n.schema.pathElem(n.key)
	if spelling != elem.GetName() {
		elem = &gnmi.PathElem{Name: spelling, Key: elem.GetKey()}
	}
	if m.Entity == nil && n.schema.key != nil {
		m.Entity = elem
	}
	if before != nil && after != nil && after.revision > before.revision {
		m.Skipped = after.revision - before.revision - 1
	}
	m.Path, m.Node = append(slices.Clip(m.Path), elem), after
	return m
}

// Find yields the highest nodes that match, in order.
func (p *Pattern) Find(root *Node) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		p.walk(p.start(), nil, Match{Node: root}, func(_ *Node, m Match) bool { return yield(m) })
	}
}

// Diff yields what the pattern covers of the difference between two roots: each
// leaf that is new or has changed, and each leaf or list entry that has gone.
func (p *Pattern) Diff(before, after *Node) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		p.walk(p.start(), before, Match{Node: after}, func(before *Node, m Match) bool { return diff(before, m, yield) })
	}
}

// Leaves yields the leaves at and under a match.
func (m Match) Leaves(yield func(Match) bool) { diff(nil, m, yield) }

// walk visits each match at which the node before is not the very same as m's.
func (p *Pattern) walk(at progress, before *Node, m Match, visit func(before *Node, m Match) bool) bool {
	switch {
	case before == m.Node:
		return true
	case p.matched(at):
		return visit(before, m)
	}
	return p.candidates(at, cmp.Or(before, m.Node).schema, before.branch(), m.Node.branch(), func(a, b *Node) bool {
		child := cmp.Or(b, a)
		next, spelling := p.advance(at, child.schema, &child.key)
		return next == 0 || p.walk(next, a, m.down(a, b, spelling), visit)
	})
}

func diff(before *Node, m Match, yield func(Match) bool) bool {
	schema := cmp.Or(before, m.Node).schema
	if schema.leaf != nil || m.Node == nil && schema.key != nil {
		return sameLeaf(before, m.Node) || yield(m)
	}
	return pairs(before.branch(), m.Node.branch(), func(a, b *Node) bool {
		return sameLeaf(a, b) || diff(a, m.down(a, b, cmp.Or(b, a).schema.name), yield)
	})
}

func sameLeaf(a, b *Node) bool {
	return a != nil && b != nil && a.schema.leaf != nil && slices.Equal(a.values, b.values)
}
