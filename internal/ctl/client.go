// Package ctl is the operator's client of a node. Commands go in, and gNMI calls
// go to the node; tables or JSON come out, and errors that are plain sentences.
//
// What a service can be given, and all that is shown of one thing, come from the
// schema. Only the columns of tables are chosen here, in subjects.go.
package ctl

import (
	"context"
	"fmt"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// Client carries out commands at one node, one at a time.
type Client struct {
	conn     *grpc.ClientConn
	gnmi     gnmi.GNMIClient
	options  []grpc.DialOption
	output   Output
	address  string
	insecure bool
	timeout  time.Duration
	// answered is set once the node has been heard.
	answered bool
}

// Close ends the connection.
func (c *Client) Close() { _ = c.conn.Close() }

// get reads paths into a tree. Each has a call of its own, since one with
// nothing there would fail them all (gNMI §3.3.4).
func (c *Client) get(ctx context.Context, paths ...*gnmi.Path) (*model.Tree, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	tree := &model.Tree{}
	for _, path := range paths {
		reply, err := c.gnmi.Get(ctx, &gnmi.GetRequest{Path: []*gnmi.Path{path}, Encoding: gnmi.Encoding_JSON_IETF})
		if err != nil && status.Code(err) != codes.NotFound {
			return nil, c.explain(ctx, err)
		}
		c.answered = true
		for _, n := range reply.GetNotification() {
			if err := tree.Apply(n); err != nil {
				return nil, c.unreadable(err)
			}
		}
	}
	return tree, nil
}

func (c *Client) unreadable(err error) error {
	return fmt.Errorf("the answer of %s cannot be read: %w", c.address, err)
}

func (c *Client) set(ctx context.Context, request *gnmi.SetRequest) (*gnmi.SetResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	reply, err := c.gnmi.Set(ctx, request)
	code := status.Code(err)
	if unanswered := code == codes.Unavailable || code == codes.DeadlineExceeded || code == codes.Canceled; unanswered && request.GetExtension() == nil {
		return nil, fmt.Errorf("%w\nThe change may have been made all the same: gmplsctl list will tell", c.explain(ctx, err))
	}
	return reply, c.explain(ctx, err)
}

// follow keeps a tree up to date by a subscription, until changed says that it is
// done. That is first called once the tree is whole, with no notification.
func (c *Client) follow(ctx context.Context, paths []*gnmi.Path, changed func(*model.Tree, *gnmi.Notification) (done bool, err error)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(c.timeout, func() { cancel(context.DeadlineExceeded) })
	defer silence.Stop()

	list := &gnmi.SubscriptionList{Mode: gnmi.SubscriptionList_STREAM, Encoding: gnmi.Encoding_JSON_IETF}
	for _, path := range paths {
		list.Subscription = append(list.Subscription, &gnmi.Subscription{Path: path, Mode: gnmi.SubscriptionMode_ON_CHANGE})
	}
	stream, err := c.gnmi.Subscribe(ctx)
	if err != nil {
		return c.explain(ctx, err)
	}
	// If this fails, Recv gives the reason.
	_ = stream.Send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Subscribe{Subscribe: list}})
	for tree, whole := new(model.Tree), false; ; {
		reply, err := stream.Recv()
		if err != nil {
			return c.explain(ctx, err)
		}
		c.answered = true
		if err := tree.Apply(reply.GetUpdate()); err != nil {
			return c.unreadable(err)
		}
		if whole = whole || reply.GetSyncResponse(); !whole {
			silence.Reset(c.timeout)
			continue
		}
		silence.Stop()
		if done, err := changed(tree, reply.GetUpdate()); done || err != nil {
			return err
		}
	}
}
