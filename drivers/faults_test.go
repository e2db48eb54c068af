package drivers_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/simhw"
)

// resynced passes over a loss of contact, and returns the reading that ends it.
func (c *controller) resynced() crossconnect.Synced {
	for {
		if synced, ok := c.hear().(crossconnect.Synced); ok {
			return synced
		}
	}
}

// impatient gives up on a call soon. It then redials if that was a read.
func (b *bench) impatient() *controller {
	options := b.serve(b.mock())
	options.Device.Timeout = 500 * time.Millisecond
	return b.dial(options).synced(nil, nil)
}

func TestALateSwitchIsWaitedForEvenPastTheTimeout(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	c := b.impatient()
	for lag, x := range map[time.Duration]list{30 * time.Millisecond: {add}, 600 * time.Millisecond: {drop}} {
		b.do(func() { b.hardware.Lag(lag) })
		b.must(c.apply(nil, x))
	}
	b.holds(add, drop)
}

func TestTheAgentsLostReplyIsMadeUpForByItsState(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	c := b.impatient()
	b.do(func() { b.hardware.LoseReplies(1) })
	b.must(c.apply(nil, list{add}))
	b.holds(add)
	b.do(func() {
		if b.hardware.LosesReply() {
			t.Error("the agent lost no reply")
		}
	})
}

func TestWhatHappensWhileTheConnectionIsDownShowsAfterIt(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add()}))
		b.do(func() { b.hardware.SetReachable(false) })
		b.says(next[crossconnect.Disconnected](c).Err, "dropped the connection")
		c.send(nil, list{b.drop()})
		b.switchDirectly(simhw.Batch{Add: list{b.through()}})
		b.do(func() { b.hardware.SetReachable(true) })
		if got := c.resynced(); !sameSet(got.Installed, list{b.add()}) || !sameSet(got.Foreign, list{b.through()}) {
			b.Errorf("the switch came back with %v", got)
		}
	})
}

func TestEvenTheShortestRebootIsNoticedAndEndsAHeldReply(t *testing.T) {
	for way, transport := range transports {
		t.Run(way, func(t *testing.T) {
			if way == "gNMI polled" {
				t.Skip("with no stream to break, a reboot between two polls shows only as drift")
			}
			t.Parallel()
			b := newBench(t)
			b.light()
			c := transport(b)().synced(nil, nil)
			b.do(func() { b.hardware.LoseReplies(1) })
			c.send(nil, list{add})
			c.sees(whole("east"), whole("west"), b.arrival())
			b.do(func() { b.hardware.Reboot(0) })
			next[crossconnect.Disconnected](c)
			if got := c.resynced(); len(got.Installed)+len(got.Foreign) > 0 {
				t.Errorf("the switch came back with %v", got)
			}
			b.must(c.apply(nil, list{add}))
			b.holds(add)
		})
	}
}
