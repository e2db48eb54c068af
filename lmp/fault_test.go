package lmp

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/lmp/wire"
)

// chain is four transparent nodes, with a service that leaves by ports 102, 202
// and 302. Upstream nodes are the slowest to notice a change of light.
type chain struct {
	*network
	entering map[port]bool // light, into the fibre that leaves each port
}

func newChain(t *testing.T, seed uint64, rough bool) chain {
	c := chain{newNetwork(t, 4, seed), map[port]bool{}}
	for p := port(102); p < 400; p += 100 {
		c.connect(p, p+99, 1, false)
		c.at(p).config.DetectTime = 20 * time.Millisecond
	}
	c.start()
	if rough {
		c.roughen()
	}
	for _, p := range c.ports() {
		c.at(p).SetAllocated(p, true)
	}
	c.nodes[1].SetSending(102, true)
	c.entering[102] = true
	c.shine(102)
	c.wait(10 * time.Second)
	return c
}

// shine lets a change travel down the fibre that leaves p, and onwards.
func (c chain) shine(p port) {
	in, lit := c.fibres[p], c.entering[p] && !c.cut[p]
	n, out := c.at(in), in+1
	c.world.After(c.delay, func() {
		c.world.After(time.Duration(4-in/100)*9*time.Millisecond, func() {
			n.SetReceiving(in, map[bool]Light{true: LightOK, false: LightLost}[lit])
			n.SetSending(out, lit)
		})
		if c.fibres[out] != 0 {
			c.entering[out] = lit
			c.shine(out)
		}
	})
}

func (c chain) set(p port, cut bool) {
	c.cut[p] = cut
	c.shine(p)
	c.settle()
	if c.loss > 0 {
		c.wait(20 * time.Second)
	}
}

func TestSection6_2OnlyTheCutLinkIsBlamed(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		c, p := newChain(t, seed, seed >= 3), port(102+100*(seed%3))
		c.forbidFaults(p)
		c.set(p, true)
		c.wantFaults(p)
		c.wait(time.Minute)
		c.wantFaults(p)
		c.set(p, false)
		c.wantUsable()
	})
}

func TestSection6_2TwoCutsInOneChain(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		c, cuts := newChain(t, seed, seed >= 4), [2]port{102, 302}
		c.forbidFaults(cuts[:]...)
		c.set(cuts[seed%2], true)
		c.set(cuts[1-seed%2], true)
		first := seed / 2 % 2
		c.set(cuts[first], false)
		c.wait(11 * time.Second) // a repair in the dark shows only in a test
		c.wantFaults(cuts[1-first])
		c.set(cuts[1-first], false)
		c.wantUsable()
	})
}

func TestSection6_2AHiddenCutIsBlamedOnceLightReachesIt(t *testing.T) {
	c := newChain(t, 1, false)
	c.set(102, true)
	c.set(302, true)
	c.wantFaults(102)
	c.set(102, false)
	c.wantFaults(302)
}

func TestSection6_2AnInnocentLinkIsAnswered(t *testing.T) {
	w, a, b := pair(t, 1, false)
	w.start()
	before := a.Counters().Sent[wire.TypeChannelStatus]
	b.SetReceiving(201, LightLost)
	w.settle()
	if got := a.Counters().Sent[wire.TypeChannelStatus] - before; got != 1 {
		t.Errorf("%d answers", got)
	}
	// Once withdrawn, the report does not count against later light.
	b.SetReceiving(201, LightUnknown)
	w.settle()
	a.SetSending(101, true)
	w.wait(time.Second)
	w.wantNoChange()
}

func TestSupervisoryLossIsConclusive(t *testing.T) {
	w, _, b := pair(t, 2, true)
	w.start()
	w.cut[101] = true
	b.SetReceiving(201, LightLost)
	w.wantProblem(201, ProblemFault, "the fibre from the neighbour")
	w.wait(w.delay)
	w.wantFaults(101)
	w.wantUsable(102, 202)
	b.SetReceiving(201, LightUnknown)
	w.wait(time.Minute)
	w.wantFaults(101)
	w.cut[101] = false
	b.SetReceiving(201, LightOK)
	w.settle()
	w.wantUsable()
}

func TestStatusConvergesAfterFlickering(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		w := newNetwork(t, 2, seed)
		w.connect(101, 201, 2, true)
		w.start()
		w.roughen()
		for range 40 {
			p := w.ports()[w.random.IntN(4)]
			w.cut[p] = !w.cut[p]
			w.at(w.fibres[p]).SetReceiving(w.fibres[p], map[bool]Light{false: LightOK, true: LightLost}[w.cut[p]])
			w.wait(time.Duration(w.random.IntN(100)) * time.Millisecond)
		}
		w.wait(30 * time.Second)
		w.wantFaults(filter(w.ports(), func(p port) bool { return w.cut[p] })...)
		for _, p := range filter(w.ports(), func(p port) bool { return !w.cut[p] && !w.cut[w.fibres[p]] }) {
			w.wantUsable(p)
		}
	})
}

func TestSection8StatusIsResynchronised(t *testing.T) {
	c := newChain(t, 1, false)
	c.set(302, true)
	c.drop = dropAll
	c.wait(10 * time.Second)
	c.forbidFaults(102, 302)
	c.set(302, false)
	c.set(102, true)
	c.drop = nil
	c.wait(13 * time.Second)
	c.wantFaults(102)
}

func TestSection7ChannelStatusOrderAndOrigin(t *testing.T) {
	w := newNetwork(t, 3, 1)
	w.connect(101, 201, 2, true)
	w.connect(103, 301, 1, true)
	w.start()
	id := w.laterID()
	status := func(channel ChannelID, id wire.MessageID, entries ...wire.Status) {
		got := w.inject(channel, wire.TypeChannelStatus, wire.LocalLinkID{ID: wire.ID{Number: 1201}}, id, wire.ChannelStatus(entries))
		wantText(t, got, "ChannelStatusAck")
	}
	entry := func(p uint32, s wire.Signal) wire.Status {
		return wire.Status{Interface: wire.ID{Number: p}, Active: true, Signal: s}
	}
	status(30, id, entry(201, wire.SignalFail))
	w.wantNoChange()
	status(20, id+1, entry(201, wire.SignalOK))
	status(20, id, entry(201, wire.SignalFail), entry(202, wire.SignalFail))
	w.wantUsable(101)
	w.wantProblem(102, ProblemFault, "to the neighbour")
	status(20, id+2) // the whole link (§12.7.1)
	w.wantProblem(101, ProblemFault, "to the neighbour")
	w.wantUsable(103)
}

func TestSection6_2ASlowReceiverIsGivenTimeToSeeNewLight(t *testing.T) {
	const detect = 2 * time.Second
	for _, reportAt := range []time.Duration{0, time.Second} {
		for _, cut := range []bool{false, true} {
			w, a, b := pair(t, 1, false)
			b.config.DetectTime = detect
			w.start()
			a.SetAllocated(101, true)
			w.after(reportAt, func() { b.SetReceiving(201, LightLost) })
			w.wait(100 * time.Millisecond)
			a.SetSending(101, true)
			if cut {
				w.wait(reportAt + detect + time.Second)
				w.wantFaults(101)
				continue
			}
			w.forbidFaults()
			w.wait(detect)
			b.SetReceiving(201, LightOK)
			w.wait(time.Minute)
			w.wantUsable()
			// The loss of light that was seen needs no second opinion.
			w.forbidFaults(101)
			b.SetReceiving(201, LightLost)
			w.wait(20 * time.Millisecond)
			w.wantFaults(101)
		}
	}
}

func TestSection6_2NewLightThatWasSeenNeedsNoGrace(t *testing.T) {
	w, a, b := pair(t, 1, false)
	w.start()
	blink := func() {
		b.SetReceiving(201, LightOK)
		w.wait(5 * time.Millisecond)
		b.SetReceiving(201, LightLost)
		w.wait(20 * time.Millisecond)
	}
	// What the neighbour sees here may be the light from before the gap.
	a.SetSending(101, true)
	a.SetSending(101, false)
	a.SetSending(101, true)
	blink()
	w.wantFaults()

	a.SetSending(101, false)
	w.wait(time.Second)
	a.SetSending(101, true)
	blink()
	w.wantFaults(101)
}
