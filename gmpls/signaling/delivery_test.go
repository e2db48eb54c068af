package signaling_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// RFC 2961 §6.3.
func TestRetransmissionBacksOffUntilAcknowledged(t *testing.T) {
	b := newBench(t)
	b.deaf = true
	b.inject(west, numbered(1), twoWay(west, east, 1, 0))
	b.queue.Advance(4 * time.Second)
	tries := drain[*rsvp.Path](b, east)
	var times []int64
	for _, m := range tries {
		times = append(times, m.at.Milliseconds())
		wantEqual(b, "message ID", m.ID, tries[0].ID)
	}
	wantEqual(b, "times", times, []int64{0, 250, 750, 1750, 3750})
	wantEqual(b, "quiet after the rapid tries", b.queue.Quiet(), true)

	b.inject(east, rsvp.Envelope{Acks: []rsvp.MessageID{{Epoch: tries[0].ID.Epoch ^ 1, Number: tries[0].ID.Number}}}, &rsvp.Ack{})
	b.queue.Advance(4 * time.Second)
	wantOne[*rsvp.Path](b, east)
	b.inject(east, rsvp.Envelope{Acks: []rsvp.MessageID{*tries[0].ID}}, &rsvp.Ack{})
	b.queue.Advance(time.Minute)
	wantNone[*rsvp.Path](b, east)
}

// RFC 2961 §4.5 and §4.6.
func TestDuplicateIsAcknowledgedAgainAndNotPassedOn(t *testing.T) {
	b := newBench(t)
	for range 2 {
		b.inject(west, numbered(1), twoWay(west, east, 1, 0))
		b.queue.Advance(moment)
		acks := drain[*rsvp.Ack](b, west)
		if len(acks) != 1 || !slices.Equal(acks[0].Acks, []rsvp.MessageID{*numbered(1).ID}) {
			t.Fatalf("the acknowledgements are %+v", acks)
		}
	}
	wantOne[*rsvp.Path](b, east)
}

// RFC 2961 §4.5.
func TestOvertakenMessagesAreIgnored(t *testing.T) {
	b, path := newBench(t), oneWay(west, east, 1, 0)
	b.inject(west, numbered(2), tearFor(path))
	b.inject(west, numbered(1), path)
	b.wantIdle()

	b.inject(west, numbered(3), path)
	b.inject(west, numbered(2), tearFor(path))
	b.queue.Advance(moment)
	b.wantConnected("west>east 0")
}

// RFC 2961 §4.5.
func TestMessageNumbersWrapAndANewEpochStartsAfresh(t *testing.T) {
	for _, later := range []rsvp.MessageID{{Epoch: epoch, Number: 1}, {Epoch: epoch + 1, Number: 1<<32 - 9}} {
		b, path := newBench(t), oneWay(west, east, 1, 0)
		b.inject(west, numbered(1<<32-1), path)
		b.inject(west, rsvp.Envelope{ID: &later}, tearFor(path))
		wantOne[*rsvp.PathTear](b, east)
		b.wantIdle()
	}
}

// RFC 2961 §5.3 and §5.4.
func TestSummaryRefreshAndItsRefusal(t *testing.T) {
	b := newBench(t)
	b.receive(west, oneWay(west, east, 1, 0))
	id := *drain[*rsvp.Path](b, east)[0].ID
	b.queue.Advance(30*time.Second - moment)
	wantNone[*rsvp.Path](b, east)
	wantEqual(b, "summary", wantOne[*rsvp.Srefresh](b, east).Lists, []rsvp.MessageIDList{{Epoch: id.Epoch, Numbers: []uint32{id.Number}}})
	b.inject(east, rsvp.Envelope{Nacks: []rsvp.MessageID{id}}, &rsvp.Ack{})
	wantOne[*rsvp.Path](b, east)

	drain[*rsvp.Ack](b, west)
	b.inject(west, rsvp.Envelope{}, &rsvp.Srefresh{Lists: []rsvp.MessageIDList{{Epoch: epoch, Numbers: []uint32{1, 8}}}})
	b.queue.Advance(moment)
	wantEqual(b, "refused", drain[*rsvp.Ack](b, west)[0].Nacks, []rsvp.MessageID{{Epoch: epoch, Number: 8}})
}

// RFC 2961 §4.8.
func TestNeighbourWithoutMessageIDsGetsPlainRefreshes(t *testing.T) {
	b := newBench(t)
	b.plain = true
	path := oneWay(west, east, 1, 0)
	onward := b.pass(path)
	b.receive(east, errorFor(onward, rsvp.ErrorSpec{Node: east, Cause: rsvp.CodeUnknownClass.With(uint16(rsvp.ClassMessageID)<<8 | 1)}))
	b.receive(west, path)
	b.queue.Advance(30 * time.Second)
	again := drain[*rsvp.Path](b, east)
	if len(again) < 2 || len(again) > 3 || slices.ContainsFunc(again, func(m sent) bool { return m.ID != nil }) {
		t.Errorf("got %+v, want the Path again and its refresh, without message IDs", again)
	}
	wantNone[*rsvp.PathErr](b, west)
	wantNone[*rsvp.Srefresh](b, east)
}

// RFC 3209 §5.3, RFC 3473 §9.3.
func TestLostHellosRemoveNothing(t *testing.T) {
	b := newBench(t)
	ours := wantOne[*rsvp.Hello](b, west).Source
	b.establish(oneWay(west, east, 1, 0))
	b.inject(west, rsvp.Envelope{}, &rsvp.Hello{Source: 44})
	ack := wantOne[*rsvp.Hello](b, west)
	wantEqual(b, "answer", rsvp.Hello{Ack: ack.Ack, Source: ack.Source, Destination: ack.Destination}, rsvp.Hello{Ack: true, Source: ours, Destination: 44})
	b.queue.Advance(17 * time.Second)
	wantEqual(b, "alive within 3.5 intervals", b.alive[west], true)
	b.queue.Advance(time.Second)
	wantEqual(b, "alive after them", b.alive[west], false)
	b.queue.Advance(time.Hour)
	b.wantConnected("west>east 0")

	b.inject(west, rsvp.Envelope{}, &rsvp.Hello{Source: 44, Destination: ours + 1})
	wantEqual(b, "alive on a Hello for another instance", b.alive[west], false)
	b.inject(west, rsvp.Envelope{}, &rsvp.Hello{Source: 44, Destination: ours})
	wantEqual(b, "alive again", b.alive[west], true)
}

// RFC 2205 §3.1.1.
func TestWrongChecksumIsDropped(t *testing.T) {
	b := newBench(t)
	packet := must(rsvp.Encode(numbered(1), oneWay(west, east, 1, 0)))
	packet[2] ^= 0x10
	b.engine.Receive(west, packet)
	b.wantIdle()
	wantNone[*rsvp.Ack](b, west)
}
