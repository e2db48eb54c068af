package rsvp

import (
	"cmp"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// LabelType is the C-Type of a label. Zero is sent as LabelGeneralised.
type LabelType uint8

// The label types of RFC 3209 §4.1 and RFC 3473 §2.3 and §2.4.
const (
	LabelMPLS        LabelType = 1
	LabelGeneralised LabelType = 2
	LabelWaveband    LabelType = 3
)

func (t LabelType) cType() uint8 { return uint8(cmp.Or(t, LabelGeneralised)) }

// qualifier names any type but the usual one.
func (t LabelType) qualifier() string {
	switch t {
	case 0, LabelGeneralised:
		return ""
	case LabelMPLS:
		return " (MPLS)"
	case LabelWaveband:
		return " (waveband)"
	}
	return fmt.Sprintf(" (C-Type %d)", t)
}

// Label is a LABEL, UPSTREAM_LABEL, SUGGESTED_LABEL or RECOVERY_LABEL. Without
// a value it is absent.
type Label struct {
	Type  LabelType
	Value gmpls.Label
}

// Generalised returns the value as a generalised label, and no value as no label.
func Generalised(value gmpls.Label) Label {
	if value == "" {
		return Label{}
	}
	return Label{Type: LabelGeneralised, Value: value}
}

// IsZero reports whether the label is absent.
func (l Label) IsZero() bool { return l.Value == "" }

func (l Label) String() string { return l.Value.String() + l.Type.qualifier() }

func parseLabel(o Object) (Label, error) {
	var err error
	switch LabelType(o.CType) {
	case LabelMPLS:
		err = o.expect(o.CType, 4)
	case LabelWaveband:
		// The waveband ID, then two labels that need not be one word each.
		err = o.expectAtLeast(o.CType, 12)
	default:
		err = o.expectAtLeast(uint8(LabelGeneralised), 4)
	}
	if err != nil {
		return Label{}, err
	}
	return Label{Type: LabelType(o.CType), Value: gmpls.Label(o.Body)}, nil
}

func (w *writer) label(class Class, l Label) {
	if l.IsZero() {
		return
	}
	o := Object{Class: class, CType: l.Type.cType(), Body: string(l.Value)}
	if _, err := parseLabel(o); err != nil {
		w.failf("%v %v: %w", class, l, err)
	}
	w.object(o)
}

// LabelRequest is a generalised LABEL_REQUEST (RFC 3473 §2.1).
type LabelRequest struct {
	Encoding  gmpls.Encoding
	Switching gmpls.Switching
	Payload   gmpls.Payload
	// MPLS marks the request without label range of RFC 3209 §4.2.1, which is
	// for packets and carries only the payload's Ethertype.
	MPLS bool
}

const (
	cTypeMPLSRequest        = 1
	cTypeGeneralisedRequest = 4
)

func (r LabelRequest) String() string {
	if r.MPLS {
		return fmt.Sprintf("MPLS, L3PID %#04x", uint16(r.Payload))
	}
	return fmt.Sprintf("%v, %v, G-PID %d", r.Encoding, r.Switching, r.Payload)
}

func parseLabelRequest(o Object) (LabelRequest, error) {
	if o.CType != cTypeMPLSRequest && o.CType != cTypeGeneralisedRequest {
		return LabelRequest{}, errUnknownCType
	}
	if len(o.Body) != 4 {
		return LabelRequest{}, o.wrongSize()
	}
	r := LabelRequest{Encoding: gmpls.Encoding(o.Body[0]), Switching: gmpls.Switching(o.Body[1]), Payload: gmpls.Payload(uint16At(o.Body, 2))}
	if o.CType == cTypeMPLSRequest {
		r.Encoding, r.Switching, r.MPLS = gmpls.EncodingPacket, gmpls.SwitchingPacket, true
	}
	return r, nil
}

func (w *writer) labelRequest(r LabelRequest) {
	if r.MPLS {
		w.fixed(ClassLabelRequest, cTypeMPLSRequest, uint32(r.Payload))
		return
	}
	w.fixed(ClassLabelRequest, cTypeGeneralisedRequest, uint32(r.Encoding)<<24|uint32(r.Switching)<<16|uint32(r.Payload))
}
