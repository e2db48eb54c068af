package datatree

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Node is a container, a list entry or a leaf. A leaf's value is its canonical
// text, whichever encoding it came in.
//
// Methods that take a path as a string, such as "config/name", take it from the
// node down. Those that only read allow a nil node, which is empty. Those that
// write panic if the path is not in the schema: it is the programmer's own.
type Node struct {
	schema   *Schema
	parent   *Node
	keys     []string
	value    string
	children map[step]*Node
}

// step tells the children of a node apart.
type step struct {
	schema *Schema
	keys   string
}

func stepTo(schema *Schema, keys []string) step { return step{schema, strings.Join(keys, "\x00")} }

// New returns an empty tree.
func New(root *Schema) *Node { return &Node{schema: root} }

// Child returns the container or leaf at the path, or with keys the list entry.
// It returns nil if there is none.
func (n *Node) Child(path string, keys ...string) *Node {
	if n == nil {
		return nil
	}
	name, rest, deeper := strings.Cut(path, "/")
	if deeper {
		return n.children[step{schema: n.schema.child(name)}].Child(rest, keys...)
	}
	return n.children[stepTo(n.schema.child(name), keys)]
}

// Text returns the value of the leaf at the path, or "" if there is none. The empty
// path is the node itself.
func (n *Node) Text(path string) string {
	if n != nil && path == "" {
		return n.value
	}
	if leaf := n.Child(path); leaf != nil {
		return leaf.value
	}
	return ""
}

// Entries returns the entries of the list at the path, in the order of keys.
func (n *Node) Entries(path string) []*Node {
	if n == nil {
		return nil
	}
	return n.Find(Path(path))
}

// Make is Child, but makes what is missing.
func (n *Node) Make(path string, keys ...string) *Node {
	name, rest, deeper := strings.Cut(path, "/")
	schema := n.schema.child(name)
	if deeper {
		return n.Make(name).Make(rest, keys...)
	}
	if schema == nil || len(keys) != len(schema.keys) {
		panic("datatree: the schema has no such node as " + name + " under " + n.String())
	}
	return n.ensure(schema, keys)
}

// Renew is Make, but what was there goes first. A node that the caller holds
// keeps its data and its path.
func (n *Node) Renew(path string, keys ...string) *Node {
	old := n.Make(path, keys...)
	delete(old.parent.children, stepTo(old.schema, keys))
	return old.parent.ensure(old.schema, keys)
}

// FreeIndex returns the lowest number, from 1, that is the key of no entry of
// the list at the path.
func (n *Node) FreeIndex(path string) string {
	index := 1
	for n.Child(path, strconv.Itoa(index)) != nil {
		index++
	}
	return strconv.Itoa(index)
}

// Put sets the leaf at the path.
func (n *Node) Put(path, value string) { n.Make(path).value = value }

func (n *Node) ensure(schema *Schema, keys []string) *Node {
	at := stepTo(schema, keys)
	if child := n.children[at]; child != nil {
		return child
	}
	child := &Node{schema: schema, parent: n, keys: keys}
	if n.children == nil {
		n.children = map[step]*Node{}
	}
	n.children[at] = child
	for i, key := range schema.keys {
		child.Put(key, keys[i])
	}
	return child
}

// Remove takes the node out of its tree, with any container left empty. The
// key of a list entry cannot be removed, and the root is only emptied.
func (n *Node) Remove() {
	parent := n.parent
	switch {
	case parent == nil:
		n.children = nil
	case !n.IsKey():
		delete(parent.children, stepTo(n.schema, n.keys))
		if len(parent.children) == 0 {
			parent.Remove()
		}
	}
}

// IsKey reports whether the node is a key of a list entry.
func (n *Node) IsKey() bool {
	return n.parent != nil && slices.Contains(n.parent.schema.keys, n.schema.name)
}

// IsState reports whether the node is read-only.
func (n *Node) IsState() bool { return n != nil && (n.schema.readOnly || n.parent.IsState()) }

// IsOperational reports whether a leaf is state that mirrors no configuration.
func (n *Node) IsOperational() bool {
	if !n.IsState() || n.parent.parent == nil {
		return n.IsState()
	}
	config := n.parent.parent.schema.child("config")
	return config == nil || config.child(n.schema.name) == nil
}

// Leaves yields the leaves at and under the node, in a fixed order.
func (n *Node) Leaves() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if n.schema.isLeaf() {
		return yield(n)
	}
	for _, schema := range n.schema.children {
		for _, child := range n.instances(schema) {
			if !child.walk(yield) {
				return false
			}
		}
	}
	return true
}

// instances returns the children that have the schema. Shorter keys come
// first, which puts numbers in order.
func (n *Node) instances(schema *Schema) []*Node {
	var found []*Node
	for at, child := range n.children {
		if at.schema == schema {
			found = append(found, child)
		}
	}
	slices.SortFunc(found, func(a, b *Node) int {
		return slices.CompareFunc(a.keys, b.keys, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	})
	return found
}

func (n *Node) module() string {
	if n.schema.module != "" || n.parent == nil {
		return n.schema.module
	}
	return n.parent.module()
}
