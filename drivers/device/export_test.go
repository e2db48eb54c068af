package device

import (
	"context"
	"net"
)

// DialWith has the driver connect in memory, as virtual time requires.
func (o *Options) DialWith(dial func(context.Context) (net.Conn, error)) {
	o.dialer = func(ctx context.Context, _ string) (net.Conn, error) { return dial(ctx) }
}
