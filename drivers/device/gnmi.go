package device

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// client is the transport for gNMI.
type client struct {
	options      Options
	schema       *datatree.Schema
	connection   *grpc.ClientConn
	stub         gnmi.GNMIClient
	capabilities *gnmi.CapabilityResponse
	dialect
	// setting counts the Sets under way, and slowSets those that took long enough
	// to have held up a device's telemetry.
	setting, slowSets atomic.Int64
	// noReplace is set once the device has shown that it only takes updates.
	noReplace atomic.Bool
	// streamless is set for a device whose subscriptions never sync.
	streamless bool
	past       *experience
}

// experience is what earlier connections have shown of a device.
type experience struct {
	// dialects has the one that worked last. It is tried first, since a device with
	// no data gives little to go by.
	dialects []dialect
	// unsynced counts the connections in a row that ended for want of a sync_response.
	unsynced int
	// silent is set once an ON_CHANGE stream has failed to bring a change.
	silent atomic.Bool
}

// unsyncedLimit is how many of those it takes until the device is polled instead.
const unsyncedLimit = 2

// dialGNMI returns a function that makes contact.
func dialGNMI(options Options, layout Layout) func(context.Context) (transport, error) {
	past := &experience{}
	return func(ctx context.Context) (transport, error) {
		dialOptions, err := options.dialOptions()
		if err != nil {
			return nil, err
		}
		connection, err := grpc.NewClient("passthrough:///"+options.Address, dialOptions...)
		if err != nil {
			return nil, fmt.Errorf("making contact: %w", err)
		}
		c := &client{options: options, schema: layout.Schema, connection: connection, stub: gnmi.NewGNMIClient(connection), past: past}
		if err := c.negotiate(ctx, layout, past.dialects); err != nil {
			c.close(err)
			return nil, err
		}
		past.dialects, c.streamless = []dialect{c.dialect}, past.unsynced >= unsyncedLimit
		return c, nil
	}
}

func (c *client) close(why error) {
	if c.past.unsynced++; !errors.Is(why, errNoSync) {
		c.past.unsynced = 0
	}
	_ = c.connection.Close() // It fails only if closed already.
}

// callError is a gRPC status, worded for an operator.
type callError struct{ status *status.Status }

func (e callError) Error() string { return fmt.Sprintf("%q (%v)", e.status.Message(), e.status.Code()) }

func (e callError) Is(target error) bool {
	switch e.status.Code() {
	case codes.DeadlineExceeded, codes.Unavailable, codes.Canceled:
		return target == errUnanswered
	case codes.Unauthenticated, codes.PermissionDenied:
		return target == errDenied
	default:
		return false
	}
}

func failed(doing string, err error) error {
	return fmt.Errorf("%s: %w", doing, callError{status.Convert(err)})
}

func hasCode(err error, wanted ...codes.Code) bool {
	call, ok := errors.AsType[callError](err)
	return ok && slices.Contains(wanted, call.status.Code())
}

// get takes a subtree that is not found to be empty (gNMI §3.3.4).
func (c *client) get(ctx context.Context, from Subtree, tree *datatree.Node) error {
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	reply, err := c.stub.Get(ctx, &gnmi.GetRequest{Prefix: c.prefix(), Path: []*gnmi.Path{c.spell(datatree.Path(from.Path))}, Encoding: c.encoding})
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

// learn takes in all that it can of a notification, deletes first.
func learn(tree *datatree.Node, notification *gnmi.Notification) (err error) {
	for _, path := range notification.GetDelete() {
		tree.Forget(datatree.Join(notification.GetPrefix(), path))
	}
	for _, update := range notification.GetUpdate() {
		err = errors.Join(err, tree.Learn(datatree.Join(notification.GetPrefix(), update.GetPath()), update.GetVal()))
	}
	return err
}

func (c *client) set(ctx context.Context, e edit) error {
	if e.empty() {
		return nil
	}
	c.setting.Add(1)
	defer func(began time.Time) {
		if time.Since(began) > c.options.Timeout/2 {
			c.slowSets.Add(1)
		}
		c.setting.Add(-1)
	}(time.Now())

	replaces := c.encoding != gnmi.Encoding_PROTO && !c.noReplace.Load()
	_, err := c.stub.Set(ctx, c.setRequest(e, replaces))
	if status.Code(err) == codes.Unimplemented && replaces && len(e.replaced) > 0 {
		_, err = c.stub.Set(ctx, c.setRequest(e, false))
		c.noReplace.Store(err == nil)
	}
	if err != nil {
		return failed("the device did not take the change", err)
	}
	return nil
}

// setRequest without replaces deletes each entry and then updates it, which
// comes to the same (gNMI §3.4).
func (c *client) setRequest(e edit, replaces bool) *gnmi.SetRequest {
	if !replaces {
		e = edit{deleted: slices.Concat(e.deleted, e.replaced), updated: slices.Concat(e.replaced, e.updated)}
	}
	request := &gnmi.SetRequest{Prefix: c.prefix(), Replace: c.updates(e.replaced), Update: c.updates(e.updated)}
	for _, entry := range e.deleted {
		request.Delete = append(request.Delete, c.spell(entry.Path()))
	}
	return request
}

// updates has one for each node in JSON, and in PROTO one for each leaf.
func (c *client) updates(nodes []*datatree.Node) (updates []*gnmi.Update) {
	for _, node := range nodes {
		parts := []*datatree.Node{node}
		if c.encoding == gnmi.Encoding_PROTO {
			parts = slices.DeleteFunc(slices.Collect(node.Leaves()), (*datatree.Node).IsKey)
		}
		for _, part := range parts {
			updates = append(updates, &gnmi.Update{Path: c.spell(part.Path()), Val: part.Value(c.encoding)})
		}
	}
	return updates
}
