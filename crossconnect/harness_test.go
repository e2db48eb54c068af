package crossconnect_test

import (
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

var (
	linePorts  = []gmpls.Port{"west", "east", "north"}
	line       = must(wdm.Technology{}.Line(technology.LineSpec{Name: "dwdm-50", Channels: 3}))
	traffic    = must(wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel}))[0]
	labels     = line.Free(traffic, nil)
	errRefused = errors.New("refused")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// bench is a Switch with three lines and two client ports. It plays the host,
// and hardware that answers a batch only when told to.
type bench struct {
	*testing.T
	*crossconnect.Switch
	queue *timer.Queue

	pending   []crossconnect.Batch
	installed map[gmpls.CrossConnect]bool
	// foreign are those of the installed that someone else made.
	foreign []gmpls.CrossConnect
	// faulty is a port whose output the hardware refuses to change.
	faulty gmpls.Port

	changed, refused []gmpls.Flow
	contact          error
	trouble          crossconnect.Trouble
	cannotBridge     bool
}

func newBench(t *testing.T, leftovers ...gmpls.CrossConnect) *bench {
	b := newUnreadBench(t, nil, leftovers...)
	b.resync()
	return b
}

// newUnreadBench has yet to hear from its hardware.
func newUnreadBench(t *testing.T, hardware crossconnect.Driver, leftovers ...gmpls.CrossConnect) *bench {
	b := &bench{T: t, queue: timer.NewQueue(time.Unix(0, 0)), installed: map[gmpls.CrossConnect]bool{}}
	for _, x := range leftovers {
		b.installed[x] = true
	}
	config := crossconnect.Config{
		Hardware: hardware, Clients: 2, Troubled: func(t crossconnect.Trouble) { b.trouble = t }, CannotBridge: func(gmpls.CrossConnect) bool { return b.cannotBridge },
	}
	for _, port := range linePorts {
		config.Lines = append(config.Lines, crossconnect.LinePort{Port: port, Line: line})
	}
	b.Switch = must(crossconnect.New(config, b, b, b.queue.NewClock()))
	return b
}

func (b *bench) Start(func(crossconnect.Report))      {}
func (b *bench) Apply(batch crossconnect.Batch)       { b.pending = append(b.pending, batch) }
func (b *bench) FlowChanged(flow gmpls.Flow)          { b.changed = append(b.changed, flow) }
func (b *bench) FlowRefused(flow gmpls.Flow, _ error) { b.refused = append(b.refused, flow) }
func (b *bench) PortChanged(gmpls.Port)               {}
func (b *bench) ContactChanged(err error)             { b.contact = err }

// run lets the reconciler have its turn.
func (b *bench) run() { b.queue.Advance(0) }

// execute has the hardware take its oldest batch, and returns its answer.
func (b *bench) execute() crossconnect.Applied {
	batch := b.pending[0]
	b.pending = b.pending[1:]
	if slices.ContainsFunc(slices.Concat(batch.Remove, batch.Add), func(x gmpls.CrossConnect) bool { return x.Out.Port == b.faulty }) {
		return crossconnect.Applied{Batch: batch.ID, Err: errRefused}
	}
	for _, x := range batch.Remove {
		delete(b.installed, x)
	}
	for _, x := range batch.Add {
		for other := range b.installed {
			if other != x && other.Out.Overlaps(x.Out) {
				b.Fatalf("%v would join %v on one output", x, other)
			}
		}
		b.installed[x] = true
	}
	return crossconnect.Applied{Batch: batch.ID}
}

// converge answers batches until none is left.
func (b *bench) converge() {
	for b.run(); len(b.pending) > 0; b.run() {
		b.Handle(b.execute())
	}
}

func (b *bench) disconnect() {
	b.Handle(crossconnect.Disconnected{Err: errRefused})
	b.pending = nil
}

func (b *bench) fabric() []gmpls.CrossConnect {
	return slices.SortedFunc(maps.Keys(b.installed), gmpls.CrossConnect.Compare)
}

func (b *bench) resync() {
	ours := slices.DeleteFunc(b.fabric(), func(x gmpls.CrossConnect) bool { return slices.Contains(b.foreign, x) })
	b.Handle(crossconnect.Synced{Installed: ours, Foreign: b.foreign})
}

// intrude makes a cross-connect behind the controller's back.
func (b *bench) intrude(x gmpls.CrossConnect) { b.installed[x], b.foreign = true, append(b.foreign, x) }

func flow(tunnel, instance uint16) gmpls.Flow {
	return gmpls.Flow{LSP: gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: 2, ID: tunnel, Extended: 1}, Head: 1, Instance: instance}}
}

func claim(f gmpls.Flow) gmpls.Claim {
	return gmpls.Claim{Flow: f, Carrier: f.LSP, Priority: gmpls.DefaultPriority}
}

func at(port gmpls.Port, channel int) gmpls.PortLabel {
	if !slices.Contains(linePorts, port) {
		return gmpls.PortLabel{Port: port}
	}
	return gmpls.PortLabel{Port: port, Label: labels[channel]}
}

func endpoint(port gmpls.Port, channel int) gmpls.Endpoint {
	if !slices.Contains(linePorts, port) {
		return gmpls.Endpoint{Port: port}
	}
	return gmpls.Endpoint{Port: port, Resource: must(line.Fit(traffic, labels[channel], nil))}
}

func cross(in, out gmpls.Port, channel int) gmpls.CrossConnect {
	return gmpls.CrossConnect{In: endpoint(in, channel), Out: endpoint(out, channel)}
}

func (b *bench) reserve(f gmpls.Flow, in, out gmpls.Port, channel int) error {
	return b.Reserve(claim(f), at(in, channel), at(out, channel), traffic)
}

func (b *bench) connect(f gmpls.Flow, in, out gmpls.Port, channel, rank int) {
	b.Helper()
	if err := b.reserve(f, in, out, channel); err != nil {
		b.Fatal(err)
	}
	b.Connect(f, f, rank)
}

func (b *bench) clientPort(tunnel uint16, wanted gmpls.ClientPort) (gmpls.ClientPort, error) {
	ports, err := b.ClientPorts(flow(tunnel, 1).LSP, wanted)
	if err != nil {
		return 0, err
	}
	return ports[0], nil
}

func (b *bench) wantInstalled(want ...gmpls.CrossConnect) {
	b.Helper()
	if slices.SortFunc(want, gmpls.CrossConnect.Compare); !slices.Equal(b.fabric(), want) {
		b.Fatalf("the hardware has %v, want %v", b.fabric(), want)
	}
}

// wantFree checks the labels that a stranger could have.
func (b *bench) wantFree(port gmpls.Port, facing gmpls.Facing, want gmpls.LabelSet) {
	b.Helper()
	if got := b.Free(claim(flow(99, 1)), port, facing, traffic); !slices.Equal(got, want) {
		b.Fatalf("%v are free on %s, want %v", got, port, want)
	}
}

func (b *bench) want(holds bool, what string) {
	b.Helper()
	if !holds {
		b.Fatal("it is not so that " + what)
	}
}
