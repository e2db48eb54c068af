package live

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestALabInOneProcess(t *testing.T) {
	t.Parallel()
	// The directory is too deep for the address of a socket.
	l := start(t, ring, Options{Dir: filepath.Join(t.TempDir(), strings.Repeat("deep", 30))})
	wantMode(t, 0o700, l.Dir(), socketFolder)
	wantMode(t, 0o600, l.Dir(), socketFolder, socketName)
	wantMode(t, 0o600, l.Operator().Key)
	restoresAndDeletes(t, l)

	do(t, l, "add: {name: s2, from: B, to: A}")
	for step, want := range map[string]string{
		"cut: C-B":                        `did you mean "B-C"?`,
		"cut: [":                          "",
		"":                                "",
		"delete: s1":                      `unknown service "s1"`,
		"add: {name: s2, from: A, to: B}": `there is already a service "s2"`,
		"snapshot: now":                   "need virtual time",
	} {
		_, err := Do(l.Dir(), step)
		wantError(t, err, want)
	}
	_, err := Start(t.Context(), parse(t, ring), Options{Dir: l.Dir()})
	wantError(t, err, "already running")
	if !holdsEndpoints(l.options.Endpoints) {
		t.Error("a second lab spoilt the endpoints file of the first")
	}

	must(t, l.Stop())
	_, err = Do(l.Dir(), "cut: A-B")
	wantError(t, err, "no lab is running")
	if _, err := os.Stat(l.options.Endpoints); err == nil {
		t.Error("the endpoints file outlives the lab")
	}
}

func TestTheStepsOfTheFileRunAfreshInAUsedDirectory(t *testing.T) {
	t.Parallel()
	const text = `links: [{ends: [A, B], channels: 1}]
steps:
  - add: {name: s1, from: A, to: B}
  - expect: {service: s1, state: down}
  - wait: 1ms
  - together: [add: {name: s2, from: A, to: B, retry: false}]
  - note: done`
	dir := t.TempDir()
	must(t, file{name: "mine.yaml"}.create(dir))
	for range 2 {
		var told []string
		l := start(t, text, Options{Dir: dir, Insecure: true, Tell: func(line string) { told = append(told, line) }})
		must(t, l.RunSteps(t.Context()))
		must(t, l.Stop())
		want := []string{"lab:3: order s1", "  s1 is up on A > B", "lab:4: skipped", "lab:5: wait 1ms", "lab:6: at one instant", "  s2 is blocked: no route", "lab:7: done"}
		if !slices.EqualFunc(told, want, strings.HasPrefix) {
			t.Fatalf("got %q, want lines that begin %q", told, want)
		}
	}
	wantError(t, checkFree(filepath.Join(dir, "mine.yaml")), "exists")
}

func TestALabOverwritesNothingOfTheUsers(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"A.yaml", "A.db", "B.log", "ca.pem", "endpoints.json", socketFolder} {
		dir := t.TempDir()
		must(t, file{name: name, data: []byte(`{"nodes": ["A"]}`)}.create(dir))
		for range 2 {
			_, err := Start(t.Context(), parse(t, "links: [{ends: [A, B]}]"), Options{Dir: dir})
			wantError(t, err, name+" exists")
		}
		if data, err := os.ReadFile(filepath.Join(dir, name)); string(data) != `{"nodes": ["A"]}` {
			t.Errorf("%s now holds %q (%v)", name, data, err)
		}
	}
}

func TestANetworkInPartsConverges(t *testing.T) {
	t.Parallel()
	l := start(t, `{nodes: [lone], links: [{ends: [A, B]}, {name: again, ends: [B, A], supervisory: false}, {ends: [../a, a]}]}`, Options{Insecure: true})
	if got, want := do(t, l, "add: {name: 'x/[y]', from: ../a, to: a}"), "x/[y] is up on ../a > a"; !strings.Contains(got, want) {
		t.Errorf("got %q, want %q in it", got, want)
	}
}

func TestShellCommandQuotesWhatAShellWouldRead(t *testing.T) {
	if got, want := ShellCommand("/a/b", "--x=1", "a b", "a$(b)c", "it's", ""), `/a/b --x=1 'a b' 'a$(b)c' 'it'\''s' ''`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSwappedFibresAreFoundInOneProcess(t *testing.T) {
	t.Parallel()
	l := start(t, "links: [{ends: [A, B], fibres: 2}]", Options{Insecure: true})
	do(t, l, "together: [swap: [A-B/1, A-B/2], verify: A-B]")
	until(t, "A has learned that its first fibre meets B's second", func() bool {
		leaves, _ := l.members[0].operator.leaves(t.Context(), "gmpls/te-links/te-link/ports/port/state/learned-remote-id")
		return len(leaves) == 2 && leaves[0].GetVal().GetUintVal() > leaves[1].GetVal().GetUintVal()
	})
}

func TestTrailTracesAreExchangedInOneProcess(t *testing.T) {
	t.Parallel()
	l := start(t, "links: [{ends: [A, B], line: stm-16}]", Options{Insecure: true})
	until(t, "A's port expects the trace that B's sends", func() (expected bool) {
		must(t, l.plant.loop.Call(func() {
			a, received := l.members[0].Site.Switch.Traces("A-B")
			expected = received != "" && a.Expected == received
		}))
		return expected
	})
}
