package rsvp

import (
	"cmp"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ExclusionKind says what an exclusion names.
type ExclusionKind uint8

// The kinds of exclusion. ExcludeOther is all that this package does not
// interpret, such as a prefix, an autonomous system or the SRLGs of a link.
const (
	ExcludeOther ExclusionKind = iota
	ExcludeNode
	ExcludeLink
	ExcludeSRLG
)

// The Attribute octet of RFC 4874 §3.1.1 and §3.1.3.
const (
	attributeInterface = 0
	attributeNode      = 1
)

// Exclusion is one subobject of an EXCLUDE_ROUTE (RFC 4874 §3.1). Its kind says
// which fields count.
type Exclusion struct {
	Kind ExclusionKind
	// Avoid is the L bit: a route may use the resource if it has no other way.
	Avoid bool
	Node  gmpls.NodeID
	// Link is also set on a node that was named by one of its links.
	Link gmpls.LinkID
	SRLG gmpls.SRLG
	// Type and Body, which follows the type and length, belong to ExcludeOther.
	Type SubobjectType
	Body string
}

// NodeExclusion keeps a route away from a node.
func NodeExclusion(node gmpls.NodeID) Exclusion { return Exclusion{Kind: ExcludeNode, Node: node} }

// LinkExclusion keeps a route off an unnumbered link.
func LinkExclusion(end gmpls.LinkEnd) Exclusion {
	return Exclusion{Kind: ExcludeLink, Node: end.Node, Link: end.Link}
}

// SRLGExclusion keeps a route off every link that shares a risk.
func SRLGExclusion(srlg gmpls.SRLG) Exclusion { return Exclusion{Kind: ExcludeSRLG, SRLG: srlg} }

// LinkEnd returns the link that an ExcludeLink names.
func (e Exclusion) LinkEnd() gmpls.LinkEnd { return gmpls.LinkEnd{Node: e.Node, Link: e.Link} }

func (e Exclusion) String() string {
	verb := cmp.Or(when(e.Avoid, "avoid"), "exclude")
	switch e.Kind {
	case ExcludeNode:
		return fmt.Sprintf("%s node %v", verb, e.Node)
	case ExcludeLink:
		return fmt.Sprintf("%s link %v", verb, e.LinkEnd())
	case ExcludeSRLG:
		return fmt.Sprintf("%s SRLG %d", verb, e.SRLG)
	default:
		return fmt.Sprintf("%s subobject %d %s", verb, e.Type, hexadecimal(e.Body))
	}
}

func describeExclusions(o Object) (string, error) {
	all, err := parseExclusions(o)
	return listed(all), err
}

func parseExclusions(o Object) ([]Exclusion, error) { return parseSubobjects(o, (*Exclusion).read) }

func (e *Exclusion) read(data string) (valid bool) {
	t := SubobjectType(data[0] &^ highBit)
	*e = Exclusion{Type: t, Body: data[2:]}
	switch t {
	case SubobjectIPv4:
		if len(data) != 8 || data[6] > 32 {
			return false
		}
		if data[6] == 32 && data[7] == attributeNode {
			*e = NodeExclusion(nodeAt(data, 2))
		}
	case SubobjectUnnumbered:
		if len(data) != 12 {
			return false
		}
		switch end := linkEndAt(data, 4); data[3] {
		case attributeInterface:
			*e = LinkExclusion(end)
		case attributeNode:
			*e = Exclusion{Kind: ExcludeNode, Node: end.Node, Link: end.Link}
		}
	case SubobjectSRLG:
		if len(data) != 8 {
			return false
		}
		*e = SRLGExclusion(gmpls.SRLG(uint32At(data, 2)))
	default:
	}
	e.Avoid = data[0]&highBit != 0
	return true
}

func (w *writer) excludeRoute(all []Exclusion) {
	if len(all) == 0 {
		return
	}
	start := w.begin(ClassExcludeRoute, 1)
	for i, e := range all {
		if !w.exclusion(e) {
			w.failf("subobject %d of %v, %v, does not fit its format", i+1, ClassExcludeRoute, e)
		}
	}
	w.end(start)
}

func (w *writer) exclusion(e Exclusion) (valid bool) {
	avoid := byte(bit(e.Avoid, highBit))
	switch {
	case e.Kind == ExcludeNode && e.Link == 0:
		w.bytes(avoid|byte(SubobjectIPv4), 8)
		w.words(uint32(e.Node))
		w.bytes(32, attributeNode)
	case e.Kind == ExcludeNode, e.Kind == ExcludeLink:
		w.bytes(avoid|byte(SubobjectUnnumbered), 12, 0, byte(bit(e.Kind == ExcludeNode, attributeNode)))
		w.words(uint32(e.Node), uint32(e.Link))
	case e.Kind == ExcludeSRLG:
		w.bytes(avoid|byte(SubobjectSRLG), 8)
		w.words(uint32(e.SRLG))
		w.bytes(0, 0)
	default:
		length := 2 + len(e.Body)
		w.bytes(avoid|byte(e.Type), byte(length))
		w.text(e.Body)
		return e.Kind == ExcludeOther && e.Type&highBit == 0 && fits(length, 4, math.MaxUint8)
	}
	return true
}
