package integrity

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// The digests are those of Python's hmac, over the layout of RFC 2747 §2.1.
func TestSignedBytes(t *testing.T) {
	for algorithm, v := range map[keychain.Algorithm]struct{ messageLen, objectLen, digest string }{
		keychain.MD5:        {"0038", "0024", "c29a034383c39dc334644f7ce2bb8631"},
		keychain.HMACSHA1:   {"003c", "0028", "793edd4f04e136ae039c43512f1f034b3c68b965"},
		keychain.HMACSHA256: {"0048", "0034", "15a29219e29ffd33ab488c098e2d9e76034996b599cbf41b5909792fc68ae003"},
	} {
		key := testKey
		key.Algorithm = algorithm
		want := "111400000100" + v.messageLen + // no checksum
			v.objectLen + "0401" + "8000" + "010203040506" + // INTEGRITY, handshake flag, key
			"eef4508080000001" + v.digest + // NTP time and one
			"000c16010000000700000000"
		if got := hex.EncodeToString(newEnd(t, 1, withKeys(key), start).hello(7)); got != want {
			t.Errorf("%s: got\n%s, want\n%s", algorithm, got, want)
		}
	}
}

func handshake(t *testing.T) (hello, challenge, response []byte) {
	a, b := newEnd(t, 1, withKeys(testKey), start), newEnd(t, 2, withKeys(testKey), start)
	hello = a.hello(7)
	b.take(hello)
	a.take(b.outbox[0])
	return hello, b.outbox[0], a.outbox[0]
}

func TestHandshakeBytes(t *testing.T) {
	_, challenge, response := handshake(t)
	object := "00144001" + "0000" + "010203040506" + hex.EncodeToString(challenge[20:])
	if got := hex.EncodeToString(challenge); got[:4] != "1119" || got[8:] != "ff00001c"+object || rsvp.VerifyChecksum(challenge) != nil {
		t.Errorf("the Challenge is %s", got)
	}
	if got := hex.EncodeToString(response); !strings.HasPrefix(got, "111a0000ff000040"+"002404018000010203040506") || !strings.HasSuffix(got, object) {
		t.Errorf("the Response is %s", got)
	}
	m, _ := rsvp.Decode(response)
	claim, _ := rsvp.ParseIntegrity(m.Objects[0])
	echo, _ := rsvp.ParseChallenge(m.Objects[1])
	if got := fmt.Sprint(claim, " ", echo); !strings.Contains(got, fmt.Sprintf("handshake key %d, cookie %#x", testKey.ID, challenge[20:])) {
		t.Errorf("they are shown as %s", got)
	}
}

func TestTheHandshakeFlagIsReadAtEitherEnd(t *testing.T) {
	for flags, want := range map[string]bool{"\x80": true, "\x01": true, "\x7e": false} {
		got, err := rsvp.ParseIntegrity(rsvp.Object{Class: rsvp.ClassIntegrity, CType: 1, Body: flags + string(make([]byte, 31))})
		if err != nil || got.Handshake != want || got.KeyID != 0 {
			t.Errorf("flags %x: got %v, %v", flags, got, err)
		}
	}
}

func TestTsharkReadsThem(t *testing.T) {
	hello, challenge, response := handshake(t)
	pcap := testenv.Capture(t, gmpls.RSVP, hello, challenge, response)
	testenv.WellFormed(t, pcap)
	got := testenv.Fields(t, pcap, "rsvp", "rsvp.msg", "rsvp.integrity.flags", "rsvp.integrity.key_identifier", "rsvp.integrity.sequence_number", "rsvp.integrity.hash")
	want := [][]string{
		{"20", "0x80", "010203040506", fmt.Sprint(uint64(0xeef4508080000001)), hex.EncodeToString(hello[28:44])},
		{"25", "", "", "", ""},
		{"26", "0x80", "010203040506", fmt.Sprint(uint64(0xeef4508080000002)), hex.EncodeToString(response[28:44])},
	}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}
