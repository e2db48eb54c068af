// Package keychain holds the keys with which OSPF (RFC 2328 §D.3, RFC 5709)
// and RSVP (RFC 2747) authenticate their messages, and says which key serves
// at a given time. How a key signs a message is each protocol's own matter.
package keychain

import (
	"crypto/md5"  //nolint:gosec // RFC 2328 and RFC 2747 require it.
	"crypto/sha1" //nolint:gosec // RFC 5709 defines it.
	"crypto/sha256"
	"crypto/sha512"
	"fmt"
	"hash"
	"io"
	"log/slog"
	"time"
	"unique"
)

// Algorithm names the hash function of a key.
type Algorithm string

// The algorithms. MD5 is keyed MD5 in OSPF and HMAC-MD5 in RSVP.
const (
	MD5        Algorithm = "md5"
	HMACSHA1   Algorithm = "hmac-sha-1"
	HMACSHA256 Algorithm = "hmac-sha-256"
	HMACSHA384 Algorithm = "hmac-sha-384"
	HMACSHA512 Algorithm = "hmac-sha-512"
)

// Hash returns the constructor of the hash function, or nil if a is unknown.
func (a Algorithm) Hash() func() hash.Hash {
	switch a {
	case MD5:
		return md5.New
	case HMACSHA1:
		return sha1.New
	case HMACSHA256:
		return sha256.New
	case HMACSHA384:
		return sha512.New384
	case HMACSHA512:
		return sha512.New
	}
	return nil
}

// Secret is key material that does not show when printed, logged or marshalled.
// Secrets compare with ==.
type Secret struct {
	// A handle is a pointer, so fmt shows only an address even where it cannot
	// call Format: in an unexported field.
	text unique.Handle[string]
}

// NewSecret returns the secret made of the bytes of text.
func NewSecret(text string) Secret {
	if text == "" {
		return Secret{}
	}
	return Secret{unique.Make(text)}
}

// Bytes returns a copy of the key material.
func (s Secret) Bytes() []byte {
	if s == (Secret{}) {
		return nil
	}
	return []byte(s.text.Value())
}

// String hides the secret.
func (Secret) String() string { return "(hidden)" }

// Format hides the secret under every verb.
func (s Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, s.String()) }

// LogValue hides the secret.
func (s Secret) LogValue() slog.Value { return slog.StringValue(s.String()) }

// Key is one security association. A lifetime includes its start and excludes
// its end; a zero time leaves that side open.
type Key struct {
	// ID goes on the wire: OSPF has 8 bits for it, and RSVP 48.
	ID        uint64
	Algorithm Algorithm
	Secret    Secret

	SendFrom, SendUntil     time.Time
	AcceptFrom, AcceptUntil time.Time
}

func (k Key) sends(now time.Time) bool   { return within(now, k.SendFrom, k.SendUntil) }
func (k Key) accepts(now time.Time) bool { return within(now, k.AcceptFrom, k.AcceptUntil) }

func within(now, from, until time.Time) bool {
	return !now.Before(from) && (until.IsZero() || now.Before(until))
}

func (k Key) validate() error {
	switch {
	case k.Algorithm.Hash() == nil:
		return fmt.Errorf("key %d: algorithm %q is none of %s, %s, %s, %s and %s",
			k.ID, k.Algorithm, MD5, HMACSHA1, HMACSHA256, HMACSHA384, HMACSHA512)
	case k.Secret == Secret{}:
		return fmt.Errorf("key %d: the secret is empty", k.ID)
	case !k.sends(k.SendFrom):
		return fmt.Errorf("key %d: its send lifetime ends before it starts", k.ID)
	case !k.accepts(k.AcceptFrom):
		return fmt.Errorf("key %d: its accept lifetime ends before it starts", k.ID)
	}
	return nil
}
