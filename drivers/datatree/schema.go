// Package datatree holds YANG data in memory, for both ends of a device's gNMI
// session. A Schema names the few nodes of a model that matter. gNMI paths and
// values, scalar or JSON, go into a tree of Nodes, and come out of it again.
//
// A tree may be read by many goroutines, or changed by one.
package datatree

import (
	"slices"
	"strings"
)

// Type is the type of a leaf, as far as its encodings depend on it.
type Type uint8

// The types. An enumeration or an identity is a String.
const (
	String Type = iota + 1
	Uint32
	Uint64
	// Decimal is a decimal64 with two fraction digits.
	Decimal
	Boolean
	// Ratio is a decimal64 with 18 fraction digits, such as a bit error ratio.
	Ratio
)

// Schema describes a container, a list or a leaf. Its name is written as in
// RFC 7951 §4: module:name where the module is not its parent's.
type Schema struct {
	module, name string
	keys         []string
	children     []*Schema
	leaf         Type
	choices      []string
	readOnly     bool
}

// Container describes a container. The root is a container with no name.
func Container(name string, children ...*Schema) *Schema {
	s := &Schema{children: children}
	s.module, s.name = splitName(name)
	return s
}

// List describes a list, whose keys are among its children.
func List(name string, keys []string, children ...*Schema) *Schema {
	s := Container(name, children...)
	s.keys = keys
	return s
}

// AsList describes a list whose entries have the children of a container.
func (s *Schema) AsList(name string, keys []string) *Schema { return List(name, keys, s.children...) }

// With returns a copy of the schema that has more children.
func (s *Schema) With(children ...*Schema) *Schema {
	more := *s
	more.children = slices.Concat(s.children, children)
	return &more
}

// Leaf describes a leaf. With choices, it may be set to no other value.
func Leaf(name string, t Type, choices ...string) *Schema {
	s := Container(name)
	s.leaf, s.choices = t, choices
	return s
}

// ReadOnly returns the schema as state data: YANG's "config false".
func ReadOnly(s *Schema) *Schema {
	state := *s
	state.readOnly = true
	return &state
}

func splitName(qualified string) (module, name string) {
	if module, name, found := strings.Cut(qualified, ":"); found {
		return module, name
	}
	return "", qualified
}

// child finds a child by its name, with or without a module.
func (s *Schema) child(qualified string) *Schema {
	_, name := splitName(qualified)
	if i := slices.IndexFunc(s.children, func(c *Schema) bool { return c.name == name }); i >= 0 {
		return s.children[i]
	}
	return nil
}

func (s *Schema) isList() bool { return len(s.keys) > 0 }

func (s *Schema) isLeaf() bool { return s.leaf != 0 }
