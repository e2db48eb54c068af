package signaling_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/sdh"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// BenchmarkTransit fills one node with two-way VC-4s, on STM-256 lines between
// two scripted neighbours. It times the engine and the reconciler alone.
func BenchmarkTransit(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				x := newExchange(b, count)
				before := heap()
				x.start(nil)
				setup := x.signal(false)
				b.ReportMetric(float64(heap()-before)/float64(count), "B/LSP")
				b.ReportMetric(float64(setup.Microseconds())/float64(count), "setup-µs/LSP")
				const minutes = 5
				b.ReportMetric(100*x.refresh(minutes*time.Minute).Seconds()/(minutes*60), "refresh-%core")
				b.ReportMetric((x.start(x.installed()) + x.signal(true)).Seconds(), "resync-s")
				if x.idle(2 * time.Minute); x.batches > 0 || x.engine.Recovering() {
					b.Fatalf("the restart cost %d batches, or never ended", x.batches)
				}
			}
		})
	}
}

func heap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// exchange is a node whose odd links lead west, and whose even ones east.
type exchange struct {
	*bench
	tb      testing.TB
	count   int
	vc4     technology.Traffic
	slots   gmpls.LabelSet
	packets []packet
	// numbers has those of the messages that made state, by neighbour.
	numbers map[gmpls.NodeID][]uint32
	spent   time.Duration
}

type packet struct {
	peer  gmpls.NodeID
	bytes []byte
}

func newExchange(tb testing.TB, count int) *exchange {
	x := &exchange{bench: &bench{alive: map[gmpls.NodeID]bool{}}, tb: tb, count: count}
	x.line = must(sdh.Technology{}.Line(technology.LineSpec{Name: "stm-256"}))
	x.vc4 = must(sdh.Technology{}.Traffic(gmpls.Signal{Type: "vc-4"}))[0]
	x.slots = x.line.Free(x.vc4, technology.Unused)
	return x
}

func (x *exchange) Send(to gmpls.NodeID, message []byte, _ bool) {
	x.packets = append(x.packets, packet{to, message})
}

func (x *exchange) Apply(batch crossconnect.Batch) {
	x.batches++
	x.clock.After(0, func() { x.hardware.Handle(crossconnect.Applied{Batch: batch.ID}) })
}

func portOf(link gmpls.LinkID) gmpls.Port { return gmpls.Port(fmt.Sprint("line", link)) }

// place returns the incoming link of an LSP, and its label on both sides.
func (x *exchange) place(i int) (gmpls.LinkID, gmpls.Label) {
	return gmpls.LinkID(i/len(x.slots)*2 + 1), x.slots[i%len(x.slots)]
}

func (x *exchange) installed() (all []gmpls.CrossConnect) {
	for i := range x.count {
		link, label := x.place(i)
		slot := must(x.line.Fit(x.vc4, label, technology.Unused))
		in, out := gmpls.Endpoint{Port: portOf(link), Resource: slot}, gmpls.Endpoint{Port: portOf(link + 1), Resource: slot}
		all = append(all, gmpls.CrossConnect{In: in, Out: out}, gmpls.CrossConnect{In: out, Out: in})
	}
	return all
}

func (x *exchange) start(installed []gmpls.CrossConnect) time.Duration {
	x.queue, x.batches, x.numbers = timer.NewQueue(time.Unix(0, 0)), 0, map[gmpls.NodeID][]uint32{}
	x.clock = x.queue.NewClock()
	config, fabric := signaling.Config{ID: here}, crossconnect.Config{}
	last, _ := x.place(x.count - 1)
	for id := gmpls.LinkID(1); id <= last+1; id++ {
		neighbour := [2]gmpls.NodeID{east, west}[id%2]
		config.Links = append(config.Links, signaling.DataLink{ID: gmpls.InterfaceID(id), Link: id, Neighbour: neighbour, Port: portOf(id), Line: x.line})
		fabric.Lines = append(fabric.Lines, crossconnect.LinePort{Port: portOf(id), Line: x.line})
	}
	began := time.Now()
	x.hardware = must(crossconnect.New(fabric, x, x, x.clock))
	config.Switch = x.hardware
	x.engine = signaling.New(config, x, x.clock, rand.New(rand.NewPCG(1, 1)))
	x.hardware.Handle(crossconnect.Synced{Installed: installed})
	for _, link := range config.Links {
		x.engine.SetDataLink(link.ID, signaling.DataLinkState{Remote: link.ID, RemoteLink: link.Link, Usable: true})
	}
	x.engine.Start()
	return time.Since(began)
}

func (x *exchange) timed(do func()) {
	began := time.Now()
	do()
	x.spent += time.Since(began)
}

func (x *exchange) deliver(from gmpls.NodeID, envelope rsvp.Envelope, body rsvp.Body) {
	envelope.Flags = rsvp.RefreshReduction
	message := must(rsvp.Encode(envelope, body))
	x.timed(func() { x.engine.Receive(from, message) })
}

func (x *exchange) tell(from gmpls.NodeID, body rsvp.Body) {
	x.number++
	x.deliver(from, numbered(x.number), body)
	if body.Type() != rsvp.TypeRecoveryPath {
		x.numbers[from] = append(x.numbers[from], x.number)
	}
}

// pass lets time pass, and acknowledges what was sent. It counts the Resvs.
func (x *exchange) pass(d time.Duration) (resvs int) {
	x.timed(func() { x.queue.Advance(d) })
	packets := x.packets
	x.packets = nil
	for _, p := range packets {
		envelope, body, err := rsvp.Parse(must(rsvp.Decode(p.bytes)))
		if err != nil || body.Type() == rsvp.TypePathErr || len(envelope.Nacks) > 0 {
			x.tb.Fatalf("the engine sent %+v %+v: %v", envelope, body, err)
		}
		if body.Type() == rsvp.TypeResv {
			resvs++
		}
		if envelope.AckDesired {
			x.deliver(p.peer, rsvp.Envelope{Acks: []rsvp.MessageID{*envelope.ID}}, &rsvp.Ack{})
		}
	}
	return resvs
}

// path returns the Path of an LSP that has two links on either side of the node.
func (x *exchange) path(i int) *rsvp.Path {
	link, label := x.place(i)
	head, wire := gmpls.NodeID(0x0a000001+i>>15), rsvp.Generalised(label)
	hop := func(node gmpls.NodeID, link gmpls.LinkID) rsvp.Subobject {
		return rsvp.LinkSubobject(gmpls.LinkEnd{Node: node, Link: link})
	}
	path := &rsvp.Path{
		Session: rsvp.Session{Endpoint: far, Tunnel: rsvp.TunnelID(i%(1<<15) + 1), Extended: head},
		Hop:     rsvp.Hop{Node: west, Interface: gmpls.LinkEnd{Node: west, Link: link}}, Refresh: 30 * time.Second,
		Explicit:         rsvp.Route{hop(here, link+1), hop(east, 1), rsvp.NodeSubobject(far)},
		SessionAttribute: &rsvp.SessionAttribute{Setup: 4, Holding: 4, Name: fmt.Sprint("circuit-", i), Flags: rsvp.LabelRecordingDesired},
		NotifyRequests:   []gmpls.NodeID{head},
		SenderDescriptor: rsvp.SenderDescriptor{
			Sender: rsvp.Sender{Node: head, LSP: 1}, Recorded: rsvp.Route{hop(west, link), hop(head, 1)}, SuggestedLabel: wire, UpstreamLabel: wire,
		},
	}
	path.SetRequest(x.vc4.Request())
	return path
}

// signal has the neighbours set every LSP up, or replay it.
func (x *exchange) signal(replay bool) time.Duration {
	x.spent = 0
	up := 0
	for first := 0; first < x.count; first += len(x.slots) {
		var resvs []*rsvp.Resv
		for i := first; i < min(first+len(x.slots), x.count); i++ {
			link, _ := x.place(i)
			path := x.path(i)
			label, hop := path.UpstreamLabel, rsvp.Hop{Node: east, Interface: gmpls.LinkEnd{Node: here, Link: link + 1}}
			if replay {
				path.RecoveryLabel = label
				returned := &rsvp.RecoveryPath{Path: *path}
				returned.Hop, returned.Explicit = hop, path.Explicit[1:]
				x.tell(east, returned)
			}
			x.tell(west, path)
			var recorded rsvp.Route
			for _, node := range []gmpls.NodeID{east, far} {
				recorded = append(recorded, rsvp.LinkSubobject(gmpls.LinkEnd{Node: node, Link: 1}), rsvp.LabelSubobject(label, false), rsvp.LabelSubobject(label, true))
			}
			flow := rsvp.Flow{Traffic: path.Traffic, Sender: path.Sender, Label: label, Recorded: recorded}
			resvs = append(resvs, &rsvp.Resv{Session: path.Session, Hop: hop, Refresh: path.Refresh, Style: rsvp.FixedFilter, Flows: []rsvp.Flow{flow}})
		}
		x.pass(0)
		for _, resv := range resvs {
			x.tell(east, resv)
		}
		up += x.pass(time.Millisecond)
	}
	if up != x.count {
		x.tb.Fatalf("%d of %d LSPs came up", up, x.count)
	}
	x.idle(30 * time.Second)
	return x.spent
}

// idle keeps the neighbours' Hellos coming for a time.
func (x *exchange) idle(d time.Duration) {
	for second := range int(d.Seconds()) * 10 {
		if x.pass(time.Second / 10); second%50 == 0 {
			x.deliver(west, rsvp.Envelope{}, &rsvp.Hello{Source: 1})
			x.deliver(east, rsvp.Envelope{}, &rsvp.Hello{Source: 1})
		}
	}
}

// refresh returns the time taken to send and receive the summaries of a while.
func (x *exchange) refresh(d time.Duration) time.Duration {
	x.spent = 0
	for range d / (30 * time.Second) {
		for from, numbers := range x.numbers {
			for ; len(numbers) > 0; numbers = numbers[min(300, len(numbers)):] {
				x.deliver(from, rsvp.Envelope{}, &rsvp.Srefresh{Lists: []rsvp.MessageIDList{{Epoch: epoch, Numbers: numbers[:min(300, len(numbers))]}}})
			}
		}
		x.idle(30 * time.Second)
	}
	return x.spent
}
