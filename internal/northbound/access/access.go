// Package access decides who may use the gNMI server, and for what. A Policy
// goes in. Out come the server's transport credentials and, for each call, the
// user who made it.
package access

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"fmt"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
)

// Role is what a user may do.
type Role string

// The roles. ReadOnly allows all but a Set that changes something.
const (
	ReadOnly  Role = "read-only"
	ReadWrite Role = "read-write"
)

// Policy says how the server is reached, and by whom.
type Policy struct {
	// CertFile and KeyFile hold the server's certificate and key, in PEM.
	// ClientCAFile, if set, has the authorities that sign clients' certificates.
	// All three are read for each connection, so they can be renewed in place.
	CertFile, KeyFile, ClientCAFile string
	// Insecure serves plain text, and excludes the files. With no Users, anyone
	// may then do anything.
	Insecure bool
	Users    []User
}

// User is someone who may connect.
type User struct {
	Name string
	Role Role
	// PasswordHash comes from HashPassword. A user without one is known by a
	// client certificate that has Name as its common name or as a DNS name. A
	// user with one must give the password, whatever the certificate says.
	PasswordHash string
}

// Caller is who made a call.
type Caller struct {
	Name string
	Role Role
}

// Guard applies a Policy. It is safe for concurrent use.
type Guard struct {
	transport credentials.TransportCredentials
	accounts  map[string]*account
	// decoy is checked for an unknown user, so that the time of a refusal does
	// not tell which users exist. It is nil if nobody has a password.
	decoy *passwordHash
	// hashing lets one hash be worked out at a time, so that guesses cannot take
	// every processor from the node.
	hashing chan struct{}
	secret  []byte
}

type account struct {
	Caller
	hash *passwordHash
	// accepted is a quick, keyed digest of the password once it has been right,
	// since every call carries it.
	accepted atomic.Pointer[[]byte]
}

var errRefused = status.Error(codes.Unauthenticated, "a known client certificate, or a user name with its password, is needed")

// New checks a policy and reads its files.
func New(policy Policy) (*Guard, error) {
	g := &Guard{accounts: map[string]*account{}, hashing: make(chan struct{}, 1), secret: []byte(rand.Text())}
	for _, user := range policy.Users {
		if err := g.add(user, policy.ClientCAFile != ""); err != nil {
			return nil, fmt.Errorf("user %q: %w", user.Name, err)
		}
	}
	var err error
	switch {
	case policy.Insecure && policy.CertFile+policy.KeyFile+policy.ClientCAFile != "":
		err = errors.New("insecure serves plain text, so it cannot have a certificate, a key or a client CA")
	case policy.Insecure:
		g.transport = insecure.NewCredentials()
	case policy.CertFile == "" || policy.KeyFile == "":
		err = errors.New("TLS needs a certificate and its key; plain text is served only if insecure is set")
	case len(policy.Users) == 0:
		err = errors.New("there are no users, so nobody could connect")
	default:
		g.transport, err = policy.transport()
	}
	if err != nil {
		return nil, err
	}
	return g, nil
}

func (g *Guard) add(user User, hasClientCA bool) (err error) {
	a := &account{Caller: Caller{user.Name, user.Role}}
	switch {
	case user.Name == "":
		return errors.New("a user needs a name")
	case g.accounts[user.Name] != nil:
		return errors.New("the name is used twice")
	case user.Role != ReadOnly && user.Role != ReadWrite:
		return fmt.Errorf("the role is %s or %s, not %q", ReadOnly, ReadWrite, user.Role)
	case user.PasswordHash == "" && !hasClientCA:
		return errors.New("a password hash is needed, as there is no client CA to vouch for a certificate")
	case user.PasswordHash != "" && !fitsMetadata(user.Name):
		return errors.New("a name that goes with a password must be printable ASCII")
	case user.PasswordHash != "":
		if a.hash, err = parseHash(user.PasswordHash); err != nil {
			return err
		}
		g.decoy = a.hash
	}
	g.accounts[user.Name] = a
	return nil
}

// Transport returns the credentials for the gRPC server.
func (g *Guard) Transport() credentials.TransportCredentials { return g.transport }

// Authenticate returns who is making a call, or a gRPC status (gNMI §3.1).
func (g *Guard) Authenticate(ctx context.Context) (Caller, error) {
	if len(g.accounts) == 0 {
		return Caller{"anonymous", ReadWrite}, nil
	}
	name, password := first(ctx, "username"), first(ctx, "password")
	if password != "" {
		return g.byPassword(ctx, name, password)
	}
	if certificate := clientCertificate(ctx); certificate != nil {
		for _, certified := range append([]string{certificate.Subject.CommonName}, certificate.DNSNames...) {
			if a := g.accounts[certified]; a != nil && a.hash == nil && (name == "" || name == certified) {
				return a.Caller, nil
			}
		}
	}
	return Caller{}, errRefused
}

func (g *Guard) byPassword(ctx context.Context, name, password string) (Caller, error) {
	a := g.accounts[name]
	if a == nil || a.hash == nil {
		a = &account{hash: g.decoy}
	}
	if a.hash == nil {
		return Caller{}, errRefused
	}
	mac := hmac.New(sha256.New, g.secret)
	mac.Write([]byte(password))
	digest := mac.Sum(nil)
	if accepted := a.accepted.Load(); accepted != nil && hmac.Equal(*accepted, digest) {
		return a.Caller, nil
	}
	select {
	case g.hashing <- struct{}{}:
		defer func() { <-g.hashing }()
	case <-ctx.Done():
		return Caller{}, status.FromContextError(ctx.Err()).Err()
	}
	if !a.hash.matches(password) || a.Name == "" {
		return Caller{}, errRefused
	}
	a.accepted.Store(&digest)
	return a.Caller, nil
}

func first(ctx context.Context, key string) string {
	if values := metadata.ValueFromIncomingContext(ctx, key); len(values) > 0 {
		return values[0]
	}
	return ""
}

// clientCertificate returns the caller's certificate, if a client CA signed it.
func clientCertificate(ctx context.Context) *x509.Certificate {
	if p, ok := peer.FromContext(ctx); ok {
		if info, ok := p.AuthInfo.(credentials.TLSInfo); ok && len(info.State.VerifiedChains) > 0 {
			return info.State.VerifiedChains[0][0]
		}
	}
	return nil
}
