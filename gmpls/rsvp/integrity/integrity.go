// Package integrity authenticates RSVP messages (RFC 2747, RFC 3097). It stands
// between the signalling engine and the network, and works on encoded messages:
// it signs those that go out, and lets in only those that are genuine and new.
// It does no I/O, and is not safe for concurrent use.
package integrity

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

const (
	defaultWindow = 128
	maxWindow     = 4096
	// maxDistant bounds the nodes that are remembered besides the neighbours.
	// To forget one costs only another handshake.
	maxDistant = 4096
)

// Config says whom to authenticate, and how. Its zero value lets all through.
type Config struct {
	Neighbours map[gmpls.NodeID]Neighbour
	// Distant serves every other node, as for a Notify. Whoever has such a key
	// can speak for any of them. If it is empty, they are not authenticated.
	Distant keychain.Chain
	// Window is among how many of a sender's latest messages a late one may
	// fall (RFC 2747 §4.2). Zero means 128, and 1 allows no reordering.
	Window int
}

// Neighbour is the settings for one neighbour.
type Neighbour struct {
	// Keys is empty for a neighbour that is not authenticated.
	Keys keychain.Chain
	// HandshakeOptional believes the first message of a neighbour that answers
	// no Challenge. After our restart, that one may be a replay (RFC 2747 §4.3).
	HandshakeOptional bool
}

// Validate reports the first setting that cannot be used.
func (c Config) Validate() error {
	if c.Window < 0 || c.Window > maxWindow {
		return fmt.Errorf("the RSVP reordering window is %d, and must be from 1 to %d", c.Window, maxWindow)
	}
	for _, id := range slices.Sorted(maps.Keys(c.Neighbours)) {
		if err := c.Neighbours[id].Keys.Validate(rsvp.MaxKeyID); err != nil {
			return fmt.Errorf("the RSVP keys for %v: %w", id, err)
		}
	}
	if err := c.Distant.Validate(rsvp.MaxKeyID); err != nil {
		return fmt.Errorf("the RSVP keys for distant nodes: %w", err)
	}
	return nil
}

// Cause is why a message was dropped.
type Cause string

// The causes. The last is of a message going out.
const (
	Malformed         Cause = "malformed"
	Unsigned          Cause = "unsigned"
	UnknownKey        Cause = "unknown-key"
	WrongDigest       Cause = "wrong-digest"
	Replayed          Cause = "replayed"
	AwaitingHandshake Cause = "awaiting-handshake" // usual after either end's start
	HandshakeRefused  Cause = "handshake-refused"
	StrayResponse     Cause = "stray-response"
	CannotSign        Cause = "cannot-sign"
)

// Counters count authenticated traffic, and leave out what merely passes.
type Counters struct {
	Signed, Accepted, Handshakes uint64
	Dropped                      map[Cause]uint64
}

// Host takes what an Engine says.
type Host interface {
	// Send sends a message of the engine's own, which is not to be signed again.
	Send(to gmpls.NodeID, message []byte)
	// Dropped is called for each message, so it should log sparingly.
	Dropped(peer gmpls.NodeID, cause Cause)
}

// Engine authenticates one node's messages.
type Engine struct {
	config Config
	host   Host
	clock  *timer.Clock
	rand   *rand.Rand

	sequence uint64
	peers    map[gmpls.NodeID]*peer
	counters Counters
}

// peer is what is remembered of a node that has keys.
type peer struct {
	associations map[uint64]*association // by key ID
	recent       []sent
}

// New returns an engine. The clock must tell the time of day, from which the
// sequence numbers come. Cookies come from random, which on a real network must
// be beyond guessing, as ChaCha8 with a secret seed is.
func New(config Config, host Host, clock *timer.Clock, random *rand.Rand) (*Engine, error) {
	e := &Engine{
		host: host, clock: clock, rand: random, sequence: ntpTimestamp(clock.Now()),
		peers: map[gmpls.NodeID]*peer{}, counters: Counters{Dropped: map[Cause]uint64{}},
	}
	if err := e.Reconfigure(config); err != nil {
		return nil, err
	}
	return e, nil
}

// Reconfigure takes new settings, which the caller must not change afterwards.
// A key that stays needs no new handshake. With an error nothing changes.
func (e *Engine) Reconfigure(config Config) error {
	if err := config.Validate(); err != nil {
		return err
	}
	e.config = config
	e.config.Window = cmp.Or(config.Window, defaultWindow)
	for id, p := range e.peers {
		maps.DeleteFunc(p.associations, func(keyID uint64, a *association) bool {
			return !slices.ContainsFunc(e.keys(id), func(k keychain.Key) bool { return k.ID == keyID && k.Secret == a.secret })
		})
	}
	return nil
}

// Counters returns a copy of the counters.
func (e *Engine) Counters() Counters {
	counters := e.counters
	counters.Dropped = maps.Clone(counters.Dropped)
	return counters
}

func (e *Engine) keys(id gmpls.NodeID) keychain.Chain {
	if neighbour, ok := e.config.Neighbours[id]; ok {
		return neighbour.Keys
	}
	return e.config.Distant
}

func (e *Engine) peer(id gmpls.NodeID) *peer {
	if p := e.peers[id]; p != nil {
		return p
	}
	if len(e.peers) >= len(e.config.Neighbours)+maxDistant {
		maps.DeleteFunc(e.peers, func(id gmpls.NodeID, _ *peer) bool {
			_, neighbour := e.config.Neighbours[id]
			return !neighbour
		})
	}
	e.peers[id] = &peer{associations: map[uint64]*association{}}
	return e.peers[id]
}

func (e *Engine) drop(peer gmpls.NodeID, cause Cause) {
	e.counters.Dropped[cause]++
	e.host.Dropped(peer, cause)
}

// nextSequence follows the time of day, and so goes on rising after a restart
// with nothing stored (RFC 2747 §3.2).
func (e *Engine) nextSequence() uint64 {
	e.sequence++
	if now := ntpTimestamp(e.clock.Now()); after(now, e.sequence) {
		e.sequence = now
	}
	return e.sequence
}

func ntpTimestamp(t time.Time) uint64 {
	const from1900To1970 = 2_208_988_800
	return uint64(t.Unix()+from1900To1970)<<32 | uint64(t.Nanosecond())<<32/uint64(time.Second)
}
