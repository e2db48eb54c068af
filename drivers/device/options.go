package device

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
)

// largestReply allows for the state of some tens of thousands of cross-connects.
const largestReply = 64 << 20

// Options say how to reach a device. Only Address is needed.
type Options struct {
	// Address is the host and port of the device's gNMI server.
	Address string
	// Insecure turns TLS off, also for the password.
	Insecure bool
	TLS      TLS
	// Username and Password go with each call, if set.
	Username, Password string

	// Target and Origin, if set, go with each request (gNMI §2.2.2.1, §2.7).
	Target, Origin string

	// Owner is named in the mark of each cross-connect.
	Owner Owner
	// Ledger, if set, is the path of a file in which to list our cross-connects,
	// should the device keep no marks. It is removed once the device shows one.
	Ledger string

	// Timeout limits each read, and the wait for a subscription to sync. A
	// quiet device is read this often. The default is 10 s.
	Timeout time.Duration
	// ConfirmTimeout is how long a change may take to show in the device's
	// state before it is rolled back. A commit that blocks may take Timeout
	// longer. A value that is given is fixed. The default is 30 s, which grows
	// up to 10 min for a switch that answers reads but takes longer.
	ConfirmTimeout time.Duration
	// SampleInterval is for a device that refuses ON_CHANGE. The default is 1 s.
	SampleInterval time.Duration
	// AlwaysSample is for a device that accepts ON_CHANGE for optical power,
	// and then sends no changes. Without it, that is found out only once a
	// change has been missed.
	AlwaysSample bool
	// MaxBackoff is the longest wait before a redial. The default is 5 s.
	MaxBackoff time.Duration

	// Post, if set, runs work on the loop that calls Apply, in order and
	// without blocking. Reports are then made there. Without it they are made
	// on the driver's goroutines, and a Synced may cross a batch on its way.
	Post func(work func())
	// Logger defaults to none.
	Logger *slog.Logger

	// dialer, if set, takes the place of TCP.
	dialer func(context.Context, string) (net.Conn, error)
}

// TLS names the PEM files with which to secure the connection.
type TLS struct {
	// CA has the authorities that vouch for the device, in place of the system's.
	CA string
	// Certificate and Key identify us to the device.
	Certificate, Key string
	// ServerName is the name in the device's certificate, if not its host.
	ServerName string
	// Fingerprint is the SHA-256 of the device's certificate, in hexadecimal with
	// or without colons. It takes the place of CA and ServerName.
	Fingerprint string
}

func (o Options) withDefaults() (Options, error) {
	if host, port, err := net.SplitHostPort(o.Address); err != nil || host == "" || port == "" {
		return o, fmt.Errorf("the device's address must be host:port, not %q", o.Address)
	}
	switch {
	case min(o.Timeout, o.ConfirmTimeout, o.SampleInterval, o.MaxBackoff) < 0:
		return o, errors.New("a timeout or an interval cannot be negative")
	case o.Insecure && o.TLS != TLS{}:
		return o, errors.New("an insecure connection cannot have TLS settings")
	case o.Username == "" && o.Password != "":
		return o, errors.New("a password needs a username")
	}
	o.Timeout = cmp.Or(o.Timeout, 10*time.Second)
	o.ConfirmTimeout = cmp.Or(o.ConfirmTimeout, 30*time.Second)
	o.SampleInterval = cmp.Or(o.SampleInterval, time.Second)
	o.MaxBackoff = cmp.Or(o.MaxBackoff, 5*time.Second)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler)).With("device", o.Address)
	if o.Post == nil {
		o.Post = func(work func()) { work() }
	}
	return o, nil
}

// dialOptions reads the files afresh, so that a redial takes up new certificates.
func (o Options) dialOptions() ([]grpc.DialOption, error) {
	transport := insecure.NewCredentials()
	if !o.Insecure {
		config, err := o.TLS.load()
		if err != nil {
			return nil, err
		}
		transport = credentials.NewTLS(config)
	}
	options := []grpc.DialOption{
		grpc.WithTransportCredentials(transport), grpc.WithNoProxy(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(largestReply)),
	}
	if o.dialer != nil {
		options = append(options, grpc.WithContextDialer(o.dialer))
	}
	if o.Username != "" {
		options = append(options, grpc.WithPerRPCCredentials(login{"username": o.Username, "password": o.Password}))
	}
	return options, nil
}

func (t TLS) load() (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: t.ServerName}
	if t.Fingerprint != "" {
		if err := t.pin(config); err != nil {
			return nil, err
		}
	}
	if t.CA != "" {
		text, err := os.ReadFile(t.CA)
		if err != nil {
			return nil, fmt.Errorf("reading the device's CA: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(text) {
			return nil, fmt.Errorf("reading the device's CA: %s holds no PEM certificate", t.CA)
		}
	}
	if (t.Certificate == "") != (t.Key == "") {
		return nil, errors.New("a client certificate and its key go together")
	}
	if t.Certificate != "" {
		pair, err := tls.LoadX509KeyPair(t.Certificate, t.Key)
		if err != nil {
			return nil, fmt.Errorf("reading the client certificate: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

// pin admits one certificate, whoever signed it and whatever names it has.
func (t TLS) pin(config *tls.Config) error {
	wanted, err := hex.DecodeString(strings.ReplaceAll(t.Fingerprint, ":", ""))
	switch {
	case err != nil || len(wanted) != sha256.Size:
		return fmt.Errorf("a fingerprint is the 64 hexadecimal digits of a SHA-256, not %q", t.Fingerprint)
	case t.CA != "" || t.ServerName != "":
		return errors.New("a fingerprint takes the place of a CA and a server name")
	}
	config.InsecureSkipVerify = true // VerifyConnection does the checking.
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if len(state.PeerCertificates) == 0 {
			return errors.New("the device has no certificate")
		}
		if sum := sha256.Sum256(state.PeerCertificates[0].Raw); !bytes.Equal(sum[:], wanted) {
			return fmt.Errorf("the device's certificate has another fingerprint, %s", strings.ReplaceAll(fmt.Sprintf("% X", sum), " ", ":"))
		}
		return nil
	}
	return nil
}

// login is the metadata that carries credentials (gNMI §3.1).
type login map[string]string

func (l login) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return l, nil
}

// RequireTransportSecurity leaves the choice to Options.Insecure.
func (login) RequireTransportSecurity() bool { return false }
