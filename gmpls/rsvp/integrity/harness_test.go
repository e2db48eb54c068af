package integrity

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

var (
	start   = time.Unix(1_800_000_000, 500_000_000)
	testKey = keychain.Key{ID: 0x010203040506, Algorithm: keychain.MD5, Secret: keychain.NewSecret("secret")}
)

// end is a node that talks to one other.
type end struct {
	*Engine
	id, other gmpls.NodeID
	queue     *timer.Queue
	outbox    [][]byte
	heard     []byte // the number of each Hello
	dropped   []Cause
}

func (e *end) Send(_ gmpls.NodeID, message []byte) { e.outbox = append(e.outbox, message) }
func (e *end) Dropped(_ gmpls.NodeID, cause Cause) { e.dropped = append(e.dropped, cause) }

func withKeys(keys ...keychain.Key) Config {
	return Config{Neighbours: map[gmpls.NodeID]Neighbour{1: {Keys: keys}, 2: {Keys: keys}}, Window: 4}
}

func newEnd(tb testing.TB, id gmpls.NodeID, config Config, now time.Time) *end {
	tb.Helper()
	e := &end{id: id, other: 3 - id, queue: timer.NewQueue(now)}
	var err error
	if e.Engine, err = New(config, e, e.queue.NewClock(), rand.New(rand.NewPCG(uint64(id), uint64(now.UnixNano())))); err != nil {
		tb.Fatal(err)
	}
	return e
}

// newPair returns two ends, of which the second believes the first.
func newPair(t *testing.T, config Config) (a, b *end) {
	t.Helper()
	a, b = newEnd(t, 1, config, start), newEnd(t, 2, config, start)
	b.take(a.hello(0))
	settle(a, b)
	b.expect(t, []byte{0}, AwaitingHandshake)
	pass(time.Second, a, b)
	return a, b
}

func plainHello(number byte) []byte {
	return []byte{0x11, byte(rsvp.TypeHello), 0, 0, 1, 0, 0, 20, 0, 12, 22, 1, 0, 0, 0, number, 0, 0, 0, 0}
}

func (e *end) hello(number byte) []byte { return e.Sign(e.other, plainHello(number)) }

func (e *end) take(packets ...[]byte) {
	for _, packet := range packets {
		e.Receive(e.other, packet, func(_ gmpls.NodeID, message []byte) {
			e.heard = append(e.heard, message[len(message)-5])
		})
	}
}

func (e *end) drain() (packets [][]byte) {
	packets, e.outbox = e.outbox, nil
	return packets
}

func settle(a, b *end) {
	for len(a.outbox)+len(b.outbox) > 0 {
		a.take(b.drain()...)
		b.take(a.drain()...)
	}
}

func pass(d time.Duration, ends ...*end) {
	for _, e := range ends {
		e.queue.Advance(d)
	}
}

// expect checks what was heard and dropped since it was last called.
func (e *end) expect(t *testing.T, heard []byte, dropped ...Cause) {
	t.Helper()
	if !slices.Equal(e.heard, heard) || !slices.Equal(e.dropped, dropped) {
		t.Errorf("heard %v and dropped %v, want %v and %v", e.heard, e.dropped, heard, dropped)
	}
	e.heard, e.dropped = nil, nil
}
