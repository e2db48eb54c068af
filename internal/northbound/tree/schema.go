// Package tree holds the data of package models as an immutable tree, and
// speaks gNMI's paths and values for it. Bindings and clients' edits go in;
// matches, differences and encoded values come out.
//
// A change makes a new root that shares all else with the old one. Any goroutine
// may therefore keep a root for as long as it likes, and two roots are compared
// in time that depends on their difference, not on their size. Errors are gRPC
// statuses.
package tree

import (
	"maps"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"

	"github.com/gmplsd/gmplsd/models"
)

// Schema describes a container, a list or a leaf. Every list has one key.
type Schema struct {
	name     string
	parent   *Schema
	children []*Schema
	// index is the place among the parent's children.
	index int
	// key is the key leaf of a list.
	key *Schema
	// leaf is the type of a leaf or of a leaf-list.
	leaf       *yang.YangType
	isLeafList bool
	readOnly   bool
	// elem names the node in a path, unless it is a list.
	elem *gnmi.PathElem
}

var rootSchema = newSchema(models.SchemaTree["Root"], nil)

func newSchema(entry *yang.Entry, parent *Schema) *Schema {
	s := &Schema{
		name: entry.Name, parent: parent, isLeafList: entry.IsLeafList(), readOnly: entry.ReadOnly(),
		elem: &gnmi.PathElem{Name: entry.Name}, leaf: entry.Type,
	}
	if s.leaf != nil && s.leaf.Kind == yang.Yleafref {
		s.leaf = entry.Find(s.leaf.Path).Type
	}
	// The key comes first, as a reader looks for it there.
	names := slices.Sorted(maps.Keys(entry.Dir))
	if i := slices.Index(names, entry.Key); i > 0 {
		names = slices.Insert(slices.Delete(names, i, i+1), 0, entry.Key)
	}
	for i, name := range names {
		s.children = append(s.children, newSchema(entry.Dir[name], s))
		s.children[i].index = i
	}
	if entry.IsList() {
		s.key = s.under(entry.Key)
	}
	return s
}

// SchemaAt returns the schema at a path without keys, such as "gmpls/node".
func SchemaAt(path string) *Schema { return rootSchema.under(path) }

// under is SchemaAt, from a schema down. It panics if there is no such
// node, since the path is the programmer's own.
func (s *Schema) under(path string) *Schema {
	for name := range strings.SplitSeq(path, "/") {
		if s = s.child(name); s == nil {
			panic("tree: the models have no " + path)
		}
	}
	return s
}

// child finds a child by its name, with or without the module's.
func (s *Schema) child(name string) *Schema {
	name = bare(name)
	for _, child := range s.children {
		if child.name == name {
			return child
		}
	}
	return nil
}

func bare(name string) string { return strings.TrimPrefix(name, models.Module+":") }

func (s *Schema) isKey() bool { return s.parent != nil && s.parent.key == s }

// repeatsKey reports whether a leaf is a list's key, or the leaf that it refers to.
func (s *Schema) repeatsKey() bool {
	list := s.parent.parent
	return s.isKey() || list != nil && list.key != nil && s.parent.key == nil && list.key.name == s.name
}

// holds reports whether a leaf is data of a type (gNMI §3.3.1). Operational
// data is the state that repeats no configuration.
func (s *Schema) holds(kind gnmi.GetRequest_DataType) bool {
	switch kind {
	case gnmi.GetRequest_CONFIG:
		return !s.readOnly
	case gnmi.GetRequest_STATE:
		return s.readOnly
	case gnmi.GetRequest_OPERATIONAL:
		return s.readOnly && s.configured() == nil
	}
	return true
}

// configured returns the node under config that one under state repeats, or nil.
func (s *Schema) configured() *Schema {
	switch {
	case s.parent == nil:
		return nil
	case s.name == "state":
		return s.parent.child("config")
	}
	if parent := s.parent.configured(); parent != nil {
		return parent.child(s.name)
	}
	return nil
}

// within reports whether s is other, or lies under it.
func (s *Schema) within(other *Schema) bool {
	return s != nil && (s == other || s.parent.within(other))
}

func (s *Schema) pathElem(key string) *gnmi.PathElem {
	if s.key == nil {
		return s.elem
	}
	return &gnmi.PathElem{Name: s.name, Key: map[string]string{s.key.name: key}}
}
