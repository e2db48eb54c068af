package daemon

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/guard"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// keys writes a file for each secret, and returns the lines that have both
// protocols use them. A secret's ID is its length, and the highest sends.
func (s *site) keys(algorithm string, secrets ...string) string {
	text := "authentication: {ospf: core, rsvp: core}\nkey-chains:\n- name: core\n  keys:\n"
	for _, secret := range secrets {
		name := fmt.Sprint("key", len(secret))
		check(os.WriteFile(s.path(name), []byte(secret+"\n"), 0o600))
		text += fmt.Sprintf("  - {id: %d, algorithm: %s, secret-file: %s}\n", len(secret), algorithm, name)
	}
	return text
}

func TestKeysAuthenticateAndAreReloaded(t *testing.T) {
	t.Parallel()
	const algorithm = "hmac-sha-256"
	bench := newBench(t, 3).runOnUDP(func(s *site) string { return s.keys(algorithm, "sesame") })
	a, b := bench.sites[0], bench.sites[1]
	bench.lightUp()
	b.terminate()
	b.start()
	until(t, "A hears B again", func() bool { return look(b, (*node.Node).Counters).RSVP.Received[1] > 0 })
	if helped := look(a, (*node.Node).Counters).OSPF.RestartsHelped; helped == 0 || b.batches.Load() > 0 {
		t.Errorf("A helped %d restarts, and B sent its switch %d batches", helped, b.batches.Load())
	}

	reload := func(s *site, secrets ...string) error {
		s.writeUDPFile(s.keys(algorithm, secrets...))
		return s.daemon.ReloadKeys(s.path("gmplsd.yaml"))
	}
	if err := reload(a, ""); err == nil || !strings.Contains(err.Error(), "the secret alone") {
		t.Errorf("an empty secret: got %v", err)
	}
	check(reload(a, "open sesame"))
	until(t, "B refuses the key that it lacks", func() bool {
		log := b.log.String()
		return strings.Contains(log, "neighbour=10.0.0.1 protocol=rsvp cause=unknown-key") && strings.Contains(log, "neighbour=10.0.0.1 protocol=ospf cause=authentication")
	})
	for _, s := range bench.sites[1:] {
		check(reload(s, "open sesame"))
	}
	bench.wantUnbrokenLight()
	check(a.delete("s1"))
	until(t, "the new key carries the teardown", func() bool { return bench.crossConnects() == 0 })

	a.stop()
	if kept := a.log.String() + string(must(os.ReadFile(a.path("store.db")))); strings.Contains(kept, "sesame") {
		t.Error("a secret is in the log or the store")
	}
	testenv.WellFormed(t, a.path("own.pcap"))
	if bare := testenv.Fields(t, a.path("own.pcap"), "rsvp && !rsvp.integrity && rsvp.msg != 25 || ospf && ospf.auth.type != 2", "frame.number"); len(bare) > 0 {
		t.Errorf("frames %v are not signed", bare)
	}
}

func TestAFloodFromOneNeighbourCostsTheOthersNothing(t *testing.T) {
	t.Parallel()
	bench := onUDP(t, 3)
	a, b, c := bench.sites[0], bench.sites[1], bench.sites[2]
	bench.lightUp()
	a.stop()
	slow := b.daemon.running.network().Neighbours["A"]
	slow.MessageRate = 100
	check(b.daemon.Configure(t.Context(), settings.Change{Neighbours: map[string]*settings.Neighbour{"A": &slow}}))

	// The flood comes from A's own socket, and lasts while C says several Hellos.
	hellos := func() uint64 { return look(b, (*node.Node).Counters).RSVP.Received[20] }
	start, before, to := time.Now(), hellos(), b.udp.LocalAddr().(*net.UDPAddr)
	until(t, "B hears C through the flood", func() bool {
		for i := range 300 {
			must(a.udp.WriteToUDP([]byte{1, []byte{46, 89, 17}[i%3], 0, 0, 10, 0, 0, 1, 10, 0, 0, 2, 0xff, 0xff, 0xff}, to))
		}
		return hellos() >= before+2 && len(b.daemon.guard.Totals()) >= 6
	})

	flooder := gmpls.NodeIDFrom(netip.MustParseAddr(a.routerID()))
	for _, r := range b.daemon.guard.Totals() {
		if r.Sender != flooder || r.Cause != guard.OverRate && r.Cause != "malformed" {
			t.Errorf("dropped: %+v", r)
		}
	}
	_, metrics := b.fetch("/metrics")
	if !strings.Contains(metrics, `packets_dropped_total{cause="over-rate",neighbour="10.0.0.1",protocol="rsvp"}`) || regexp.MustCompile(`fate="overrun".*} [1-9]`).MatchString(metrics) {
		t.Errorf("got the metrics\n%s", metrics)
	}
	if lines, most := strings.Count(b.log.String(), "packets dropped"), 6*int(1+time.Since(start)/guard.SummaryInterval); lines == 0 || lines > most {
		t.Errorf("the flood took %d lines of the log, want 1 to %d", lines, most)
	}
	if !slices.ContainsFunc(look(c, (*node.Node).Adjacency).Channels, func(s node.ChannelStatus) bool { return upOn(s) == protocolsUp{true, true, true} }) ||
		strings.Contains(c.log.String(), "control-channel-down") {
		t.Error("C lost B")
	}
	bench.wantUnbrokenLight()
}
