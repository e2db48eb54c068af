package span

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

var switchover = message{
	header{
		Format: 1, Scheme: gmpls.DedicatedOneToOne, Flags: flagAsk | flagInformed, Count: 2, Link: 7, RemoteLink: 1,
		Session: 0xaa, Version: 5, EchoSession: 0xbb, EchoVersion: 3,
	},
	[]entry{{ID: 8, Remote: 1, Flags: entryFailed}, {ID: 9, Remote: 2, Carries: 8, Flags: entrySpare | entryTaken | entrySelected}},
}

func TestMessageLayout(t *testing.T) {
	want := strings.ReplaceAll("01080302 00000007 00000001 00000000000000aa 0000000000000005 00000000000000bb 0000000000000003"+
		"00000008 00000001 00000000 00000002 00000009 00000002 00000008 0000000d", " ", "")
	encoded := switchover.encode()
	if got := hex.EncodeToString(encoded); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got, err := decode(encoded); err != nil || !reflect.DeepEqual(got, switchover) {
		t.Errorf("decoded %+v, %v", got, err)
	}
	for size := range encoded {
		if _, err := decode(encoded[:size]); err == nil {
			t.Errorf("%d bytes were accepted", size)
		}
	}
}

func FuzzReceive(f *testing.F) {
	f.Add(switchover.encode())
	f.Add([]byte("0"))
	f.Fuzz(func(t *testing.T, encoded []byte) {
		for _, scheme := range []gmpls.LinkProtection{gmpls.DedicatedOnePlusOne, gmpls.DedicatedOneToOne, gmpls.SharedProtection} {
			b := newBench(t, scheme, []gmpls.Port{"w", "s"}, crossconnect.Synced{})
			m, err := decode(encoded)
			if refusal := b.Receive(1, encoded); (refusal == nil) != (err == nil) {
				t.Fatalf("Receive says %v, and decode %v", refusal, err)
			}
			b.queue.Advance(0)
			m.EchoSession, m.EchoVersion = b.groups[0].session, b.groups[0].version // so that it is believed
			_ = b.Receive(1, m.encode())
			if !b.queue.Settle(time.Minute) {
				t.Fatal("the engine never comes to rest")
			}
		}
	})
}
