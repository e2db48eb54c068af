package daemon

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
	"google.golang.org/grpc"

	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/simhw"
)

func (s *site) namespace() string { return fmt.Sprintf("gmplsd-test-%d-%s", os.Getpid(), s.name) }

func (s *site) ip(format string, args ...any) {
	s.Helper()
	words := strings.Fields("-n " + s.namespace() + " " + fmt.Sprintf(format, args...))
	if out, err := exec.Command("ip", words...).CombinedOutput(); err != nil {
		s.Fatalf("ip %v: %v: %s", words, err, out)
	}
}

// inside opens a socket in the site's namespace, on a thread that ends afterwards.
func inside[T any](s *site, open func() (T, error)) (socket T, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread()
		var namespace *os.File
		if namespace, err = os.Open("/run/netns/" + s.namespace()); err != nil {
			return
		}
		if err = errors.Join(unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET), namespace.Close()); err == nil {
			socket, err = open()
		}
	}()
	<-done
	return socket, err
}

// run starts a program in the site's namespace, and returns what stops it.
func (s *site) run(output *syncBuffer, words ...string) func(os.Signal) error {
	cmd := exec.Command("ip", append([]string{"netns", "exec", s.namespace()}, words...)...)
	cmd.Stdout, cmd.Stderr = output, output
	check(cmd.Start())
	stop := func(signal os.Signal) error { return errors.Join(cmd.Process.Signal(signal), cmd.Wait()) }
	s.Cleanup(func() { _ = stop(syscall.SIGTERM) })
	return stop
}

// inNamespaces returns the bench A-B-C, where B routes between the other two.
// A and B multicast OSPF on a numbered link, and B and C talk between router IDs.
func inNamespaces(t *testing.T) *bench {
	ip := testenv.Tool(t, "ip")
	bench := newBench(t, 3)
	for _, s := range bench.sites {
		if out, err := exec.Command(ip, "netns", "add", s.namespace()).CombinedOutput(); err != nil {
			testenv.Missing(t, fmt.Sprintf("root, to make a network namespace (%s)", out))
		}
		t.Cleanup(func() { _ = exec.Command(ip, "netns", "delete", s.namespace()).Run() })
		s.ip("link set lo up")
		s.ip("address add %s/32 dev lo", s.routerID())
		s.serveSwitch(must(inside(s, func() (net.Listener, error) { return net.Listen("tcp", "127.0.0.1:0") })))
		s.dial("passthrough:///127.0.0.1:9339", grpc.WithContextDialer(func(_ context.Context, address string) (net.Conn, error) {
			return inside(s, func() (net.Conn, error) { return net.Dial("tcp", address) })
		}))
	}
	a, b, c := bench.sites[0], bench.sites[1], bench.sites[2]
	for i, s := range []*site{a, c} {
		b.ip("link add to%s type veth peer name toB netns %s", s.name, s.namespace())
		b.ip("address add 10.1.%d.2/30 dev to%s", i, s.name)
		s.ip("address add 10.1.%d.1/30 dev toB", i)
		b.ip("link set to%s up", s.name)
		s.ip("link set toB up")
		b.ip("route add %s via 10.1.%d.1", s.routerID(), i)
		s.ip("route add 10.0.0.0/24 via 10.1.%d.2", i)
	}
	must(inside(b, func() (bool, error) { return true, os.WriteFile("/proc/sys/net/ipv4/ip_forward", []byte("1"), 0) }))
	numbered := map[string]string{
		"AB": "{local-address: 10.1.0.1, remote-address: 10.1.0.2, prefix-length: 30, interface: toB}",
		"BA": "{local-address: 10.1.0.2, remote-address: 10.1.0.1, prefix-length: 30, interface: toA}",
	}
	for _, s := range bench.sites {
		s.writeFile(func(far *site) string { return "control-channels: [" + numbered[s.name+far.name] + "]" },
			"gnmi: {listen: \"127.0.0.1:9339\", insecure: true}\n")
	}
	return bench
}

func TestThreeProcessesOnRawSockets(t *testing.T) {
	t.Parallel()
	tshark, setpriv := testenv.Tool(t, "tshark"), testenv.Tool(t, "setpriv")
	bench := inNamespaces(t)
	a, b := bench.sites[0], bench.sites[1]
	gmplsd := filepath.Join(t.TempDir(), "gmplsd")
	if out, err := exec.Command(testenv.Tool(t, "go"), "build", "-o", gmplsd, "../../cmd/gmplsd").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}

	for _, capability := range []string{"net_raw", "net_bind_service"} {
		out, _ := exec.Command("ip", "netns", "exec", a.namespace(),
			setpriv, "--bounding-set=-"+capability, "--inh-caps=-all", "timeout", "20", gmplsd, "--config", a.path("gmplsd.yaml")).CombinedOutput()
		if want := "needs the capability CAP_" + strings.ToUpper(capability); !strings.Contains(string(out), want) {
			t.Errorf("got %q, want %q", out, want)
		}
	}

	var seen syncBuffer
	pcap := b.path("wire.pcapng")
	stopTshark := b.run(&seen, tshark, "-n", "-l", "-P", "-i", "toA", "-i", "toC", "-w", pcap)
	until(t, "tshark listens", func() bool { _, err := os.Stat(pcap); return err == nil })
	var stops []func(os.Signal) error
	for _, s := range bench.sites {
		stops = append(stops, s.run(&s.log, gmplsd, "--config", s.path("gmplsd.yaml")))
	}
	until(t, "A takes an order", func() bool { return a.order("s1", "C") == nil })
	bench.lightUp()
	for i, signal := range []os.Signal{syscall.SIGTERM, os.Interrupt} {
		if err := stops[i](signal); err != nil {
			t.Errorf("on %v: %v", signal, err)
		}
		s := bench.sites[i]
		s.run(&s.log, gmplsd, "--config", s.path("gmplsd.yaml"))
		until(t, s.name+" is back with its neighbours", func() bool {
			_, since, _ := strings.Cut(s.log.String(), "msg=\"stopped")
			return strings.Count(since, "lmp=true ospf=true rsvp=true") > i
		})
		a.awaitS1("up")
	}
	bench.wantUnbrokenLight()
	check(bench.loop.Call(func() { bench.spans[1].Cut(simhw.Both) }))
	a.awaitS1("down")
	until(t, "tshark has C's Notify", func() bool { return regexp.MustCompile(`10.0.0.3 \S+ 10.0.0.1 .*NOTIFY`).MatchString(seen.String()) })
	check(stopTshark(os.Interrupt))

	testenv.WellFormed(t, pcap)
	kinds := map[string]bool{}
	for _, frame := range testenv.Fields(t, pcap, "(ospf || rsvp || lmp) && !icmp", "ip.src", "ip.dst", "ip.proto", "ip.ttl", "ip.dsfield", "udp.dstport", "rsvp.msg") {
		kinds[strings.Join(strings.Fields(strings.Join(frame, " ")), " ")] = true
	}
	for what, want := range map[string]string{
		"multicast OSPF (RFC 2328 §A.1)": "10.1.0.1 224.0.0.5 89 1 0xc0",
		"a Notify to a distant node":     "10.0.0.3 10.0.0.1 46 255 0xc0 21",
		"unicast OSPF":                   "10.0.0.2 10.0.0.3 89 255 0xc0",
		"LMP (RFC 4204 §12.1)":           "10.0.0.3 10.0.0.2 17 255 0xc0 701",
		"a Path on the numbered channel": "10.1.0.1 10.1.0.2 46 255 0xc0 1",
		"a Resv between router IDs":      "10.0.0.3 10.0.0.2 46 255 0xc0 2",
	} {
		if !kinds[want] {
			t.Errorf("tshark did not see %s, %q, among %v", what, want, kinds)
		}
	}
}
