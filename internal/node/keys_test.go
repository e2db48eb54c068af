package node_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/internal/node"
)

func TestKeysRollOverUnnoticedAndTheLastRaisesAnAlarm(t *testing.T) {
	n := newNetwork(t, 1)
	a, b := n.addSite(ms, ms), n.addSite(ms, ms)
	n.join(a, b, 4, true)
	chain := keychain.Chain{
		{ID: 1, Algorithm: keychain.MD5, Secret: keychain.NewSecret("old"), SendUntil: time.Unix(20, 0), AcceptUntil: time.Unix(30, 0)},
		{ID: 2, Algorithm: keychain.HMACSHA256, Secret: keychain.NewSecret("new"), SendFrom: time.Unix(20, 0), SendUntil: time.Unix(60, 0)},
	}
	for _, s := range n.sites {
		s.config.Keys.Default = node.PeerKeys{OSPF: chain, RSVP: chain}
	}
	n.start()
	expired := func() bool {
		return slices.ContainsFunc(a.Alarms(), func(alarm node.Alarm) bool { return alarm.Kind == node.KeyExpired })
	}
	for _, wantAlarm := range []bool{false, true} {
		n.queue.Advance(40 * time.Second)
		o := n.order(a, b, nil)
		n.queue.Advance(time.Second)
		n.wantUp(o, 1)
		if c := b.Counters(); expired() != wantAlarm || c.Integrity.Accepted == 0 || c.OSPF.Dropped.Authentication > 0 {
			t.Errorf("the alarm is %v, and the counters are %+v", expired(), c)
		}
	}

	unfit := keychain.Chain{{ID: 256, Algorithm: keychain.MD5, Secret: keychain.NewSecret("x")}}
	if err := a.SetKeys(node.Keys{Default: node.PeerKeys{OSPF: unfit}}); err == nil || !expired() {
		t.Errorf("a key that OSPF cannot use: got %v", err)
	}
	renewed := slices.Clone(chain)
	renewed[1].SendUntil = time.Time{}
	if err := a.SetKeys(node.Keys{Default: node.PeerKeys{OSPF: renewed, RSVP: renewed}}); err != nil || expired() {
		t.Errorf("got %v, and the alarms %v", err, a.Alarms())
	}
}

// The handshake after a restart once brought the first Path back, and the
// refusal of that took the service down.
func TestARestartRightAfterASetupKeepsTheLight(t *testing.T) {
	n := newNetwork(t, 1)
	a, b := n.addSite(ms, ms), n.addSite(ms, ms)
	n.join(a, b, 4, true)
	for _, s := range n.sites {
		s.config.Keys.Default.RSVP = keychain.Chain{{ID: 1, Algorithm: keychain.MD5, Secret: keychain.NewSecret("k")}}
	}
	n.start()
	o := n.order(a, b, nil)
	n.queue.Advance(50 * ms)
	n.wantUp(o, 1)
	b.clock.Stop()
	if err := n.build(b); err != nil {
		t.Fatal(err)
	}
	b.Start()
	n.queue.Advance(2 * time.Minute)
	n.wantUndisturbed(o)
}
