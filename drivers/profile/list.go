package profile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
)

// identifier is a YANG node's name, with or without its module (RFC 7950 §6.2).
var identifier = regexp.MustCompile(`^([A-Za-z_][-\w.]*:)?[A-Za-z_][-\w.]*$`)

var types = map[string]datatree.Type{
	"string": datatree.String, "enumeration": datatree.String, "identityref": datatree.String, "boolean": datatree.Boolean,
	"uint8": datatree.Uint32, "uint16": datatree.Uint32, "uint32": datatree.Uint32, "uint64": datatree.Uint64,
	"decimal": datatree.Decimal, "decimal64": datatree.Decimal,
}

// listReader reads the description of one list, and keeps its first error.
type listReader struct {
	keys map[string]*value
	err  error
	// types has the type of each leaf that is not a string, and unused the lines
	// of those that no binding has named.
	types  map[string]datatree.Type
	unused []*value
	// entry is the schema of the leaves so far.
	entry *datatree.Schema
}

func newListReader(keys map[string]*value) *listReader {
	l := &listReader{keys: keys, types: map[string]datatree.Type{}, entry: datatree.Container("")}
	l.unused, l.err = keys["types"].members()
	for _, member := range l.unused {
		if l.types[member.key] = types[strings.ToLower(member.text)]; l.types[member.key] == 0 {
			l.fail(member, "the type of %.60q must be string, boolean, uint32, uint64 or decimal, not %.60q", member.key, member.text)
		}
	}
	return l
}

func (l *listReader) fail(at *value, format string, args ...any) {
	l.err = cmp.Or(l.err, at.errorf(format, args...))
}

func (l *listReader) path(at *value, text string) []string {
	names := strings.Split(strings.Trim(text, "/"), "/")
	if slices.ContainsFunc(names, func(name string) bool { return !identifier.MatchString(name) }) {
		l.fail(at, "%.60q is not a path: write names with / between them, and no keys", text)
	}
	return names
}

// nest puts a node under the containers of its path.
func nest(containers []string, node *datatree.Schema) *datatree.Schema {
	for _, name := range slices.Backward(containers) {
		node = datatree.Container(name, node)
	}
	return datatree.Container("", node)
}

// bindings reads a mapping from leaves to what they hold.
func (l *listReader) bindings(v *value, variables []string, needed ...string) bindings {
	members, err := v.members()
	l.err = cmp.Or(l.err, err)
	var list bindings
	for _, member := range members {
		b := l.binding(member)
		if b.isVariable() && !slices.Contains(variables, b.value) {
			l.fail(member, "unknown variable %.60q in %s (known: %s)", b.value, v.key, strings.Join(variables, ", "))
		}
		list = append(list, b)
	}
	for _, variable := range needed {
		if !list.has(variable) {
			l.fail(v, "%s needs a leaf that is %s", v.key, variable)
		}
	}
	if list.hasSpectrum() != (list.has(upperMHz) || list.has(upperGHz)) {
		l.fail(v, "%s needs both a lower and an upper frequency", v.key)
	}
	return list
}

func (l *listReader) binding(member *value) binding {
	text, err := member.scalar()
	l.err = cmp.Or(l.err, err)
	names := l.path(member, member.key)
	b := binding{leaf: strings.Join(names, "/"), value: text, kind: cmp.Or(l.types[member.key], datatree.String)}
	l.unused = slices.DeleteFunc(l.unused, func(typed *value) bool { return typed.key == member.key })
	if b.isVariable() {
		b.value = strings.ToLower(text)
	} else if b.value, err = b.kind.Canonical(text); err != nil {
		l.fail(member, "%v", err)
	}
	if b.kind == datatree.Boolean && b.isVariable() || b.kind != datatree.String && b.value == name ||
		b.value == power && b.kind != datatree.String && b.kind != datatree.Decimal {
		l.fail(member, "the type of %.60q cannot hold %s", member.key, b.value)
	}
	last := len(names) - 1
	merged, err := datatree.Merge(l.entry, nest(names[:last], datatree.Leaf(names[last], b.kind)))
	if err != nil {
		l.fail(member, "%v", err)
		return b
	}
	l.entry = merged
	return b
}

// table returns the list, whose keys must be among the leaves of keyed.
func (l *listReader) table(keyed bindings) (table, error) {
	var t table
	for _, item := range l.keys["keys"].items() {
		t.keys = append(t.keys, strings.FieldsFunc(item.text, func(r rune) bool { return r == ' ' || r == ',' })...)
	}
	if len(t.keys) == 0 {
		l.fail(l.keys["keys"], "a list needs at least one key")
	}
	for i, key := range t.keys {
		if strings.ContainsAny(key, "/:") || slices.Contains(t.keys[:i], key) || !slices.ContainsFunc(keyed, func(b binding) bool { return b.leaf == key }) {
			l.fail(l.keys["keys"], "the key %.60q must be named once, and be a leaf of the entry whose meaning is given below", key)
		}
	}
	for _, typed := range l.unused {
		l.fail(typed, "%.60q has a type, but is not among the leaves", typed.key)
	}
	at := l.keys["list"]
	names := l.path(at, at.text)
	module, _, qualified := strings.Cut(names[0], ":")
	if !qualified {
		l.fail(at, "the path of a list begins with its module, as in /module:container/list, not %.60q", at.text)
	}
	last := len(names) - 1
	t.schema = nest(names[:last], l.entry.AsList(names[last], t.keys))
	for i, name := range names {
		names[i] = name[strings.IndexByte(name, ':')+1:]
	}
	t.subtree = device.Subtree{Module: module, Path: strings.Join(names, "/")}
	return t, l.err
}
