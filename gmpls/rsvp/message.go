package rsvp

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// MessageType says what a message is for (RFC 2205 §3.1.1).
type MessageType uint8

// The message types of RFC 2205, 2961, 3209, 3473 and 5063.
const (
	TypePath         MessageType = 1
	TypeResv         MessageType = 2
	TypePathErr      MessageType = 3
	TypeResvErr      MessageType = 4
	TypePathTear     MessageType = 5
	TypeResvTear     MessageType = 6
	TypeResvConf     MessageType = 7
	TypeBundle       MessageType = 12
	TypeAck          MessageType = 13
	TypeSrefresh     MessageType = 15
	TypeHello        MessageType = 20
	TypeNotify       MessageType = 21
	TypeRecoveryPath MessageType = 30
)

var messageNames = map[MessageType]string{
	TypePath: "Path", TypeResv: "Resv", TypePathErr: "PathErr", TypeResvErr: "ResvErr",
	TypePathTear: "PathTear", TypeResvTear: "ResvTear", TypeResvConf: "ResvConf", TypeBundle: "Bundle",
	TypeChallenge: "Challenge", TypeIntegrityResponse: "IntegrityResponse",
	TypeAck: "Ack", TypeSrefresh: "Srefresh", TypeHello: "Hello", TypeNotify: "Notify",
	TypeRecoveryPath: "RecoveryPath",
}

func (t MessageType) String() string { return nameOr(messageNames[t], "message type", int(t)) }

// Flags are the four flag bits of the common header.
type Flags uint8

// RefreshReduction says that the sender accepts the messages and objects of
// RFC 2961 (§2).
const RefreshReduction Flags = 0x01

const (
	version         = 1
	headerLen       = 8
	objectHeaderLen = 4
)

// Message is any RSVP message, split into objects that are not yet interpreted.
type Message struct {
	Type    MessageType
	Flags   Flags
	SendTTL uint8
	Objects []Object
	// Bundled are the sub-messages that a Bundle has in place of objects
	// (RFC 2961 §3.2).
	Bundled []Message
}

// PeekType returns the type of an encoded message without decoding it, or zero
// if the packet does not start with an RSVP header.
func PeekType(packet []byte) MessageType {
	if len(packet) < headerLen || packet[0]>>4 != version {
		return 0
	}
	return MessageType(packet[1])
}

// Decode splits a message into its objects, or a Bundle into its messages. It
// checks the framing only: not the checksum, nor what the objects hold. With an
// error it returns as much as it could read.
func Decode(packet []byte) (Message, error) {
	// Every object, label and name is a part of this one copy.
	return decode(string(packet), false)
}

func decode(data string, bundled bool) (m Message, err error) {
	if len(data) < headerLen {
		return m, fmt.Errorf("%d bytes are too few for an RSVP header", len(data))
	}
	if v := data[0] >> 4; v != version {
		return m, fmt.Errorf("RSVP version %d is not supported", v)
	}
	m = Message{Type: MessageType(data[1]), Flags: Flags(data[0] & 0x0f), SendTTL: data[4]}
	switch length := int(uint16At(data, 6)); {
	case length != len(data):
		err = fmt.Errorf("the header gives %d bytes, and there are %d", length, len(data))
	case m.Type != TypeBundle:
		m.Objects, err = decodeObjects(data[headerLen:])
	case bundled:
		err = errNestedBundle
	default:
		m.Bundled, err = decodeBundled(data[headerLen:])
	}
	if err != nil {
		return m, fmt.Errorf("decoding %v: %w", m.Type, err)
	}
	return m, nil
}

var (
	errNestedBundle = errors.New("a Bundle cannot be inside another")
	errEmptyBundle  = errors.New("a Bundle needs at least one message")
)

func decodeObjects(data string) ([]Object, error) {
	count, rest := 0, data
	for len(rest) >= objectHeaderLen {
		length := int(uint16At(rest, 0))
		if !fits(length, objectHeaderLen, len(rest)) {
			break
		}
		count, rest = count+1, rest[length:]
	}
	objects := make([]Object, count)
	for i := range objects {
		length := uint16At(data, 0)
		objects[i] = Object{Class: Class(data[2]), CType: data[3], Body: data[objectHeaderLen:length]}
		data = data[length:]
	}
	if rest != "" {
		return objects, fmt.Errorf("object %d has a wrong length, with %d bytes left", count+1, len(rest))
	}
	return objects, nil
}

func decodeBundled(data string) ([]Message, error) {
	if data == "" {
		return nil, errEmptyBundle
	}
	var messages []Message
	for data != "" {
		if len(data) < headerLen || !fits(int(uint16At(data, 6)), headerLen, len(data)) {
			return messages, fmt.Errorf("message %d has a wrong length, with %d bytes left", len(messages)+1, len(data))
		}
		length := uint16At(data, 6)
		m, err := decode(data[:length], true)
		if err != nil {
			return messages, err
		}
		messages, data = append(messages, m), data[length:]
	}
	return messages, nil
}

// Encode returns the message's bytes, with their checksum.
func (m Message) Encode() ([]byte, error) { return m.Append(nil) }

// Append adds the message's bytes to dst. With an error it returns dst as it was.
func (m Message) Append(dst []byte) ([]byte, error) {
	w := writer{buf: dst}
	m.write(&w)
	return w.result(dst, m.Type)
}

func (m Message) write(w *writer) {
	switch bundle := m.Type == TypeBundle; {
	case bundle && len(m.Bundled) == 0:
		w.fail(errEmptyBundle)
	case bundle && len(m.Objects) > 0, !bundle && len(m.Bundled) > 0:
		w.failf("a Bundle holds only messages, and any other message only objects")
	}
	start := w.beginMessage(m.Type, m.Flags, m.SendTTL)
	w.objects(m.Objects)
	for _, sub := range m.Bundled {
		if sub.Type == TypeBundle {
			w.fail(errNestedBundle)
			return
		}
		sub.write(w)
	}
	w.endMessage(start)
}

// VerifyChecksum reports a wrong checksum on a message, or on any message in a
// Bundle. A checksum of zero means that none was sent (RFC 2205 §3.1.1). Wrong
// framing is left for Decode to report.
func VerifyChecksum(packet []byte) error {
	if len(packet) < headerLen {
		return nil
	}
	err := verifyOne(packet)
	if PeekType(packet) != TypeBundle {
		return err
	}
	for rest := packet[headerLen:]; err == nil && len(rest) >= headerLen; {
		length := int(binary.BigEndian.Uint16(rest[6:]))
		if !fits(length, headerLen, len(rest)) {
			break
		}
		err, rest = verifyOne(rest[:length]), rest[length:]
	}
	return err
}

func verifyOne(message []byte) error {
	got := binary.BigEndian.Uint16(message[2:])
	if got == 0 {
		return nil
	}
	if want := checksum(message); got != want {
		return fmt.Errorf("the checksum of %v is %#04x, and should be %#04x", MessageType(message[1]), got, want)
	}
	return nil
}

// checksum returns what belongs in the checksum field, whatever is there now.
func checksum(message []byte) uint16 {
	sum := uint64(binary.BigEndian.Uint16(message))
	rest := message[4:]
	for ; len(rest) >= 4; rest = rest[4:] {
		sum += uint64(binary.BigEndian.Uint32(rest))
	}
	for i, b := range rest {
		sum += uint64(b) << (24 - 8*i)
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	if sum == 0xffff {
		// Zero would mean no checksum, so use one's complement's other zero.
		return 0xffff
	}
	return ^uint16(sum)
}
