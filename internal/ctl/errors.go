package ctl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// UsageError is an error in what the operator gave. Any other is a failure of
// the node, of the network or of the order.
type UsageError struct{ error }

func (e UsageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

var errInterrupted = errors.New("interrupted")

// servicePath starts the server's messages about a service's keys.
var servicePath = regexp.MustCompile(`^/gmpls/services/service\[name=(?:\\.|[^\]])*\](?:/config)?(?:/|: )(?:config: )?`)

// explain turns the error of a call into a sentence.
func (c *Client) explain(ctx context.Context, err error) error {
	message := status.Convert(err).Message()
	switch code := status.Code(err); {
	case err == nil:
		return nil
	case errors.Is(context.Cause(ctx), context.DeadlineExceeded) || code == codes.DeadlineExceeded:
		return fmt.Errorf("%s did not answer within %v", c.address, c.timeout)
	case ctx.Err() != nil:
		return errInterrupted
	case errors.Is(err, io.EOF):
		return fmt.Errorf("%s ended the subscription", c.address)
	case code == codes.Unavailable || code == codes.Canceled:
		return c.explainConnection(message)
	case code == codes.InvalidArgument:
		return usagef("%s", servicePath.ReplaceAllString(message, ""))
	case code == codes.FailedPrecondition:
		return errors.New(message)
	case code == codes.Unauthenticated:
		return fmt.Errorf("%s refused the login: %s", c.address, message)
	case code == codes.PermissionDenied:
		return fmt.Errorf("%s does not permit that: %s", c.address, message)
	case code == codes.ResourceExhausted:
		return fmt.Errorf("%s has no room for that: %s", c.address, message)
	case code == codes.Unimplemented || code == codes.NotFound:
		return fmt.Errorf("%s does not support that, so it may not be a gmplsd of this version: %s", c.address, message)
	}
	return fmt.Errorf("%s failed: %s", c.address, message)
}

// connectionFaults match gRPC's text, which is all that it keeps of the cause.
var connectionFaults = []struct{ text, meaning string }{
	{"refused", "nothing is listening there"},
	{"no such host", "there is no such host"},
	{"does not look like a TLS handshake", "it does not speak TLS; if it serves plain text, give --insecure"},
	{"signed by unknown authority", "its certificate is from an unknown authority; give --ca"},
	{"remote error: tls:", "it did not accept the client certificate"},
}

func (c *Client) explainConnection(message string) error {
	if c.answered {
		return fmt.Errorf("the connection to %s was lost", c.address)
	}
	for _, fault := range connectionFaults {
		if strings.Contains(message, fault.text) {
			return fmt.Errorf("cannot connect to %s: %s", c.address, fault.meaning)
		}
	}
	cause := strings.Trim(message[strings.LastIndex(message, ": ")+1:], ` "`)
	if _, detail, ok := strings.Cut(message, "x509: "); ok {
		if cause = strings.TrimSuffix(detail, `"`); !strings.Contains(detail, "expired") {
			cause += "; see --server-name and --ca"
		}
	} else if !strings.Contains(message, "while dialing") && c.insecure {
		cause = "it did not answer in plain text; if it serves TLS, leave out --insecure"
	} else if !strings.Contains(message, "while dialing") {
		cause = "it closed the connection, as it does on a client certificate that it cannot accept"
	}
	return fmt.Errorf("cannot connect to %s: %s", c.address, cause)
}
