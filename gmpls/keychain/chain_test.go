package keychain

import (
	"bytes"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"
)

func hour(h int) time.Time { return time.Date(2030, 1, 1, h, 0, 0, 0, time.UTC) }

func TestRolloverAndTheLastKey(t *testing.T) {
	c := Chain{
		{ID: 2, SendFrom: hour(4), SendUntil: hour(8), AcceptFrom: hour(3), AcceptUntil: hour(9)},
		{ID: 1, SendFrom: hour(1), SendUntil: hour(5), AcceptFrom: hour(1), AcceptUntil: hour(6)},
	}
	for _, want := range []struct {
		hour              int
		sending           uint64
		one, two, expired bool
	}{
		{0, 0, false, false, false}, {1, 1, true, false, false}, {3, 1, true, true, false},
		{4, 2, true, true, false}, {6, 2, false, true, false}, {8, 2, false, true, true}, {20, 2, false, true, true},
	} {
		got, now := want, hour(want.hour)
		k, _ := c.Sending(now)
		got.sending, got.expired = k.ID, c.Expired(now)
		_, got.one = c.Accepting(1, now)
		_, got.two = c.Accepting(2, now)
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestSecretsNeverPrint(t *testing.T) {
	k := Key{Secret: NewSecret("sesame")}
	var out bytes.Buffer
	for _, v := range []any{k, &k, k.Secret, struct{ k Key }{k}} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%x", "%q"} {
			fmt.Fprintf(&out, verb, v)
		}
		slog.New(slog.NewJSONHandler(&out, nil)).Info("", "key", v)
	}
	if s := out.String(); strings.Contains(s, "sesame") || strings.Contains(s, "736573616d65") {
		t.Errorf("the secret shows in %s", s)
	}
}

func TestValidate(t *testing.T) {
	s := NewSecret("x")
	good := Key{ID: 1, Algorithm: MD5, Secret: s}
	if err := (Chain{good}).Validate(255); err != nil {
		t.Error(err)
	}
	for want, k := range map[string]Key{
		"twice":           good,
		"end at 255":      {ID: 256, Algorithm: MD5, Secret: s},
		"none of":         {Algorithm: "crc", Secret: s},
		"empty":           {Algorithm: MD5},
		"send lifetime":   {Algorithm: MD5, Secret: s, SendFrom: hour(2), SendUntil: hour(1)},
		"accept lifetime": {Algorithm: MD5, Secret: s, AcceptFrom: hour(2), AcceptUntil: hour(2)},
	} {
		if err := (Chain{good, k}).Validate(255); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
