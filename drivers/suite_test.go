package drivers_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/simhw"
)

// transports are the ways to reach a switch. Each returns a function that
// starts a controller.
var transports = map[string]func(*bench) func() *controller{
	"in-process": func(b *bench) func() *controller {
		b.unmarked = false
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
	"gNMI in a dialect": awkward("target=shelf-1", "origin=vendor", "module-names", "encoding=json", "empty-get", "no-replace",
		"set-time=3ms", "leaf-by-leaf", "atomic", "guard=2.5", "zero-when-down", "lacks=components/.../output-power"),
	"gNMI polled": awkward("no-subscribe", "encoding=proto"),
}

// awkward is a transport whose agent has quirks.
func awkward(quirks ...string) func(*bench) func() *controller {
	return func(b *bench) func() *controller {
		_, options := b.awkward(quirks...)
		return func() *controller { return b.dial(options) }
	}
}

// awkward serves an agent with quirks, and returns the options of a driver for it.
// A path that the kit's model lacks is left out.
func (b *bench) awkward(quirks ...string) (*mock, drivers.Options) {
	for _, quirk := range quirks {
		if !strings.Contains(quirk, "/") || b.lines["east"].Kind() == simhw.WDM {
			b.must(b.serving.Quirks.Set(quirk))
		}
	}
	m := b.mock()
	options := b.serve(m)
	options.Device.Target, options.Device.Origin, options.Device.SampleInterval = b.serving.Quirks.Target, b.serving.Quirks.Origin, 10*time.Millisecond
	return m, options
}

func onlySamples(m *mock, c *call) error {
	if c.list.GetSubscription()[0].GetMode() != gnmi.SubscriptionMode_SAMPLE {
		return status.Error(codes.InvalidArgument, "no ON_CHANGE here")
	}
	return m.Agent.Subscribe(c)
}

func overEach(t *testing.T, test func(b *bench, start func() *controller)) {
	t.Helper()
	for technology, k := range kits {
		for name, transport := range transports {
			// The other ways do not depend on how a line is divided.
			if name != "gNMI" && !slices.Contains([]string{"fixed grid", "SDH", "fibre"}, technology) {
				continue
			}
			t.Run(technology+"/"+name, func(t *testing.T) {
				t.Parallel()
				b := benchFor(t, k)
				test(b, transport(b))
				b.do(func() {
					if violations := b.plant.Violations(); len(violations) > 0 {
						t.Error(violations)
					}
				})
			})
		}
	}
}

func TestAppliedMeansThatTheFabricHasSwitched(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add(), b.drop(), b.through(), hairpin}))
		b.holds(b.add(), b.drop(), b.through(), hairpin)
		b.must(c.apply(list{b.add(), hairpin}, nil))
		b.holds(b.drop(), b.through())
	})
}

func TestRemovingWhatIsAbsentAndAddingWhatIsPresentAreNoErrors(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(list{b.drop()}, list{b.add(), b.add()}))
		b.must(c.apply(list{b.addC2()}, list{b.add()}))
		b.must(c.apply(list{b.add()}, list{b.add()}))
		b.must(c.apply(nil, nil))
		b.holds(b.add())
	})
}

func TestARefusedBatchChangesNothing(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add()}))
		bad := map[string]gmpls.CrossConnect{"port": {In: whole("c2"), Out: b.at("north", 0)}}
		maps.Copy(bad, b.refused)
		for want, bad := range bad {
			b.says(c.apply(list{b.add()}, list{b.through(), bad}), want)
			b.holds(b.add())
		}
	})
}

func TestAnOutputChangesItsInputWithoutGoingDark(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		b.light()
		b.do(func() { _ = b.plant.Attach(b.hardware, 2, simhw.Client{Sends: "s"}) })
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add(), b.drop()}))
		b.must(c.apply(list{b.add()}, list{b.addC2()}))
		b.holds(b.addC2(), b.drop())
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
			x := gmpls.CrossConnect{In: whole(gmpls.ClientPort(1 + random.IntN(4)).Port()), Out: b.at("east", random.IntN(5))}
			var remove, adding list
			want = slices.DeleteFunc(want, func(y gmpls.CrossConnect) bool {
				inTheWay := y.Out == x.Out || b.unbridged && y.In == x.In
				if inTheWay {
					remove = append(remove, y)
				}
				return inTheWay
			})
			if random.IntN(3) > 0 {
				adding, want = list{x}, append(want, x)
			}
			c.send(remove, adding)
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
		b.must(c.apply(nil, list{b.add()}))
		c.sees(whole("east"), whole("west"), b.arrival())
		b.do(func() { b.fibre.Cut(simhw.AToB) })
		c.sees(whole("east"))
		b.do(func() { b.fibre.Repair(simhw.AToB) })
		c.sees(whole("east"), whole("west"), b.arrival())
	})
}

func TestASuccessorTellsOursFromOthersAndLeavesThoseAlone(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		b.switchDirectly(simhw.Batch{Add: list{b.through()}})
		first := start().synced(nil, list{b.through()})
		b.must(first.apply(nil, list{b.add()}))
		first.stop()
		b.holds(b.add(), b.through())

		if b.unmarked {
			// The node adopts what it wants, and may then remove it.
			second := start().synced(nil, list{b.add(), b.through()})
			b.says(second.apply(nil, list{{In: whole("c2"), Out: b.through().Out}}), "someone else made")
			b.must(second.apply(list{b.add()}, list{b.drop()}))
			b.holds(b.drop(), b.through())
			b.switchDirectly(simhw.Batch{Add: list{b.add()}})
			second.synced(list{b.drop()}, list{b.add(), b.through()})
			return
		}
		second := start().synced(list{b.add()}, list{b.through()})
		b.must(second.apply(list{b.through(), b.add()}, list{b.drop()}))
		b.says(second.apply(nil, list{b.through()}), "someone else made")
		b.holds(b.drop(), b.through())
	})
}

func TestDriftBringsAFreshSynced(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add(), b.drop()}))
		b.switchDirectly(simhw.Batch{Add: list{b.through()}})
		c.synced(list{b.add(), b.drop()}, list{b.through()})
		b.switchDirectly(simhw.Batch{Remove: list{b.add(), b.through()}, Managed: true})
		// A device may tell of the two removals one after the other.
		for got := next[crossconnect.Synced](c); !sameSet(got.Installed, list{b.drop()}) || len(got.Foreign) > 0; {
			got = next[crossconnect.Synced](c)
		}
		b.must(c.apply(nil, list{b.add()}))
		b.holds(b.add(), b.drop())
	})
}

func (c *controller) audit() { c.do(c.driver.(crossconnect.Auditor).Audit) }

func TestAnAuditIsAnsweredUnlessABatchIsNot(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.do(func() {
			c.driver.Apply(crossconnect.Batch{Add: list{b.add()}})
			c.driver.(crossconnect.Auditor).Audit()
		})
		b.must(next[crossconnect.Applied](c).Err)
		b.must(c.apply(nil, list{b.drop()}))
		c.audit()
		c.synced(list{b.add(), b.drop()}, nil)
	})
}

func TestAnAuditFindsAChangeThatTheDeviceDidNotReport(t *testing.T) {
	b := newBench(t)
	m := b.mock()
	m.subscribe = func(c *call) error {
		send := c.send
		c.send = func(r *gnmi.SubscribeResponse) error {
			if r.GetSyncResponse() {
				return send(r)
			}
			return nil
		}
		return m.Agent.Subscribe(c)
	}
	options := b.serve(m)
	options.Device.Timeout = time.Hour
	c := b.dial(options).synced(nil, nil)
	b.must(c.apply(nil, list{add}))
	b.switchDirectly(simhw.Batch{Remove: list{add}, Add: list{through}})
	c.audit()
	c.synced(nil, list{through})
}

func TestARefusingSwitchRefusesAtOnce(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add()}))
		b.do(func() { b.hardware.Refuse(true) })
		b.says(c.apply(nil, list{b.drop()}), "accepts no new cross-connect")
		b.must(c.apply(list{b.add()}, nil))
		b.holds()
	})
}

func TestALossOfPowerIsALossOfContact(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add()}))
		b.do(b.hardware.PowerOff)
		b.says(next[crossconnect.Disconnected](c).Err, "no power")
		b.do(b.hardware.PowerOn)
		for {
			if synced, ok := c.hear().(crossconnect.Synced); ok {
				if len(synced.Installed)+len(synced.Foreign) > 0 {
					b.Errorf("the switch came back with %v", synced)
				}
				break
			}
		}
		b.must(c.apply(nil, list{b.add()}))
		b.holds(b.add())
	})
}

func TestAnInputFeedsTwoOutputsOrSaysThatItCannot(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		c, bridge := start().synced(nil, nil), gmpls.CrossConnect{In: whole("c1"), Out: b.at("east", 2)}
		b.must(c.apply(nil, list{b.add()}))
		if limiter, ok := c.driver.(crossconnect.BridgeLimiter); ok && limiter.CannotBridge(bridge) {
			b.says(c.apply(nil, list{bridge}), "cannot bridge")
			b.holds(b.add())
			b.must(c.apply(list{b.add()}, list{bridge}))
			b.holds(bridge)
			return
		}
		b.must(c.apply(nil, list{bridge}))
		b.holds(b.add(), bridge)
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
