package labfile

import (
	"cmp"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
)

// mayCall reads the key of a client that names other nodes.
func (r *reader) mayCall(v *document.Value) error {
	list := v.Get("may-call")
	if list == nil {
		return nil
	}
	n, err := r.knownNode(v.Get("name"))
	if err != nil {
		return err
	}
	others, err := document.ListOf(r.knownNode)(list)
	if err == nil && (!n.Overlay || len(others) == 0) {
		return list.Errorf("may-call is for a node with role client, and names at least one node")
	}
	for _, other := range others {
		n.MayCall = append(n.MayCall, other.ID)
	}
	return err
}

// virtual declares an adjacency at both its ends, on the last adapters that they
// have left.
func (r *reader) virtual(v *document.Value) error {
	const what = "a virtual adjacency"
	var ends []*Node
	declared := node.VirtualAdjacency{Metric: 100}
	err := v.Mapping(what, document.Keys{
		"ends":   document.Into(&ends, document.ListOf(r.knownNode)),
		"metric": document.Into(&declared.Metric, document.Whole[gmpls.Metric](1, math.MaxUint32-1)),
		"area":   document.Into(&declared.Area, filekeys.Area),
	})
	if err = cmp.Or(err, v.Require(what, "ends")); err != nil {
		return err
	}
	if len(ends) != 2 || ends[0] == ends[1] {
		return v.Errorf("ends must be a list of two nodes, such as [A, B]")
	}
	var adapters [2]uint16
	for i, n := range ends {
		left := n.Adapters.Count - len(n.Adapters.Virtual)
		if adapters[i] = uint16(left); left < 1 {
			return v.Errorf("%s has no adapter left for a virtual adjacency", n.Name)
		}
	}
	if a, b := ends[0].Adapters.Line.Spec().Name, ends[1].Adapters.Line.Spec().Name; a != b {
		return v.Errorf("the adapters of %s are %s, and those of %s are %s", ends[0].Name, a, ends[1].Name, b)
	}
	for i, n := range ends {
		declared.Neighbour, declared.Adapter, declared.RemoteAdapter = ends[1-i].ID, adapters[i], adapters[1-i]
		n.Adapters.Virtual = append(slices.Clip(n.Adapters.Virtual), declared)
	}
	return nil
}
