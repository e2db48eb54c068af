package device

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// client makes gNMI calls, each with a deadline.
type client struct {
	stub         gnmi.GNMIClient
	timeout      time.Duration
	capabilities *gnmi.CapabilityResponse
}

// callError is a gRPC status, worded for an operator.
type callError struct{ status *status.Status }

func (e callError) Error() string { return fmt.Sprintf("%q (%v)", e.status.Message(), e.status.Code()) }

func failed(doing string, err error) error {
	return fmt.Errorf("%s: %w", doing, callError{status.Convert(err)})
}

func hasCode(err error, wanted ...codes.Code) bool {
	var call callError
	return errors.As(err, &call) && slices.Contains(wanted, call.status.Code())
}

// unsupported reports whether the device declined the form of a request.
// NotFound is how some refuse to watch a list that is empty.
func unsupported(err error) bool {
	return hasCode(err, codes.Unimplemented, codes.InvalidArgument, codes.NotFound)
}

// unanswered reports whether a call may have taken effect for all its error.
func unanswered(err error) bool {
	return hasCode(err, codes.DeadlineExceeded, codes.Unavailable, codes.Canceled)
}

func (c *client) greet(ctx context.Context) (err error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	if c.capabilities, err = c.stub.Capabilities(ctx, &gnmi.CapabilityRequest{}); err != nil {
		return failed("making contact", err)
	}
	if listed := c.capabilities.GetSupportedEncodings(); len(listed) > 0 && !slices.Contains(listed, gnmi.Encoding_JSON_IETF) {
		return errors.New("the device does not speak JSON_IETF")
	}
	return nil
}

// has gives a device that lists no models the benefit of the doubt.
func (c *client) has(module string) bool {
	listed := c.capabilities.GetSupportedModels()
	return len(listed) == 0 || slices.ContainsFunc(listed, func(m *gnmi.ModelData) bool { return m.GetName() == module })
}

// get reads a subtree into the tree. One that is not found is empty (gNMI §3.3.4).
func (c *client) get(ctx context.Context, from Subtree, tree *datatree.Node) error {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	reply, err := c.stub.Get(ctx, &gnmi.GetRequest{Path: []*gnmi.Path{from.path()}, Encoding: gnmi.Encoding_JSON_IETF})
	if err != nil && status.Code(err) != codes.NotFound {
		return failed("reading /"+from.Path, err)
	}
	for _, notification := range reply.GetNotification() {
		if err := learn(tree, notification); err != nil {
			return fmt.Errorf("reading /%s: %w", from.Path, err)
		}
	}
	return nil
}

func (s Subtree) path() *gnmi.Path { return &gnmi.Path{Elem: datatree.Path(s.Path)} }

// learn takes in all that it can of a notification, deletes first.
func learn(tree *datatree.Node, notification *gnmi.Notification) (err error) {
	for _, path := range notification.GetDelete() {
		tree.Delete(datatree.Join(notification.GetPrefix(), path))
	}
	for _, update := range notification.GetUpdate() {
		err = errors.Join(err, tree.Learn(datatree.Join(notification.GetPrefix(), update.GetPath()), update.GetVal()))
	}
	return err
}

// set deletes and writes list entries as one transaction.
func (c *client) set(ctx context.Context, deleted, written []*datatree.Node) error {
	if len(deleted)+len(written) == 0 {
		return nil
	}
	request := &gnmi.SetRequest{}
	for _, entry := range deleted {
		request.Delete = append(request.Delete, &gnmi.Path{Elem: entry.Path()})
	}
	for _, entry := range written {
		request.Replace = append(request.Replace, &gnmi.Update{Path: &gnmi.Path{Elem: entry.Path()}, Val: entry.Value(gnmi.Encoding_JSON_IETF)})
	}
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	if _, err := c.stub.Set(ctx, request); err != nil {
		return failed("the device did not take the change", err)
	}
	return nil
}

// update writes leaves, and leaves the rest of their entries as it is.
func (c *client) update(ctx context.Context, leaves []*datatree.Node) error {
	if len(leaves) == 0 {
		return nil
	}
	request := &gnmi.SetRequest{}
	for _, leaf := range leaves {
		request.Update = append(request.Update, &gnmi.Update{Path: &gnmi.Path{Elem: leaf.Path()}, Val: leaf.Value(gnmi.Encoding_JSON_IETF)})
	}
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	if _, err := c.stub.Set(ctx, request); err != nil {
		return failed("the device did not take the change", err)
	}
	return nil
}

// subscription is what to ask of a stream.
type subscription struct {
	subtrees []Subtree
	// interval is that of sampling, or zero for ON_CHANGE.
	interval    time.Duration
	updatesOnly bool
}

// stream is a subscription that has synced.
type stream struct {
	subtrees []Subtree
	call     gnmi.GNMI_SubscribeClient
	end      context.CancelFunc
}

// subscribe opens a stream, and passes on what comes up to its sync_response.
// The stream lasts as long as the context.
func (c *client) subscribe(ctx context.Context, to subscription, hear func(*gnmi.Notification)) (*stream, error) {
	ctx, cancel := context.WithCancel(ctx)
	s := &stream{subtrees: to.subtrees, end: cancel}
	deadline := time.AfterFunc(c.timeout, cancel)
	err := s.open(ctx, c, to, hear)
	if !deadline.Stop() {
		err = fmt.Errorf("the subscription to /%s did not sync within %v", to.subtrees[0].Path, c.timeout)
	}
	if err != nil {
		s.end()
		return nil, err
	}
	return s, nil
}

func (s *stream) open(ctx context.Context, c *client, to subscription, hear func(*gnmi.Notification)) (err error) {
	list := &gnmi.SubscriptionList{Mode: gnmi.SubscriptionList_STREAM, Encoding: gnmi.Encoding_JSON_IETF, UpdatesOnly: to.updatesOnly}
	if slices.Contains(c.capabilities.GetSupportedEncodings(), gnmi.Encoding_PROTO) {
		list.Encoding = gnmi.Encoding_PROTO
	}
	mode := gnmi.SubscriptionMode_ON_CHANGE
	if to.interval > 0 {
		mode = gnmi.SubscriptionMode_SAMPLE
	}
	for _, subtree := range to.subtrees {
		list.Subscription = append(list.Subscription, &gnmi.Subscription{Path: subtree.path(), Mode: mode, SampleInterval: uint64(to.interval)})
	}
	if s.call, err = c.stub.Subscribe(ctx); err != nil {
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
		hear(reply.GetUpdate())
	}
}

// follow passes on notifications until the stream ends, and says why it did.
func (s *stream) follow(hear func(*gnmi.Notification)) error {
	defer s.end()
	for {
		reply, err := s.call.Recv()
		if err != nil {
			return failed("the subscription ended", err)
		}
		hear(reply.GetUpdate())
	}
}
