package northbound

import (
	"context"
	"errors"
	"syscall"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/lmp"
)

// Backend is the node behind a Server. It is called from many goroutines, and
// may call Publish and SettingsChanged meanwhile.
type Backend interface {
	// Commit checks a change against the live node, stores it and applies it.
	// If it returns an error, also for a cancelled context, nothing has changed.
	// Commits come one at a time, and are never empty. The configuration that
	// one leads to has passed settings' own validation.
	Commit(context.Context, settings.Change) error
	// Check returns the error that Commit would, short of the disk's, and changes nothing.
	Check(context.Context, settings.Change) error
	// Preview returns the route that an order would take, as Node.Preview does.
	Preview(context.Context, service.Order) (service.Status, error)
	Counters(context.Context) (node.Counters, error)
	// Power returns the latest readings of the switch, if it gives any.
	Power() []device.Reading
	// Measure reads the meters at those of the inputs that have any, as Node.Measure does.
	Measure(context.Context, []gmpls.Endpoint) (map[gmpls.Endpoint]crossconnect.Measurement, error)
	// Spans returns what line systems have said of the ports, as Node.Span does.
	Spans(context.Context, []gmpls.Port) (map[gmpls.Port]lmp.Span, error)
}

// Invalid marks a Backend's error as that of a request which is wrong in
// itself. An error with no mark is internal, unless it is that of a context or
// of a full disk.
func Invalid(err error) error { return marked(codes.InvalidArgument, err) }

// Conflict marks an error as that of a request which the node's present state
// rules out, such as new ends for a service that has been up.
func Conflict(err error) error { return marked(codes.FailedPrecondition, err) }

// Exhausted marks an error as a lack of room, such as a full disk.
func Exhausted(err error) error { return marked(codes.ResourceExhausted, err) }

// Unavailable marks an error as that of a node which is starting or stopping.
func Unavailable(err error) error { return marked(codes.Unavailable, err) }

type markedError struct {
	error
	code codes.Code
}

func (e markedError) Unwrap() error { return e.error }

func marked(code codes.Code, err error) error {
	if err == nil {
		return nil
	}
	return markedError{err, code}
}

// statusOf gives a Backend's error its gRPC code.
func statusOf(err error) error {
	mark, isMarked := errors.AsType[markedError](err)
	switch {
	case err == nil:
		return nil
	case isMarked:
		return status.Error(mark.code, err.Error())
	case errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT):
		return status.Error(codes.ResourceExhausted, err.Error())
	case errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		return status.FromContextError(err).Err()
	}
	return status.Error(codes.Internal, err.Error())
}
