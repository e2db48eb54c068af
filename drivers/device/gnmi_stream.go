package device

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// errNoSync is that of a stream that is neither refused nor served.
var errNoSync = errors.New("did not sync")

// subscription is what to ask of a stream.
type subscription struct {
	paths []string
	// delivery is onChange or sampled.
	delivery    delivery
	updatesOnly bool
}

func pathsOf(subtrees []Subtree) (paths []string) {
	for _, subtree := range subtrees {
		paths = append(paths, subtree.Path)
	}
	return paths
}

// stream is a subscription that has synced.
type stream struct {
	call gnmi.GNMI_SubscribeClient
	hear func(*gnmi.Notification)
	end  context.CancelFunc
}

// subscribe opens a stream, and passes on what comes up to its sync_response.
// The stream lasts as long as the context. PROTO is the cheapest to read, but a
// device may list an encoding that it has for only some of its calls.
func (c *client) subscribe(ctx context.Context, to subscription, hear func(*gnmi.Notification)) (s *stream, err error) {
	tried := []gnmi.Encoding{c.encoding}
	if slices.Contains(c.capabilities.GetSupportedEncodings(), gnmi.Encoding_PROTO) {
		tried = slices.Compact([]gnmi.Encoding{gnmi.Encoding_PROTO, c.encoding})
	}
	for _, encoding := range tried {
		if s, err = c.subscribeIn(ctx, encoding, to, hear); err == nil || hopeless(err) || errors.Is(err, errNoSync) {
			break
		}
	}
	return s, err
}

func (c *client) subscribeIn(ctx context.Context, encoding gnmi.Encoding, to subscription, hear func(*gnmi.Notification)) (*stream, error) {
	list := &gnmi.SubscriptionList{Prefix: c.prefix(), Mode: gnmi.SubscriptionList_STREAM, Encoding: encoding, UpdatesOnly: to.updatesOnly}
	for _, path := range to.paths {
		one := &gnmi.Subscription{Path: c.spell(datatree.Path(path)), Mode: gnmi.SubscriptionMode_ON_CHANGE}
		if to.delivery == sampled {
			one.Mode, one.SampleInterval = gnmi.SubscriptionMode_SAMPLE, uint64(c.options.SampleInterval)
		}
		list.Subscription = append(list.Subscription, one)
	}
	ctx, cancel := context.WithCancel(ctx)
	s := &stream{hear: hear, end: cancel}
	deadline := time.AfterFunc(c.options.Timeout, cancel)
	err := s.open(ctx, c.stub, list)
	if !deadline.Stop() {
		err = fmt.Errorf("the subscription to /%s %w within %v", to.paths[0], errNoSync, c.options.Timeout)
	}
	if err != nil {
		s.end()
		return nil, err
	}
	return s, nil
}

// accepts tries a subscription, and ends it.
func (c *client) accepts(ctx context.Context, to subscription) error {
	s, err := c.subscribe(ctx, to, func(*gnmi.Notification) {})
	if err == nil {
		s.end()
	}
	return err
}

func (s *stream) open(ctx context.Context, stub gnmi.GNMIClient, list *gnmi.SubscriptionList) (err error) {
	if s.call, err = stub.Subscribe(ctx); err != nil {
		return failed("subscribing", err)
	}
	// After io.EOF it is Recv that has the reason.
	if err := s.call.Send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Subscribe{Subscribe: list}}); err != nil && !errors.Is(err, io.EOF) {
		return failed("subscribing", err)
	}
	for {
		reply, err := s.call.Recv()
		if err != nil {
			return failed("subscribing", err)
		}
		if reply.GetSyncResponse() {
			return nil
		}
		s.hear(reply.GetUpdate())
	}
}

// follow passes on notifications until the stream ends, and says why it did.
func (s *stream) follow(context.Context) error {
	defer s.end()
	for {
		reply, err := s.call.Recv()
		if err != nil {
			return failed("the subscription ended", err)
		}
		s.hear(reply.GetUpdate())
	}
}

// watch takes any code for a refusal, as devices agree on none. One that is gone
// fails the next read.
func (c *client) watch(ctx context.Context, subtrees []Subtree, changed func()) (task, error) {
	if c.streamless {
		return nil, nil
	}
	s, err := c.subscribe(ctx, subscription{paths: pathsOf(subtrees), updatesOnly: true}, func(*gnmi.Notification) { changed() })
	switch {
	case errors.Is(err, errNoSync):
		return nil, err
	case err != nil:
		c.options.Logger.Info("polling the cross-connects, since the device refuses ON_CHANGE", "interval", c.options.SampleInterval, "error", err)
		return nil, nil
	}
	return s.follow, nil
}
