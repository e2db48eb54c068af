package span

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// bench is an engine over a switch that answers only when a test says so.
type bench struct {
	*Engine
	queue   *timer.Queue
	tell    func(crossconnect.Report)
	batches []crossconnect.Batch
	reports []crossconnect.Report
}

type benchDriver struct{ *bench }

func (d benchDriver) Start(report func(crossconnect.Report)) { d.tell = report }
func (d benchDriver) Apply(batch crossconnect.Batch)         { d.batches = append(d.batches, batch) }

func newBench(t *testing.T, scheme gmpls.LinkProtection, ports []gmpls.Port, state crossconnect.Synced) *bench {
	b := &bench{queue: timer.NewQueue(time.Unix(0, 0))}
	config := Config{Node: 2, Driver: benchDriver{b}, Send: func(gmpls.NodeID, []byte) {}, Changed: func(gmpls.LinkID) {}}
	b.Engine = New(config, b.queue.NewClock(), rand.New(rand.NewPCG(1, 1)))
	link := Link{ID: 1, Neighbour: 1, Scheme: scheme, Spare: 1, Supervisory: true}
	for i, port := range ports {
		link.Fibres = append(link.Fibres, Fibre{port, gmpls.InterfaceID(i + 1)})
		state.Signals = append(state.Signals, crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: port}, Condition: gmpls.SignalOK})
	}
	if err := b.AddLink(link); err != nil {
		t.Fatal(err)
	}
	b.Start(func(r crossconnect.Report) { b.reports = append(b.reports, r) })
	b.hears(state)
	return b
}

func (b *bench) hears(report crossconnect.Report) {
	b.tell(report)
	b.queue.Advance(0)
}

func toClient(in gmpls.Port) []gmpls.CrossConnect {
	return []gmpls.CrossConnect{{In: gmpls.Endpoint{Port: in}, Out: gmpls.Endpoint{Port: "c1"}}}
}

func TestABatchWaitsForAMoveOfItsOutput(t *testing.T) {
	b := newBench(t, gmpls.DedicatedOnePlusOne, []gmpls.Port{"w", "s"}, crossconnect.Synced{Installed: toClient("w")})
	b.hears(crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: "w"}})
	b.Apply(crossconnect.Batch{ID: 9, Remove: toClient("w")})
	want := []crossconnect.Batch{{ID: 1, Remove: toClient("w"), Add: toClient("s")}, {ID: 2, Remove: toClient("s")}}
	for i, batch := range want {
		if !reflect.DeepEqual(b.batches, want[:i+1]) {
			t.Fatalf("got the batches %v, want %v", b.batches, want[:i+1])
		}
		b.reports = nil
		b.hears(crossconnect.Applied{Batch: batch.ID})
	}
	if len(b.reports) == 0 || b.reports[0] != (crossconnect.Applied{Batch: 9}) {
		t.Errorf("the host heard %v", b.reports)
	}
}

func TestASilentNeighbourDelaysTheReadingOnlySoLong(t *testing.T) {
	b := newBench(t, gmpls.SharedProtection, []gmpls.Port{"w1", "w2", "s"}, crossconnect.Synced{Installed: toClient("s")})
	if b.queue.Advance(enquiryLimit - time.Millisecond); len(b.reports) > 0 {
		t.Fatalf("the host heard %v before the neighbour had had its time", b.reports)
	}
	b.queue.Advance(time.Minute)
	if len(b.reports) != 1 || !reflect.DeepEqual(b.reports[0].(crossconnect.Synced).Installed, toClient("s")) || len(b.batches) > 0 {
		t.Errorf("got the reports %v and the batches %v; want the cross-connect left as it is", b.reports, b.batches)
	}
}
