package tree

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/openconfig/ygot/ygot"
)

// field says where in the tree a field of a binding stands. What can be
// configured stands both in config and in state, and a key in its entry too.
type field struct {
	index int
	// paths lead down from the binding's own node.
	paths [][]*Schema
}

// layouts has the []field of each type of binding.
var layouts sync.Map

func layoutOf(t reflect.Type, schema *Schema) []field {
	if known, ok := layouts.Load(t); ok {
		return known.([]field)
	}
	fields := make([]field, t.NumField())
	for i := range fields {
		fields[i].index = i
		tag := t.Field(i).Tag
		texts := strings.FieldsFunc(tag.Get("path")+"|"+tag.Get("shadow-path"), func(r rune) bool { return r == '|' })
		for _, text := range slices.Compact(slices.Sorted(slices.Values(texts))) {
			var path []*Schema
			for s := schema.under(text); s != schema; s = s.parent {
				path = slices.Insert(path, 0, s)
			}
			fields[i].paths = append(fields[i].paths, path)
		}
	}
	layouts.Store(t, fields)
	return fields
}

// FromBinding returns the node that a binding of the schema stands for. The
// binding of a list entry need not have its key set.
func FromBinding(schema *Schema, key string, binding ygot.GoStruct) *Node {
	return fromStruct(position{schema, printable(key)}, reflect.ValueOf(binding).Elem())
}

func fromStruct(at position, binding reflect.Value) *Node {
	n := &Node{position: at}
	for _, f := range layoutOf(binding.Type(), at.schema) {
		value, first := binding.Field(f.index), f.paths[0]
		switch schema := first[len(first)-1]; {
		case schema.leaf != nil:
			values := []string{at.key}
			if at.schema.key == nil || schema.name != at.schema.key.name {
				values = textsOf(value)
			}
			for _, path := range f.paths {
				if len(values) > 0 {
					n.build(path, &Node{position: position{schema: path[len(path)-1]}, values: values})
				}
			}
		case value.IsNil():
		case schema.key == nil:
			for _, path := range f.paths {
				n.build(path, fromStruct(position{schema: path[len(path)-1]}, value.Elem()))
			}
		default:
			for key, entry := range value.Seq2() {
				n.build(first, fromStruct(position{schema, textOf(key)}, entry.Elem()))
			}
		}
	}
	return n
}

// build puts a descendant, at the end of a path, into a node that is being made.
func (n *Node) build(path []*Schema, descendant *Node) {
	for _, schema := range path[:len(path)-1] {
		child := n.children.get(position{schema: schema})
		if child == nil {
			child = &Node{position: position{schema: schema}}
			n.children = n.children.grow(child)
		}
		n = child
	}
	n.children = n.children.grow(descendant)
}

func textsOf(value reflect.Value) []string {
	if value.IsZero() {
		return nil
	}
	if value.Kind() != reflect.Slice {
		return []string{textOf(reflect.Indirect(value))}
	}
	texts := make([]string, value.Len())
	for i := range texts {
		texts[i] = textOf(value.Index(i))
	}
	return texts
}

func textOf(value reflect.Value) string {
	switch value.Kind() {
	case reflect.String:
		return printable(value.String())
	case reflect.Bool:
		return strconv.FormatBool(value.Bool())
	case reflect.Float64:
		return formatDecimal(value.Float())
	case reflect.Int64:
		return enumerators(value)[value.Int()].Name
	}
	return strconv.FormatUint(value.Uint(), 10)
}

func enumerators(value reflect.Value) map[int64]ygot.EnumDefinition {
	return value.Interface().(ygot.GoEnum).ΛMap()[value.Type().Name()]
}

// Enum returns the value of an enumeration that has a name, or else the unset one.
func Enum[E interface {
	~int64
	ygot.GoEnum
}](name string) (value E) {
	setText(reflect.ValueOf(&value).Elem(), name)
	return value
}

// ReadConfig fills an empty binding of the node's schema with its configuration.
func (n *Node) ReadConfig(binding ygot.GoStruct) { n.toStruct(reflect.ValueOf(binding).Elem()) }

func (n *Node) toStruct(binding reflect.Value) {
	for _, f := range layoutOf(binding.Type(), n.schema) {
		for _, path := range f.paths {
			parent, schema := n, path[len(path)-1]
			if schema.readOnly {
				continue
			}
			for _, above := range path[:len(path)-1] {
				parent = parent.branch().get(position{schema: above})
			}
			for child := range parent.branch().all {
				if child.schema == schema {
					child.toField(binding.Field(f.index))
				}
			}
		}
	}
}

func (n *Node) toField(value reflect.Value) {
	switch t := value.Type(); {
	case n.schema.isLeafList:
		for _, text := range n.values {
			item := reflect.New(t.Elem()).Elem()
			setText(item, text)
			value.Set(reflect.Append(value, item))
		}
	case n.schema.leaf != nil:
		setText(value, n.values[0])
	case n.schema.key == nil:
		value.Set(reflect.New(t.Elem()))
		n.toStruct(value.Elem())
	default:
		if value.IsNil() {
			value.Set(reflect.MakeMap(t))
		}
		key, entry := reflect.New(t.Key()).Elem(), reflect.New(t.Elem().Elem())
		setText(key, n.key)
		n.toStruct(entry.Elem())
		value.SetMapIndex(key, entry)
	}
}

// setText is the inverse of textOf. Canonical text always parses.
func setText(value reflect.Value, text string) {
	switch value.Kind() {
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		setText(value.Elem(), text)
	case reflect.String:
		value.SetString(text)
	case reflect.Bool:
		value.SetBool(text == "true")
	case reflect.Float64:
		number, _ := strconv.ParseFloat(text, 64)
		value.SetFloat(number)
	case reflect.Int64:
		for number, enumerator := range enumerators(value) {
			if enumerator.Name == text {
				value.SetInt(number)
			}
		}
	default:
		number, _ := strconv.ParseUint(text, 10, 64)
		value.SetUint(number)
	}
}
