package model

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/openconfig/goyang/pkg/yang"
)

// Data is a part of a Tree, which may be absent.
type Data struct {
	Schema *Schema
	// Key is set in an entry of a list.
	Key  string
	node *node
}

// Exists reports whether the server has sent it.
func (d Data) Exists() bool { return d.node != nil }

// At returns a member, by a path such as "in/port". It panics if the schema has
// no such member, since the path is the programmer's own.
func (d Data) At(path string) Data {
	for name := range strings.SplitSeq(path, "/") {
		member := d.Schema.member(name)
		d = Data{Schema: member, node: d.node.at(member.steps...)}
	}
	return d
}

// Entry returns one entry of a list.
func (d Data) Entry(key string) Data { return Data{d.Schema.Entry, key, d.node.at(key)} }

// Keys returns those of a list's entries, with s2 ahead of s10.
func (d Data) Keys() []string {
	if d.node == nil {
		return nil
	}
	return slices.SortedFunc(maps.Keys(d.node.children), CompareKeys)
}

// Entries returns those of a list, in the order of Keys.
func (d Data) Entries() (entries []Data) {
	for _, key := range d.Keys() {
		entries = append(entries, d.Entry(key))
	}
	return entries
}

// CompareKeys orders names as people do, taking a run of digits as a number.
func CompareKeys(a, b string) int {
	const digits = "0123456789"
	for x, y := a, b; x != "" && y != ""; x, y = x[1:], y[1:] {
		lengths := len(x) - len(strings.TrimLeft(x, digits)) - len(y) + len(strings.TrimLeft(y, digits))
		if order := cmp.Or(lengths, cmp.Compare(x[0], y[0])); order != 0 {
			return order
		}
	}
	return strings.Compare(a, b)
}

// Values returns the text of a leaf, or of each item of a leaf-list.
func (d Data) Values() []string {
	if d.node == nil {
		return nil
	}
	return d.node.values
}

// Text returns the leaf at a path as the server wrote it, or nothing.
func (d Data) Text(path string) string { return strings.Join(d.At(path).Values(), ",") }

// String gives a leaf as people read it. It may hold control characters.
func (d Data) String() string {
	values := slices.Clone(d.Values())
	for i, value := range values {
		values[i] = forPeople(d.Schema.source, value)
	}
	if name := d.Schema.Name; name == "route" || strings.HasSuffix(name, "-route") {
		return strings.Join(values, " > ")
	}
	return strings.Join(values, ", ")
}

func forPeople(leaf *yang.Entry, value string) string {
	t := typeOf(leaf)
	if at, ok := timeOf(t, value); ok {
		return at.Local().Format(time.DateTime + " MST")
	}
	if d, err := time.ParseDuration(value); err == nil && t.Name == "duration" && d > time.Millisecond && d%(100*time.Microsecond) != 0 {
		return d.Round(100 * time.Microsecond).String()
	}
	// The bindings keep the units of a type, and lose those of a leaf.
	if mhz, err := strconv.ParseUint(value, 10, 64); err == nil && strings.HasSuffix(leaf.Name, "-frequency") {
		return strconv.FormatFloat(float64(mhz)/1e6, 'f', -1, 64) + " THz"
	}
	if ratio, err := strconv.ParseFloat(value, 64); err == nil && t.Name == "error-ratio" {
		return strconv.FormatFloat(ratio, 'e', -1, 64)
	}
	switch {
	case t.Kind == yang.Ybool && value == "true":
		return "yes"
	case t.Kind == yang.Ybool && value == "false":
		return "no"
	}
	return strings.TrimSpace(value + " " + cmp.Or(leaf.Units, t.Units))
}

func timeOf(t *yang.YangType, value string) (time.Time, bool) {
	ns, err := strconv.ParseInt(value, 10, 64)
	return time.Unix(0, ns), err == nil && t.Name == "timestamp"
}

// MarshalJSON writes numbers as numbers and times as in RFC 3339. A list is
// there even when it is empty, and any other absent member is left out.
func (d Data) MarshalJSON() ([]byte, error) { return json.Marshal(d.plain()) }

// plain returns what encoding/json takes, or nil for nothing.
func (d Data) plain() any {
	items := []any{}
	switch s := d.Schema; {
	case s.Entry != nil:
		for _, entry := range d.Entries() {
			items = append(items, entry.plain())
		}
		return items
	case s.IsLeaf():
		for _, value := range d.Values() {
			items = append(items, forPrograms(typeOf(s.source), value))
		}
		if s.source.IsLeafList() {
			return items
		} else if len(items) == 0 {
			return nil
		}
		return items[0]
	}
	members := map[string]any{}
	for _, member := range d.Schema.Members {
		if value := d.At(member.Name).plain(); value != nil {
			members[member.Name] = value
		}
	}
	return members
}

func forPrograms(t *yang.YangType, value string) any {
	if at, ok := timeOf(t, value); ok {
		return at.UTC()
	}
	if (isNumber(t) || t.Kind == yang.Ybool) && json.Valid([]byte(value)) {
		return json.RawMessage(value)
	}
	return value
}
