// Package ladder tells which control messages set up, recovered or removed a
// service. A network's packets go in, and out come a service's, in episodes.
package ladder

import (
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// What is remembered: the latest messages of the sessions that were last active.
const (
	maxMessages = 400
	maxSessions = 4096
)

// retransmitting is how long an LMP message with the same ID is the same message.
const retransmitting = 2 * time.Second

// Traffic is the recent messages of a network. The zero value is empty, and it
// is safe for concurrent use.
type Traffic struct {
	mutex    sync.Mutex
	sessions map[rsvp.Session]*session
	// faults are the LMP messages that told of a loss or a degrade of light.
	faults []message
}

type session struct {
	// name is the service's, once a Path has told it.
	name     string
	messages []message
}

type message struct {
	gmpls.Packet
	at         time.Time
	kind, note string
	// id is shared by a message with its retransmissions and refreshes (RFC 2961 §4.5).
	id rsvp.MessageID
}

// Record takes a packet as it arrived. Those of different nodes may come in any order.
func (t *Traffic) Record(at time.Time, p gmpls.Packet) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	p.Payload = slices.Clone(p.Payload)
	switch {
	case p.Protocol == gmpls.LMP && wire.PeekType(p.Payload) == wire.TypeChannelStatus:
		t.recordStatus(message{Packet: p, at: at, kind: "ChannelStatus"})
	case p.Protocol == gmpls.RSVP:
		if m, err := rsvp.Decode(p.Payload); err == nil {
			t.recordRSVP(message{Packet: p, at: at}, m)
		}
	}
}

func (t *Traffic) recordStatus(m message) {
	parsed, _ := wire.Parse(m.Payload) // Whatever could be read will do.
	statuses, found := wire.Find[wire.ChannelStatus](parsed)
	if i := slices.IndexFunc(statuses, func(s wire.Status) bool { return s.Signal != wire.SignalOK }); i >= 0 {
		m.note = statuses[i].Signal.String()
	} else if !found || len(statuses) > 0 {
		return
	}
	id, _ := wire.Find[wire.MessageID](parsed)
	m.id.Number = uint32(id)
	// LMP has no epoch, so a restarted node uses its numbers again.
	if !slices.ContainsFunc(t.faults, func(other message) bool { return m.repeats(other) && m.at.Sub(other.at) < retransmitting }) {
		t.faults = keep(t.faults, m)
	}
}

func (t *Traffic) recordRSVP(m message, decoded rsvp.Message) {
	for _, inner := range decoded.Bundled {
		if payload, err := inner.Encode(); err == nil {
			m.Payload = payload
			t.recordRSVP(m, inner)
		}
	}
	if decoded.Bundled != nil {
		return
	}
	envelope, body, err := rsvp.Parse(decoded)
	if err != nil {
		return
	}
	if m.kind = decoded.Type.String(); envelope.ID != nil {
		m.id = *envelope.ID
	}
	var about []rsvp.Session
	about, m.note = gist(body)
	for _, key := range about {
		s := t.session(key)
		if path, ok := body.(*rsvp.Path); ok && path.SessionAttribute != nil {
			s.rename(path.SessionAttribute.Name, m.at)
		}
		if !slices.ContainsFunc(s.messages, m.repeats) {
			s.messages = keep(s.messages, m)
		}
	}
}

// gist returns the sessions that a message is about, and what its type does not say.
func gist(body rsvp.Body) (about []rsvp.Session, note string) {
	switch b := body.(type) {
	case *rsvp.Path:
		if b.Protection != nil && b.Protection.Protecting {
			note = "protecting"
		}
		return []rsvp.Session{b.Session}, unlessDeleting(b.AdminStatus, note)
	case *rsvp.Resv:
		if len(b.Alarms()) > 0 {
			note = "alarm"
		}
		return []rsvp.Session{b.Session}, unlessDeleting(b.AdminStatus, note)
	case *rsvp.PathErr:
		return []rsvp.Session{b.Session}, b.Error.Cause.String()
	case *rsvp.ResvErr:
		return []rsvp.Session{b.Session}, b.Error.Cause.String()
	case *rsvp.PathTear:
		return []rsvp.Session{b.Session}, ""
	case *rsvp.ResvTear:
		return []rsvp.Session{b.Session}, ""
	case *rsvp.RecoveryPath:
		return []rsvp.Session{b.Session}, ""
	case *rsvp.Notify:
		for _, s := range b.Sessions {
			about = append(about, s.Session)
		}
		return about, b.Error.Cause.String()
	}
	return nil, ""
}

func unlessDeleting(status rsvp.AdminStatus, note string) string {
	if status&rsvp.AdminDeleting != 0 {
		return "deleting"
	}
	return note
}

func (m message) repeats(other message) bool {
	return m.id != rsvp.MessageID{} && m.id == other.id && m.From == other.From && m.To == other.To
}

func keep(messages []message, m message) []message {
	return append(messages[max(0, len(messages)+1-maxMessages):], m)
}

// rename forgets the service that had the tunnel before.
func (s *session) rename(name string, since time.Time) {
	if s.name != "" && s.name != name {
		s.messages = slices.DeleteFunc(s.messages, func(m message) bool { return m.at.Before(since) })
	}
	s.name = name
}

func (t *Traffic) session(key rsvp.Session) *session {
	if t.sessions == nil {
		t.sessions = map[rsvp.Session]*session{}
	}
	if t.sessions[key] == nil {
		if len(t.sessions) == maxSessions {
			t.forgetStalest()
		}
		t.sessions[key] = &session{}
	}
	return t.sessions[key]
}

func (t *Traffic) forgetStalest() {
	var stalest rsvp.Session
	var since time.Time
	for key, s := range t.sessions {
		if at := s.messages[len(s.messages)-1].at; since.IsZero() || at.Before(since) {
			stalest, since = key, at
		}
	}
	delete(t.sessions, stalest)
}
