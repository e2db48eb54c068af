package agent_test

import (
	"context"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/status"
)

const (
	sources = channels + "/source/state/port-name"
	fromC1  = `[index=1]/source/state/port-name="c1"`
	often   = uint64(10 * time.Millisecond)
)

type subscription struct {
	*bench
	call gnmi.GNMI_SubscribeClient
}

// subscribed begins with one channel in effect.
func subscribed(t *testing.T, mode gnmi.SubscriptionList_Mode, updatesOnly bool, to ...*gnmi.Subscription) subscription {
	t.Helper()
	b := newBench(t)
	b.must(b.set(channel(1, "c1", "east")))
	b.settle()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	t.Cleanup(cancel)
	call, err := b.client.Subscribe(ctx)
	b.must(err)
	list := &gnmi.SubscriptionList{Mode: mode, UpdatesOnly: updatesOnly, Subscription: to}
	b.must(call.Send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Subscribe{Subscribe: list}}))
	return subscription{b, call}
}

func (s subscription) hears(replies ...string) {
	s.Helper()
	for _, want := range replies {
		switch reply, err := s.call.Recv(); {
		case errors.Is(err, io.EOF):
			s.same("end", want)
		case err != nil:
			s.same(status.Code(err).String(), want)
		case reply.GetSyncResponse():
			s.same("sync", want)
		default:
			s.same(describe(reply.GetUpdate()), want)
		}
	}
}

func (s subscription) poll() {
	s.must(s.call.Send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Poll{Poll: &gnmi.Poll{}}}))
}

// gNMI §3.5.1.5.1.
func TestOnceEndsWithOneSync(t *testing.T) {
	subscribed(t, gnmi.SubscriptionList_ONCE, false, &gnmi.Subscription{Path: path(sources)}).hears(fromC1, "sync", "end")
	subscribed(t, gnmi.SubscriptionList_ONCE, true, &gnmi.Subscription{Path: path(sources)}).hears("sync", "end")
	subscribed(t, gnmi.SubscriptionList_ONCE, false, &gnmi.Subscription{Path: path(channels + "[index=2]")}).hears("sync", "end")
}

// gNMI §3.5.1.5.3. With updates_only, only the first answer is empty (§3.5.1.2).
func TestPoll(t *testing.T) {
	s := subscribed(t, gnmi.SubscriptionList_POLL, true, &gnmi.Subscription{Path: path(sources)})
	s.hears("sync")
	s.poll()
	s.hears(fromC1, "sync")
	s.must(s.call.CloseSend())
	s.hears("end")
}

// gNMI §3.5.1.5.2 and §3.5.2.3.
func TestChangesBringADeleteAndAnUpdateOnReturn(t *testing.T) {
	for _, to := range []*gnmi.Subscription{
		{Mode: gnmi.SubscriptionMode_ON_CHANGE},
		{Mode: gnmi.SubscriptionMode_TARGET_DEFINED},
		{Mode: gnmi.SubscriptionMode_SAMPLE, SuppressRedundant: true},
	} {
		to.Path = path(sources)
		s := subscribed(t, gnmi.SubscriptionList_STREAM, false, to)
		s.hears(fromC1, "sync")
		s.delete(channels)
		s.settle()
		s.hears("-[index=1]/source/state/port-name")
		s.must(s.set(channel(1, "c1", "east")))
		s.settle()
		s.hears(fromC1)
		s.poll()
		s.hears("InvalidArgument")
	}
}

func TestSamplesAndHeartbeatsRepeat(t *testing.T) {
	for _, to := range []*gnmi.Subscription{
		{Mode: gnmi.SubscriptionMode_SAMPLE, SampleInterval: often},
		{Mode: gnmi.SubscriptionMode_SAMPLE, SuppressRedundant: true, HeartbeatInterval: often},
		{Mode: gnmi.SubscriptionMode_ON_CHANGE, HeartbeatInterval: often},
	} {
		to.Path = path(sources)
		subscribed(t, gnmi.SubscriptionList_STREAM, true, to).hears("sync", fromC1, fromC1)
	}
}

// gNMI §3.5.1.5.2 and §3.5.2.4.
func TestBadSubscriptions(t *testing.T) {
	subscribed(t, gnmi.SubscriptionList_STREAM, false).hears("InvalidArgument")
	subscribed(t, gnmi.SubscriptionList_STREAM, false, &gnmi.Subscription{Path: path("/interfaces")}).hears("Unimplemented")
	subscribed(t, gnmi.SubscriptionList_STREAM, false, &gnmi.Subscription{Mode: gnmi.SubscriptionMode_SAMPLE, SampleInterval: 1}).hears("InvalidArgument")
}
