package lmp

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

func TestBadConfigurationsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"has no ID":                   func(c *Config) { c.Node = 0 },
		"Hello interval is 1h0m0s":    func(c *Config) { c.HelloInterval = time.Hour },
		"must exceed the Hello":       func(c *Config) { c.HelloDeadInterval = time.Second },
		"must exceed the Test":        func(c *Config) { c.TestInterval = time.Second },
		"cannot be negative":          func(c *Config) { c.DetectTime = -1 },
		"channel 20: its ID":          func(c *Config) { c.Channels = append(c.Channels, c.Channels[0]) },
		"must be another node":        func(c *Config) { c.Channels[0].Neighbour = 1 },
		"link 1101: its ID":           func(c *Config) { c.Links = append(c.Links, c.Links[0]) },
		"no control channel leads":    func(c *Config) { c.Links[0].Neighbour = 7 },
		"has no data links":           func(c *Config) { c.Links[0].DataLinks = nil },
		"at most 900":                 func(c *Config) { c.Links[0].DataLinks = make([]DataLinkConfig, maxDataLinks+1) },
		"not a bandwidth":             func(c *Config) { c.Links[0].Bandwidth = -1 },
		"data link 101: its ID":       func(c *Config) { c.Links[0].DataLinks[1].ID = 101 },
		"interface IDs must be given": func(c *Config) { c.Links[0].NoTest = true },
	} {
		w, a, _ := pair(t, 2, true)
		spoil(&a.config)
		_, err := New(a.config, a, w.world, w.random)
		wantText(t, fmt.Sprint(err), want)
	}
}

func TestBadInputIsCountedOrRefused(t *testing.T) {
	w, a, _ := pair(t, 1, true)
	w.start()
	before := a.Counters()
	a.Receive(20, []byte("junk"))
	a.ReceiveTest(101, nil)
	a.Receive(99, wire.HelloMessage{Channel: 1, Hello: wire.Hello{TxSeqNum: 1}}.Marshal())
	a.SetReceiving(999, LightLost)
	if c := a.Counters(); c.Malformed != 2 || c.Dropped != before.Dropped+1 {
		t.Errorf("got %+v", c)
	}
	if a.Verify(9) == nil || a.RemoveChannel(9) == nil {
		t.Error("an unknown link or channel was accepted")
	}
	w.wantNoChange()
}

func TestTheHostMayCallBack(t *testing.T) {
	w, a, b := pair(t, 2, true)
	b.onLink = func(l LinkStatus) {
		if l.DataLinks[0].ReceiveFault {
			b.SetReceiving(202, LightLost)
		}
	}
	w.start()
	b.SetReceiving(201, LightLost)
	w.settle()
	w.wantFaults(101, 102)
	if len(b.links) != 2 || !reflect.DeepEqual(b.links[1], b.Links()[0]) || len(a.links) != 2 {
		t.Errorf("the hosts were told %+v and %+v", a.links, b.links)
	}
}

// conversation returns all that two nodes say in coming up and finding a cut.
func conversation(tb testing.TB) [][]byte {
	w := tangle(tb, 1)
	w.record, w.cut[102] = true, true
	w.nodes[2].config.Links[1].Bandwidth = 1
	w.roughen()
	w.start()
	return w.sent
}

func TestARunRepeatsAndTsharkReadsIt(t *testing.T) {
	sent := conversation(t)
	if !slices.EqualFunc(sent, conversation(t), slices.Equal) {
		t.Error("two runs with one seed differ")
	}
	testenv.WellFormed(t, testenv.Capture(t, gmpls.LMP, sent...))
}

// FuzzEngine checks that a pair of nodes goes quiet again after any two messages.
func FuzzEngine(f *testing.F) {
	sent, seen := conversation(f), map[wire.Type]bool{}
	for i, b := range sent[1:] {
		if t := wire.PeekType(b); !seen[t] {
			seen[t] = true
			f.Add(b, sent[i], uint8(i))
		}
	}
	f.Fuzz(func(t *testing.T, first, second []byte, steps uint8) {
		w := tangle(t, 1)
		a := w.nodes[1]
		a.boot()
		w.nodes[2].boot()
		for _, b := range [][]byte{first, second} {
			for range steps {
				w.queue.Step()
			}
			a.Receive(20, b)
			a.ReceiveTest(101, b)
		}
		w.settle()
	})
}

func BenchmarkConvergence(b *testing.B) {
	for b.Loop() {
		tangle(b, 1).start()
	}
}

func TestAnyHistoryEndsInAgreement(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		w := tangle(t, seed)
		w.start()
		w.roughen()
		for range 25 {
			p := w.ports()[w.random.IntN(12)]
			switch w.random.IntN(7) {
			case 0:
				w.at(p).boot()
			case 1:
				w.cut[p] = !w.cut[p]
			case 2:
				w.swap(101+port(w.random.IntN(2)), 103)
			case 3:
				w.at(p).SetAllocated(p, w.random.IntN(2) == 0)
			case 4:
				w.loss = 1.2 - w.loss
			case 5:
				_ = w.at(p).Verify(w.at(p).config.Links[0].ID)
			case 6:
				w.at(p).setChannelEnabled(w.at(p).config.Channels[0].ID, false)
				w.wait(time.Duration(w.random.IntN(100)) * time.Millisecond)
				w.at(p).setChannelEnabled(w.at(p).config.Channels[0].ID, true)
			}
			w.wait(time.Millisecond << w.random.IntN(15))
		}
		w.loss = 0
		clear(w.cut)
		for _, p := range w.ports() {
			w.at(p).SetAllocated(p, false)
		}
		w.wait(2 * time.Minute)
		w.settle()
		w.wantUsable()
	})
}
