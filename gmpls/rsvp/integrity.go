package rsvp

import (
	"encoding/binary"
	"fmt"
)

// The messages of the integrity handshake, as RFC 3097 §2 renumbered them.
const (
	TypeChallenge         MessageType = 25
	TypeIntegrityResponse MessageType = 26
)

// ClassChallenge is the class of a CHALLENGE object (RFC 2747 §4.3).
const ClassChallenge Class = 64

// MaxKeyID is the highest key identifier, which has 48 bits (RFC 2747 §2.1).
const MaxKeyID = 1<<48 - 1

// The handshake flag is bit 0, and so the highest (RFC 2747 §2.1). Some count
// from the other end, as tshark does, so we understand that too.
const (
	flagHandshake       = 0x80
	flagHandshakeLowest = 0x01
)

// Integrity is an INTEGRITY object (RFC 2747 §2.1).
type Integrity struct {
	// Handshake says that the sender answers a Challenge.
	Handshake       bool
	KeyID, Sequence uint64
	// Digest is in whole words, and ends the object.
	Digest string
}

func (i Integrity) String() string {
	return phrase(fmt.Sprintf("key %d", i.KeyID), fmt.Sprintf("sequence %d", i.Sequence),
		"digest "+hexadecimal(i.Digest), when(i.Handshake, "handshake"))
}

// Object returns the wire form.
func (i Integrity) Object() Object {
	body := keyAndNumber(i.KeyID, i.Sequence)
	if i.Handshake {
		body[0] = flagHandshake
	}
	return Object{Class: ClassIntegrity, CType: 1, Body: string(body) + i.Digest}
}

// ParseIntegrity reads an object of ClassIntegrity.
func ParseIntegrity(o Object) (Integrity, error) {
	if err := o.expectAtLeast(1, 16); err != nil {
		return Integrity{}, err
	}
	return Integrity{
		Handshake: o.Body[0]&(flagHandshake|flagHandshakeLowest) != 0,
		KeyID:     uint64At(o.Body, 0) & MaxKeyID, Sequence: uint64At(o.Body, 8), Digest: o.Body[16:],
	}, nil
}

// Challenge is a CHALLENGE object (RFC 2747 §4.3).
type Challenge struct{ KeyID, Cookie uint64 }

func (c Challenge) String() string { return fmt.Sprintf("key %d, cookie %#016x", c.KeyID, c.Cookie) }

// Object returns the wire form.
func (c Challenge) Object() Object {
	return Object{Class: ClassChallenge, CType: 1, Body: string(keyAndNumber(c.KeyID, c.Cookie))}
}

// ParseChallenge reads an object of ClassChallenge.
func ParseChallenge(o Object) (Challenge, error) {
	if err := o.expect(1, 16); err != nil {
		return Challenge{}, err
	}
	return Challenge{KeyID: uint64At(o.Body, 0) & MaxKeyID, Cookie: uint64At(o.Body, 8)}, nil
}

func keyAndNumber(keyID, number uint64) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, keyID&MaxKeyID), number)
}

func uint64At(s string, offset int) uint64 {
	return uint64(uint32At(s, offset))<<32 | uint64(uint32At(s, offset+4))
}
