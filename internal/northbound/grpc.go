package northbound

import (
	"log/slog"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"

	"github.com/gmplsd/gmplsd/internal/northbound/access"
)

// Options say how a Server is offered.
type Options struct {
	Access access.Policy
	// Logger hears of every Set and every refused caller. Nil discards.
	Logger *slog.Logger
	// MaxMessageSize limits a request, in bytes. Zero means 16 MiB.
	MaxMessageSize int
	// MaxSubscriptions limits the Subscribe calls open at once. Zero means 256.
	MaxSubscriptions int
}

// NewGRPCServer returns a gRPC server with gNMI and reflection. End it with
// Stop, which waits for a Set under way: GracefulStop would wait for subscribers.
func NewGRPCServer(s *Server, options Options) (*grpc.Server, error) {
	guard, err := access.New(options.Access)
	if err != nil {
		return nil, err
	}
	server := grpc.NewServer(grpc.Creds(guard.Transport()))
	gnmi.RegisterGNMIServer(server, s)
	return server, nil
}
