package daemon

import (
	"bytes"
	"errors"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/daemon/store"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/simhw"
)

func TestAServiceIsOrderedWatchedAndDeleted(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 3)
	a, transit := b.sites[0], b.sites[1]
	b.lightUp()
	b.wantUnbrokenLight()
	a.awaitMetric(`gmplsd_services{state="up"} 1`)
	transit.awaitMetric("gmplsd_cross_connects 2")
	for _, path := range []string{"/healthz", "/readyz"} {
		if status, text := a.fetch(path); status != http.StatusOK {
			t.Errorf("%s: %d %s", path, status, text)
		}
	}

	// A has no channel to C, so this also needs the directory's UDP addresses.
	check(b.loop.Call(func() { b.spans[1].Cut(simhw.Both) }))
	a.awaitS1("down")
	transit.awaitMetric(`gmplsd_alarms{kind="link-failed"} 1`)

	check(a.delete("s1"))
	until(t, "every switch is empty", func() bool { return b.crossConnects() == 0 })
	a.stop()
	transit.stop()
	for s, lines := range map[*site][]string{
		a:       {"msg=service service=s1 to=C state=up", "msg=neighbour router-id=10.0.0.2", "msg=link link=A-B usable-ports=1"},
		transit: {`level=WARN msg="alarm raised" kind=link-failed link=B-C`},
	} {
		for _, line := range lines {
			if log := s.log.String(); !strings.Contains(log, line) || strings.Contains(log, "hunter2") {
				t.Errorf("the log of %s lacks %q, or has the password", s.name, line)
			}
		}
	}
	if paths := testenv.Fields(t, transit.path("own.pcap"), "rsvp.msg == 1", "ip.src"); len(paths) < 2 || paths[0][0] != "10.0.0.1" {
		t.Errorf("the capture has Path messages from %v", paths)
	}
}

// RFC 3473 §9.
func TestARestartTouchesNoCrossConnect(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		index    int
		diskLost bool
	}{"head-end": {0, false}, "transit": {1, false}, "head-end without its disk": {0, true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := onUDP(t, 3)
			head, s := b.sites[0], b.sites[c.index]
			b.lightUp()
			s.stop()
			if b.wantUnbrokenLight(); c.diskLost {
				check(os.Remove(s.path("store.db")))
			}
			s.start()
			s.awaitMetric("gmplsd_lsps 1")
			head.awaitS1("up")
			if status, text := s.fetch("/readyz"); status != http.StatusServiceUnavailable || text != "recovering after a restart\n" {
				t.Errorf("/readyz: %d %s", status, text)
			}
			if c.diskLost {
				// The service is configured again, and outlasts the next restart.
				if to := head.leaf("s1", "/config/to"); to != `"C"` {
					t.Errorf("the service that was taken up goes to %s", to)
				}
				s.restart()
				head.awaitS1("up")
			}
			if b.wantUnbrokenLight(); s.batches.Load() != 0 {
				t.Errorf("%d batches went to the switch", s.batches.Load())
			}
			check(head.delete("s1"))
			until(t, "every switch is empty", func() bool { return b.crossConnects() == 0 })
		})
	}
}

func TestAliveButNotReadyWithoutItsSwitch(t *testing.T) {
	t.Parallel()
	s := newBench(t, 2).sites[0]
	// It listens, and never answers.
	silent := must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = silent.Close() }()
	s.switchAt = silent.Addr().String()
	s.writeFile(func(*site) string { return `udp: "` + s.switchAt + `"` }, "udp: 127.0.0.1:0\nhttp: 127.0.0.1:0\ngnmi: {listen: \"127.0.0.1:0\", insecure: true}\n")
	c := must(config.Load(s.path("gmplsd.yaml")))
	peer := must(net.ListenPacket("udp4", "127.0.0.1:0"))
	defer func() { _ = peer.Close() }()
	c.Peers[c.Settings.Neighbours["B"].ID] = peer.LocalAddr().String()
	s.daemon = must(Start(t.Context(), *c, Options{}))
	defer func() { check(s.daemon.Stop()) }()

	if status, _ := s.fetch("/healthz"); status != http.StatusOK {
		t.Errorf("/healthz: %d", status)
	}
	if status, text := s.fetch("/readyz"); status != http.StatusServiceUnavailable || text != "the switch is out of reach\n" {
		t.Errorf("/readyz: %d %s", status, text)
	}
	if _, err := Start(t.Context(), *c, Options{}); !errors.Is(err, store.ErrLocked) {
		t.Errorf("a second daemon got %v", err)
	}
	c.Store, c.GNMI.Listen = s.path("other.db"), s.daemon.Addresses().GNMI
	if _, err := Start(t.Context(), *c, Options{}); err == nil || !strings.Contains(err.Error(), "serving gNMI") {
		t.Errorf("a daemon on a busy port got %v", err)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const hostile = "a\x1b[2J\u009b\u202e\nlevel=ERROR"
	for _, c := range []config.Log{{}, {JSON: true}} {
		var out bytes.Buffer
		NewLogger(&out, c).Info("service", "service", hostile, "error", errors.New(hostile))
		if line := strings.TrimSuffix(out.String(), "\n"); strings.ContainsAny(line, "\x1b\u009b\u202e\n") || strings.Count(line, "[2J") != 2 {
			t.Errorf("got %q", line)
		}
	}
}
