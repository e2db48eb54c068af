package tree

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/openconfig/gnmi/proto/gnmi"
)

var errEncoding = errors.New("the value's encoding is unsupported: use JSON, JSON_IETF or a scalar")

// asJSON gives any value that a client may send as valid JSON.
func asJSON(value *gnmi.TypedValue) (json.RawMessage, error) {
	var text []byte
	switch v := value.GetValue().(type) {
	case nil:
		return nil, errors.New("there is no value")
	case *gnmi.TypedValue_JsonIetfVal:
		text = v.JsonIetfVal
	case *gnmi.TypedValue_JsonVal:
		text = v.JsonVal
	case *gnmi.TypedValue_StringVal:
		return json.Marshal(v.StringVal)
	case *gnmi.TypedValue_BoolVal:
		return json.Marshal(v.BoolVal)
	case *gnmi.TypedValue_UintVal:
		return json.Marshal(v.UintVal)
	case *gnmi.TypedValue_IntVal:
		return json.Marshal(v.IntVal)
	case *gnmi.TypedValue_DoubleVal:
		return json.Marshal(v.DoubleVal)
	case *gnmi.TypedValue_FloatVal:
		return json.Marshal(v.FloatVal) //nolint:staticcheck // Deprecated, but clients send it.
	case *gnmi.TypedValue_DecimalVal:
		d := v.DecimalVal //nolint:staticcheck // Deprecated, but clients send it.
		text = fmt.Appendf(nil, "%de-%d", d.GetDigits(), d.GetPrecision())
	case *gnmi.TypedValue_LeaflistVal:
		return arrayAsJSON(v.LeaflistVal.GetElement())
	default:
		return nil, errEncoding
	}
	if !utf8.Valid(text) {
		return nil, errors.New("the value is not UTF-8")
	}
	if err := json.Unmarshal(text, new(json.RawMessage)); err != nil {
		return nil, fmt.Errorf("the value is not JSON, in which a string needs quotes: %w", err)
	}
	return bytes.TrimSpace(text), nil
}

func arrayAsJSON(values []*gnmi.TypedValue) (text json.RawMessage, err error) {
	items := make([]json.RawMessage, len(values))
	for i, value := range values {
		if value.GetLeaflistVal() != nil {
			return nil, errors.New("a leaf-list cannot hold another")
		}
		if items[i], err = asJSON(value); err != nil {
			return nil, err
		}
	}
	return json.Marshal(items)
}

func membersOf(value json.RawMessage) (members map[string]json.RawMessage, ok bool) {
	err := json.Unmarshal(value, &members)
	return members, err == nil && members != nil
}

func itemsOf(value json.RawMessage) (items []json.RawMessage, ok bool) {
	err := json.Unmarshal(value, &items)
	return items, err == nil && items != nil
}

// unwrap takes off the object that some clients put round a value to repeat its name.
func unwrap(schema *Schema, value json.RawMessage) json.RawMessage {
	if members, _ := membersOf(value); len(members) == 1 && schema.child(schema.name) == nil {
		for name, inner := range members {
			if bare(name) == schema.name {
				return inner
			}
		}
	}
	return value
}

// place is where in the tree a value is being decoded.
type place struct {
	path []*gnmi.PathElem
	// key is that of the innermost list entry.
	key string
}

func (p place) down(at position) place {
	if at.schema.key != nil {
		p.key = at.key
	}
	p.path = append(slices.Clip(p.path), at.schema.pathElem(at.key))
	return p
}

func (p place) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", Format(p.path), fmt.Errorf(format, args...))
}

// decode reads the child at a position, or with no key the entries of a list.
func (p place) decode(at position, value json.RawMessage) ([]*Node, error) {
	inner := p.down(at)
	if at.schema.readOnly {
		return nil, inner.errorf("it is read-only")
	}
	if at.schema.key != nil && at.key == "" {
		return p.list(at.schema, value)
	}
	read := inner.object
	if at.schema.leaf != nil {
		read = inner.leaf
	}
	n, err := read(at, value)
	return []*Node{n}, err
}

func (p place) list(schema *Schema, value json.RawMessage) ([]*Node, error) {
	items, ok := itemsOf(value)
	if !ok {
		return nil, p.errorf("%s takes a JSON array", schema.name)
	}
	entries := make([]*Node, len(items))
	for i, item := range items {
		at, err := position{schema: schema}, errors.New("an entry needs its key")
		members, _ := membersOf(item)
		for _, name := range slices.Sorted(maps.Keys(members)) {
			if bare(name) == schema.key.name {
				at.key, err = schema.key.parseJSON(members[name])
			}
		}
		if err != nil {
			return nil, p.errorf("%s: %s: %w", schema.name, schema.key.name, err)
		}
		if entries[i], err = p.down(at).object(at, item); err != nil {
			return nil, err
		}
	}
	return entries, nil
}

func (p place) object(at position, value json.RawMessage) (*Node, error) {
	members, ok := membersOf(value)
	if !ok {
		return nil, p.errorf("it takes a JSON object")
	}
	n := newNode(at)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		schema := at.schema.child(name)
		if schema == nil {
			return nil, p.errorf("it has no member %.80q%s", name, at.schema.nearest(name))
		}
		children, err := p.decode(position{schema: schema}, members[name])
		if err != nil {
			return nil, err
		}
		n.adopt(slices.Values(children))
	}
	return n, nil
}

// nearest lists what may be set in place of a name that is not known.
func (s *Schema) nearest(name string) string {
	if config := s.child("config"); config != nil && config.child(name) != nil {
		return ": it belongs in config"
	}
	var known []string
	for _, child := range s.children {
		if !child.readOnly {
			known = append(known, child.name)
		}
	}
	return " (known: " + strings.Join(known, ", ") + ")"
}

func (p place) leaf(at position, value json.RawMessage) (*Node, error) {
	items, isArray := itemsOf(value)
	if !at.schema.isLeafList {
		items = []json.RawMessage{value}
	} else if !isArray {
		return nil, p.errorf("it takes a JSON array")
	}
	n, seen := &Node{position: at}, map[string]bool{}
	for _, item := range items {
		text, err := at.schema.parseJSON(item)
		switch {
		case err != nil:
			return nil, p.errorf("%w", err)
		case seen[text]:
			return nil, p.errorf("%s is listed twice", text)
		case at.schema.repeatsKey() && text != p.key:
			return nil, p.errorf("%q is not the entry's key, %q", text, p.key)
		}
		n.values, seen[text] = append(n.values, text), true
	}
	return n, nil
}
