package live

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func memberNamed(l *Lab, name string) *member {
	return l.members[slices.IndexFunc(l.members, func(m *member) bool { return m.Name == name })]
}

// restartProcess ends a daemon with SIGTERM, and runs its successor until the test ends.
func restartProcess(t *testing.T, l *Lab, name string) {
	m := memberNamed(l, name)
	must(t, syscall.Kill(m.PID, syscall.SIGTERM))
	until(t, name+" has ended", func() bool { return syscall.Kill(m.PID, 0) != nil })
	log, err := os.OpenFile(l.folder.path(m.logFile()), os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	cmd := exec.CommandContext(t.Context(), m.Command[0], m.Command[1:]...)
	cmd.Stderr = log
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Wait(), log.Close() })
	until(t, name+" is back with a neighbour", func() bool {
		text, _ := os.ReadFile(log.Name())
		_, since, _ := strings.Cut(string(text), `msg="stopped`)
		return strings.Contains(since, "lmp=true ospf=true rsvp=true")
	})
}

func crossConnectsAt(t *testing.T, l *Lab, name string) (count int) {
	must(t, l.plant.loop.Call(func() { count = len(memberNamed(l, name).Site.Switch.Installed()) }))
	return count
}

func TestLayersAreasAndClientsThroughARestartOfTheirBoundary(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		lab, order, route string
		// inner is a node behind the boundary, with its cross-connects for two services.
		inner string
		want  int
	}{
		"layers": {`
nodes: [A, {name: X, adapters: {line: otu2, count: 2}}, D, {name: Y, adapters: {line: otu2, count: 2}}, Z]
links: [{ends: [A, X], line: otu2}, {ends: [X, D]}, {ends: [D, Y]}, {ends: [Y, Z], line: otu2}]`, "signal: odu1", "A > X", "D", 2},
		"areas": {`
links: [{ends: [A, X], area: 1}, {ends: [X, D]}, {ends: [D, Y]}, {ends: [Y, Z], area: 2}]`, "class: rc3", "A > X", "D", 4},
		"clients": {`
nodes: [{name: A, role: client, may-call: Z, max-lsps: 2}, X, D, {name: Z, role: client, remote-ports: [c1, c2]}]
links: [{ends: [A, X]}, {ends: [X, D]}, {ends: [D, Z]}]`, "signal: och", "A > X", "D", 4},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := start(t, c.lab, Options{Program: self(t), Insecure: true})
			do(t, l, "add: {name: s1, from: A, to: Z, "+c.order+"}")
			awaitService(t, l, "s1", "up on "+c.route)
			restartProcess(t, l, "X")
			do(t, l, "add: {name: s2, from: A, to: Z, "+c.order+"}")
			awaitService(t, l, "s2", "up on "+c.route)
			if got := crossConnectsAt(t, l, c.inner); got != c.want {
				t.Errorf("%s has %d cross-connects, want %d", c.inner, got, c.want)
			}
			if log, _ := os.ReadFile(l.folder.path(memberNamed(l, "A").logFile())); strings.Contains(string(log), "service=s1 to=Z state=down") {
				t.Errorf("the restart took s1 down:\n%s", log)
			}
		})
	}
}

func TestAnAdjacencyThatCarriesAServiceCannotBeDeleted(t *testing.T) {
	t.Parallel()
	l := start(t, `
nodes: [{name: X, adapters: {line: otu2, count: 2}}, {name: Y, adapters: {line: otu2, count: 2}}]
links: [{ends: [X, Y]}]`, Options{Program: self(t), Insecure: true})
	path := l.folder.path(l.members[0].configFile())
	text, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, append(text, "services: [{name: trunk, to: Y, provides: adjacency}]\n"...), 0o600))
	restartProcess(t, l, "X")
	awaitService(t, l, "trunk", "up")
	do(t, l, "add: {name: s1, from: X, to: Y, signal: odu1}")
	awaitService(t, l, "s1", "up")
	wantError(t, l.members[0].operator.delete(t.Context(), "trunk"), `still carries "s1"`)
	awaitService(t, l, "trunk", "up")
}
