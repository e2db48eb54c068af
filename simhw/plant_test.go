package simhw_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/simhw"
)

const (
	ms         = time.Millisecond
	switchTime = 10 * ms
	detectTime = 3 * ms
	fibreDelay = 2 * ms
	raster     = 50 * gmpls.GHz
	lowEdge    = 191325 * gmpls.GHz
)

var grid = simhw.Line{Extent: gmpls.Spectrum{Low: lowEdge, High: lowEdge + 96*raster}, Raster: raster}

// bench is a plant whose switches have one-letter names. A fibre and its ports
// are named for its ends, as AB.
type bench struct {
	*simhw.Plant
	tb     testing.TB
	queue  *timer.Queue
	fibres map[string]*simhw.Fibre
	line   simhw.Line
	fabric gmpls.Fabric
}

func newBench(tb testing.TB, supervisory bool, fibres ...string) *bench {
	tb.Helper()
	queue := timer.NewQueue(time.Unix(0, 0))
	b := &bench{Plant: simhw.NewPlant(queue.NewClock()), tb: tb, queue: queue, fibres: map[string]*simhw.Fibre{}, line: grid}
	b.lay(supervisory, fibres...)
	return b
}

func (b *bench) lay(supervisory bool, fibres ...string) {
	for _, name := range fibres {
		fibre, err := b.Connect(simhw.FibreConfig{A: b.end(name[:1], name), B: b.end(name[1:2], name), Delay: fibreDelay, Supervisory: supervisory})
		b.must(err)
		b.fibres[name] = fibre
	}
}

func (b *bench) end(node, port string) simhw.End {
	if b.Switch(node) == nil {
		_, err := b.AddSwitch(simhw.SwitchConfig{Name: node, SwitchTime: switchTime, DetectTime: detectTime, Clients: 8, Fabric: b.fabric})
		b.must(err)
	}
	b.must(b.Switch(node).AddLine(gmpls.Port(port), b.line))
	return simhw.End{Switch: b.Switch(node), Port: gmpls.Port(port)}
}

func (b *bench) must(err error) {
	if err != nil {
		b.tb.Helper()
		b.tb.Fatal(err)
	}
}

func (b *bench) settle() {
	b.tb.Helper()
	if !b.queue.Settle(time.Second) {
		b.tb.Fatal("the plant does not come to rest")
	}
}

func (b *bench) add(node string, xs ...gmpls.CrossConnect) {
	b.Switch(node).Apply(simhw.Batch{Add: xs}, b.must)
}

func (b *bench) attach(node string, port gmpls.ClientPort, sends, expects simhw.SignalID) {
	b.must(b.Attach(b.Switch(node), port, simhw.Client{Sends: sends, Expects: expects}))
}

// lightAB carries signal s from c1 of A to c1 of B, on channel 0.
func (b *bench) lightAB() {
	b.attach("A", 1, "s", "")
	b.attach("B", 1, "", "s")
	b.add("A", xc(whole("c1"), on("AB", 0)))
	b.add("B", xc(on("AB", 0), whole("c1")))
	b.settle()
}

// alarms logs what a switch reports, with the time since the call.
func (b *bench) alarms(node string) *[]string {
	log, start := &[]string{}, b.queue.Now()
	b.Switch(node).Listen(simhw.Listener{Signal: func(input gmpls.Endpoint, c gmpls.Condition) {
		*log = append(*log, fmt.Sprintf("%v %v: %v", b.queue.Now().Sub(start), input, c))
	}})
	return log
}

func whole(port gmpls.Port) gmpls.Endpoint { return gmpls.Endpoint{Port: port} }

func on(port gmpls.Port, channel int) gmpls.Endpoint {
	low := lowEdge + gmpls.Frequency(channel)*raster
	return between(port, low, low+raster)
}

func between(port gmpls.Port, low, high gmpls.Frequency) gmpls.Endpoint {
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: gmpls.Spectrum{Low: low, High: high}}}
}

func xc(in, out gmpls.Endpoint) gmpls.CrossConnect { return gmpls.CrossConnect{In: in, Out: out} }

func xcs(list ...gmpls.CrossConnect) []gmpls.CrossConnect { return list }

func expect[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got  %v\nwant %v", got, want)
	}
}

func TestAnImpossiblePlantIsRefused(t *testing.T) {
	b, foreign := newBench(t, true, "AB"), newBench(t, true, "AB").end("A", "free")
	a, free, spare := b.Switch("A"), b.end("A", "free"), b.end("B", "spare")
	add := func(c simhw.SwitchConfig) error { _, err := b.AddSwitch(c); return err }
	connect := func(c simhw.FibreConfig) error { _, err := b.Connect(c); return err }
	for what, err := range map[string]error{
		"a nameless switch":      add(simhw.SwitchConfig{}),
		"a second switch A":      add(simhw.SwitchConfig{Name: "A"}),
		"a negative time":        add(simhw.SwitchConfig{Name: "C", DetectTime: -1}),
		"a negative count":       add(simhw.SwitchConfig{Name: "C", Clients: -2}),
		"a second port AB":       a.AddLine("AB", grid),
		"a nameless port":        a.AddLine("", grid),
		"a line called c9":       a.AddLine("c9", grid),
		"a raster of nothing":    a.AddLine("x", simhw.Line{Raster: raster}),
		"spectrum and slots":     a.AddLine("x", simhw.Line{Extent: grid.Extent, Slots: 3}),
		"too many slots":         a.AddLine("x", simhw.Line{Slots: gmpls.MaxSlot + 1}),
		"a swap with itself":     b.Swap(free, free),
		"a swap of no fibres":    b.Swap(free, spare),
		"a swap with a stranger": b.Swap(simhw.End{Switch: a, Port: "AB"}, foreign),
		"two fibres on one port": connect(simhw.FibreConfig{A: free, B: simhw.End{Switch: a, Port: "AB"}}),
		"a fibre to a client":    connect(simhw.FibreConfig{A: simhw.End{Switch: a, Port: "c1"}, B: free}),
		"a fibre to itself":      connect(simhw.FibreConfig{A: free, B: free}),
		"a fibre to nowhere":     connect(simhw.FibreConfig{A: free}),
		"another plant's switch": connect(simhw.FibreConfig{A: free, B: foreign}),
		"a negative delay":       connect(simhw.FibreConfig{A: free, B: spare, Delay: -1}),
		"a client on no port":    b.Attach(a, 9, simhw.Client{}),
	} {
		if err == nil {
			t.Errorf("%s was accepted", what)
		}
	}
}
