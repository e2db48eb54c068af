package drivers_test

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/simhw"
)

// short is a timeout that a test means to run out.
const short = 400 * time.Millisecond

var syncResponse = &gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_SyncResponse{SyncResponse: true}}

func misbehaving(t *testing.T) (*bench, *mock) {
	t.Helper()
	t.Parallel()
	b := newBench(t)
	return b, b.mock()
}

// editGets passes the media channels that the device lists through edit.
func (m *mock) editGets(edit func(entry *datatree.Node)) {
	m.get = func(ctx context.Context, r *gnmi.GetRequest) (*gnmi.GetResponse, error) {
		reply, err := m.Agent.Get(ctx, r)
		if err != nil || r.GetPath()[0].GetElem()[0].GetName() != "wavelength-router" {
			return reply, err
		}
		tree, update := datatree.New(openconfig.ROADM()), reply.GetNotification()[0].GetUpdate()[0]
		err = tree.Learn(update.GetPath().GetElem(), update.GetVal())
		for _, entry := range tree.Entries(openconfig.MediaChannels) {
			edit(entry)
		}
		update.Path, update.Val = nil, tree.Value(gnmi.Encoding_JSON_IETF)
		return reply, err
	}
}

func TestSyncResponseBeforeTheLastUpdates(t *testing.T) {
	for name, canGet := range map[string]bool{"Synced is whole if the device answers a Get": true, "the driver keeps reading": false} {
		t.Run(name, func(t *testing.T) {
			b, m := misbehaving(t)
			m.subscribe = func(c *call) error {
				if !c.list.GetUpdatesOnly() {
					_ = c.Send(syncResponse)
				}
				return m.Agent.Subscribe(c)
			}
			m.get = func(ctx context.Context, r *gnmi.GetRequest) (*gnmi.GetResponse, error) {
				if !canGet && r.GetPath()[0].GetElem()[0].GetName() != "wavelength-router" {
					return nil, status.Error(codes.Unimplemented, "subscribe instead")
				}
				return m.Agent.Get(ctx, r)
			}
			c := b.dial(b.serve(m)).synced(nil, nil)
			if canGet && len(c.lit) != 2 {
				t.Errorf("Synced has %v lit, want both ports", c.lit)
			}
			c.sees(whole("east"), whole("west"))
		})
	}
}

func TestASilentStreamIsNotReadyAndIsRedialled(t *testing.T) {
	b, m := misbehaving(t)
	var awake atomic.Bool
	m.subscribe = func(c *call) error {
		if awake.Swap(true) {
			return m.Agent.Subscribe(c)
		}
		<-c.Context().Done()
		return nil
	}
	options := b.serve(m)
	options.Device.Timeout = 2 * short
	c := b.dial(options)
	b.says(next[crossconnect.Disconnected](c).Err, "did not sync within")
	c.synced(nil, nil)
}

func TestPowerIsReadInEveryEncoding(t *testing.T) {
	b, m := misbehaving(t)
	values := make(chan *gnmi.TypedValue)
	west := datatree.New(openconfig.ROADM()).Make(openconfig.Components, "west").Make(openconfig.InputPower).Path()
	west[0].Name = "openconfig-platform:components"
	m.subscribe = func(c *call) error {
		if c.list.GetUpdatesOnly() {
			return m.Agent.Subscribe(c)
		}
		for err := c.Send(syncResponse); err == nil; {
			select {
			case value := <-values:
				err = c.Send(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_Update{Update: &gnmi.Notification{
					Prefix: &gnmi.Path{Elem: west[:2]}, Update: []*gnmi.Update{{Path: &gnmi.Path{Elem: west[2:]}, Val: value}},
				}}})
			case <-c.Context().Done():
				return nil
			}
		}
		return nil
	}
	c := b.dial(b.serve(m)).synced(nil, nil)
	for _, value := range []*gnmi.TypedValue{
		{Value: &gnmi.TypedValue_DecimalVal{DecimalVal: &gnmi.Decimal64{Digits: -1225, Precision: 2}}}, //nolint:staticcheck // Devices send it.
		{Value: &gnmi.TypedValue_FloatVal{FloatVal: -12.25}},                                           //nolint:staticcheck // Devices send it.
		{Value: &gnmi.TypedValue_DoubleVal{DoubleVal: -12.25}},
		{Value: &gnmi.TypedValue_StringVal{StringVal: "-12.25"}},
		{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(`"-12.25"`)}},
		{Value: &gnmi.TypedValue_JsonVal{JsonVal: []byte(`-12.25`)}},
	} {
		values <- &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonVal{JsonVal: []byte(`{"broken`)}}
		values <- &gnmi.TypedValue{Value: &gnmi.TypedValue_StringVal{StringVal: "-inf"}}
		c.sees(whole("east"))
		values <- value
		c.sees(whole("east"), whole("west"))
		if got := c.driver.(device.PowerMeter).Readings(); !slices.Contains(got, device.Reading{At: whole("west"), DBm: -12.25}) {
			t.Errorf("%v gave the readings %v", value, got)
		}
	}
}

func TestSamplingCanBeAskedFor(t *testing.T) {
	b, m := misbehaving(t)
	m.subscribe = func(c *call) error {
		if c.list.GetSubscription()[0].GetMode() == gnmi.SubscriptionMode_SAMPLE {
			return m.Agent.Subscribe(c)
		}
		_ = c.Send(syncResponse)
		<-c.Context().Done()
		return nil
	}
	options := b.serve(m)
	options.Device.AlwaysSample, options.Device.SampleInterval = true, 10*time.Millisecond
	c := b.dial(options).synced(nil, nil)
	b.do(func() { b.fibre.Cut(simhw.BToA) })
	c.sees(whole("west"))
}

func TestASetThatNeverComesIntoEffectIsRolledBack(t *testing.T) {
	for name, spoil := range map[string]func(*datatree.Node){
		"no state": func(entry *datatree.Node) { entry.Delete(datatree.Path(".../state")) },
		"down":     func(entry *datatree.Node) { entry.Put("state/oper-status", "DOWN") },
	} {
		t.Run(name, func(t *testing.T) {
			b, m := misbehaving(t)
			m.editGets(func(entry *datatree.Node) {
				if entry.Text("source/config/port-name")+entry.Text("source/state/port-name") == "c2c2" {
					spoil(entry)
				}
			})
			options := b.serve(m)
			options.Device.ConfirmTimeout = short
			c := b.dial(options).synced(nil, nil)
			b.must(c.apply(nil, list{add}))
			c.send(list{add}, list{addC2, drop})
			b.must(c.apply(nil, list{through})) // It does not wait for the stuck batch.
			b.says(next[crossconnect.Applied](c).Err, "did not put c2 → east (193.10 THz / 50 GHz) into effect within")
			b.holds(add, through)
		})
	}
}

func TestOperStatusCanBeIgnored(t *testing.T) {
	b, m := misbehaving(t)
	m.editGets(func(entry *datatree.Node) { entry.Put("state/oper-status", "DOWN") })
	options := b.serve(m)
	options.ROADM.IgnoreOperStatus = true
	b.must(b.dial(options).synced(nil, nil).apply(nil, list{add}))
	b.holds(add)
}

func TestAnOldChannelStaysThoughItIsDownOrHasNoState(t *testing.T) {
	b, m := misbehaving(t)
	b.switchDirectly(simhw.Batch{Add: list{add, hairpin}, Managed: true})
	m.editGets(func(entry *datatree.Node) {
		entry.Put("state/oper-status", "DOWN")
		if entry.Text("dest/state/port-name") == "c4" {
			entry.Delete(datatree.Path(".../state"))
		}
	})
	options := b.serve(m)
	options.Device.ConfirmTimeout = short
	b.dial(options).synced(list{add, hairpin}, nil)
	b.switchDirectly(simhw.Batch{})
	b.holds(add, hairpin)
}

func TestALostReplyIsFoundOutByReadingBack(t *testing.T) {
	b, m := misbehaving(t)
	var deaf atomic.Bool
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		if !deaf.Load() {
			_, _ = m.Agent.Set(ctx, r)
		}
		return nil, status.Error(codes.DeadlineExceeded, "too slow")
	}
	options := b.serve(m)
	options.Device.ConfirmTimeout = short
	c := b.dial(options).synced(nil, nil)
	b.must(c.apply(nil, list{add}))
	deaf.Store(true)
	b.says(c.apply(list{add}, list{drop}), "too slow")
	b.holds(add)
}

func TestHalfOfARefusedSetIsTakenBack(t *testing.T) {
	b, m := misbehaving(t)
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		if len(r.GetReplace()) < 2 {
			return m.Agent.Set(ctx, r)
		}
		r.Replace = r.GetReplace()[:1]
		_, _ = m.Agent.Set(ctx, r)
		return nil, status.Error(codes.Aborted, "out of\x1b mirrors")
	}
	c := b.dial(b.serve(m)).synced(nil, nil)
	b.must(c.apply(nil, list{add}))
	b.says(c.apply(list{add}, list{drop, through}), `out of\x1b mirrors`)
	b.holds(add)
}

func TestAFailedRollbackIsNotCalledARefusal(t *testing.T) {
	b, m := misbehaving(t)
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		if len(r.GetDelete()) == 0 {
			_, _ = m.Agent.Set(ctx, r)
		}
		return nil, status.Error(codes.Internal, "stuck")
	}
	c := b.dial(b.serve(m)).synced(nil, nil)
	c.send(nil, list{add})
	b.says(next[crossconnect.Disconnected](c).Err, "rolling back")
	c.synced(list{add}, nil)
}

func TestABatchCutOffByABrokenConnectionShowsInTheNextSynced(t *testing.T) {
	b, m := misbehaving(t)
	life, crash := context.WithCancel(t.Context())
	defer crash()
	m.subscribe = func(c *call) error {
		if life.Err() != nil || !c.list.GetUpdatesOnly() {
			return m.Agent.Subscribe(c)
		}
		_ = c.Send(syncResponse)
		<-life.Done()
		return status.Error(codes.Unavailable, "restarting")
	}
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		_, _ = m.Agent.Set(ctx, r)
		crash()
		<-ctx.Done()
		return nil, ctx.Err()
	}
	c := b.dial(b.serve(m)).synced(nil, nil)
	c.send(nil, list{add})
	b.says(next[crossconnect.Disconnected](c).Err, "restarting")
	c.synced(list{add}, nil)
}

func TestSyncedNeverCrossesABatch(t *testing.T) {
	b, m := misbehaving(t)
	options := b.serve(m)
	var c *controller
	var cross atomic.Bool
	options.Device.Post = func(report func()) {
		if cross.Swap(false) {
			b.loop.Post(func() { c.driver.Apply(crossconnect.Batch{ID: 1, Add: list{add}}) })
		}
		b.loop.Post(report)
	}
	c = b.dial(options).synced(nil, nil)
	cross.Store(true)
	b.switchDirectly(simhw.Batch{Add: list{through}})
	b.must(next[crossconnect.Applied](c).Err)
	c.synced(list{add}, list{through})
}

func TestAnAlarmDoesNotWaitForASlowSet(t *testing.T) {
	b, m := misbehaving(t)
	release := make(chan struct{})
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		b.loop.Post(func() { b.fibre.Cut(simhw.Both) })
		<-release
		return m.Agent.Set(ctx, r)
	}
	c := b.dial(b.serve(m)).synced(nil, nil)
	c.send(nil, list{add})
	c.sees()
	close(release)
	b.must(next[crossconnect.Applied](c).Err)
}

func TestADeviceOfAnotherKindIsNotTakenForAnEmptyOne(t *testing.T) {
	for want, capabilities := range map[string]*gnmi.CapabilityResponse{
		"does not have the model openconfig-wavelength-router": {SupportedModels: []*gnmi.ModelData{{Name: "openconfig-bgp"}}},
		"does not speak JSON_IETF":                             {SupportedEncodings: []gnmi.Encoding{gnmi.Encoding_ASCII}},
	} {
		b := newBench(t)
		m := b.mock()
		m.capabilities = capabilities
		b.says(next[crossconnect.Disconnected](b.dial(b.serve(m))).Err, want)
	}
}
