package northbound

import (
	"errors"
	"io"
	"iter"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/internal/northbound/tree"
)

// maxUpdates keeps a notification well within what a client accepts.
const maxUpdates = 1000

var errOutOfOrder = status.Error(codes.InvalidArgument,
	"a Subscribe call takes one subscription list, first, and after it only the polls of the mode POLL")

// subscriber is one Subscribe call.
type subscriber struct {
	server        *Server
	stream        gnmi.GNMI_SubscribeServer
	subscriptions []*subscription
}

// Subscribe answers as gNMI §3.5 says.
func (s *Server) Subscribe(stream gnmi.GNMI_SubscribeServer) error {
	request, err := stream.Recv()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	list := request.GetSubscribe()
	if list == nil {
		return errOutOfOrder
	}
	if err := checkRead(len(list.GetSubscription()), list.GetEncoding(), list.GetUseModels(), request.GetExtension()); err != nil {
		return err
	}
	if len(list.GetSubscription()) == 0 {
		return status.Error(codes.InvalidArgument, "the subscription list is empty")
	}
	c := &subscriber{server: s, stream: stream}
	for _, wanted := range list.GetSubscription() {
		sub, err := newSubscription(list, wanted)
		if err != nil {
			return err
		}
		c.subscriptions = append(c.subscriptions, sub)
	}
	switch list.GetMode() {
	case gnmi.SubscriptionList_ONCE:
		return c.synchronise(s.view.current().root, list.GetUpdatesOnly())
	case gnmi.SubscriptionList_POLL:
		return c.poll(list.GetUpdatesOnly())
	case gnmi.SubscriptionList_STREAM:
		return c.follow(list.GetUpdatesOnly())
	}
	return status.Errorf(codes.InvalidArgument, "there is no mode %v", list.GetMode())
}

// synchronise brings every subscription to a root, and says so.
func (c *subscriber) synchronise(root *tree.Node, silently bool) (err error) {
	for _, sub := range c.subscriptions {
		if sub.counters, err = c.server.counters(c.stream.Context(), sub.query); err != nil {
			return err
		}
		sub.sent = root
		if !silently {
			if err := c.send(sub.query, sub.Diff(nil, sub.held()), time.Now()); err != nil {
				return err
			}
		}
	}
	return c.stream.Send(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_SyncResponse{SyncResponse: true}})
}

func (c *subscriber) poll(updatesOnly bool) error {
	for silently := updatesOnly; ; silently = false {
		if err := c.synchronise(c.server.view.current().root, silently); err != nil {
			return err
		}
		switch request, err := c.stream.Recv(); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case request.GetPoll() == nil:
			return errOutOfOrder
		}
	}
}

func (c *subscriber) send(q query, matches iter.Seq[tree.Match], at time.Time) error {
	return c.sendAll(q.responses(matches, at))
}

func (c *subscriber) sendAll(responses iter.Seq[*gnmi.SubscribeResponse]) error {
	for response := range responses {
		if err := c.stream.Send(response); err != nil {
			return err
		}
	}
	return nil
}

// responses makes a notification for each entity, so that a client sees a
// status together with its reason.
func (q query) responses(matches iter.Seq[tree.Match], at time.Time) iter.Seq[*gnmi.SubscribeResponse] {
	return func(yield func(*gnmi.SubscribeResponse) bool) {
		var n *gnmi.Notification
		var entity *gnmi.PathElem
		flush := func() bool {
			return n == nil || yield(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_Update{Update: n}})
		}
		for m := range matches {
			if n == nil || m.Entity != entity || len(n.GetUpdate())+len(n.GetDelete()) == maxUpdates {
				if !flush() {
					return
				}
				n, entity = &gnmi.Notification{Timestamp: at.UnixNano(), Prefix: q.prefix}, m.Entity
			}
			q.add(n, m)
		}
		flush()
	}
}
