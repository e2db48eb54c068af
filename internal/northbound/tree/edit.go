package tree

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Delete returns a root without the configuration that a path with wildcards
// matches (gNMI §3.4.6). A list entry goes with the last of its configuration.
func (n *Node) Delete(path []*gnmi.PathElem) (*Node, error) {
	p, err := Compile(path, codes.NotFound)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(p.ends, func(s *Schema) bool { return !s.readOnly && !s.isKey() }) {
		return nil, p.errorf(codes.InvalidArgument, "it is read-only or a key, and cannot be deleted")
	}
	return p.delete(p.start(), n), nil
}

func (p *Pattern) delete(at progress, n *Node) *Node {
	switch {
	case n == nil || at == 0 || n.schema.readOnly || n.schema.isKey():
		return n
	case p.matched(at):
		return nil
	}
	before := n.branch()
	after := before
	p.candidates(at, n.schema, nil, before, func(_, child *Node) bool {
		next, _ := p.advance(at, child.schema, &child.key)
		if kept := p.delete(next, child); kept == nil {
			after = after.remove(child.position)
		} else if kept != child {
			after = after.put(kept)
		}
		return true
	})
	if after == before {
		return n
	}
	for child := range after.all {
		if !child.schema.readOnly && !child.schema.isKey() {
			return &Node{position: n.position, children: after}
		}
	}
	return nil
}

// Update returns a root with a value merged into it (gNMI §3.4.4).
func (n *Node) Update(path []*gnmi.PathElem, value *gnmi.TypedValue) (*Node, error) {
	_, patch, err := patchOf(path, value)
	if err != nil {
		return nil, err
	}
	return n.Merge(patch), nil
}

// Replace returns a root with a value in place of whatever was at the path.
func (n *Node) Replace(path []*gnmi.PathElem, value *gnmi.TypedValue) (*Node, error) {
	p, patch, err := patchOf(path, value)
	if err != nil {
		return nil, err
	}
	return p.delete(p.start(), n).Merge(patch), nil
}

// patchOf returns a root that holds only the value.
func patchOf(path []*gnmi.PathElem, value *gnmi.TypedValue) (*Pattern, *Node, error) {
	p, err := Compile(path, codes.NotFound)
	if err != nil {
		return nil, nil, err
	}
	text, err := asJSON(value)
	if errors.Is(err, errEncoding) {
		return nil, nil, p.errorf(codes.Unimplemented, "%v", err)
	} else if err != nil {
		return nil, nil, p.errorf(codes.InvalidArgument, "%v", err)
	}
	patch, err := place{}.patch(position{schema: rootSchema}, p.steps, text)
	if err != nil {
		return nil, nil, status.Error(codes.InvalidArgument, err.Error())
	}
	return p, patch, nil
}

// patch returns the node at a position, holding only the value at the steps below.
func (p place) patch(at position, steps []step, value json.RawMessage) (*Node, error) {
	if len(steps) == 0 {
		return p.object(at, value)
	}
	s, last := steps[0], len(steps) == 1
	below := position{schema: at.schema.child(s.name)}
	if below.schema == nil || s.key == anyOne {
		return nil, p.errorf("a wildcard cannot be given a value")
	}
	var err error
	if s.keyName != "" {
		if below.key, err = below.schema.key.parse(s.key); err != nil {
			return nil, p.errorf("%s: %s: %w", s.name, s.keyName, err)
		}
	} else if below.schema.key != nil && !last {
		return nil, p.errorf("%s needs its key, %s", s.name, below.schema.key.name)
	}

	children := make([]*Node, 1)
	if last {
		value = unwrap(below.schema, value)
		if items, _ := itemsOf(value); len(items) == 1 && below.key != "" {
			value = items[0]
		}
		children, err = p.decode(below, value)
	} else {
		children[0], err = p.down(below).patch(below, steps[1:], value)
	}
	if err != nil {
		return nil, err
	}
	n := newNode(at)
	n.adopt(slices.Values(children))
	return n, nil
}
