package ctl

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

const (
	// gnmiPort is the one that IANA lists.
	gnmiPort = "9339"
	// largestReply is the most that the server puts in a Get.
	largestReply = 256 << 20
)

// Connection says how to reach a node, and as whom.
type Connection struct {
	// Address is host:port, or only the host.
	Address  string
	Insecure bool
	// CA, Certificate and Key name PEM files. ServerName is the name in the
	// node's certificate, if that is not its host.
	CA, Certificate, Key, ServerName string
	User                             string
	// The user's password is the first of these three that is set. A user with
	// a certificate is never asked.
	PasswordFile, Password string
	AskPassword            func(ctx context.Context, prompt string) (string, error)
	// Timeout limits the wait for each answer.
	Timeout time.Duration
}

// Dial returns a client, which connects when it is first used.
func Dial(ctx context.Context, c Connection, output Output) (*Client, error) {
	address, err := withPort(c.Address)
	if err != nil {
		return nil, err
	}
	if c.Timeout <= 0 {
		return nil, usagef("--timeout must be more than zero")
	}
	transport, err := c.transport()
	if err != nil {
		return nil, UsageError{err}
	}
	user, err := c.login(ctx)
	if err != nil {
		return nil, err
	}
	unconnected := Client{output: output, insecure: c.Insecure, timeout: c.Timeout, options: []grpc.DialOption{
		grpc.WithTransportCredentials(transport), grpc.WithPerRPCCredentials(user), grpc.WithNoProxy(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(largestReply)),
		// A watch of a node that has vanished must not look like one of a quiet node.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: c.Timeout}),
	}}
	return unconnected.at(address)
}

// at returns a client of the node at HOST:PORT, with the same credentials.
func (c *Client) at(address string) (*Client, error) {
	conn, err := grpc.NewClient("passthrough:///"+strings.ReplaceAll(address, "%", "%25"), c.options...)
	if err != nil {
		return nil, UsageError{err}
	}
	return &Client{
		conn: conn, gnmi: gnmi.NewGNMIClient(conn), options: c.options, output: c.output, address: address, insecure: c.insecure, timeout: c.timeout,
	}, nil
}

func withPort(address string) (string, error) {
	if address == "" {
		return "", usagef("no node is named: give --address HOST:PORT, or set GMPLSCTL_ADDRESS")
	}
	full := address
	host := strings.Trim(address, "[]")
	if _, err := netip.ParseAddr(host); err == nil || !strings.Contains(address, ":") {
		full = net.JoinHostPort(host, gnmiPort)
	}
	host, port, _ := net.SplitHostPort(full)
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 || host == "" || strings.ContainsAny(host, "/?#@ ") {
		return "", usagef("the address %s is not HOST:PORT", textfile.Quote(address))
	}
	return full, nil
}

func (c Connection) transport() (credentials.TransportCredentials, error) {
	switch {
	case c.Insecure && c.CA+c.Certificate+c.Key+c.ServerName != "":
		return nil, usagef("--insecure turns TLS off, so it cannot go with --ca, --certificate, --key or --server-name, or their variables")
	case c.Insecure:
		return insecure.NewCredentials(), nil
	case (c.Certificate == "") != (c.Key == ""):
		return nil, usagef("--certificate and --key go together")
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: c.ServerName}
	if c.CA != "" {
		authorities, err := os.ReadFile(c.CA)
		if err != nil {
			return nil, fmt.Errorf("--ca: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("--ca: %s holds no PEM certificate", c.CA)
		}
	}
	if c.Certificate != "" {
		pair, err := tls.LoadX509KeyPair(c.Certificate, c.Key)
		if err != nil {
			return nil, fmt.Errorf("--certificate and --key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return credentials.NewTLS(config), nil
}
