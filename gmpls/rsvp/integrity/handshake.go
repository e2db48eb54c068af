package integrity

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

const (
	// challengeInterval is the least time between two Challenges for one key.
	// They need no timer, since the sender repeats whatever matters.
	challengeInterval = 100 * time.Millisecond
	// A Challenge says that our latest messages were dropped. So many, from so
	// long ago, follow the Response. A first Notify to a distant node then
	// costs one more round trip, and no retransmission timeout.
	maxRecent    = 64
	recentPeriod = 500 * time.Millisecond

	sendTTL = 255
)

// association is what has been received from one peer under one key.
type association struct {
	secret keychain.Secret
	window window
	// challenge is the CHALLENGE that awaits its Response, if any.
	challenge     rsvp.Object
	nextChallenge time.Time
}

func (p *peer) association(key keychain.Key) *association {
	if p.associations[key.ID] == nil {
		p.associations[key.ID] = &association{secret: key.Secret}
	}
	return p.associations[key.ID]
}

type sent struct {
	message []byte
	at      time.Time
}

func (p *peer) remember(message []byte, now time.Time) {
	p.recent = append(p.recent, sent{message, now})
	for len(p.recent) > maxRecent || now.Sub(p.recent[0].at) > recentPeriod {
		p.recent[0], p.recent = sent{}, p.recent[1:]
	}
}

// checkSequence tells a new message from a replay (RFC 2747 §4.2, step 6).
func (e *Engine) checkSequence(from gmpls.NodeID, a *association, claim rsvp.Integrity) Cause {
	switch unknown := len(a.window) == 0; {
	case unknown && claim.Handshake:
		e.challenge(from, a, claim.KeyID)
		return AwaitingHandshake
	case unknown && !e.config.Neighbours[from].HandshakeOptional:
		return HandshakeRefused
	case unknown:
		a.window = window{claim.Sequence}
	case a.window.below(claim.Sequence):
		// The sender may have restarted with its clock set back.
		if claim.Handshake {
			e.challenge(from, a, claim.KeyID)
		}
		return Replayed
	case !a.window.add(claim.Sequence, e.config.Window):
		return Replayed
	}
	// A Response that was held up must not wind the window back past this.
	a.challenge = rsvp.Object{}
	return ""
}

// challenge asks for the sender's present sequence number (RFC 2747 §4.3).
func (e *Engine) challenge(to gmpls.NodeID, a *association, keyID uint64) {
	now := e.clock.Now()
	if now.Before(a.nextChallenge) {
		return
	}
	a.nextChallenge = now.Add(challengeInterval)
	if a.challenge == (rsvp.Object{}) {
		a.challenge = rsvp.Challenge{KeyID: keyID, Cookie: e.rand.Uint64()}.Object()
	}
	if message, err := handshakeMessage(rsvp.TypeChallenge, a.challenge).Encode(); err == nil {
		e.host.Send(to, message)
	}
}

func handshakeMessage(t rsvp.MessageType, challenge rsvp.Object) rsvp.Message {
	return rsvp.Message{Type: t, Flags: rsvp.RefreshReduction, SendTTL: sendTTL, Objects: []rsvp.Object{challenge}}
}

// answer responds to a Challenge, which is not signed, under the key that it names.
func (e *Engine) answer(to gmpls.NodeID, m rsvp.Message) Cause {
	object, _ := find(m, rsvp.ClassChallenge)
	challenge, err := rsvp.ParseChallenge(object)
	if err != nil {
		return Malformed
	}
	key, ok := e.keys(to).Sending(e.clock.Now())
	if !ok || key.ID != challenge.KeyID {
		if key, ok = e.keys(to).Accepting(challenge.KeyID, e.clock.Now()); !ok {
			return UnknownKey
		}
	}
	p := e.peers[to]
	// Both ends have the same key, so our own answer would pass for the peer's.
	if p != nil && p.associations[key.ID] != nil && p.associations[key.ID].challenge == object {
		return Replayed
	}
	e.host.Send(to, e.sign(handshakeMessage(rsvp.TypeIntegrityResponse, object), key))
	if p != nil {
		e.repeatRecent(to, p)
	}
	return ""
}

// repeatRecent repeats each message once at most, however many Challenges come.
func (e *Engine) repeatRecent(to gmpls.NodeID, p *peer) {
	recent := slices.DeleteFunc(p.recent, func(s sent) bool { return e.clock.Now().Sub(s.at) > recentPeriod })
	p.recent = nil
	for _, s := range recent {
		if signed := e.signNow(to, s.message); signed != nil {
			e.host.Send(to, signed)
		}
	}
}

func (e *Engine) completeHandshake(a *association, response rsvp.Message, claim rsvp.Integrity) Cause {
	if object, end := find(response, rsvp.ClassChallenge); end == 0 || object != a.challenge {
		return StrayResponse
	}
	a.window, a.challenge = window{claim.Sequence}, rsvp.Object{}
	e.counters.Handshakes++
	return ""
}
