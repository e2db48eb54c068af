package span

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

const messageFormat = 1

// message is the whole state of one end of a link. It stands for all three
// messages of RFC 4426 §2.5, which gives them no encoding.
type message struct {
	header
	entries []entry
}

// header is as on the wire, in network byte order.
type header struct {
	Format uint8
	Scheme gmpls.LinkProtection
	Flags  uint8
	Count  uint8
	// Link is the sender's ID for the link, and RemoteLink the receiver's or zero.
	Link, RemoteLink gmpls.LinkID
	// Session tells the sender from its predecessors, and Version rises with
	// each change of state. The echoes are the last that it has had of ours.
	Session, Version         uint64
	EchoSession, EchoVersion uint64
}

const (
	// flagAsk wants an answer.
	flagAsk = 1 << iota
	// flagInformed says that the sender has taken the receiver's state into account.
	flagInformed
)

// entry describes a fibre, and is as on the wire. Working fibres come first.
type entry struct {
	// ID is the sender's interface, and Remote the receiver's or zero.
	ID, Remote gmpls.InterfaceID
	// Carries is the sender's working interface that a spare is given to, or zero.
	Carries gmpls.InterfaceID
	Flags   entryFlags
}

type entryFlags uint32

const (
	entrySpare entryFlags = 1 << iota
	// entryFailed says that the sender's incoming fibre has failed.
	entryFailed
	// entryTaken says that a spare is given, or still has a cross-connect.
	entryTaken
	// entrySelected says that the sender may be taking signals from a spare.
	entrySelected
	// entryLeaving says that a spare is being released.
	entryLeaving
	// entryBarred says that the sender's switch cannot be relied on for a spare.
	entryBarred
	// entryBlamed says that LMP has localised a fault to the sender's outgoing fibre.
	entryBlamed
)

func (e *entry) has(flag entryFlags) bool { return e != nil && e.Flags&flag != 0 }

func (m message) encode() []byte {
	m.Format, m.Count = messageFormat, uint8(len(m.entries))
	// Append fails only for a type of no fixed size.
	b, _ := binary.Append(nil, binary.BigEndian, m.header)
	b, _ = binary.Append(b, binary.BigEndian, m.entries)
	return b
}

func decode(b []byte) (m message, err error) {
	n, err := binary.Decode(b, binary.BigEndian, &m.header)
	if err != nil {
		return m, fmt.Errorf("a span message of %d bytes has no room for its header", len(b))
	}
	if m.Format != messageFormat {
		return m, fmt.Errorf("span message format %d is unknown", m.Format)
	}
	if m.Scheme == 0 || m.Session == 0 && m.Scheme != gmpls.Unprotected {
		return m, errors.New("a span message lacks a protection type or a session")
	}
	m.entries = make([]entry, m.Count)
	if _, err := binary.Decode(b[n:], binary.BigEndian, m.entries); err != nil {
		return m, fmt.Errorf("a span message of %d bytes has no room for %d fibres", len(b), m.Count)
	}
	for i, e := range m.entries {
		if e.ID == 0 || slices.ContainsFunc(m.entries[:i], func(other entry) bool { return other.ID == e.ID }) {
			return m, errors.New("a span message lacks an interface ID, or repeats one")
		}
	}
	return m, nil
}
