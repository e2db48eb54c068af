package drivers_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/simhw"
)

// transports are the ways to reach a switch. Each returns a function that
// starts a controller.
var transports = map[string]func(*bench) func() *controller{
	"in-process": func(b *bench) func() *controller {
		return func() *controller {
			var clock *timer.Clock
			b.do(func() { clock = b.loop.Queue().NewClock() })
			return b.start(sim.New(clock, b.hardware), func() { _ = b.loop.Call(clock.Stop) })
		}
	},
	"gNMI": func(b *bench) func() *controller {
		options := b.serve(b.mock())
		return func() *controller { return b.dial(options) }
	},
	"gNMI sampled": func(b *bench) func() *controller {
		m := b.mock()
		m.subscribe = func(c *call) error { return onlySamples(m, c) }
		options := b.serve(m)
		options.Device.SampleInterval, options.Device.Post = 10*time.Millisecond, nil
		return func() *controller { return b.dial(options) }
	},
}

func onlySamples(m *mock, c *call) error {
	if c.list.GetSubscription()[0].GetMode() != gnmi.SubscriptionMode_SAMPLE {
		return status.Error(codes.InvalidArgument, "no ON_CHANGE here")
	}
	return m.Agent.Subscribe(c)
}

func overEach(t *testing.T, test func(b *bench, start func() *controller)) {
	t.Helper()
	for name, transport := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBench(t)
			test(b, transport(b))
			b.do(func() {
				if violations := b.plant.Violations(); len(violations) > 0 {
					t.Error(violations)
				}
			})
		})
	}
}

func TestAppliedMeansThatTheFabricHasSwitched(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{add, drop, through, hairpin}))
		b.holds(add, drop, through, hairpin)
		b.must(c.apply(list{add, hairpin}, nil))
		b.holds(drop, through)
	})
}

func TestRemovingWhatIsAbsentAndAddingWhatIsPresentAreNoErrors(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(list{drop}, list{add, add}))
		b.must(c.apply(list{addC2}, list{add}))
		b.must(c.apply(list{add}, list{add}))
		b.must(c.apply(nil, nil))
		b.holds(add)
	})
}

func TestARefusedBatchChangesNothing(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{add}))
		for want, bad := range map[string]gmpls.CrossConnect{
			"there is no port":           {In: whole("c2"), Out: at("north", 0)},
			"is outside port east":       {In: whole("c2"), Out: at("east", 96)},
			"cannot change a wavelength": {In: at("west", 2), Out: at("east", 3)},
		} {
			b.says(c.apply(list{add}, list{through, bad}), want)
			b.holds(add)
		}
	})
}

func TestAnOutputChangesItsInputWithoutGoingDark(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		b.light()
		b.do(func() { _ = b.plant.Attach(b.hardware, 2, simhw.Client{Sends: "s"}) })
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{add, drop}))
		b.must(c.apply(list{add}, list{addC2}))
		b.holds(addC2, drop)
		b.do(func() {
			if outages := b.plant.Outages("s"); len(outages) > 0 || !b.plant.Arrives("s") {
				b.Errorf("the signal had outages %v, or does not arrive", outages)
			}
		})
	})
}

func TestOverlappingBatchesTakeEffectInOrder(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		random := rand.New(rand.NewPCG(1, 2))
		var want list
		const batches = 40
		for range batches {
			x := gmpls.CrossConnect{In: whole(gmpls.ClientPort(1 + random.IntN(4)).Port()), Out: at("east", random.IntN(5))}
			var remove, add list
			if i := slices.IndexFunc(want, func(y gmpls.CrossConnect) bool { return y.Out == x.Out }); i >= 0 {
				remove = list{want[i]}
				want = slices.Delete(want, i, i+1)
			}
			if random.IntN(3) > 0 {
				add, want = list{x}, append(want, x)
			}
			c.send(remove, add)
		}
		answered := map[crossconnect.BatchID]bool{}
		for range batches {
			applied := next[crossconnect.Applied](c)
			b.must(applied.Err)
			answered[applied.Batch] = true
		}
		if len(answered) != batches {
			b.Errorf("%d batches were answered, want %d", len(answered), batches)
		}
		b.holds(want...)
	})
}

func TestSignalsFollowTheLight(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		b.light()
		c := start().synced(nil, nil)
		c.sees(whole("east"), whole("west"))
		b.must(c.apply(nil, list{add}))
		c.sees(whole("east"), whole("west"), at("west", 0))
		b.do(func() { b.fibre.Cut(simhw.AToB) })
		c.sees(whole("east"))
		b.do(func() { b.fibre.Repair(simhw.AToB) })
		c.sees(whole("east"), whole("west"), at("west", 0))
	})
}

func TestASuccessorTellsOursFromOthersAndLeavesThoseAlone(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		b.switchDirectly(simhw.Batch{Add: list{through}})
		first := start().synced(nil, list{through})
		b.must(first.apply(nil, list{add}))
		first.stop()
		b.holds(add, through)

		second := start().synced(list{add}, list{through})
		b.must(second.apply(list{through, add}, list{drop}))
		b.says(second.apply(nil, list{through}), "someone else made")
		b.holds(drop, through)
	})
}

func TestDriftBringsAFreshSynced(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{add, drop}))
		b.switchDirectly(simhw.Batch{Add: list{through}})
		c.synced(list{add, drop}, list{through})
		b.switchDirectly(simhw.Batch{Remove: list{add, through}, Managed: true})
		c.synced(list{drop}, nil)
		b.must(c.apply(nil, list{add}))
		b.holds(add, drop)
	})
}

// BenchmarkBatch adds and removes one cross-connect beside 95 others. The
// switch itself takes 2 ms for each of the two.
func BenchmarkBatch(tb *testing.B) {
	b := newBench(tb)
	c := transports["gNMI"](b)().synced(nil, nil)
	var others list
	for n := 1; n < 96; n++ {
		others = append(others, gmpls.CrossConnect{In: at("west", n), Out: at("east", n)})
	}
	b.must(c.apply(nil, others))
	for tb.Loop() {
		b.must(c.apply(nil, list{add}))
		b.must(c.apply(list{add}, nil))
	}
}
