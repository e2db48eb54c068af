package datatree

import (
	"encoding/json"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// Value encodes the node in JSON_IETF or JSON. In any other encoding it must be
// a leaf, and is a scalar.
func (n *Node) Value(encoding gnmi.Encoding) *gnmi.TypedValue {
	switch encoding {
	case gnmi.Encoding_JSON_IETF:
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: n.appendJSON(nil, true, "")}}
	case gnmi.Encoding_JSON:
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonVal{JsonVal: n.appendJSON(nil, false, "")}}
	default:
		return n.typed()
	}
}

// appendJSON writes the node. In JSON_IETF a member names its module unless
// that is the enclosing one (RFC 7951 §4), and 64-bit numbers are strings (§6.1).
func (n *Node) appendJSON(b []byte, ietf bool, enclosing string) []byte {
	if t := n.schema.leaf; t == Uint32 || t == Boolean || !ietf && (t == Uint64 || t == Decimal || t == Ratio) {
		return append(b, n.value...)
	} else if n.schema.isLeaf() {
		return appendString(b, n.value)
	}
	b = append(b, '{')
	start := len(b)
	for _, schema := range n.schema.children {
		children := n.instances(schema)
		if len(children) == 0 {
			continue
		}
		if len(b) > start {
			b = append(b, ',')
		}
		name, module := schema.name, children[0].module()
		if ietf && module != enclosing {
			name = module + ":" + name
		}
		b = append(appendString(b, name), ':')
		if !schema.isList() {
			b = children[0].appendJSON(b, ietf, module)
			continue
		}
		separator := byte('[')
		for _, entry := range children {
			b, separator = entry.appendJSON(append(b, separator), ietf, module), ','
		}
		b = append(b, ']')
	}
	return append(b, '}')
}

func appendString(b []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // A string always encodes.
	return append(b, quoted...)
}
