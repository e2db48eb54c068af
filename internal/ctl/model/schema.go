// Package model lets a client work from the schema of package models, so that a
// leaf added there needs no code here. Notifications go in, and Data comes out;
// an operator's words go in, and the values of a Set come out.
//
// Data is seen without OpenConfig's scaffolding: the leaves of state stand
// directly in their entry, config is left out, and a list takes the name of the
// container round it. So services/service[name=s1]/state/status is the member
// "status" of the entry "s1" of "services".
package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"

	"github.com/gmplsd/gmplsd/models"
)

// Wildcard is the key that means every entry of a list (gNMI §2.2.2).
const Wildcard = "*"

// Schema describes a leaf, a list, or a group of members.
type Schema struct {
	Name string
	// Members are those of a group, in the order of their names.
	Members []*Schema
	// Entry is the group that each entry of a list is.
	Entry *Schema
	// Configured is set for a member that repeats the configuration.
	Configured bool

	source *yang.Entry
	// path leads from the root, and steps from the group that this is a member of.
	path, steps []string
}

var root = newSchema(models.SchemaTree["Root"], nil, nil)

func newSchema(source *yang.Entry, above, steps []string) *Schema {
	s := &Schema{Name: source.Name, source: source, steps: steps, path: slices.Concat(above, steps)}
	if list := wrapped(source); list != nil {
		s.source, s.steps, s.path = list, append(s.steps, list.Name), append(s.path, list.Name)
	}
	group := s
	if s.source.IsList() {
		s.Entry = &Schema{Name: s.source.Name, source: s.source, path: s.path}
		group = s.Entry
	}
	config := s.source.Dir["config"]
	for _, child := range children(s.source) {
		switch {
		case child.Name == "state":
			for _, inner := range children(child) {
				member := newSchema(inner, s.path, []string{child.Name, inner.Name})
				member.Configured = config != nil && config.Dir[inner.Name] != nil
				group.Members = append(group.Members, member)
			}
		case child != config && (child.Name != s.source.Key || s.source.Dir["state"] == nil):
			group.Members = append(group.Members, newSchema(child, s.path, []string{child.Name}))
		}
	}
	slices.SortFunc(group.Members, func(a, b *Schema) int { return strings.Compare(a.Name, b.Name) })
	return s
}

// wrapped returns the list that is all of a container, if it is only that.
func wrapped(container *yang.Entry) *yang.Entry {
	if all := children(container); container.IsContainer() && len(all) == 1 && all[0].IsList() {
		return all[0]
	}
	return nil
}

func children(source *yang.Entry) []*yang.Entry {
	return slices.SortedFunc(maps.Values(source.Dir), func(a, b *yang.Entry) int { return strings.Compare(a.Name, b.Name) })
}

// At returns the schema at a path below /gmpls, such as "lmp/neighbours". It
// panics if there is none, since the path is the programmer's own.
func At(path string) *Schema {
	s := root.member(models.Module)
	for name := range strings.SplitSeq(path, "/") {
		s = s.member(name)
	}
	return s
}

func (s *Schema) member(name string) *Schema {
	for _, member := range s.Members {
		if member.Name == name {
			return member
		}
	}
	panic("model: " + s.Name + " has no member " + name)
}

// IsLeaf is true for a leaf-list too.
func (s *Schema) IsLeaf() bool { return s.source.Type != nil }

// KeyName returns the name of the member that tells a list's entries apart.
func (s *Schema) KeyName() string { return s.source.Key }

// Path returns the gNMI path of a group or, with a key, of a list's entry. It
// must not lie in another list.
func (s *Schema) Path(key string) *gnmi.Path {
	path := &gnmi.Path{Elem: elems(s.path)}
	if s.Entry != nil {
		path.Elem[len(path.Elem)-1].Key = map[string]string{s.source.Key: key}
	}
	return path
}

func elems(names []string) (path []*gnmi.PathElem) {
	for _, name := range names {
		path = append(path, &gnmi.PathElem{Name: name})
	}
	return path
}

// typeOf follows a reference, such as a list's key is.
func typeOf(leaf *yang.Entry) *yang.YangType {
	if leaf.Type.Kind == yang.Yleafref {
		return typeOf(leaf.Find(leaf.Type.Path))
	}
	return leaf.Type
}

func isInteger(t *yang.YangType) bool { return yang.Yint8 <= t.Kind && t.Kind <= yang.Yuint64 }

func isNumber(t *yang.YangType) bool { return isInteger(t) || t.Kind == yang.Ydecimal64 }
