package tree

import (
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"

	"github.com/gmplsd/gmplsd/models"
)

// Value encodes the node in JSON or JSON_IETF. In PROTO it must be a leaf.
func (n *Node) Value(encoding gnmi.Encoding) *gnmi.TypedValue {
	switch {
	case encoding == gnmi.Encoding_JSON_IETF:
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: n.appendJSON(nil, true, models.Module+":")}}
	case encoding == gnmi.Encoding_JSON:
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonVal{JsonVal: n.appendJSON(nil, false, "")}}
	case !n.schema.isLeafList:
		return n.schema.typed(n.values[0])
	}
	items := &gnmi.ScalarArray{}
	for _, text := range n.values {
		items.Element = append(items.Element, n.schema.typed(text))
	}
	return &gnmi.TypedValue{Value: &gnmi.TypedValue_LeaflistVal{LeaflistVal: items}}
}

// appendJSON writes the node. Only the outermost members take the qualifier,
// since the whole tree is of one module (RFC 7951 §4).
func (n *Node) appendJSON(b []byte, ietf bool, qualifier string) []byte {
	if n != nil && n.schema.leaf != nil {
		return n.appendLeaf(b, ietf)
	}
	b = append(b, '{')
	var previous *Schema
	for child := range n.branch().all {
		if previous != nil {
			if previous.key != nil && previous != child.schema {
				b = append(b, ']')
			}
			b = append(b, ',')
		}
		if previous != child.schema {
			b = append(append(append(append(b, '"'), qualifier...), child.schema.name...), '"', ':')
			if child.schema.key != nil {
				b = append(b, '[')
			}
		}
		b, previous = child.appendJSON(b, ietf, ""), child.schema
	}
	if previous != nil && previous.key != nil {
		b = append(b, ']')
	}
	return append(b, '}')
}

func (n *Node) appendLeaf(b []byte, ietf bool) []byte {
	kind := n.schema.leaf.Kind
	// RFC 7951 §6.1 quotes the numbers that a double cannot always hold.
	quoted := kind == yang.Ystring || kind == yang.Yenum || ietf && (kind == yang.Yuint64 || kind == yang.Ydecimal64)
	if n.schema.isLeafList {
		b = append(b, '[')
	}
	for i, text := range n.values {
		if i > 0 {
			b = append(b, ',')
		}
		if quoted {
			b = appendString(b, text)
		} else {
			b = append(b, text...)
		}
	}
	if n.schema.isLeafList {
		b = append(b, ']')
	}
	return b
}

// The tree's text is printable, so nothing else in it needs escaping.
var stringEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func appendString(b []byte, text string) []byte {
	return append(append(append(b, '"'), stringEscaper.Replace(text)...), '"')
}
