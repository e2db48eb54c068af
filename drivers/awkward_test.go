package drivers_test

import (
	"context"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func awkwardBench(t *testing.T, quirks ...string) (*bench, *mock, drivers.Options) {
	t.Helper()
	t.Parallel()
	b := newBench(t)
	b.light()
	m, options := b.awkward(quirks...)
	return b, m, options
}

// finds waits until the driver has given an input a condition.
func (c *controller) finds(input gmpls.Endpoint, want gmpls.Condition) {
	c.Helper()
	for c.conditions[input] != want {
		next[crossconnect.SignalChanged](c)
	}
}

var unlistedWest = gmpls.Endpoint{Port: "west", Resource: crossconnect.Unlisted}

func (m *mock) countSets() *atomic.Int32 {
	var sets atomic.Int32
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		sets.Add(1)
		return m.Agent.Set(ctx, r)
	}
	return &sets
}

// applyEach sends a batch for each cross-connect in one turn, and returns those refused.
func (c *controller) applyEach(all list) (refused list) {
	c.do(func() {
		for i := range all {
			c.driver.Apply(crossconnect.Batch{ID: crossconnect.BatchID(i), Add: all[i : i+1]})
		}
	})
	for range all {
		if applied := next[crossconnect.Applied](c); applied.Err != nil {
			refused = append(refused, all[applied.Batch])
		}
	}
	return refused
}

func passing(count int) (all list) {
	for n := range count {
		all = append(all, gmpls.CrossConnect{In: at("west", n), Out: at("east", n)})
	}
	return all
}

func TestTheBatchesOfOneTurnAreOneCommit(t *testing.T) {
	b, m, options := awkwardBench(t, "set-time=20ms")
	sets := m.countSets()
	c := b.dial(options).synced(nil, nil)
	if refused := c.applyEach(passing(32)); len(refused) > 0 || sets.Load() != 1 {
		t.Errorf("%v were refused, in %d Sets", refused, sets.Load())
	}
	if pace := c.driver.(crossconnect.Pacer).Pace(); pace.Measured < 20*time.Millisecond || pace.Limit != 40*time.Second {
		t.Errorf("the pace is %+v", pace)
	}
}

func TestARefusalOfOneCrossConnectFailsNoOther(t *testing.T) {
	b, m, options := awkwardBench(t)
	sets, all := m.countSets(), passing(32)
	all[11].Out.Port = "north"
	if refused := b.dial(options).synced(nil, nil).applyEach(all); !sameSet(refused, all[11:12]) || sets.Load() > 11 {
		t.Errorf("%v were refused, in %d Sets; halving takes 1 + 2 × 5", refused, sets.Load())
	}
	b.holds(append(all[:11], all[12:]...)...)
}

func TestABusyDriverSaysWhenItIsReady(t *testing.T) {
	b, m, options := awkwardBench(t)
	began, release := make(chan struct{}), make(chan struct{})
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		close(began)
		<-release
		return m.Agent.Set(ctx, r)
	}
	c := b.dial(options).synced(nil, nil)
	merger := c.driver.(crossconnect.Merger)
	idle := !merger.Busy()
	c.send(nil, list{add})
	<-began
	busy := merger.Busy()
	close(release)
	if next[crossconnect.Ready](c); !idle || !busy || merger.Busy() {
		t.Errorf("idle at first: %v; busy during the Set: %v; busy after it: %v", idle, busy, merger.Busy())
	}
}

func TestSlicesAreAddedUpForAWatchedChannel(t *testing.T) {
	b, _, options := awkwardBench(t, "slices=6.25GHz")
	options.ROADM.LossThreshold = new(-15.0) // The channel has -10 dBm, and each slice -19.
	c := b.dial(options).synced(nil, nil)
	c.driver.(crossconnect.Watcher).Watch(crossconnect.Watchlist{Channels: []gmpls.Spectrum{at("west", 0).Resource.Spectrum}})
	b.must(c.apply(nil, list{add}))
	c.sees(whole("east"), whole("west"), at("west", 0))
	c.measures(at("west", 0), power(-10))
	c.watchWest().becomes(crossconnect.Section{})
}

func TestWithoutAMonitorChannelsAreUnknownUntilThePortIsDark(t *testing.T) {
	for _, quirk := range []string{"taps", "lacks=channel-monitors/channel-monitor"} {
		t.Run(quirk, func(t *testing.T) {
			b, _, options := awkwardBench(t, quirk)
			c := b.dial(options).synced(nil, nil)
			b.must(c.apply(nil, list{add}))
			c.finds(unlistedWest, gmpls.SignalUnknown)
			b.do(func() { b.fibre.Cut(simhw.AToB) })
			c.finds(unlistedWest, gmpls.SignalFail)
		})
	}
}

func TestAChannelThatAWorkingMonitorStopsListingIsDark(t *testing.T) {
	b, _, options := awkwardBench(t, "atomic", "lists-only-light")
	c := b.dial(options).synced(nil, nil)
	b.must(c.apply(nil, list{add, drop}))
	c.finds(at("west", 0), gmpls.SignalOK)
	b.must(c.apply(list{add}, nil))
	c.finds(at("west", 0), gmpls.SignalFail)
	c.finds(unlistedWest, gmpls.SignalFail)
}

func TestAPortThatHasNoReadingIsUnknown(t *testing.T) {
	b, _, options := awkwardBench(t, "omits=components/component", "omits=channel-monitors/channel-monitor")
	c := b.dial(options).synced(nil, nil)
	c.driver.(crossconnect.Watcher).Watch(crossconnect.Watchlist{Ports: []gmpls.Port{"west"}})
	c.finds(whole("west"), gmpls.SignalUnknown)
	c.finds(unlistedWest, gmpls.SignalUnknown)
}

func TestZeroDBmIsDarkBySettingIfThePortHasNoStatus(t *testing.T) {
	b, _, options := awkwardBench(t, "zero-when-down", "lacks=components/component/state/oper-status")
	b.do(func() { b.fibre.Cut(simhw.AToB) })
	b.dial(options).measures(whole("west"), power(0))
	options.ROADM.DarkReading = new(0.0)
	b.dial(options).synced(nil, nil).sees(whole("east"))
}

func TestADeviceThatKeepsNoNamesLeaksNoChannel(t *testing.T) {
	b, _, options := awkwardBench(t, "omits=wavelength-router/media-channels/channel/*/name")
	first := b.dial(options).synced(nil, nil)
	b.must(first.apply(nil, list{add, drop}))
	b.must(first.apply(list{drop}, nil))
	b.holds(add)
	first.stop()
	second := b.dial(options).synced(nil, list{add})
	second.adopt(add)
	b.must(second.apply(list{add}, nil))
	b.holds()
}

func TestEachDialectIsFoundOut(t *testing.T) {
	for _, quirks := range []string{
		"module-names", "origin=openconfig", "origin=rfc7951 module-names", "encoding=json", "encoding=json-ietf", "encoding=proto", "empty-get",
		"refuses-on-change=unknown", "refuses-on-change=unavailable", "refuses-on-change=permission-denied", "no-subscribe", "no-replace", "guard=6",
		"lacks=wavelength-router/.../source/state lacks=wavelength-router/.../dest/state", "lacks=wavelength-router/.../state/lower-frequency",
	} {
		t.Run(quirks, func(t *testing.T) {
			b, _, options := awkwardBench(t, strings.Fields(quirks)...)
			options.Device.Origin = ""
			c := b.dial(options).synced(nil, nil)
			b.must(c.apply(nil, list{add}))
			b.holds(add)
			c.sees(whole("east"), whole("west"), b.arrival())
			b.do(func() { b.fibre.Cut(simhw.AToB) })
			c.sees(whole("east"))
			b.must(c.apply(list{add}, nil))
			b.holds()
		})
	}
}

func TestADeviceThatLimitsItsSubscriptionsIsStillFollowed(t *testing.T) {
	for name, streams := range map[string]int32{"one path in each": 100, "and two streams": 2} {
		t.Run(name, func(t *testing.T) {
			b, m, options := awkwardBench(t)
			var open atomic.Int32
			m.subscribe = func(c *call) error {
				defer open.Add(-1)
				if open.Add(1) > streams || len(c.list.GetSubscription()) > 1 {
					return status.Error(codes.ResourceExhausted, "too many subscriptions")
				}
				return m.Agent.Subscribe(c)
			}
			c := b.dial(options).synced(nil, nil)
			b.must(c.apply(nil, list{add}))
			c.sees(whole("east"), whole("west"), b.arrival())
			b.do(func() { b.fibre.Cut(simhw.AToB) })
			c.sees(whole("east"))
		})
	}
}

func TestAMonitorThatDoesNotAnswerHidesNoCut(t *testing.T) {
	for name, fromTheStart := range map[string]bool{"from the start": true, "later": false} {
		t.Run(name, func(t *testing.T) {
			b, m, options := awkwardBench(t, "no-subscribe")
			var broken atomic.Bool
			broken.Store(fromTheStart)
			m.get = func(ctx context.Context, r *gnmi.GetRequest) (*gnmi.GetResponse, error) {
				if broken.Load() && r.GetPath()[0].GetElem()[0].GetName() == "channel-monitors" {
					return nil, status.Error(codes.Unavailable, "the monitor's card is restarting")
				}
				return m.Agent.Get(ctx, r)
			}
			c := b.dial(options).synced(nil, nil)
			broken.Store(true)
			b.must(c.apply(nil, list{add}))
			b.do(func() { b.fibre.Cut(simhw.AToB) })
			c.sees(whole("east"))
		})
	}
}

func TestADeviceWhoseStreamsNeverSyncIsPolledInTheEnd(t *testing.T) {
	b, m, options := awkwardBench(t)
	m.subscribe = func(c *call) error {
		<-c.Context().Done()
		return nil
	}
	options.Device.Timeout = short
	c := b.dial(options)
	c.resynced()
	b.do(func() { b.fibre.Cut(simhw.AToB) })
	c.sees(whole("east"))
}

func TestADeviceThatIsStartingHasNoReadingsAndKeepsItsChannels(t *testing.T) {
	b, m, options := awkwardBench(t, "start-time=1h")
	c := b.dial(options).synced(nil, nil)
	c.driver.(crossconnect.Watcher).Watch(crossconnect.Watchlist{Ports: []gmpls.Port{"west"}})
	b.must(c.apply(nil, list{add}))
	b.do(func() { b.hardware.SetReachable(false) })
	next[crossconnect.Disconnected](c)
	b.do(func() { b.hardware.SetReachable(true) })
	if got := c.resynced(); !sameSet(got.Installed, list{add}) || c.conditions[whole("west")] != gmpls.SignalUnknown {
		t.Errorf("got %+v", got)
	}
	b.must(m.SetQuirks(agent.Quirks{}))
	c.sees(whole("east"), whole("west"), b.arrival())
}

func TestAMissingTargetIsNamedInTheError(t *testing.T) {
	b, _, options := awkwardBench(t, "target=shelf-1")
	options.Device.Target = ""
	b.says(next[crossconnect.Disconnected](b.dial(options)).Err, "there is no target")
}

func TestAfterARebootACrossConnectGetsTheEntryThatItHad(t *testing.T) {
	b, m, options := awkwardBench(t)
	var written atomic.Pointer[gnmi.Update]
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		for _, update := range r.GetReplace() {
			written.Store(update)
		}
		return m.Agent.Set(ctx, r)
	}
	c := b.dial(options).synced(nil, nil)
	b.must(c.apply(nil, list{drop, add}))
	before := written.Load()
	b.do(func() { b.hardware.Reboot(0) })
	c.resynced()
	b.must(c.apply(nil, list{add}))
	if after := written.Load(); after == before || after.String() != before.String() {
		t.Errorf("wrote %v, and before the reboot %v", after, before)
	}
}

func TestANewCrossConnectReplacesNoneThatTheDeviceFailsToList(t *testing.T) {
	b, m, options := awkwardBench(t)
	b.dial(options).leave(drop)
	options.Device.Owner = bonn
	written := make(chan error, 2)
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		reply, err := m.Agent.Set(ctx, r)
		written <- err
		return reply, err
	}
	c := b.dial(options).synced(list{drop}, nil)
	b.must(c.apply(nil, list{add}))
	b.must(<-written)
	b.must(m.SetQuirks(agent.Quirks{Omits: []string{"wavelength-router"}}))
	c.synced(nil, nil).send(nil, list{through})
	b.must(<-written)
	b.must(m.SetQuirks(agent.Quirks{}))
	b.must(next[crossconnect.Applied](c).Err)
	b.holds(add, drop, through)
}

func TestACertificateIsKnownByItsFingerprint(t *testing.T) {
	b := newBench(t)
	files, config := b.selfSigned()
	a, listener := b.agent(agent.Options{TLS: config}), b.listen()
	go func() { _ = a.Serve(listener) }()
	options := drivers.Options{Model: "roadm", Device: device.Options{Address: listener.Addr().String()}}
	right := strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(config.Certificates[0].Certificate[0])), " ", ":")
	options.Device.TLS = device.TLS{Certificate: files.Certificate, Key: files.Key, Fingerprint: right}
	b.dial(options).synced(nil, nil)
	options.Device.TLS.Fingerprint = strings.Repeat("ab", sha256.Size)
	b.says(next[crossconnect.Disconnected](b.dial(options)).Err, "another fingerprint, "+right)
	for want, spoil := range map[string]device.TLS{"64 hexadecimal digits": {Fingerprint: "AB:CD"}, "takes the place of": {Fingerprint: right, CA: files.CA}} {
		options.Device.TLS = spoil
		_, err := drivers.New(options)
		b.says(err, want)
	}
}

func TestACertificateWithOnlyACommonNameIsRefusedWithAdvice(t *testing.T) {
	b := newBench(t)
	files, config := b.selfSignedAs(&x509.Certificate{Subject: pkix.Name{CommonName: "roadm.test"}})
	a, listener := b.agent(agent.Options{TLS: config}), b.listen()
	go func() { _ = a.Serve(listener) }()
	c := b.dial(drivers.Options{Model: "roadm", Device: device.Options{Address: listener.Addr().String(), TLS: files}})
	b.says(next[crossconnect.Disconnected](c).Err, "give the certificate's fingerprint")
}

func TestAProbeSaysWhatIsMissingAndWritesNothing(t *testing.T) {
	b, m, options := awkwardBench(t, "taps", "refuses-on-change=unknown", "lacks=components/.../output-power")
	sets := m.countSets()
	probe := func(lines ...gmpls.Port) device.Findings {
		d, err := drivers.New(options)
		b.must(err)
		return d.Probe(t.Context(), lines)
	}
	found := probe("west", "north")
	b.must(found.Obstacle)
	for _, want := range []string{
		"output-power/instant: not served", "input-power/instant: sampled every 10ms", "west: a cut is seen at the port (now signal OK, -10.0 dBm); a dark channel is not seen",
		"Port north: the device lists no such port", `monitor "OCM-west": it names a tap`,
	} {
		if !strings.Contains(fmt.Sprint(found.Sections), want) {
			t.Errorf("%v lacks %q", found.Sections, want)
		}
	}
	if got := found.Ports["west"]; got != (device.Port{In: "west", Monitor: "OCM-west"}) {
		t.Errorf("it suggests %+v", got)
	}
	b.says(probe("north").Obstacle, "none of the line ports")
	if sets.Load() > 0 {
		t.Errorf("it made %d Sets", sets.Load())
	}
	options.Device.Owner = bonn
	b.dial(options).leave(add)
	options.Device.Owner = rome
	b.says(probe("west").Obstacle, `the switch of node "Bonn"`)
}

func TestBadQuirksAreRefused(t *testing.T) {
	b := newBench(t)
	for text, want := range map[string]string{
		"tap": "known: atomic,", "taps=1": "takes no value", "set-time": "needs a value", "set-time=-1s": "between 0 and", "slices=0.1": "between 1 and 50",
		"guard=NaN": "not a width", "encoding=ascii": "must be one of", "refuses-on-change=ok": "not a gRPC error code",
	} {
		b.says(new(agent.Quirks).Set(text), want)
	}
	_, err := agent.New(b.hardware, b.loop.Call, agent.Options{Model: "roadm", Quirks: agent.Quirks{Lacks: []string{"monitors"}}})
	b.says(err, "no such node")
}
