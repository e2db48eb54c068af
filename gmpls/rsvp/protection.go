package rsvp

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// RecoveryType is the way in which an LSP or a segment of it recovers.
type RecoveryType uint8

// The LSP flags of RFC 4872 §14.1 and RFC 9270 §6.1.
const (
	RecoveryNone                     RecoveryType = 0x00
	RecoveryFullRerouting            RecoveryType = 0x01
	RecoveryPreplanned               RecoveryType = 0x02
	RecoveryOneForN                  RecoveryType = 0x04
	RecoveryOnePlusOneUnidirectional RecoveryType = 0x08
	RecoveryOnePlusOneBidirectional  RecoveryType = 0x10
	RecoverySharedMesh               RecoveryType = 0x20
)

var recoveryNames = map[RecoveryType]string{
	RecoveryNone: "unprotected", RecoveryFullRerouting: "full re-routing",
	RecoveryPreplanned: "re-routing without extra traffic", RecoveryOneForN: "1:N with extra traffic",
	RecoveryOnePlusOneUnidirectional: "1+1 unidirectional", RecoveryOnePlusOneBidirectional: "1+1 bidirectional",
	RecoverySharedMesh: "shared mesh protection",
}

func (t RecoveryType) String() string { return nameOr(recoveryNames[t], "recovery type", int(t)) }

// Protection is a PROTECTION object (RFC 4872 §14.1, RFC 4873 §6.1).
type Protection struct {
	// LinkOnly selects the C-Type of RFC 3473 §6, which has only Secondary and Link.
	LinkOnly bool

	Secondary, Protecting, Notification, Operational bool
	LSP                                              RecoveryType
	Link                                             gmpls.LinkProtection

	InPlace, Required bool
	Segment           RecoveryType

	// Transit nodes should pass the reserved bits on.
	reserved [2]uint32
}

const (
	cTypeLinkProtection = 1
	cTypeLSPProtection  = 2

	sixBits = 0x3f

	bitSecondary    = 1 << 31
	bitProtecting   = 1 << 30
	bitNotification = 1 << 29
	bitOperational  = 1 << 28
	bitInPlace      = 1 << 31
	bitRequired     = 1 << 30
)

func (p Protection) String() string {
	return phrase(when(!p.LinkOnly, "%v", p.LSP), when(p.Secondary, "secondary"), when(p.Protecting, "protecting"),
		when(p.Notification, "notification"), when(p.Operational, "operational"),
		when(p.LinkOnly || p.Link != 0, "link flags %#02x", uint8(p.Link)),
		when(p.Segment != 0, "segment %v", p.Segment), when(p.InPlace, "in place"), when(p.Required, "required"))
}

// words returns the bits that the fields stand for.
func (p *Protection) words() (first, second uint32) {
	first = bit(p.Secondary, bitSecondary) | bit(p.Protecting, bitProtecting) | bit(p.Notification, bitNotification) |
		bit(p.Operational, bitOperational) | uint32(p.LSP)<<16 | uint32(p.Link)
	return first, bit(p.InPlace, bitInPlace) | bit(p.Required, bitRequired) | uint32(p.Segment)<<16
}

func parseProtection(o Object) (*Protection, error) {
	p := &Protection{LinkOnly: o.CType == cTypeLinkProtection}
	err := o.expect(cTypeLSPProtection, 8)
	if p.LinkOnly {
		err = o.expect(cTypeLinkProtection, 4)
	}
	if err != nil {
		return nil, err
	}
	first, second := uint32At(o.Body, 0), uint32(0)
	p.Secondary, p.Link = first&bitSecondary != 0, gmpls.LinkProtection(first&sixBits)
	if !p.LinkOnly {
		second = uint32At(o.Body, 4)
		p.Protecting, p.Notification, p.Operational = first&bitProtecting != 0, first&bitNotification != 0, first&bitOperational != 0
		p.InPlace, p.Required = second&bitInPlace != 0, second&bitRequired != 0
		p.LSP, p.Segment = RecoveryType(first>>16&sixBits), RecoveryType(second>>16&sixBits)
	}
	knownFirst, knownSecond := p.words()
	p.reserved = [2]uint32{first &^ knownFirst, second &^ knownSecond}
	return p, nil
}

func (w *writer) protection(p *Protection) {
	if p == nil {
		return
	}
	first, second := p.words()
	if p.LSP > sixBits || p.Segment > sixBits || p.Link > sixBits ||
		p.LinkOnly && first&^(bitSecondary|sixBits)|second != 0 {
		w.failf("PROTECTION has no room for all of its flags: %v", p)
	}
	if p.LinkOnly {
		w.fixed(ClassProtection, cTypeLinkProtection, first|p.reserved[0])
		return
	}
	w.fixed(ClassProtection, cTypeLSPProtection, first|p.reserved[0], second|p.reserved[1])
}

// AssociationType says why LSPs belong together.
type AssociationType uint16

// The association types of RFC 4872 §16.1 and RFC 4873 §9.1.
const (
	AssociationRecovery        AssociationType = 1
	AssociationResourceSharing AssociationType = 2
)

var associationNames = map[AssociationType]string{AssociationRecovery: "recovery", AssociationResourceSharing: "resource sharing"}

func (t AssociationType) String() string { return nameOr(associationNames[t], "type", int(t)) }

// Association is an IPv4 ASSOCIATION object (RFC 4872 §16.1).
type Association struct {
	Type   AssociationType
	ID     uint16
	Source gmpls.NodeID
}

func (a Association) String() string { return fmt.Sprintf("%v, ID %d from %v", a.Type, a.ID, a.Source) }

func parseAssociation(o Object) (Association, error) {
	if err := o.expect(cTypeIPv4, 8); err != nil {
		return Association{}, err
	}
	return Association{Type: AssociationType(uint16At(o.Body, 0)), ID: uint16At(o.Body, 2), Source: nodeAt(o.Body, 4)}, nil
}

func (w *writer) associations(all []Association) {
	for _, a := range all {
		w.fixed(ClassAssociation, cTypeIPv4, uint32(a.Type)<<16|uint32(a.ID), uint32(a.Source))
	}
}
