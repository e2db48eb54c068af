package access_test

import (
	"strings"
	"testing"

	"google.golang.org/grpc/metadata"

	"github.com/gmplsd/gmplsd/internal/northbound/access"
)

func TestAHashedPasswordIsAccepted(t *testing.T) {
	hash, err := access.HashPassword("open sesame")
	if err != nil || !strings.HasPrefix(hash, "$pbkdf2-sha256$i=600000$") {
		t.Fatal(hash, err)
	}
	guard, err := access.New(access.Policy{Insecure: true, Users: []access.User{{Name: "ann", Role: access.ReadOnly, PasswordHash: hash}}})
	if err != nil {
		t.Fatal(err)
	}
	// The second try meets the remembered password, and so does the third.
	for i, password := range []string{"open sesame", "open sesame", "open", ""} {
		caller, err := guard.Authenticate(metadata.NewIncomingContext(t.Context(), metadata.Pairs("username", "ann", "password", password)))
		if accepted := err == nil && caller == (access.Caller{Name: "ann", Role: access.ReadOnly}); accepted != (i < 2) {
			t.Errorf("%q gives %v, %v", password, caller, err)
		}
	}
	for _, unusable := range []string{"", " padded", "naïve"} {
		if _, err := access.HashPassword(unusable); err == nil {
			t.Errorf("%q was hashed", unusable)
		}
	}
}

func TestABadPolicyIsRefused(t *testing.T) {
	ann := access.User{Name: "ann", Role: access.ReadWrite}
	files := func(users ...access.User) access.Policy {
		return access.Policy{CertFile: "absent.crt", KeyFile: "absent.key", ClientCAFile: "ca.crt", Users: users}
	}
	for want, policy := range map[string]access.Policy{
		"only if insecure is set":   {},
		"cannot have a certificate": {Insecure: true, CertFile: "a.crt"},
		"no client CA":              {Insecure: true, Users: []access.User{ann}},
		"no users":                  files(),
		"absent.crt":                files(ann),
		"used twice":                files(ann, ann),
		"needs a name":              files(access.User{}),
		`not "admin"`:               files(access.User{Name: "ann", Role: "admin"}),
		"not of the form":           files(access.User{Name: "ann", Role: access.ReadOnly, PasswordHash: "a secret"}),
	} {
		if _, err := access.New(policy); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "a secret") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
