// Package document reads YAML and JSON files that people write. Text goes in,
// and a tree comes out in which each value keeps its line and its spelling, so
// that NO or 007 can be a name. The reader of a value says what it must be; any
// error is a *textfile.Problem that gives the file, the line and the cause.
package document

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// maxDepth is far beyond what any of our formats needs.
const maxDepth = 32

// maxValues keeps a document's tree within half a gibibyte.
const maxValues = 5_000_000

// budget counts the values that a reader has made.
type budget struct{ kept int }

func (b *budget) newValue(at textfile.Position, k kind, key string) (*Value, error) {
	if b.kept++; b.kept > maxValues {
		return nil, at.Errorf("the file has more than %d values", maxValues)
	}
	return &Value{Position: at, kind: k, key: key}, nil
}

type kind uint8

const (
	null kind = iota
	scalar
	list
	mapping
)

// Value is a part of a document.
type Value struct {
	textfile.Position
	kind kind
	text string
	// key is what the value, or the list that holds it, stands under.
	key     string
	keyLine int
	parts   []*Value
}

// Parse reads a file that holds one document.
func Parse(file textfile.File) (*Value, error) {
	defer file.LimitGarbage()()
	if root, ok, err := parseJSON(file); ok {
		return root, err
	}
	// YAML also takes JSON with a comma too many, so it gets a try first.
	root, err := parseYAML(file)
	if err != nil && strings.EqualFold(filepath.Ext(file.Name), ".json") {
		err = cmp.Or(jsonFault(file), err)
	}
	return root, err
}

// IsMapping reports whether the value has keys.
func (v *Value) IsMapping() bool { return v.kind == mapping }

// IsList reports whether the value is a list.
func (v *Value) IsList() bool { return v.kind == list }

// IsNull reports whether the key has no value at all.
func (v *Value) IsNull() bool { return v.kind == null }

// Len returns the number of keys or items.
func (v *Value) Len() int { return len(v.parts) }

// Get returns the value of a key, given in lower case, or nil.
func (v *Value) Get(key string) *Value {
	if v.kind == mapping {
		for _, part := range v.parts {
			if strings.ToLower(part.key) == key {
				return part
			}
		}
	}
	return nil
}

// Keys gives the reader of each key of a mapping, in lower case.
type Keys map[string]func(*Value) error

// Into returns a reader for Keys that stores what read returns.
func Into[T any](target *T, read func(*Value) (T, error)) func(*Value) error {
	return func(v *Value) (err error) {
		*target, err = read(v)
		return err
	}
}

// Mapping reads each key in the file's order. What names the mapping in
// messages, as in "a link". No value at all counts as an empty mapping.
func (v *Value) Mapping(what string, keys Keys) error {
	if v.kind != mapping && v.kind != null {
		return v.Errorf("%s must be written as key: value, but this is %s%s", what, v.describe(), colonHint(v.text))
	}
	seen := make(map[string]int, len(v.parts))
	for _, part := range v.parts {
		key, at := strings.ToLower(part.key), textfile.Position{File: v.File, Line: part.keyLine}
		read, known := keys[key]
		switch {
		case !known:
			return at.Errorf("unknown key %s in %s%s", textfile.Quote(part.key), what, keys.hint(part.key))
		case seen[key] != 0:
			return at.Errorf("%q is given twice in %s, first on line %d", key, what, seen[key])
		}
		seen[key] = part.keyLine
		if err := read(part); err != nil {
			return err
		}
	}
	return nil
}

// colonHint explains a key that YAML has run together with its value, for want
// of a space or because the space is a non-breaking one.
func colonHint(text string) string {
	if strings.Contains(text, ":") {
		return "; put a plain space after the colon"
	}
	return ""
}

func (k Keys) hint(word string) string {
	if hint := colonHint(word); hint != "" {
		return hint
	}
	return suggest.Hint(word, slices.Collect(maps.Keys(k)))
}

// Require returns an error for the first of the keys that the mapping lacks.
func (v *Value) Require(what string, keys ...string) error {
	for _, key := range keys {
		if v.Get(key) == nil {
			return v.Errorf("%s needs %q", what, key)
		}
	}
	return nil
}

// Each reads the items of a list. No value at all counts as an empty list, and
// a single word as a list of one.
func (v *Value) Each(read func(*Value) error) error {
	switch v.kind {
	case scalar:
		return read(v)
	case mapping:
		return v.Errorf("%s must be a list: begin each item with \"- \"", v.subject())
	}
	for _, item := range v.parts {
		if err := read(item); err != nil {
			return err
		}
	}
	return nil
}

// ListOf returns a reader of a list whose items are read by read.
func ListOf[T any](read func(*Value) (T, error)) func(*Value) ([]T, error) {
	return func(v *Value) ([]T, error) {
		items := make([]T, 0, min(len(v.parts), 1024))
		err := v.Each(func(part *Value) error {
			item, err := read(part)
			items = append(items, item)
			return err
		})
		return items, err
	}
}

// maxLine is far beyond the length of any route.
const maxLine = 64 << 10

// Words returns the items of a list, or those of a line such as "A B C". A line
// that is too long stays one item.
func (v *Value) Words() *Value {
	if v.kind != scalar || len(v.text) > maxLine {
		return v
	}
	words := &Value{Position: v.Position, kind: list, key: v.key}
	for word := range strings.FieldsSeq(v.text) {
		words.parts = append(words.parts, &Value{Position: v.Position, kind: scalar, key: v.key, text: word})
	}
	return words
}

func (v *Value) subject() string {
	if v.key == "" {
		return "the value"
	}
	return strings.ToLower(v.key)
}

func (v *Value) describe() string {
	return [...]string{null: "empty", scalar: textfile.Quote(v.text), list: "a list", mapping: "a mapping"}[v.kind]
}

func tooDeep(at textfile.Position) error {
	return at.Errorf("lists and mappings are nested more than %d deep", maxDepth)
}
