package live

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

func self(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	must(t, err)
	return path
}

func TestALabOfProcesses(t *testing.T) {
	t.Parallel()
	l := start(t, ring, Options{Program: self(t)})
	restoresAndDeletes(t, l)
	must(t, l.Stop())
	for _, e := range l.Endpoints() {
		if err := syscall.Kill(e.PID, 0); !errors.Is(err, syscall.ESRCH) {
			t.Errorf("the daemon of %s outlives the lab: %v", e.Node, err)
		}
	}
}

// With processes, a fibre switch is driven as one that cannot bridge.
func TestAFibreIsRestoredByBreakingBeforeMaking(t *testing.T) {
	t.Parallel()
	l := start(t, "defaults: {link: {line: fibre}}\nlinks: [{ends: [A, B]}, {ends: [A, C]}, {ends: [C, B]}]", Options{Program: self(t), Insecure: true})
	do(t, l, "add: {name: s1, from: A, to: B, signal: fibre, restore: true}")
	awaitService(t, l, "s1", "up on A > B")
	do(t, l, "cut: A-B")
	awaitService(t, l, "s1", "up on A > C > B")
}

func TestAKilledDaemonIsReportedAndCanBeStartedAgain(t *testing.T) {
	t.Parallel()
	told := make(chan string, 100)
	l := start(t, "links: [{ends: [A, B]}]", Options{Program: self(t), Insecure: true, Tell: func(line string) { told <- line }})
	do(t, l, "add: {name: s1, from: A, to: B}")
	a := l.Endpoints()[0]
	must(t, syscall.Kill(a.PID, syscall.SIGKILL))
	until(t, "the death is told", func() bool {
		return len(told) > 0 && strings.HasPrefix(<-told, "the daemon of A has ended (signal: killed), and is not restarted")
	})
	_, err := Do(l.Dir(), "add: {name: s2, from: A, to: B}")
	wantError(t, err, "the daemon of A does not answer")

	again := exec.CommandContext(t.Context(), a.Command[0], a.Command[1:]...)
	again.Dir = t.TempDir()
	must(t, again.Start())
	t.Cleanup(func() { _ = again.Wait() })
	awaitService(t, l, "s1", "up on A > B")
}

func TestADaemonThatCannotStartEndsTheLab(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(dir+"/broken", []byte("#!/bin/sh\necho out of luck; exit 3\n"), 0o700))
	_, err := Start(t.Context(), parse(t, "nodes: [A]"), Options{Dir: dir, Program: dir + "/broken"})
	wantError(t, err, "the daemon of A has ended (exit status 3); "+dir+"/A.log ends with: out of luck")
}

func TestNoDaemonOutlivesAKilledLab(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	lab := exec.CommandContext(t.Context(), self(t), "--lab", dir)
	_, err := lab.StdinPipe()
	must(t, err)
	out, err := lab.StdoutPipe()
	must(t, err)
	must(t, lab.Start())
	var address string
	_, err = fmt.Fscanln(out, &address)
	must(t, errors.Join(err, lab.Process.Kill()))
	wantError(t, lab.Wait(), "killed")
	until(t, "the daemon's port is free", func() bool {
		listener, err := net.Listen("tcp", address)
		return err == nil && listener.Close() == nil
	})
	// What the killed lab left behind is in nobody's way.
	start(t, "nodes: [A]", Options{Dir: dir})
}

func TestSwappedFibresAreFoundWithProcesses(t *testing.T) {
	t.Parallel()
	for method, link := range map[string]string{"lldp": "{line: dwdm-50}", "trail-trace": "{line: stm-16}", "light": "{line: fibre, supervisory: false}"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			l := start(t, "defaults: {link: "+link+"}\nlinks: [{ends: [A, B], fibres: 2}]", Options{Program: self(t), Insecure: true})
			everyPort := func(leaf, want string) func() bool {
				return func() bool {
					for _, m := range l.members {
						leaves, _ := m.operator.leaves(t.Context(), "gmpls/te-links/te-link/ports/port/state/"+leaf)
						if len(leaves) != 2 || leaves[0].GetVal().GetStringVal() != want || leaves[1].GetVal().GetStringVal() != want {
							return false
						}
					}
					return true
				}
			}
			until(t, "every port is verified", everyPort("verified-by", method))
			do(t, l, "swap: [A-B/1, A-B/2]")
			do(t, l, "verify: A-B")
			until(t, "every port is miswired", everyPort("problem", "miswired"))
		})
	}
}
