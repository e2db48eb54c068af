package signaling_test

import (
	"cmp"
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// The engine is here, and has three scripted neighbours. Link n leads to
// neighbour n, which knows it as link 10+n. Far lies beyond east.
const (
	west  gmpls.NodeID = 0xc0000201
	here  gmpls.NodeID = 0xc0000205
	north gmpls.NodeID = 0xc0000207
	east  gmpls.NodeID = 0xc0000209
	far   gmpls.NodeID = 0xc000020b

	switchTime = 10 * time.Millisecond
	// moment is long enough for the hardware, and too short for a retransmission.
	moment = 50 * time.Millisecond
	epoch  = 7
)

var (
	neighbours = []gmpls.NodeID{west, east, north}
	ports      = map[gmpls.NodeID]gmpls.Port{west: "west", east: "east", north: "north"}
	line       = must(wdm.Technology{}.Line(technology.LineSpec{Name: "dwdm-50", Channels: 4}))
	traffic    = must(wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel}))[0]
	labels     = line.Free(traffic, nil)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func linkTo(neighbour gmpls.NodeID) gmpls.LinkEnd {
	return gmpls.LinkEnd{Node: here, Link: gmpls.LinkID(1 + slices.Index(neighbours, neighbour))}
}

func linkFrom(neighbour gmpls.NodeID) gmpls.LinkEnd {
	return gmpls.LinkEnd{Node: neighbour, Link: 10 + linkTo(neighbour).Link}
}

// bench is one engine over a real crossconnect.Switch. It plays the host of
// both, the hardware and the neighbours.
type bench struct {
	*testing.T
	site
	queue    *timer.Queue
	clock    *timer.Clock
	engine   *signaling.Engine
	hardware *crossconnect.Switch

	installed map[gmpls.CrossConnect]bool
	batches   int
	// broken is the hardware's answer to every batch.
	broken error
	// deaf neighbours acknowledge nothing, and plain ones do not know RFC 2961.
	deaf, plain bool
	number      uint32
	// instance is that of the engine's Hellos.
	instance rsvp.Instance
	removals []string

	outbox  []sent
	reports []gmpls.LSPReport
	ends    []signaling.Termination
	alive   map[gmpls.NodeID]bool
	found   []gmpls.LSPRequest
	// seen has every LSP that the engine has had.
	seen map[gmpls.LSPID]bool
}

type sent struct {
	rsvp.Envelope
	to   gmpls.NodeID
	at   time.Duration
	body rsvp.Body
}

// site is how a bench differs from the usual one.
type site struct {
	// line is that of every link.
	line   technology.Line
	fabric gmpls.Fabric
	router signaling.Router
	// bundled gives the link to east a second component, east2.
	bundled bool
	// leftovers are in the switch from before a restart.
	leftovers map[gmpls.CrossConnect]bool
}

// The two ends' identifiers for east2.
const secondComponent, secondRemote = 4, 14

func newBench(t *testing.T) *bench { return site{}.start(t) }

func (s site) start(t *testing.T) *bench {
	b := &bench{
		T: t, site: s, queue: timer.NewQueue(time.Unix(0, 0)),
		installed: map[gmpls.CrossConnect]bool{}, alive: map[gmpls.NodeID]bool{}, seen: map[gmpls.LSPID]bool{},
	}
	b.clock, b.line = b.queue.NewClock(), cmp.Or(s.line, line)
	config := signaling.Config{ID: here, Router: s.router, LSPChanged: func(id gmpls.LSPID) { b.seen[id] = true }}
	for _, n := range neighbours {
		id := linkTo(n).Link
		config.Links = append(config.Links, signaling.DataLink{ID: gmpls.InterfaceID(id), Link: id, Neighbour: n, Port: ports[n], Line: b.line})
	}
	if s.bundled {
		config.Links = append(config.Links, signaling.DataLink{ID: secondComponent, Link: linkTo(east).Link, Neighbour: east, Port: "east2", Line: b.line})
	}
	fabric := crossconnect.Config{Clients: 2, Fabric: s.fabric}
	for _, link := range config.Links {
		fabric.Lines = append(fabric.Lines, crossconnect.LinePort{Port: link.Port, Line: link.Line})
	}
	b.hardware = must(crossconnect.New(fabric, b, b, b.clock))
	maps.Copy(b.installed, s.leftovers)
	b.hardware.Handle(crossconnect.Synced{Installed: slices.SortedFunc(maps.Keys(b.installed), gmpls.CrossConnect.Compare)})
	config.Switch, config.Removed = b.hardware, func(sentence string) { b.removals = append(b.removals, sentence) }
	b.engine = signaling.New(config, b, b.clock, rand.New(rand.NewPCG(1, uint64(2+len(s.leftovers)))))
	for _, n := range neighbours {
		b.setLink(n, signaling.DataLinkState{Usable: true})
	}
	b.engine.SetDataLink(secondComponent, signaling.DataLinkState{Remote: secondRemote, RemoteLink: linkFrom(east).Link, Usable: true})
	b.engine.Start()
	return b
}

// restart returns a new controller for the same switch.
func (b *bench) restart() *bench {
	b.leftovers = b.installed
	return b.start(b.T)
}

func (b *bench) Start(func(crossconnect.Report)) {}

func (b *bench) Apply(batch crossconnect.Batch) {
	b.batches++
	b.clock.After(switchTime, func() {
		if b.broken == nil {
			maps.DeleteFunc(b.installed, func(x gmpls.CrossConnect, _ bool) bool { return slices.Contains(batch.Remove, x) })
			for _, x := range batch.Add {
				b.installed[x] = true
			}
		}
		b.hardware.Handle(crossconnect.Applied{Batch: batch.ID, Err: b.broken})
	})
}

func (b *bench) FlowChanged(flow gmpls.Flow)              { b.engine.FlowChanged(flow) }
func (b *bench) FlowRefused(flow gmpls.Flow, err error)   { b.engine.FlowRefused(flow, err) }
func (b *bench) PortChanged(gmpls.Port)                   {}
func (b *bench) ContactChanged(error)                     {}
func (b *bench) Found(r gmpls.LSPRequest, _ bool)         { b.found = append(b.found, r) }
func (b *bench) Forgotten(gmpls.LSPID)                    {}
func (b *bench) Recovered()                               {}
func (b *bench) Report(report gmpls.LSPReport)            { b.reports = append(b.reports, report) }
func (b *bench) Terminated(end signaling.Termination)     { b.ends = append(b.ends, end) }
func (b *bench) NeighbourChanged(n gmpls.NodeID, up bool) { b.alive[n] = up }

func (b *bench) Send(to gmpls.NodeID, packet []byte, _ bool) {
	envelope, body, err := rsvp.Parse(must(rsvp.Decode(packet)))
	// An error message repeats the objects of unknown C-Type that it refuses.
	if refusal, ok := errors.AsType[*rsvp.ParseError](err); err != nil && (!ok || refusal.Cause.Code() != rsvp.CodeUnknownCType) {
		b.Fatalf("the engine sent what cannot be parsed: %v", err)
	}
	if hello, ok := body.(*rsvp.Hello); ok {
		b.instance = hello.Source
	}
	b.outbox = append(b.outbox, sent{envelope, to, b.queue.Elapsed(), body})
	if envelope.AckDesired && !b.deaf && !b.plain {
		b.clock.After(0, func() { b.inject(to, rsvp.Envelope{Acks: []rsvp.MessageID{*envelope.ID}}, &rsvp.Ack{}) })
	}
}

func (b *bench) setLink(to gmpls.NodeID, state signaling.DataLinkState) {
	state.Remote, state.RemoteLink = gmpls.InterfaceID(linkFrom(to).Link), linkFrom(to).Link
	b.engine.SetDataLink(gmpls.InterfaceID(linkTo(to).Link), state)
}

// inject delivers a message, and lets no time pass.
func (b *bench) inject(from gmpls.NodeID, envelope rsvp.Envelope, body rsvp.Body) {
	if !b.plain {
		envelope.Flags = rsvp.RefreshReduction
	}
	b.engine.Receive(from, must(rsvp.Encode(envelope, body)))
}

func numbered(number uint32) rsvp.Envelope {
	return rsvp.Envelope{ID: &rsvp.MessageID{Epoch: epoch, Number: number}, AckDesired: true}
}

// receive delivers a neighbour's next message, and lets the engine act on it.
func (b *bench) receive(from gmpls.NodeID, body rsvp.Body) {
	if b.number++; b.plain {
		b.inject(from, rsvp.Envelope{}, body)
	} else {
		b.inject(from, numbered(b.number), body)
	}
	b.queue.Advance(moment)
}

// drain takes the messages of one type to one node out of the outbox.
func drain[T rsvp.Body](b *bench, to gmpls.NodeID) (found []sent) {
	b.outbox = slices.DeleteFunc(b.outbox, func(m sent) bool {
		_, match := m.body.(T)
		if match = match && m.to == to; match {
			found = append(found, m)
		}
		return match
	})
	return found
}

func wantOne[T rsvp.Body](b *bench, to gmpls.NodeID) T {
	b.Helper()
	found := drain[T](b, to)
	if len(found) != 1 {
		b.Fatalf("%v was sent %d of %v, want one", to, len(found), reflect.TypeFor[T]())
	}
	return found[0].body.(T)
}

func wantNone[T rsvp.Body](b *bench, to gmpls.NodeID) {
	b.Helper()
	for _, m := range drain[T](b, to) {
		b.Fatalf("%v was sent %T %+v", to, m.body, m.body)
	}
}

func wantEqual[T any](b *bench, what string, got, want T) {
	b.Helper()
	if !reflect.DeepEqual(got, want) {
		b.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// wantRefusal checks for a PathErr from here that leaves no state behind it.
func (b *bench) wantRefusal(to gmpls.NodeID, cause rsvp.Cause) *rsvp.PathErr {
	b.Helper()
	refusal := wantOne[*rsvp.PathErr](b, to)
	if e := refusal.Error; e.Cause != cause || e.Node != here || e.Flags&rsvp.PathStateRemoved == 0 {
		b.Errorf("got the error %v, want %v from here with the state removed", e, cause)
	}
	return refusal
}

// wantConnected takes cross-connects as "west>east 0", with the channel's index.
func (b *bench) wantConnected(want ...string) {
	b.Helper()
	var got []string
	for x := range b.installed {
		channel := (max(x.In.Resource.Spectrum.Low, x.Out.Resource.Spectrum.Low) - line.Extent().Spectrum.Low) / (50 * gmpls.GHz)
		got = append(got, string(x.In.Port)+">"+string(x.Out.Port)+" "+string(rune('0'+channel)))
	}
	wantEqual(b, "cross-connects", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
}

func (b *bench) wantIdle() {
	b.Helper()
	b.queue.Advance(moment)
	if b.wantConnected(); !b.engine.Idle() || !b.hardware.Idle() {
		b.Errorf("state is left: engine idle %v, switch idle %v", b.engine.Idle(), b.hardware.Idle())
	}
}

// wantReport checks the state in the latest report to the head-end.
func (b *bench) wantReport(state gmpls.LSPState) gmpls.LSPReport {
	b.Helper()
	if len(b.reports) == 0 || b.reports[len(b.reports)-1].State != state {
		b.Fatalf("the reports are %+v, want the last to be %v", b.reports, state)
	}
	return b.reports[len(b.reports)-1]
}
