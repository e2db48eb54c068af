package integrity

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

func TestEveryBitButTheChecksumIsCovered(t *testing.T) {
	a, b := newPair(t, withKeys(testKey))
	signed := a.hello(1)
	for bit := range 8 * len(signed) {
		if spoilt := slices.Clone(signed); bit/16 != checksumOffset/2 {
			spoilt[bit/8] ^= 1 << (bit % 8)
			b.take(spoilt)
		}
	}
	b.dropped = nil
	signed[checksumOffset] = 0x12
	b.take(signed)
	b.expect(t, []byte{1})
}

func TestEachFaultHasItsCause(t *testing.T) {
	_, b := newPair(t, withKeys(testKey))
	signedWith := func(change func(*keychain.Key)) []byte {
		key := testKey
		change(&key)
		return newEnd(t, 1, withKeys(key), start.Add(time.Hour)).hello(1)
	}
	b.take([]byte{1}, plainHello(1),
		signedWith(func(k *keychain.Key) { k.ID++ }),
		signedWith(func(k *keychain.Key) { k.Secret = keychain.NewSecret("other") }),
		signedWith(func(k *keychain.Key) { k.Algorithm = keychain.HMACSHA1 }))
	b.expect(t, nil, Malformed, Unsigned, UnknownKey, WrongDigest, WrongDigest)
	if c := b.Counters(); c.Dropped[WrongDigest] != 2 || c.Accepted != 1 || c.Handshakes != 1 || len(b.outbox) > 0 {
		t.Errorf("got %+v, and %d messages", c, len(b.outbox))
	}
}

func TestReorderingWithinTheWindow(t *testing.T) {
	a, b := newPair(t, withKeys(testKey))
	var m [8][]byte
	for i := range m {
		m[i] = a.hello(byte(i))
	}
	b.take(m[2], m[0], m[2], m[3], m[5], m[6], m[4], m[1], m[0], m[7])
	b.expect(t, []byte{2, 0, 3, 5, 6, 4, 7}, Replayed, Replayed, Replayed)
}

func TestSequenceNumbersWrap(t *testing.T) {
	w := window{math.MaxUint64 - 1}
	if w.below(1) || !w.add(1, 4) || !w.add(math.MaxUint64, 4) || w.add(1, 4) || !w.below(math.MaxUint64-2) {
		t.Errorf("got %v", w)
	}
}

func TestARestartedReceiverTakesNoReplay(t *testing.T) {
	a, b := newEnd(t, 1, withKeys(testKey), start), newEnd(t, 2, withKeys(testKey), start)
	b.take(a.hello(1))
	a.take(b.drain()...)
	recorded := append(a.drain(), a.hello(2)) // a Response and two Hellos
	pass(time.Second, a)
	b = newEnd(t, 2, withKeys(testKey), start.Add(time.Second))
	b.take(recorded[2])
	b.take(recorded...)
	b.expect(t, nil, AwaitingHandshake, StrayResponse, AwaitingHandshake, AwaitingHandshake)
	settle(a, b)
	b.take(recorded[1], recorded[2], a.hello(3))
	b.expect(t, []byte{3}, Replayed, Replayed)
}

func TestARestartedSenderIsHeard(t *testing.T) {
	_, b := newPair(t, withKeys(testKey))
	b.take(newEnd(t, 1, withKeys(testKey), start.Add(time.Millisecond)).hello(1))
	b.expect(t, []byte{1})

	setBack := newEnd(t, 1, withKeys(testKey), start.Add(-time.Hour))
	b.take(setBack.hello(2))
	settle(setBack, b)
	b.expect(t, []byte{2}, Replayed)
}

func TestALateResponseDoesNotReopenTheWindow(t *testing.T) {
	a, b := newPair(t, withKeys(testKey))
	b.take(newEnd(t, 1, withKeys(testKey), start).hello(0))
	a.take(b.drain()...)
	next := a.hello(1)
	b.take(next, a.drain()[0], next)
	b.expect(t, []byte{1}, Replayed, StrayResponse, Replayed)
}

func TestChallengesAreRepeatedSparingly(t *testing.T) {
	a, b := newEnd(t, 1, withKeys(testKey), start), newEnd(t, 2, withKeys(testKey), start)
	for range 1000 {
		b.take(a.hello(1))
		pass(time.Millisecond, a, b)
	}
	challenges := b.drain()
	a.take(challenges...)
	if len(challenges) != 10 || len(a.outbox) != 10+maxRecent {
		t.Errorf("%d Challenges drew %d messages", len(challenges), len(a.outbox))
	}
	b.dropped = nil
	b.take(challenges[0])
	b.expect(t, nil, Replayed)
}

func TestKeysRollOverWithoutLoss(t *testing.T) {
	old := testKey
	old.SendUntil, old.AcceptUntil = start.Add(time.Minute), start.Add(2*time.Minute)
	next := keychain.Key{ID: 2, Algorithm: keychain.HMACSHA256, Secret: keychain.NewSecret("next"), SendFrom: old.SendUntil}
	a, b := newPair(t, withKeys(old))
	for _, e := range []*end{a, b} {
		if err := e.Reconfigure(withKeys(old, next)); err != nil {
			t.Fatal(err)
		}
	}
	late, tooLate := a.hello(1), a.hello(9)
	pass(time.Minute, a, b)
	b.take(a.hello(2), late)
	settle(a, b)
	pass(time.Minute, a, b)
	b.take(tooLate, a.hello(3))
	b.expect(t, []byte{1, 2, 3}, AwaitingHandshake, UnknownKey)
}

func TestNothingIsSentInTheClearBeforeAKeyStarts(t *testing.T) {
	key := testKey
	key.SendFrom = start.Add(time.Hour)
	a := newEnd(t, 1, withKeys(key), start)
	if sent := a.hello(1); sent != nil {
		t.Errorf("sent %x", sent)
	}
	a.expect(t, nil, CannotSign)
}

func TestASenderThatAnswersNoChallenge(t *testing.T) {
	message := newEnd(t, 1, withKeys(testKey), start).hello(1)
	message[headerLen+objectHeaderLen] = 0
	writeDigest(message, message[28:44], testKey)
	b := newEnd(t, 2, withKeys(testKey), start)
	b.take(message)
	if err := b.Reconfigure(Config{Neighbours: map[gmpls.NodeID]Neighbour{1: {Keys: keychain.Chain{testKey}, HandshakeOptional: true}}}); err != nil {
		t.Fatal(err)
	}
	b.take(message, message)
	b.expect(t, []byte{1}, HandshakeRefused, Replayed)
}

func TestDistantNodesShareAChainAndAreBounded(t *testing.T) {
	a, b := newPair(t, Config{Distant: keychain.Chain{testKey}, Neighbours: map[gmpls.NodeID]Neighbour{3: {}}})
	if !slices.Equal(a.Sign(3, plainHello(1)), plainHello(1)) {
		t.Error("a neighbour without keys got a signed message")
	}
	message := a.hello(1)
	for id := range gmpls.NodeID(2 * maxDistant) {
		b.Receive(10+id, message, func(gmpls.NodeID, []byte) { t.Error("a copy was believed") })
	}
	if len(b.peers) > maxDistant+1 {
		t.Errorf("%d peers are remembered", len(b.peers))
	}
}

func TestEachMessageOfABundleStandsAlone(t *testing.T) {
	a, b := newPair(t, withKeys(testKey))
	first, _ := rsvp.Decode(plainHello(1))
	second, _ := rsvp.Decode(plainHello(2))
	bundle, err := rsvp.Message{Type: rsvp.TypeBundle, Bundled: []rsvp.Message{first, second}}.Encode()
	if err != nil {
		t.Fatal(err)
	}
	signed := a.Sign(2, bundle)
	spoilt := slices.Clone(signed)
	spoilt[len(spoilt)-1]++
	b.take(spoilt, signed)
	b.expect(t, []byte{1, 2}, WrongDigest, Replayed)
}

func TestBadSettingsChangeNothing(t *testing.T) {
	a, b := newPair(t, withKeys(testKey))
	long := testKey
	long.ID = rsvp.MaxKeyID + 1
	for _, config := range []Config{{Window: -1}, withKeys(long), {Distant: keychain.Chain{{ID: 1}}}} {
		if b.Reconfigure(config) == nil {
			t.Errorf("%+v was taken", config)
		}
	}
	b.take(plainHello(1), a.hello(2))
	b.expect(t, []byte{2}, Unsigned)
}

func FuzzReceive(f *testing.F) {
	stranger := testKey
	stranger.Secret = keychain.NewSecret("other")
	f.Add(newEnd(f, 1, withKeys(stranger), start).hello(1))
	challenge, _ := handshakeMessage(rsvp.TypeChallenge, rsvp.Challenge{KeyID: testKey.ID}.Object()).Encode()
	f.Add(challenge)
	f.Add(append([]byte{0x10, byte(rsvp.TypeBundle), 0, 0, 1, 0, 0, 36}, challenge...))
	f.Fuzz(func(t *testing.T, packet []byte) {
		_, b := newPair(t, withKeys(testKey))
		if b.take(packet); len(b.heard) > 0 {
			t.Errorf("%x was believed", packet)
		}
	})
}
