package northbound

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"runtime/debug"
	"slices"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
)

const (
	// defaultMaxMessageSize holds the backup of a node with settings.MaxServices.
	defaultMaxMessageSize = 64 << 20
	// defaultMaxSubscriptions counts the Subscribe calls of all clients together.
	defaultMaxSubscriptions = 256
	// spareStreams are the calls that a connection may have beside subscriptions.
	spareStreams = 64
)

// Options say how a Server is offered.
type Options struct {
	Access access.Policy
	// Logger hears of every Set and every refused caller. Nil discards.
	Logger *slog.Logger
	// MaxMessageSize limits a request, in bytes. Zero means 64 MiB.
	MaxMessageSize int
	// MaxSubscriptions limits the Subscribe calls open at once. Zero means 256.
	MaxSubscriptions int
}

// NewGRPCServer returns a gRPC server with gNMI and reflection. End it with
// Stop, which waits for a Set under way: GracefulStop would wait for subscribers.
func NewGRPCServer(s *Server, options Options) (*grpc.Server, error) {
	if options.MaxMessageSize < 0 || options.MaxSubscriptions < 0 {
		return nil, errors.New("the limits on message size and subscriptions cannot be negative")
	}
	guard, err := access.New(options.Access)
	if err != nil {
		return nil, err
	}
	g := gate{
		guard: guard, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
		subscriptions: make(chan struct{}, cmp.Or(options.MaxSubscriptions, defaultMaxSubscriptions)),
	}
	server := grpc.NewServer(
		grpc.Creds(guard.Transport()), grpc.UnaryInterceptor(g.unary), grpc.StreamInterceptor(g.streaming),
		grpc.MaxRecvMsgSize(cmp.Or(options.MaxMessageSize, defaultMaxMessageSize)),
		grpc.MaxConcurrentStreams(uint32(cap(g.subscriptions)+spareStreams)),
		grpc.ConnectionTimeout(20*time.Second), grpc.WaitForHandlers(true),
		// A collector that vanished must not keep its subscriptions for long.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: time.Minute}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}))
	gnmi.RegisterGNMIServer(server, s)
	reflection.Register(server)
	return server, nil
}

// gate stands before every call.
type gate struct {
	guard *access.Guard
	log   *slog.Logger
	// subscriptions has a token for each that is open.
	subscriptions chan struct{}
}

func (g gate) unary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (response any, err error) {
	caller, err := g.admit(ctx, info.FullMethod)
	if err != nil {
		return nil, err
	}
	if set, ok := request.(*gnmi.SetRequest); ok {
		defer func() { g.logSet(ctx, caller, set, err) }()
		if caller.Role != access.ReadWrite && !isDryRun(set) {
			return nil, status.Errorf(codes.PermissionDenied, "user %q is %s", caller.Name, caller.Role)
		}
	}
	defer g.survive(info.FullMethod, &err)
	return handle(ctx, request)
}

func (g gate) streaming(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
	if _, err := g.admit(stream.Context(), info.FullMethod); err != nil {
		return err
	}
	if info.FullMethod == gnmi.GNMI_Subscribe_FullMethodName {
		select {
		case g.subscriptions <- struct{}{}:
			defer func() { <-g.subscriptions }()
		default:
			return status.Errorf(codes.ResourceExhausted, "all %d subscriptions of this node are in use: close one, or give one several paths", cap(g.subscriptions))
		}
	}
	defer g.survive(info.FullMethod, &err)
	return handle(server, stream)
}

// admit does not log the name that a stranger gives, which may be a password
// typed in the wrong place.
func (g gate) admit(ctx context.Context, method string) (access.Caller, error) {
	caller, err := g.guard.Authenticate(ctx)
	if err != nil {
		g.log.Warn("gNMI caller refused", "method", method, "peer", peerOf(ctx), "code", status.Code(err).String())
	}
	return caller, err
}

// survive keeps a fault in serving one call from stopping the node.
func (g gate) survive(method string, err *error) {
	if cause := recover(); cause != nil {
		g.log.Error("gNMI call panicked", "method", method, "cause", cause, "stack", string(debug.Stack()))
		*err = status.Error(codes.Internal, "the server failed: see its log")
	}
}

func (g gate) logSet(ctx context.Context, caller access.Caller, request *gnmi.SetRequest, err error) {
	const mostShown = 16
	all := operations(request)
	var shown []string
	for _, op := range all[:min(len(all), mostShown)] {
		shown = append(shown, op.kind.String()+" "+tree.Format(slices.Concat(request.GetPrefix().GetElem(), op.path.GetElem())))
	}
	log := g.log.With("user", caller.Name, "peer", peerOf(ctx), "count", len(all), "operations", shown, "dry-run", isDryRun(request))
	if err != nil {
		log.Warn("gNMI Set refused", "code", status.Code(err).String(), "error", status.Convert(err).Message())
	} else {
		log.Info("gNMI Set")
	}
}

func peerOf(ctx context.Context) string {
	if p, ok := peer.FromContext(ctx); ok {
		return p.Addr.String()
	}
	return ""
}
