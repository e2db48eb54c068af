package northbound_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
)

const (
	statuses  = services + "[name=*]/state/status"
	onChange  = gnmi.SubscriptionMode_ON_CHANGE
	sample    = gnmi.SubscriptionMode_SAMPLE
	interval  = uint64(100 * time.Millisecond)
	isUp      = `[name=s1]/state/status="up"`
	isBlocked = `[name=s2]/state/status="blocked"`
)

type feed struct {
	testing.TB
	gnmi.GNMI_SubscribeClient
}

func (b *bench) subscribe(list *gnmi.SubscriptionList, subscriptions ...*gnmi.Subscription) feed {
	list.Subscription = subscriptions
	f := feed{b, must(b.client.Subscribe(b.ctx))}
	f.send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Subscribe{Subscribe: list}})
	return f
}

func (b *bench) stream(subscriptions ...*gnmi.Subscription) feed {
	return b.subscribe(&gnmi.SubscriptionList{}, subscriptions...)
}

func (f feed) send(request *gnmi.SubscribeRequest) {
	// EOF means that the server has ended the call, and Recv will say why.
	if err := f.Send(request); err != nil && !errors.Is(err, io.EOF) {
		f.Fatal(err)
	}
}

func (f feed) next() string {
	switch response, err := f.Recv(); {
	case errors.Is(err, io.EOF):
		return "end"
	case err != nil:
		return status.Code(err).String()
	case response.GetSyncResponse():
		return "sync"
	default:
		return describe(response.GetUpdate())
	}
}

func (f feed) expect(messages ...string) {
	f.Helper()
	for _, want := range messages {
		if got := f.next(); got != want {
			f.Fatalf("got %s, want %s", got, want)
		}
	}
}

var poll = &gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Poll{Poll: &gnmi.Poll{}}}

// gNMI §3.5.1.5.1 and §3.5.2.4.
func TestOnce(t *testing.T) {
	b := twoServices(t)
	once := func(where string, updatesOnly bool) feed {
		return b.subscribe(&gnmi.SubscriptionList{Mode: gnmi.SubscriptionList_ONCE, UpdatesOnly: updatesOnly}, &gnmi.Subscription{Path: path(where)})
	}
	once(statuses, false).expect(isUp, isBlocked, "sync", "end")
	once(statuses, true).expect("sync", "end")
	once(services+"[name=nothing]", false).expect("sync", "end")
}

// gNMI §3.5.1.5.3.
func TestPoll(t *testing.T) {
	b := twoServices(t)
	f := b.subscribe(&gnmi.SubscriptionList{Mode: gnmi.SubscriptionList_POLL, UpdatesOnly: true}, &gnmi.Subscription{Path: path(statuses)})
	f.expect("sync")
	f.send(poll)
	f.expect(isUp, isBlocked, "sync")
	b.set(&gnmi.SetRequest{Delete: paths(s1)})
	f.send(poll)
	f.expect(isBlocked, "sync")
	_ = f.CloseSend()
	f.expect("end")
}

// gNMI §3.5.1.5.2 and §3.5.2.3.
func TestOnChange(t *testing.T) {
	for _, mode := range []gnmi.SubscriptionMode{onChange, gnmi.SubscriptionMode_TARGET_DEFINED} {
		b := twoServices(t)
		leaf := b.stream(&gnmi.Subscription{Path: path(statuses), Mode: mode})
		leaf.expect(isUp, isBlocked, "sync")
		_ = leaf.CloseSend()
		whole := b.subscribe(&gnmi.SubscriptionList{UpdatesOnly: true}, &gnmi.Subscription{Path: path("/gmpls"), Mode: mode})
		whole.expect("sync")

		b.publish("s1", service.Up, "")
		b.publish("s1", service.Down, "cut")
		b.publish("s1", service.Up, "")
		leaf.expect(`[name=s1]/state/status="down"`, isUp)
		whole.expect(`[name=s1]/state/reason="cut" [name=s1]/state/status="down"`, "delete [name=s1]/state/reason "+isUp)

		b.update(s1+"/config/retry", "false")
		b.set(&gnmi.SetRequest{Delete: paths(s1 + "/config/retry")})
		whole.expect("[name=s1]/config/retry=false [name=s1]/state/retry=false", "[name=s1]/config/retry=true [name=s1]/state/retry=true")

		b.set(&gnmi.SetRequest{Delete: paths("/gmpls/services")})
		leaf.expect("delete [name=s1]/state/status", "delete [name=s2]/state/status")
		whole.expect("delete [name=s1]", "delete [name=s2]")
		b.update(s1+"/config/to", `"B"`)
		b.publish("s1", service.Up, "")
		leaf.expect(`[name=s1]/state/status="setting-up"`, isUp)

		// The node tells of a deletion before its Commit returns.
		b.server.Publish(node.Changes{Services: map[string]*service.Status{"s1": nil}})
		b.set(&gnmi.SetRequest{Delete: paths(s1)})
		leaf.expect("delete [name=s1]/state/status")
	}
}

// gNMI §3.5.1.5.2.
func TestSamplesAndHeartbeats(t *testing.T) {
	b := twoServices(t)
	at := path(s1 + "/state/status")
	var feeds []feed
	for _, s := range []*gnmi.Subscription{
		{Path: at, Mode: sample},
		{Path: at, Mode: sample, SampleInterval: interval},
		{Path: at, Mode: sample, SampleInterval: uint64(time.Hour), SuppressRedundant: true, HeartbeatInterval: interval},
		{Path: at, Mode: onChange, HeartbeatInterval: interval},
	} {
		feeds = append(feeds, b.stream(s))
	}
	// The second path marks the turns in which the first had nothing to say.
	quiet := b.stream(
		&gnmi.Subscription{Path: path(s1 + "/state/*"), Mode: sample, SuppressRedundant: true},
		&gnmi.Subscription{Path: path("/gmpls/node/state/name"), Mode: sample})
	const turn = `/gmpls/node/state/name="A"`
	for _, f := range feeds {
		f.expect(isUp, "sync", isUp, isUp)
	}
	quiet.next()
	quiet.expect(turn, "sync", turn, turn)

	b.publish("s1", service.Down, "")
	quiet.skip(turn, `[name=s1]/state/status="down"`)
	b.set(&gnmi.SetRequest{Delete: paths(s1)})
	for got := ""; got != "delete [name=s1]/state/status"; {
		if got = feeds[0].next(); !strings.Contains(got, "[name=s1]") {
			t.Fatal(got)
		}
	}
}

// skip expects a message after any number of another.
func (f feed) skip(other, want string) {
	f.Helper()
	for got := f.next(); got != want; got = f.next() {
		if got != other {
			f.Fatalf("got %s, want %s", got, want)
		}
	}
}

func TestCountersAreLookedAtForChanges(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	f := b.subscribe(&gnmi.SubscriptionList{UpdatesOnly: true}, &gnmi.Subscription{Path: path("/gmpls/rsvp"), Mode: onChange})
	f.expect("sync")
	b.with(func() { b.counters.RSVP.Malformed = 3 })
	f.expect("/gmpls/rsvp/state/counters/malformed=3")
}

// gNMI §3.5.1.1, §3.5.1.2, §3.5.1.5.2 and §3.5.2.4.
func TestSubscribeErrors(t *testing.T) {
	b := newBench(t)
	at := path(statuses)
	b.stream().expect("InvalidArgument")
	b.stream(&gnmi.Subscription{Path: path("/interfaces")}).expect("Unimplemented")
	b.stream(&gnmi.Subscription{Path: path("/gmpls[name=x]")}).expect("InvalidArgument")
	b.stream(&gnmi.Subscription{Path: at, Mode: sample, SampleInterval: 1}).expect("InvalidArgument")
	b.stream(&gnmi.Subscription{Path: at, Mode: onChange, HeartbeatInterval: 1 << 63}).expect("InvalidArgument")
	b.stream(&gnmi.Subscription{Path: at, SampleInterval: interval}).expect("InvalidArgument")
	b.stream(&gnmi.Subscription{Path: at, Mode: 9}).expect("InvalidArgument")
	b.subscribe(&gnmi.SubscriptionList{Mode: 9}, &gnmi.Subscription{Path: at}).expect("InvalidArgument")
	b.subscribe(&gnmi.SubscriptionList{Encoding: gnmi.Encoding_BYTES}, &gnmi.Subscription{Path: at}).expect("Unimplemented")

	early := feed{t, must(b.client.Subscribe(b.ctx))}
	early.send(poll)
	early.expect("InvalidArgument")
	for _, mode := range []gnmi.SubscriptionList_Mode{gnmi.SubscriptionList_STREAM, gnmi.SubscriptionList_POLL} {
		list := &gnmi.SubscriptionList{Mode: mode}
		f := b.subscribe(list, &gnmi.Subscription{Path: at})
		f.send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Subscribe{Subscribe: list}})
		f.expect("sync", "InvalidArgument")
	}
}

func TestLimits(t *testing.T) {
	b := serve(t, northbound.Config{ID: idA}, northbound.Options{Access: access.Policy{Insecure: true}, MaxSubscriptions: 1, MaxMessageSize: 1000})
	_, err := b.client.Set(b.ctx, &gnmi.SetRequest{Update: values("/", strings.Repeat(" ", 1000)+"{}")})
	wantStatus(t, err, codes.ResourceExhausted, "larger than max")

	wanted, whole := &gnmi.Subscription{Path: path(statuses)}, b.ctx
	ctx, leave := context.WithCancel(whole)
	b.ctx = ctx
	b.stream(wanted).expect("sync")
	b.ctx = whole
	b.stream(wanted).expect("ResourceExhausted")
	leave()
	for got := ""; got != "sync"; {
		if got = b.stream(wanted).next(); got != "sync" && got != "ResourceExhausted" {
			t.Fatal(got)
		}
	}
}

// gNMI §2.1. The client reads nothing until every change has been published, so
// the test would not end if Publish waited for it.
func TestASlowSubscriberIsCoalesced(t *testing.T) {
	b := newBench(t, service.NewOrder("s1", "B"))
	b.client = gnmi.NewGNMIClient(b.dial(grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithStaticStreamWindowSize(1<<16), grpc.WithStaticConnWindowSize(1<<16)))
	b.publish("s1", service.Down, "")
	f := b.stream(&gnmi.Subscription{Path: path(s1 + "/state/reason"), Mode: onChange})
	f.expect("sync")
	const changes = 5000
	padding := strings.Repeat(".", 1000)
	for i := range changes {
		b.publish("s1", service.Down, fmt.Sprint(i+1, padding))
	}
	received, accounted := 0, 0
	for accounted < changes {
		update := must(f.Recv()).GetUpdate().GetUpdate()[0]
		received, accounted = received+1, accounted+1+int(update.GetDuplicates())
		if got := string(update.GetVal().GetJsonVal()); !strings.HasPrefix(got, fmt.Sprint(`"`, accounted, ".")) {
			t.Fatalf("change %d is %.10s", accounted, got)
		}
	}
	if received > changes/5 {
		t.Errorf("%d of %d changes were sent", received, changes)
	}
}
