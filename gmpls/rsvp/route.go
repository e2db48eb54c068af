package rsvp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// SubobjectType says what a step of a route names.
type SubobjectType uint8

// The subobjects of RFC 3209 §4.3.3 and §4.4.1, RFC 3473 §5, RFC 3477 §4 and
// §5, RFC 8001 §4.2 and RFC 4873 §4.1.1.
const (
	SubobjectIPv4       SubobjectType = 1
	SubobjectLabel      SubobjectType = 3
	SubobjectUnnumbered SubobjectType = 4
	SubobjectSRLG       SubobjectType = 34
	SubobjectProtection SubobjectType = 37
)

// RouteFlags are the flags of a recorded subobject.
type RouteFlags uint8

// The flags of a recorded address or link, and of a recorded label (RFC 3209 §4.4.1).
const (
	LocalProtectionAvailable RouteFlags = 0x01
	LocalProtectionInUse     RouteFlags = 0x02
	GlobalLabel              RouteFlags = 0x01
)

// highBit is L in a subobject's first byte, and U or D in the third of a
// label or SRLG subobject.
const highBit = 0x80

// Subobject is one step of a route. Its type says which fields count.
type Subobject struct {
	Type SubobjectType
	// Loose counts only in an explicit route, and Flags only in a recorded one.
	Loose bool
	Flags RouteFlags
	// Upstream is a label's U bit, or the D bit of recorded SRLGs.
	Upstream bool
	// PrefixLength belongs to an IPv4 subobject, and is 32 for one node.
	PrefixLength uint8
	// Node is the IPv4 address, or the router ID of an unnumbered link.
	Node  gmpls.NodeID
	Link  gmpls.LinkID
	Label Label
	// Body is what follows the type and length in a subobject of any other type.
	Body string
}

// NodeSubobject returns a strict step to a node.
func NodeSubobject(node gmpls.NodeID) Subobject {
	return Subobject{Type: SubobjectIPv4, Node: node, PrefixLength: 32}
}

// LinkSubobject returns a strict step over an unnumbered link.
func LinkSubobject(end gmpls.LinkEnd) Subobject {
	return Subobject{Type: SubobjectUnnumbered, Node: end.Node, Link: end.Link}
}

// LabelSubobject returns the label for one direction of the link before it.
func LabelSubobject(label Label, upstream bool) Subobject {
	return Subobject{Type: SubobjectLabel, Label: label, Upstream: upstream}
}

// LinkEnd returns the link that an unnumbered subobject names.
func (s Subobject) LinkEnd() gmpls.LinkEnd { return gmpls.LinkEnd{Node: s.Node, Link: s.Link} }

func (s Subobject) String() string {
	var text string
	switch s.Type {
	case SubobjectIPv4:
		text = s.Node.String() + when(s.PrefixLength != 32, "/%d", s.PrefixLength)
	case SubobjectUnnumbered:
		text = s.LinkEnd().String()
	case SubobjectLabel:
		text = when(s.Upstream, "upstream ") + "label " + s.Label.String()
	case SubobjectSRLG:
		text = when(s.Upstream, "upstream ") + fmt.Sprint("SRLGs ", s.SRLGs())
	default:
		text = fmt.Sprintf("subobject %d %s", s.Type, hexadecimal(s.Body))
		if p, ok := s.Protection(); ok {
			text = fmt.Sprintf("protection (%v)", p)
		}
	}
	return when(s.Loose, "loose ") + text + when(s.Flags != 0, " (flags %#x)", s.Flags)
}

// Route is an EXPLICIT_ROUTE, next step first, or a RECORD_ROUTE, latest step
// first. An empty route is absent.
type Route []Subobject

func (r Route) String() string { return listed(r) }

func listed[T fmt.Stringer](subobjects []T) string {
	parts := make([]string, len(subobjects))
	for i, s := range subobjects {
		parts[i] = s.String()
	}
	return cmp.Or(strings.Join(parts, ", "), "empty")
}

var errEmptyRoute = errors.New("it has no subobject")

// explicit reports whether a class of route has the form of an EXPLICIT_ROUTE,
// and not that of a RECORD_ROUTE.
func (c Class) explicit() bool { return c != ClassRecordRoute && c != ClassSecondaryRecordRoute }

func parseRoute(o Object) (Route, error) {
	explicit := o.Class.explicit()
	route, err := parseSubobjects(o, func(s *Subobject, data string) bool { return s.read(data, explicit) })
	if err == nil && route == nil && explicit {
		return nil, errEmptyRoute // RFC 3209 §4.3.4.1, step 1, and RFC 4872 §15.2.
	}
	return route, err
}

// parseSubobjects reads an object that is a list of subobjects (RFC 3209 §4.3.3).
func parseSubobjects[T any](o Object, read func(*T, string) (valid bool)) ([]T, error) {
	if err := o.expectAtLeast(1, 0); err != nil || o.Body == "" {
		return nil, err
	}
	count := 0
	for rest := o.Body; rest != ""; rest = rest[rest[1]:] {
		if count++; !fits(int(rest[1]), 4, len(rest)) {
			return nil, fmt.Errorf("subobject %d has a length of %d, with %d bytes left", count, rest[1], len(rest))
		}
	}
	list, rest := make([]T, count), o.Body
	for i := range list {
		length := rest[1]
		if !read(&list[i], rest[:length]) {
			return nil, fmt.Errorf("subobject %d is not a valid one of type %d", i+1, rest[0]&^highBit)
		}
		rest = rest[length:]
	}
	return list, nil
}

// eachRoute reads a route that may repeat. An empty one is absent.
func eachRoute(p *parser, o Object, routes *[]Route) {
	if route, err := parseRoute(o); p.accept(o, err) && route != nil {
		*routes = append(*routes, route)
	}
}

func (s *Subobject) read(data string, explicit bool) (valid bool) {
	s.Type = SubobjectType(data[0])
	if explicit {
		s.Type, s.Loose = s.Type&^highBit, s.Type&highBit != 0
	}
	var flags byte
	switch s.Type {
	case SubobjectIPv4:
		if len(data) != 8 || data[6] > 32 {
			return false
		}
		s.Node, s.PrefixLength, flags = nodeAt(data, 2), data[6], data[7]
	case SubobjectUnnumbered:
		if len(data) != 12 {
			return false
		}
		flags, s.Node, s.Link = data[2], nodeAt(data, 4), gmpls.LinkID(uint32At(data, 8))
	case SubobjectLabel:
		if len(data) < 8 || data[3] == 0 {
			return false
		}
		s.Upstream, flags = data[2]&highBit != 0, data[2]&^highBit
		s.Label = Label{Type: LabelType(data[3]), Value: gmpls.Label(data[4:])}
	case SubobjectSRLG:
		if s.Body = data[2:]; !explicit {
			s.Upstream, s.Body = data[2]&highBit != 0, "\x00\x00"+data[4:]
		}
	default:
		s.Body = data[2:]
	}
	if !explicit {
		s.Flags = RouteFlags(flags)
	}
	return true
}

func (w *writer) route(class Class, route Route) {
	if len(route) == 0 {
		return
	}
	start := w.begin(class, 1)
	for i := range route {
		if !w.subobject(&route[i], class.explicit()) {
			w.failf("subobject %d of %v, %v, does not fit its format", i+1, class, route[i])
		}
	}
	w.end(start)
}

func (w *writer) routes(class Class, routes []Route) {
	for _, route := range routes {
		w.route(class, route)
	}
}

func (w *writer) subobject(s *Subobject, explicit bool) (valid bool) {
	first, flags := byte(s.Type), byte(s.Flags)
	valid = true
	if explicit {
		valid = first&highBit == 0
		first, flags = first|byte(bit(s.Loose, highBit)), 0
	}
	start := len(w.buf)
	w.bytes(first, 0)
	switch s.Type {
	case SubobjectIPv4:
		valid = s.PrefixLength <= 32
		w.words(uint32(s.Node))
		w.bytes(s.PrefixLength, flags)
	case SubobjectUnnumbered:
		w.bytes(flags, 0)
		w.words(uint32(s.Node), uint32(s.Link))
	case SubobjectLabel:
		valid = !s.Label.IsZero() && flags&highBit == 0
		w.bytes(byte(bit(s.Upstream, highBit))|flags, s.Label.Type.cType())
		w.text(string(s.Label.Value))
	default:
		w.text(s.Body)
		if s.Type == SubobjectSRLG && s.Upstream && s.Body != "" {
			w.buf[start+2] |= highBit
		}
	}
	length := len(w.buf) - start
	w.buf[start+1] = byte(length)
	return valid && fits(length, 4, math.MaxUint8)
}
