package integrity

import (
	"crypto/hmac"
	"encoding/binary"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// The layout of the common header (RFC 2205 §3.1.1) and of an object's (§3.1.2).
const (
	checksumOffset  = 2
	lengthOffset    = 6
	headerLen       = 8
	objectHeaderLen = 4
)

// Sign returns a message as it is to be sent, or nil if it must not be: when
// none of the peer's keys has started yet, or it is too long. It keeps the
// message for a moment, so the caller must not change it.
func (e *Engine) Sign(to gmpls.NodeID, message []byte) []byte {
	if len(e.keys(to)) == 0 {
		return message
	}
	signed := e.signNow(to, message)
	if signed != nil {
		e.peer(to).remember(message, e.clock.Now())
	}
	return signed
}

func (e *Engine) signNow(to gmpls.NodeID, message []byte) (signed []byte) {
	key, ok := e.keys(to).Sending(e.clock.Now())
	if m, err := rsvp.Decode(message); ok && err == nil {
		signed = e.sign(m, key)
	}
	if signed == nil {
		e.drop(to, CannotSign)
	}
	return signed
}

// sign follows RFC 2747 §4.1. The checksum stays zero, which means none.
func (e *Engine) sign(m rsvp.Message, key keychain.Key) []byte {
	if m.Type == rsvp.TypeBundle {
		return e.signBundle(m, key)
	}
	size := key.Algorithm.Hash()().Size()
	object := rsvp.Integrity{Handshake: true, KeyID: key.ID, Sequence: e.nextSequence(), Digest: string(make([]byte, size))}.Object()
	m.Objects = slices.Insert(m.Objects, 0, object)
	message, err := m.Encode()
	if err != nil {
		return nil
	}
	end := headerLen + objectHeaderLen + len(object.Body)
	writeDigest(message, message[end-size:end], key)
	e.counters.Signed++
	return message
}

// signBundle signs each message, as a Bundle has no objects (RFC 2961 §3.1).
func (e *Engine) signBundle(m rsvp.Message, key keychain.Key) []byte {
	bundle, err := m.Encode()
	if err != nil {
		return nil
	}
	bundle = bundle[:headerLen]
	for _, part := range m.Bundled {
		signed := e.sign(part, key)
		if bundle = append(bundle, signed...); signed == nil || len(bundle) > math.MaxUint16 {
			return nil
		}
	}
	binary.BigEndian.PutUint16(bundle[checksumOffset:], 0)
	binary.BigEndian.PutUint16(bundle[lengthOffset:], uint16(len(bundle)))
	return bundle
}

// writeDigest fills in the field, which is a part of the message.
func writeDigest(message, field []byte, key keychain.Key) {
	binary.BigEndian.PutUint16(message[checksumOffset:], 0)
	clear(field)
	mac := hmac.New(key.Algorithm.Hash(), key.Secret.Bytes())
	mac.Write(message)
	copy(field, mac.Sum(nil))
}

// Receive calls deliver for each message of the packet that may be believed.
func (e *Engine) Receive(from gmpls.NodeID, packet []byte, deliver func(gmpls.NodeID, []byte)) {
	if len(e.keys(from)) == 0 {
		deliver(from, packet)
		return
	}
	m, err := rsvp.Decode(packet)
	if err != nil {
		e.drop(from, Malformed)
		return
	}
	parts := []rsvp.Message{m}
	if m.Type == rsvp.TypeBundle {
		parts, packet = m.Bundled, packet[headerLen:]
	}
	for _, part := range parts {
		length := binary.BigEndian.Uint16(packet[lengthOffset:])
		message := packet[:length]
		packet = packet[length:]
		switch cause := e.receive(from, part, message); {
		case cause != "":
			e.drop(from, cause)
		case part.Type != rsvp.TypeChallenge && part.Type != rsvp.TypeIntegrityResponse:
			e.counters.Accepted++
			deliver(from, message)
		}
	}
}

// receive follows RFC 2747 §4.2, and returns why to drop the message, if at all.
func (e *Engine) receive(from gmpls.NodeID, m rsvp.Message, message []byte) Cause {
	if m.Type == rsvp.TypeChallenge {
		return e.answer(from, m)
	}
	object, end := find(m, rsvp.ClassIntegrity)
	if end == 0 {
		return Unsigned
	}
	claim, err := rsvp.ParseIntegrity(object)
	if err != nil {
		return Malformed
	}
	key, ok := e.keys(from).Accepting(claim.KeyID, e.clock.Now())
	if !ok {
		return UnknownKey
	}
	if !genuine(message, end, claim.Digest, key) {
		return WrongDigest
	}
	a := e.peer(from).association(key)
	if m.Type == rsvp.TypeIntegrityResponse {
		return e.completeHandshake(a, m, claim)
	}
	return e.checkSequence(from, a, claim)
}

// genuine checks the digest, which ends at an offset of the message.
func genuine(message []byte, end int, digest string, key keychain.Key) bool {
	if len(digest) != key.Algorithm.Hash()().Size() {
		return false
	}
	message = slices.Clone(message)
	field := message[end-len(digest) : end]
	writeDigest(message, field, key)
	return hmac.Equal(field, []byte(digest))
}

// find returns the first object of a class and the offset of its end, or zeros.
func find(m rsvp.Message, class rsvp.Class) (object rsvp.Object, end int) {
	end = headerLen
	for _, o := range m.Objects {
		if end += objectHeaderLen + len(o.Body); o.Class == class {
			return o, end
		}
	}
	return rsvp.Object{}, 0
}
