package rsvp

import "fmt"

// Epoch changes whenever a node restarts (RFC 2961 §4.2). It has 24 bits.
type Epoch uint32

// MaxEpoch is the highest epoch.
const MaxEpoch Epoch = 1<<24 - 1

// MessageID identifies a message among those of its sender (RFC 2961 §4.2).
type MessageID struct {
	Epoch  Epoch
	Number uint32
}

func (id MessageID) String() string { return fmt.Sprintf("%d in epoch %#06x", id.Number, id.Epoch) }

// Envelope is what a message says to the neighbour alone, whatever its body:
// the common header and the objects of RFC 2961 §4.
type Envelope struct {
	Flags   Flags
	SendTTL uint8
	// Integrity is the INTEGRITY object, which this package does not check.
	Integrity   Object
	Acks, Nacks []MessageID
	// ID is the MESSAGE_ID, and AckDesired its flag.
	ID         *MessageID
	AckDesired bool
}

const (
	cTypeAck       = 1
	cTypeNack      = 2
	flagAckDesired = 0x01
)

func (e *Envelope) read(p *parser, o Object) bool {
	switch {
	case o.Class == ClassIntegrity:
		once(p, o, &e.Integrity, asBytes)
	case o.Class == ClassMessageID:
		if id, err := parseMessageID(o); p.first(o) && p.accept(o, err) {
			e.ID, e.AckDesired = new(id), o.Body[0]&flagAckDesired != 0
		}
	case o.Class == ClassMessageIDAck && o.CType == cTypeNack:
		each(p, o, &e.Nacks, parseMessageID)
	case o.Class == ClassMessageIDAck:
		each(p, o, &e.Acks, parseMessageID)
	default:
		return false
	}
	return true
}

func (e *Envelope) write(w *writer) {
	w.optional(e.Integrity)
	for _, id := range e.Acks {
		w.fixed(ClassMessageIDAck, cTypeAck, w.epoch(id.Epoch), id.Number)
	}
	for _, id := range e.Nacks {
		w.fixed(ClassMessageIDAck, cTypeNack, w.epoch(id.Epoch), id.Number)
	}
	if e.ID != nil {
		w.fixed(ClassMessageID, 1, bit(e.AckDesired, flagAckDesired<<24)|w.epoch(e.ID.Epoch), e.ID.Number)
	}
}

func (w *writer) epoch(e Epoch) uint32 {
	if e > MaxEpoch {
		w.failf("epoch %#x does not fit 24 bits", e)
	}
	return uint32(e)
}

func epochOf(o Object) Epoch { return Epoch(uint32At(o.Body, 0)) & MaxEpoch }

// parseMessageID reads a MESSAGE_ID, a MESSAGE_ID_ACK or a MESSAGE_ID_NACK.
func parseMessageID(o Object) (MessageID, error) {
	cType := uint8(1)
	if o.Class == ClassMessageIDAck && o.CType == cTypeNack {
		cType = cTypeNack
	}
	if err := o.expect(cType, 8); err != nil {
		return MessageID{}, err
	}
	return MessageID{Epoch: epochOf(o), Number: uint32At(o.Body, 4)}, nil
}

func describeMessageID(o Object) (string, error) {
	id, err := parseMessageID(o)
	if err != nil {
		return "", err
	}
	return phrase(id.String(), when(o.Class == ClassMessageID && o.Body[0]&flagAckDesired != 0, "ack desired")), nil
}

// Ack is a message with nothing but its envelope, which must acknowledge
// something (RFC 2961 §4.4).
type Ack struct{}

// Type returns TypeAck.
func (*Ack) Type() MessageType         { return TypeAck }
func (*Ack) read(*parser, Object) bool { return false }
func (*Ack) write(*writer)             {}

// MessageIDList is a MESSAGE_ID_LIST (RFC 2961 §5.1).
type MessageIDList struct {
	Epoch   Epoch
	Numbers []uint32
}

func (l MessageIDList) String() string {
	const most = 8
	return fmt.Sprintf("%v%s in epoch %#06x", l.Numbers[:min(most, len(l.Numbers))],
		when(len(l.Numbers) > most, " and %d more", len(l.Numbers)-most), l.Epoch)
}

func parseMessageIDList(o Object) (MessageIDList, error) {
	if err := o.expectAtLeast(1, 4); err != nil {
		return MessageIDList{}, err
	}
	l := MessageIDList{Epoch: epochOf(o), Numbers: make([]uint32, len(o.Body)/4-1)}
	for i := range l.Numbers {
		l.Numbers[i] = uint32At(o.Body, 4+4*i)
	}
	return l, nil
}

// Srefresh refreshes state by the IDs of the messages that made it (RFC 2961 §5.2).
type Srefresh struct{ Lists []MessageIDList }

// Type returns TypeSrefresh.
func (*Srefresh) Type() MessageType { return TypeSrefresh }

func (m *Srefresh) read(p *parser, o Object) bool {
	if o.Class != ClassMessageIDList {
		return false
	}
	each(p, o, &m.Lists, parseMessageIDList)
	return true
}

func (m *Srefresh) write(w *writer) {
	for _, list := range m.Lists {
		start := w.begin(ClassMessageIDList, 1)
		w.words(w.epoch(list.Epoch))
		w.words(list.Numbers...)
		w.end(start)
	}
}
