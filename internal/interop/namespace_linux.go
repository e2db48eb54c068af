package interop

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/gmplsd/gmplsd/internal/testenv"
)

const (
	patience     = 45 * time.Second
	pollInterval = 100 * time.Millisecond
)

var namespaces atomic.Uint32

// Host is a network namespace that forwards IP.
type Host struct {
	tb   testing.TB
	name string
	// RouterID is an address on the loopback interface.
	RouterID string
}

// NewHost makes a namespace that lasts until the test ends.
func NewHost(tb testing.TB, routerID string) *Host {
	tb.Helper()
	h := &Host{tb, fmt.Sprintf("gmplsd-interop-%d-%d", os.Getpid(), namespaces.Add(1)), routerID}
	ip := testenv.Tool(tb, "ip")
	if out, err := exec.Command(ip, "netns", "add", h.name).CombinedOutput(); err != nil {
		testenv.Missing(tb, "root, for network namespaces: "+string(out))
	}
	tb.Cleanup(func() { _ = exec.Command(ip, "netns", "delete", h.name).Run() })
	h.IP("link set lo up", "address add "+routerID+"/32 dev lo")
	h.Inside(func() error { return os.WriteFile("/proc/sys/net/ipv4/ip_forward", []byte("1"), 0) })
	return h
}

// IP runs commands of ip(8) in the namespace.
func (h *Host) IP(commands ...string) {
	h.tb.Helper()
	cmd := exec.Command("ip", "-n", h.name, "-batch", "-")
	cmd.Stdin = strings.NewReader(strings.Join(commands, "\n") + "\n")
	if out, err := cmd.CombinedOutput(); err != nil {
		h.tb.Fatalf("ip %q: %v: %s", commands, err, out)
	}
}

// Inside calls open in the namespace. The sockets that it opens stay there.
func (h *Host) Inside(open func() error) {
	h.tb.Helper()
	fd, err := unix.Open("/run/netns/"+h.name, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		h.tb.Fatal(err)
	}
	result := make(chan error)
	go func() {
		runtime.LockOSThread() // The thread ends with the goroutine.
		err := unix.Setns(fd, unix.CLONE_NEWNET)
		if _ = unix.Close(fd); err == nil {
			err = open()
		}
		result <- err
	}()
	if err := <-result; err != nil {
		h.tb.Fatal(err)
	}
}

// Port is a host's end of a cable, with an address such as "10.1.0.1/24".
type Port struct {
	Host            *Host
	Device, Address string
}

// Ethernet joins any number of ports through a bridge in the first one's host.
func Ethernet(first Port, others ...Port) {
	first.Host.IP("link add "+first.Device+" type bridge mcast_snooping 0", first.configuration())
	for k, p := range others {
		leg := fmt.Sprint(first.Device, "p", k)
		first.Host.IP(fmt.Sprintf("link add %s master %s up type veth peer name %s netns %s", leg, first.Device, p.Device, p.Host.name))
		p.Host.IP(p.configuration())
	}
}

// Cable joins two ports.
func Cable(a, b Port) {
	a.Host.IP(fmt.Sprintf("link add %s type veth peer name %s netns %s", a.Device, b.Device, b.Host.name), a.configuration())
	b.Host.IP(b.configuration())
}

func (p Port) configuration() string {
	return fmt.Sprintf("address add %s dev %s\nlink set %[2]s up", p.Address, p.Device)
}

// Process is a program in a namespace.
type Process struct {
	cmd    *exec.Cmd
	output bytes.Buffer
}

// Run starts a program. It is killed when the test ends, and a test that has
// failed shows its output.
func (h *Host) Run(words ...string) *Process {
	h.tb.Helper()
	p := &Process{cmd: exec.Command("ip", append([]string{"netns", "exec", h.name}, words...)...)}
	p.cmd.Stdout, p.cmd.Stderr = &p.output, &p.output
	if err := p.cmd.Start(); err != nil {
		h.tb.Fatal(err)
	}
	h.tb.Cleanup(func() {
		if p.Stop(syscall.SIGKILL); h.tb.Failed() {
			h.tb.Logf("%v at %s:\n%s", words, h.RouterID, &p.output)
		}
	})
	return p
}

// Stop signals the process, if it still runs, and waits for its end.
func (p *Process) Stop(signal os.Signal) {
	if p.cmd.Process.Signal(signal) == nil {
		_ = p.cmd.Wait() // A signal is no clean exit.
	}
}

// Until waits for a condition, and ends the test if that takes too long.
func Until(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	poll, deadline := time.Tick(pollInterval), time.After(patience)
	for !holds() {
		select {
		case <-poll:
		case <-deadline:
			tb.Fatalf("waited %v in vain until %s", patience, what)
		}
	}
}
