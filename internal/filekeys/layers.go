package filekeys

import (
	"cmp"
	"math"
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/ted"
)

// Role reads whether a node is an overlay client.
var Role = either("core", "client")

// ClientPorts reads a set of client ports.
var ClientPorts = setOf(readClientPort)

// Area reads an area's ID, as a number or in dotted form.
func Area(v *document.Value) (ted.AreaID, error) {
	if word, err := document.Word(v); err == nil {
		if dotted, err := netip.ParseAddr(word); err == nil && dotted.Is4() {
			return ted.AreaID(gmpls.NodeIDFrom(dotted)), nil
		}
	}
	return document.Whole[ted.AreaID](0, math.MaxUint32)(v)
}

// Adapters reads a node's adapters.
func Adapters(v *document.Value) (a node.Adapters, err error) {
	if v.IsNull() {
		return a, nil
	}
	var spec technology.LineSpec
	err = v.Mapping("adapters", document.Keys{
		"line":  document.Into(&spec.Name, document.Keyword(node.Technologies.Lines())),
		"count": document.Into(&a.Count, document.Whole(1, node.MaxAdapters)),
		"over":  document.Into(&a.Over, readSignalType),
	})
	if err = cmp.Or(err, v.Require("adapters", "line", "count")); err != nil {
		return a, err
	}
	if a.Line, err = node.Technologies.Line(spec); err == nil {
		err = a.Validate()
	}
	if err != nil {
		return a, v.Errorf("%v", err)
	}
	return a, nil
}
