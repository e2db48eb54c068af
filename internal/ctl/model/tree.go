package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"
)

// Tree is a copy of what a server has sent. It passes over whatever the schema
// lacks, so that a newer server can still be read. The zero value is empty.
type Tree struct{ root node }

// node has its children by name or, if it is a list, by key.
type node struct {
	values   []string
	children map[string]*node
}

func (n *node) at(names ...string) *node {
	for _, name := range names {
		if n != nil {
			n = n.children[name]
		}
	}
	return n
}

func (n *node) make(names ...string) *node {
	for _, name := range names {
		if n.children == nil {
			n.children = map[string]*node{}
		}
		if n.children[name] == nil {
			n.children[name] = &node{}
		}
		n = n.children[name]
	}
	return n
}

// At returns the data of a schema that lies in no list.
func (t *Tree) At(s *Schema) Data { return Data{Schema: s, node: t.root.at(s.path...)} }

// Apply takes in a notification in JSON_IETF: deletes first (gNMI §2.1).
func (t *Tree) Apply(n *gnmi.Notification) error {
	for _, path := range n.GetDelete() {
		switch names, source := resolve(n.GetPrefix(), path); {
		case source == nil:
		case len(names) == 0:
			t.root = node{}
		default:
			if parent := t.root.at(names[:len(names)-1]...); parent != nil {
				delete(parent.children, names[len(names)-1])
			}
		}
	}
	for _, update := range n.GetUpdate() {
		if names, source := resolve(n.GetPrefix(), update.GetPath()); source != nil {
			if err := t.root.make(names...).merge(source, update.GetVal().GetJsonIetfVal()); err != nil {
				return fmt.Errorf("%s: %w", source.Name, err)
			}
		}
	}
	return nil
}

// Merge takes in a whole tree in JSON_IETF.
func (t *Tree) Merge(text []byte) error { return t.root.merge(root.source, text) }

// Touched returns the keys of the entries of a list that a notification is
// about. It is not ok if the notification reaches beyond single entries.
func (s *Schema) Touched(n *gnmi.Notification) (keys []string, ok bool) {
	paths := slices.Clone(n.GetDelete())
	for _, update := range n.GetUpdate() {
		paths = append(paths, update.GetPath())
	}
	for _, path := range paths {
		names, _ := resolve(n.GetPrefix(), path)
		if s.Entry == nil || len(names) <= len(s.path) || !slices.Equal(names[:len(s.path)], s.path) {
			return nil, false
		}
		keys = append(keys, names[len(s.path)])
	}
	return slices.Compact(keys), true
}

// resolve returns the names and keys along a path, and what is at its end.
func resolve(prefix, path *gnmi.Path) (names []string, source *yang.Entry) {
	source = root.source
	for _, elem := range slices.Concat(prefix.GetElem(), path.GetElem()) {
		if source = source.Dir[bare(elem.GetName())]; source == nil {
			return nil, nil
		}
		names = append(names, source.Name)
		if key, ok := elem.GetKey()[source.Key]; ok {
			names = append(names, key)
		}
	}
	return names, source
}

// bare drops the module from a name (RFC 7951 §4).
func bare(name string) string { return name[strings.IndexByte(name, ':')+1:] }

func (n *node) merge(source *yang.Entry, text []byte) (err error) {
	if source.Type != nil {
		n.values, err = scalars(text)
		return err
	}
	if source.IsList() && bytes.HasPrefix(text, []byte("[")) {
		return n.mergeEntries(source, text)
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(text, &members); err != nil {
		return err
	}
	for name, value := range members {
		if child := source.Dir[bare(name)]; child != nil {
			if err := n.make(child.Name).merge(child, value); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *node) mergeEntries(list *yang.Entry, text []byte) error {
	var entries []json.RawMessage
	if err := json.Unmarshal(text, &entries); err != nil {
		return err
	}
	for _, text := range entries {
		entry := &node{}
		if err := entry.merge(list, text); err != nil {
			return err
		}
		key := entry.at(list.Key)
		if key == nil || len(key.values) != 1 {
			return fmt.Errorf("a %s has no %s", list.Name, list.Key)
		}
		*n.make(key.values[0]) = *entry
	}
	return nil
}

// scalars returns the text of a leaf, or of each item of a leaf-list.
func scalars(text []byte) ([]string, error) {
	items := []json.RawMessage{text}
	if bytes.HasPrefix(text, []byte("[")) {
		items = nil
		if err := json.Unmarshal(text, &items); err != nil {
			return nil, err
		}
	} else if !json.Valid(text) {
		return nil, errors.New("the value is not in JSON_IETF")
	}
	values := make([]string, len(items))
	for i, item := range items {
		if json.Unmarshal(item, &values[i]) != nil {
			values[i] = string(item)
		}
	}
	return values, nil
}
