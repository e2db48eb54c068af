package datatree

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// Configure merges what a client set into the tree. Whatever is unknown,
// read-only or of the wrong type is an error, after which the tree is of no use.
func (n *Node) Configure(path []*gnmi.PathElem, value *gnmi.TypedValue) error {
	return decoder{strict: true}.update(n, path, value)
}

// Learn merges what a device said into the tree. It passes over what the schema
// lacks, and a leaf that it cannot read, such as a power of "NaN", is removed.
// So is whatever was at the path of an update that has no value. A part that is
// malformed is an error, but all the rest is merged.
func (n *Node) Learn(path []*gnmi.PathElem, value *gnmi.TypedValue) error {
	text := bytes.TrimSpace(slices.Concat(value.GetJsonIetfVal(), value.GetJsonVal()))
	if _, isScalar := scalarOf(value); !isScalar && (len(text) == 0 || string(text) == "null") {
		n.Forget(path)
		return nil
	}
	return decoder{}.update(n, path, value)
}

// Forget is Delete, but a list entry that is left with only its keys goes too.
func (n *Node) Forget(path []*gnmi.PathElem) {
	for _, node := range n.Find(path) {
		node.Remove()
		for at := node.parent; at != nil; at = at.parent {
			if at.schema.isList() && len(at.children) == len(at.keys) {
				at.Remove()
			}
		}
	}
}

// Delete removes whatever a path with wildcards matches.
func (n *Node) Delete(path []*gnmi.PathElem) {
	for _, node := range n.Find(path) {
		node.Remove()
	}
}

type decoder struct{ strict bool }

// input is a value before the schema has given it meaning. Exactly one field is
// set, or none for what no schema here allows.
type input struct {
	scalar  *scalar
	members map[string]input
	items   []input
}

// isNothing reports whether a device has given null, or no items, for some nodes.
func (in input) isNothing() bool { return in.scalar == nil && len(in.members)+len(in.items) == 0 }

func inputOf(value *gnmi.TypedValue) (input, error) {
	var text []byte
	switch v := value.GetValue().(type) {
	case *gnmi.TypedValue_JsonIetfVal:
		text = v.JsonIetfVal
	case *gnmi.TypedValue_JsonVal:
		text = v.JsonVal
	default:
		if s, ok := scalarOf(value); ok {
			return input{scalar: &s}, nil
		}
		return input{}, nil
	}
	var parsed any
	reader := json.NewDecoder(bytes.NewReader(text))
	reader.UseNumber()
	if err := reader.Decode(&parsed); err != nil {
		return input{}, fmt.Errorf("the value is not JSON: %w", err)
	}
	if len(bytes.TrimSpace(text[reader.InputOffset():])) > 0 {
		return input{}, errors.New("the value has text after its JSON")
	}
	return fromJSON(parsed), nil
}

func fromJSON(parsed any) (in input) {
	switch v := parsed.(type) {
	case string:
		in.scalar = &scalar{v, true}
	case bool:
		in.scalar = &scalar{text: strconv.FormatBool(v)}
	case json.Number:
		in.scalar = &scalar{text: v.String()}
	case map[string]any:
		in.members = make(map[string]input, len(v))
		for name, member := range v {
			in.members[name] = fromJSON(member)
		}
	case []any:
		in.items = make([]input, len(v))
		for i, item := range v {
			in.items[i] = fromJSON(item)
		}
	}
	return in
}

func (in input) member(name string) (input, bool) {
	for qualified, member := range in.members {
		if _, bare := splitName(qualified); bare == name {
			return member, true
		}
	}
	return input{}, false
}

// unwrap takes off the object that some put round a value to repeat its name.
func (in input) unwrap(schema *Schema) input {
	if inner, ok := in.member(schema.name); ok && len(in.members) == 1 && schema.child(schema.name) == nil {
		return inner
	}
	return in
}

func (d decoder) update(at *Node, path []*gnmi.PathElem, value *gnmi.TypedValue) error {
	if err := at.schema.Check(path); err != nil {
		return d.unknown(err)
	}
	in, err := inputOf(value)
	if err != nil {
		return fmt.Errorf("%s: %w", Format(path), err)
	}
	for i, elem := range path {
		schema := at.schema.child(elem.GetName())
		if schema == nil {
			return fmt.Errorf("%s: a wildcard cannot have a value", Format(path))
		}
		if i == len(path)-1 {
			if in = in.unwrap(schema); len(elem.GetKey()) == 0 {
				return d.member(at, schema, in)
			}
			if len(in.items) == 1 {
				in = in.items[0]
			}
		}
		at, err = d.enter(at, schema, func(key string) (input, bool) {
			text, ok := elem.GetKey()[key]
			return input{scalar: &scalar{text, true}}, ok && text != anyOne
		})
		if err != nil {
			return err
		}
	}
	return d.object(at, in)
}

func (d decoder) unknown(err error) error {
	if !d.strict && errors.Is(err, ErrUnknown) {
		return nil
	}
	return err
}

// enter returns the child that has the schema and the keys.
func (d decoder) enter(parent *Node, schema *Schema, keyOf func(string) (input, bool)) (*Node, error) {
	var keys []string
	for _, name := range schema.keys {
		in, ok := keyOf(name)
		if !ok || in.scalar == nil {
			return nil, fmt.Errorf("%v/%s: an entry needs its key %s", parent, schema.name, name)
		}
		key, err := schema.child(name).canonical(*in.scalar, d.strict)
		if err != nil {
			return nil, fmt.Errorf("%v/%s: key %s: %w", parent, schema.name, name, err)
		}
		keys = append(keys, key)
	}
	child := parent.ensure(schema, keys)
	if d.strict && schema.readOnly {
		return nil, fmt.Errorf("%v: it is read-only", child)
	}
	return child, nil
}

// member merges a container, a leaf or a whole list.
func (d decoder) member(parent *Node, schema *Schema, in input) error {
	items := []input{in}
	switch {
	case !schema.isList():
	case in.items != nil:
		items = in.items
	case d.strict || in.scalar != nil:
		return fmt.Errorf("%v/%s: a list needs a JSON array", parent, schema.name)
	default:
		items = in.entries(schema)
	}
	if !d.strict && !schema.isLeaf() && in.isNothing() {
		return nil
	}
	merge := d.object
	if schema.isLeaf() {
		merge = d.leaf
	}
	var first error
	for _, item := range items {
		child, err := d.enter(parent, schema, item.member)
		if err == nil {
			err = merge(child, item)
		}
		first = cmp.Or(first, err)
	}
	return first
}

// entries reads an object that stands for a list. Some devices give the only entry
// so. Others name each entry by its keys, as ygot's plain JSON does.
func (in input) entries(list *Schema) (entries []input) {
	if _, isEntry := in.member(list.keys[0]); isEntry {
		return []input{in}
	}
	for _, name := range slices.Sorted(maps.Keys(in.members)) {
		entries = append(entries, in.members[name])
	}
	return entries
}

func (d decoder) object(at *Node, in input) (first error) {
	if in.members == nil && (d.strict || !in.isNothing()) {
		return fmt.Errorf("%v: the value must be a JSON object", at)
	}
	for _, name := range slices.Sorted(maps.Keys(in.members)) {
		if schema := at.schema.child(name); schema != nil {
			first = cmp.Or(first, d.member(at, schema, in.members[name]))
		} else if d.strict {
			return cmp.Or(first, fmt.Errorf("%v: the model has no member %q there", at, name))
		}
	}
	return first
}

func (d decoder) leaf(at *Node, in input) error {
	value, err := "", errors.New("the value must be a string or a number")
	if in.scalar != nil {
		value, err = at.schema.canonical(*in.scalar, d.strict)
	}
	if err == nil && at.IsKey() && value != at.value {
		err = fmt.Errorf("%q is not the key in the path", value)
	}
	switch {
	case err == nil:
		at.value = value
	case d.strict:
		return fmt.Errorf("%v: %w", at, err)
	case !at.IsKey():
		// Its container stays, since the caller may have more for it.
		delete(at.parent.children, step{schema: at.schema})
	}
	return nil
}
