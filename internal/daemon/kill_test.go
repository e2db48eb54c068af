package daemon

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"sync/atomic"
	"testing"

	"github.com/gmplsd/gmplsd/internal/daemon/config"
)

// configVariable makes a daemon of the test program.
const configVariable = "GMPLSD_TEST_CONFIG"

// runAsProcess serves on the sockets that it inherits, and never returns.
func runAsProcess(path string) {
	c := must(config.Load(path))
	panic(must(Start(context.Background(), *c, Options{
		UDP: must(net.FilePacketConn(os.NewFile(3, "udp"))).(*net.UDPConn), GNMI: must(net.FileListener(os.NewFile(4, "gnmi"))),
		Logger: NewLogger(os.Stderr, c.Log),
	})).Wait())
}

// spawn starts the site's daemon as a process, and returns what kills it.
func (s *site) spawn() (kill func()) {
	listener := must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	cmd := exec.Command(must(os.Executable()))
	cmd.Env, cmd.Stderr = append(os.Environ(), configVariable+"="+s.path("gmplsd.yaml")), &s.log
	cmd.ExtraFiles = []*os.File{must(s.udp.File()), must(listener.File())}
	check(cmd.Start())
	s.dial(listener.Addr().String())
	for _, closeCopy := range []func() error{listener.Close, cmd.ExtraFiles[0].Close, cmd.ExtraFiles[1].Close} {
		check(closeCopy())
	}
	kill = func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
	s.Cleanup(kill)
	return kill
}

func TestSIGKILLAmidOrdersLosesNoneThatWasAcknowledged(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	a := b.sites[0]
	b.lightUp()
	a.stop()
	var acknowledged atomic.Int32
	for range 2 {
		kill, enough, failed := a.spawn(), acknowledged.Load()+10, make(chan struct{})
		a.awaitS1("up")
		go func() {
			defer close(failed)
			for a.order(fmt.Sprint("o", acknowledged.Load()), "X") == nil {
				acknowledged.Add(1)
			}
		}()
		until(t, "orders are flowing", func() bool { return acknowledged.Load() >= enough })
		kill()
		<-failed
	}
	a.start()
	a.awaitS1("up")
	for i := range acknowledged.Load() {
		if to := a.leaf(fmt.Sprint("o", i), "/config/to"); to != `"X"` {
			t.Errorf("order %d of %d is lost", i, acknowledged.Load())
		}
	}
	b.wantUnbrokenLight()
}
