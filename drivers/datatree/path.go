package datatree

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// ErrUnknown is wrapped by an error about a node that is not in the schema.
var ErrUnknown = errors.New("no such node in the model")

// The wildcards of a gNMI path. A list without a key also matches every entry.
const (
	anyOne  = "*"
	anyMany = "..."
)

// Path returns the elements of a path without keys, such as "a/b".
func Path(text string) []*gnmi.PathElem {
	var path []*gnmi.PathElem
	for name := range strings.SplitSeq(text, "/") {
		path = append(path, &gnmi.PathElem{Name: name})
	}
	return path
}

// Join returns the elements of a prefix and of a path under it.
func Join(prefix, path *gnmi.Path) []*gnmi.PathElem {
	return slices.Concat(prefix.GetElem(), path.GetElem())
}

// Intersect returns the path of what lies under both a prefix and a path without
// keys, if anything does.
func Intersect(prefix, path []*gnmi.PathElem) ([]*gnmi.PathElem, bool) {
	shared := min(len(prefix), len(path))
	for i := range shared {
		if _, name := splitName(prefix[i].GetName()); name != path[i].GetName() {
			return nil, false
		}
	}
	return slices.Concat(prefix, path[shared:]), true
}

var keyEscaper = strings.NewReplacer(`\`, `\\`, `]`, `\]`, "\n", `\n`, "\r", `\r`)

// Format writes a path in gNMI's string form, such as /a/b[name=c].
func Format(path []*gnmi.PathElem) string {
	var text strings.Builder
	for _, elem := range path {
		text.WriteString("/" + elem.GetName())
		for _, key := range slices.Sorted(maps.Keys(elem.GetKey())) {
			text.WriteString("[" + key + "=" + keyEscaper.Replace(elem.GetKey()[key]) + "]")
		}
	}
	if len(path) == 0 {
		return "/"
	}
	return text.String()
}

// Path returns the node's path from the root.
func (n *Node) Path() []*gnmi.PathElem {
	if n.parent == nil {
		return nil
	}
	elem := &gnmi.PathElem{Name: n.schema.name}
	if n.schema.isList() {
		elem.Key = make(map[string]string, len(n.keys))
		for i, key := range n.schema.keys {
			elem.Key[key] = n.keys[i]
		}
	}
	return append(n.parent.Path(), elem)
}

// String gives the node's path.
func (n *Node) String() string { return Format(n.Path()) }

// Find returns the nodes that a path with wildcards matches, in a fixed order.
func (n *Node) Find(path []*gnmi.PathElem) []*Node {
	found := []*Node{n}
	for i, elem := range path {
		if elem.GetName() == anyMany && i == len(path)-1 {
			break
		}
		found = advance(found, elem, (*Node).matching)
	}
	return found
}

func (n *Node) matching(elem *gnmi.PathElem) []*Node {
	var found []*Node
	for _, schema := range n.schema.matching(elem) {
		if at, exact := schema.stepFor(elem.GetKey()); exact {
			if child := n.children[at]; child != nil {
				found = append(found, child)
			}
			continue
		}
		for _, child := range n.instances(schema) {
			if child.hasKeys(elem.GetKey()) {
				found = append(found, child)
			}
		}
	}
	return found
}

// stepFor returns the step to the one node that has the keys, unless they match many.
func (s *Schema) stepFor(given map[string]string) (at step, exact bool) {
	var keys []string
	for _, name := range s.keys {
		key, ok := given[name]
		if !ok || key == anyOne {
			return at, false
		}
		keys = append(keys, key)
	}
	return stepTo(s, keys), true
}

func (n *Node) hasKeys(keys map[string]string) bool {
	for key, value := range keys {
		if value != anyOne && value != n.Text(key) {
			return false
		}
	}
	return true
}

// Check returns an error unless a path with wildcards could match a node.
func (s *Schema) Check(path []*gnmi.PathElem) error {
	found := []*Schema{s}
	for _, elem := range path {
		if elem.GetName() == "" {
			return fmt.Errorf("%s: an element has no name", Format(path))
		}
		found = advance(found, elem, (*Schema).matching)
	}
	if len(found) == 0 {
		return fmt.Errorf("%s: %w", Format(path), ErrUnknown)
	}
	return nil
}

func (s *Schema) matching(elem *gnmi.PathElem) []*Schema {
	candidates := s.children
	if elem.GetName() != anyOne {
		candidates = []*Schema{s.child(elem.GetName())}
	}
	var found []*Schema
	for _, child := range candidates {
		if child != nil && child.takesKeys(elem.GetKey()) {
			found = append(found, child)
		}
	}
	return found
}

func (s *Schema) takesKeys(keys map[string]string) bool {
	for key := range keys {
		if !slices.Contains(s.keys, key) {
			return false
		}
	}
	return true
}

// advance takes one element of a path from each of some nodes. It keeps each
// result once, so that no run of wildcards can multiply the work.
func advance[T comparable](from []T, elem *gnmi.PathElem, matching func(T, *gnmi.PathElem) []T) []T {
	var found []T
	if elem.GetName() != anyMany {
		for _, node := range from {
			found = append(found, matching(node, elem)...)
		}
		return found
	}
	seen := map[T]bool{}
	var descend func(nodes []T)
	descend = func(nodes []T) {
		for _, node := range nodes {
			if !seen[node] {
				seen[node] = true
				found = append(found, node)
				descend(matching(node, &gnmi.PathElem{Name: anyOne}))
			}
		}
	}
	descend(from)
	return found
}

// In reports whether the node is an entry of the list at a path from the root.
func (n *Node) In(list string) bool {
	return slices.EqualFunc(n.Path(), Path(list), func(a, b *gnmi.PathElem) bool { return a.GetName() == b.GetName() })
}
