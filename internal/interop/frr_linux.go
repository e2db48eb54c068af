package interop

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/gmplsd/gmplsd/internal/testenv"
)

// The intervals of every FRR interface.
const (
	Hello = time.Second
	Dead  = 4 * time.Second
)

const (
	frrPrograms = "/usr/lib/frr/"
	// frrState is built into FRR, so each process has its router's own folder
	// mounted there.
	frrState = "/var/run/frr"
)

// FRRInterface is an OSPF interface, which is also a TE link.
type FRRInterface struct {
	Device string
	Area   int
	// Settings are more lines of its configuration, such as "ip ospf priority 0".
	Settings []string
}

// FRR is zebra and ospfd, with opaque LSAs, TE and graceful restart. It installs
// routes, so the hosts around it can reach each other's router IDs through it.
type FRR struct {
	host   *Host
	folder string
	ospfd  *Process
}

// StartFRR runs FRR on a host whose devices exist already.
func StartFRR(h *Host, interfaces ...FRRInterface) *FRR {
	h.tb.Helper()
	testenv.Tool(h.tb, frrPrograms+"ospfd")
	// The path of a test's own folder can be too long for a socket.
	folder, err := os.MkdirTemp("", "frr")
	if err != nil {
		h.tb.Fatal(err)
	}
	h.tb.Cleanup(func() { _ = os.RemoveAll(folder) })
	f := &FRR{host: h, folder: folder}
	var zebra, ospfd strings.Builder
	for _, i := range interfaces {
		fmt.Fprintf(&zebra, "interface %s\n link-params\n  enable\n  metric 10\n exit-link-params\n", i.Device)
		fmt.Fprintf(&ospfd, "interface %s\n ip ospf hello-interval %.0f\n ip ospf dead-interval %.0f\n ip ospf retransmit-interval 1\n %s\n ip ospf area %d\n",
			i.Device, Hello.Seconds(), Dead.Seconds(), strings.Join(i.Settings, "\n "), i.Area)
	}
	fmt.Fprintf(&ospfd, routerConfiguration, h.RouterID)
	if err := errors.Join(
		os.Chmod(folder, 0o777), //nolint:gosec // FRR writes there as its own user.
		os.WriteFile(filepath.Join(folder, "zebra.conf"), []byte(zebra.String()), 0o644), //nolint:gosec // and reads these
		os.WriteFile(filepath.Join(folder, "ospfd.conf"), []byte(ospfd.String()), 0o644), //nolint:gosec // as that user
	); err != nil {
		h.tb.Fatal(err)
	}
	f.run("zebra")
	f.StartOSPF()
	h.tb.Cleanup(func() {
		if h.tb.Failed() {
			database, _ := f.ask("ospfd", "show ip ospf database")
			h.tb.Log(database)
		}
	})
	return f
}

const routerConfiguration = `router ospf
 ospf router-id %[1]s
 timers throttle spf 0 10 100
 timers throttle lsa all 100
 timers lsa min-arrival 0
 capability opaque
 mpls-te on
 mpls-te router-address %[1]s
 graceful-restart grace-period 60
 graceful-restart helper enable
`

func (f *FRR) run(program string) *Process {
	p := f.host.Run("sh", "-c", `mount --bind "$0" `+frrState+` && exec "$@"`, f.folder,
		frrPrograms+program, "--config_file", frrState+"/"+program+".conf", "--vty_port", "0", "--log", "stdout")
	Until(f.host.tb, program+" answers", func() bool {
		_, err := f.ask(program, "show version")
		return err == nil
	})
	return p
}

// StartOSPF starts ospfd again after KillOSPF.
func (f *FRR) StartOSPF() { f.ospfd = f.run("ospfd") }

// KillOSPF ends ospfd without a word to its neighbours.
func (f *FRR) KillOSPF() { f.ospfd.Stop(syscall.SIGKILL) }

// Command gives ospfd a command, as vtysh would, and returns its answer.
func (f *FRR) Command(command string) string {
	f.host.tb.Helper()
	answer, err := f.ask("ospfd", command)
	if err != nil {
		f.host.tb.Fatalf("ospfd: %s: %v: %s", command, err, answer)
	}
	return answer
}

// ask speaks on vtysh's socket, which is far cheaper than running vtysh.
func (f *FRR) ask(program, command string) (answer string, err error) {
	conn, err := net.Dial("unix", filepath.Join(f.folder, program+".vty"))
	if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(patience))
	reader := bufio.NewReader(conn)
	for _, line := range []string{"enable", command} {
		if _, err := fmt.Fprintf(conn, "%s\x00", line); err != nil {
			return "", err
		}
		// An answer ends in three zeros and a status.
		if answer, err = reader.ReadString(0); err != nil {
			return "", err
		}
		_, _ = reader.Discard(2)
		if status, err := reader.ReadByte(); err != nil || status != 0 {
			return answer, errors.Join(err, fmt.Errorf("status %d", status))
		}
	}
	return strings.TrimSuffix(answer, "\x00"), nil
}
