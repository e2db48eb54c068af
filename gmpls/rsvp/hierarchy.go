package rsvp

import "github.com/gmplsd/gmplsd/gmpls"

// ClassTunnelInterface is that of LSP_TUNNEL_INTERFACE_ID (RFC 3477 §3.1).
const ClassTunnelInterface Class = 193

// CodeHierarchy is the error code of RFC 6107 §5.3.
const CodeHierarchy ErrorCode = 38

// HierarchyUnsupported is from RFC 6107 §5.3, and StitchingUnsupported from
// RFC 5150 §7.2.
const (
	HierarchyUnsupported = Cause(CodeHierarchy)<<16 | 9
	StitchingUnsupported = routing | 30
)

// Stitching is bit 5: in a Path that it is desired, and in a recorded route
// that the egress is ready (RFC 5150 §7.1).
const Stitching AttributeFlags = 1 << (31 - 5)

// SubobjectAttributes is the type of the RRO Attributes subobject (RFC 5420 §7.2).
const SubobjectAttributes SubobjectType = 5

// AttributesSubobject records what a node has done of the attributes.
func AttributesSubobject(flags AttributeFlags) Subobject {
	return Subobject{Type: SubobjectAttributes, Body: "\x00\x00" + string(gmpls.LabelOf(uint32(flags)))}
}

// Attributes returns the first flags of an RRO Attributes subobject.
func (s Subobject) Attributes() AttributeFlags {
	if s.Type != SubobjectAttributes || len(s.Body) < 6 {
		return 0
	}
	return AttributeFlags(gmpls.Label(s.Body[2:6]).Word(0))
}

// TunnelInterface is one end of the link that an LSP makes.
type TunnelInterface struct {
	End gmpls.LinkEnd
	// Stitched is the H flag, and OtherActions the rest (RFC 6107 §3.1.2).
	Stitched     bool
	OtherActions uint8
}

const (
	cTypeUnnumbered            = 1
	cTypeUnnumberedWithActions = 4
	actionStitch               = 0x10
)

// Object encodes the interface, in the older form if that says it all.
func (t TunnelInterface) Object() Object {
	o := Object{Class: ClassTunnelInterface, CType: cTypeUnnumbered, Body: string(gmpls.LabelOf(uint32(t.End.Node), uint32(t.End.Link)))}
	actions := t.OtherActions
	if t.Stitched {
		actions |= actionStitch
	}
	if actions != 0 {
		o.CType, o.Body = cTypeUnnumberedWithActions, o.Body+string([]byte{actions, 0, 0, 0})
	}
	return o
}

// TunnelInterface returns the first unnumbered LSP_TUNNEL_INTERFACE_ID, if any.
func (x Extras) TunnelInterface() (TunnelInterface, bool) {
	for _, o := range x.Forward {
		plain, acts := o.CType == cTypeUnnumbered && len(o.Body) == 8, o.CType == cTypeUnnumberedWithActions && len(o.Body) >= 12
		if o.Class != ClassTunnelInterface || !plain && !acts {
			continue
		}
		t := TunnelInterface{End: gmpls.LinkEnd{Node: nodeAt(o.Body, 0), Link: gmpls.LinkID(gmpls.Label(o.Body).Word(1))}}
		if acts {
			t.Stitched, t.OtherActions = o.Body[8]&actionStitch != 0, o.Body[8]&^actionStitch
		}
		return t, true
	}
	return TunnelInterface{}, false
}
