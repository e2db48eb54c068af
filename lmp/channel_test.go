package lmp

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/lmp/wire"
)

func twoChannels(t *testing.T) (w *network, a, b *node) {
	w, a, b = pair(t, 1, true)
	a.config.Channels = append(a.config.Channels, ChannelConfig{21, 2})
	b.config.Channels = append(b.config.Channels, ChannelConfig{11, 1})
	w.start()
	return w, a, b
}

func wantChannels(t *testing.T, n *node, inUse int, states ...ChannelState) {
	t.Helper()
	for i, c := range n.Channels() {
		if c.State != states[i] || c.InUse != (i == inUse) {
			t.Fatalf("channels are %+v, want %v with number %d in use", n.Channels(), states, inUse)
		}
	}
}

func TestSection3_1TheHigherNodeWinsContention(t *testing.T) {
	w, a, b := pair(t, 1, true)
	b.config.HelloInterval = 200 * time.Millisecond
	w.start()
	wantChannels(t, a, 0, ChannelUp)
	before := a.Counters().Sent[wire.TypeHello]
	w.wait(10 * time.Second)
	if got := a.Counters().Sent[wire.TypeHello] - before; got != 50 || b.Counters().Sent[wire.TypeConfigAck] != 0 {
		t.Errorf("the loser sent %d Hellos, want 50; the winner sent %v", got, b.Counters().Sent)
	}
}

func TestSection3_1ConfigNackRenegotiates(t *testing.T) {
	w, a, b := pair(t, 1, true)
	b.config.HelloInterval = 10 * time.Millisecond
	w.start()
	w.wantUsable()
	if a.Counters().Sent[wire.TypeConfigNack] == 0 || b.Engine.channels[0].pace.Interval != 1000 {
		t.Errorf("sent %v, agreed %v", a.Counters().Sent, b.Engine.channels[0].pace)
	}
}

func TestSection12_3_3UnacceptableConfigs(t *testing.T) {
	w, a, _ := pair(t, 1, true)
	a.boot()
	config := func(node wire.LocalNodeID, id wire.MessageID, o wire.Object) string {
		return w.inject(20, wire.TypeConfig, wire.LocalCCID(10), id, node, o)
	}
	if got := config(3, 1, a.ownPace()); got != "" {
		t.Errorf("a stranger was answered: %s", got)
	}
	wantText(t, config(2, 1, wire.Unknown{Class: wire.ClassConfig, CType: 9}), "ConfigNack", "class 6 C-Type 9")
	wantText(t, config(2, 2, wire.HelloConfig{Interval: 500, DeadInterval: 400}), "ConfigNack", "dead after 400ms")
	wantText(t, config(2, 3, wire.HelloConfig{Negotiable: true}), "ConfigNack", "dead after 7.5s")
	wantChannels(t, a, -1, ChannelConfRcv)
	wantText(t, config(2, 5, a.ownPace()), "ConfigAck", "tx 1 rcv 0")
	if got := config(2, 4, a.ownPace()); got != "" {
		t.Errorf("an overtaken Config was answered (§7): %s", got)
	}
}

func TestSection3_2_2SequenceNumbers(t *testing.T) {
	w, a, _ := pair(t, 1, true)
	w.start()
	c := a.Engine.channels[0]
	c.hello = wire.Hello{TxSeqNum: math.MaxUint32, RcvSeqNum: 50}
	for _, step := range [][4]uint32{
		{49, math.MaxUint32, math.MaxUint32, 50}, // overtaken
		{51, math.MaxUint32, 2, 51},              // wraps past 0 and 1
		{52, 9, 2, 51},                           // answers what was never sent
		{52, math.MaxUint32, 2, 52},              // not yet reflected
		{1, 0, 2, 1},                             // restarted
	} {
		w.inject(20, wire.TypeHello, wire.LocalCCID(10), wire.Hello{TxSeqNum: step[0], RcvSeqNum: step[1]})
		if want := (wire.Hello{TxSeqNum: step[2], RcvSeqNum: step[3]}); c.hello != want {
			t.Fatalf("after %v the next Hello is %v, want %v", step[:2], c.hello, want)
		}
	}
}

func TestSection3Failover(t *testing.T) {
	w, a, b := twoChannels(t)
	w.drop = func(_ *node, c ChannelID, _ wire.Type) bool { return c%10 == 0 }
	// A fault gets through before the Hellos have shown the channel to be dead.
	b.SetReceiving(201, LightLost)
	w.wait(300 * time.Millisecond)
	w.wantFaults(101)
	b.SetReceiving(201, LightOK)
	w.settle()
	w.clearHistory()
	w.wait(10 * time.Second)
	wantChannels(t, a, 1, ChannelConfSnd, ChannelUp)
	if !a.channels[0].InUse {
		t.Errorf("the host should hear first of the channel that takes over: %+v", a.channels)
	}
	w.drop = nil
	w.wait(5 * time.Second)
	wantChannels(t, a, 1, ChannelUp, ChannelUp)
	w.wantNoChange()
}

// setChannelEnabled takes a channel down as RemoveChannel does, but keeps it, so
// that its states can be watched and it can be brought up again.
func (e *Engine) setChannelEnabled(id ChannelID, enabled bool) {
	if c := e.channelByID[id]; enabled {
		c.disabled = false
		c.handle(evDownTimer) // cuts GoingDown short
		c.bringUp()
	} else {
		c.disable()
	}
	e.settle()
}

func TestSection3_2_3GracefulDown(t *testing.T) {
	w, a, b := twoChannels(t)
	set := func(enabled bool) {
		a.setChannelEnabled(20, enabled)
		w.settle()
	}
	set(false)
	wantChannels(t, a, 1, ChannelDown, ChannelUp)
	wantChannels(t, b, 1, ChannelConfRcv, ChannelUp)
	w.wait(time.Minute)
	wantChannels(t, a, 1, ChannelDown, ChannelUp)
	set(true)
	wantChannels(t, a, 1, ChannelUp, ChannelUp)
	w.wantNoChange()

	w.drop = dropAll
	set(false)
	wantChannels(t, a, 1, ChannelGoingDown, ChannelUp)
	w.wait(8 * time.Second)
	wantChannels(t, a, -1, ChannelDown, ChannelConfSnd)
}

func TestSection3_2_4LosingControlOnlyDegrades(t *testing.T) {
	w, a, _ := pair(t, 2, false)
	w.start()
	w.forbidFaults()
	w.drop = dropAll
	w.wait(5 * time.Minute)
	if l := a.Links()[0]; l.State != LinkDegraded || l.DataLinks[1].RemoteInterface != 202 || !w.queue.Quiet() {
		t.Fatalf("quiet: %v, %+v", w.queue.Quiet(), l)
	}
	w.wantProblem(101, ProblemNoChannel, "no control channel")
	w.drop = nil
	w.wait(3 * time.Second)
	w.wantUsable()
}

func TestSection10BackOffAndALateNeighbour(t *testing.T) {
	for late := 1; late <= 2; late++ {
		w, _, _ := pair(t, 1, true)
		var times []int64
		w.drop = func(*node, ChannelID, wire.Type) bool {
			times = append(times, w.queue.Elapsed().Milliseconds())
			return false
		}
		w.nodes[3-late].boot()
		w.settle()
		if want := []int64{0, 250, 750, 1750, 3750, 5750, 7750}; !slices.Equal(times, want) {
			t.Errorf("sent at %v ms, want %v", times, want)
		}
		w.nodes[late].boot()
		w.settle()
		w.wantUsable()
	}
}

func BenchmarkIdleMinuteOfOneLink(b *testing.B) {
	w, _, _ := pair(b, 1, true)
	w.start()
	for b.Loop() {
		w.wait(time.Minute)
	}
}
