package live

import (
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// The examples mostly wait, so more of them run at once than there are cores.
func TestExamplesAsProcesses(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join(testenv.Root(t), "examples", "*", "*.yaml"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("there are no examples: %v", err)
	}
	var running sync.WaitGroup
	room := make(chan struct{}, 4)
	for _, path := range paths {
		running.Go(func() {
			room <- struct{}{}
			defer func() { <-room }()
			t.Run(filepath.Base(path), func(t *testing.T) { runExample(t, path) })
		})
	}
	running.Wait()
}

// runExample holds the head-ends to the states and routes that the file expects.
func runExample(t *testing.T, path string) {
	file, err := labfile.Load(path, labfile.Options{})
	must(t, err)
	l, err := Start(t.Context(), file, Options{Dir: t.TempDir(), Program: self(t), Insecure: true})
	must(t, err)
	t.Cleanup(func() { must(t, l.Stop()) })
	for _, step := range file.Steps {
		switch a := step.Action.(type) {
		case labfile.Expect:
			until(t, step.At.String()+" holds", func() bool { return a.Service == "" || holds(a, l.survey(t.Context())) })
		case labfile.Wait: // The expectation that follows waits as long as it needs.
		default:
			must(t, l.perform(t.Context(), a, l.survey(t.Context())))
			_, err := l.settle(t.Context(), stillness)
			must(t, err)
		}
	}
}

func holds(want labfile.Expect, now survey) bool {
	for key, got := range now.services {
		if key.name == want.Service {
			return strings.HasPrefix(got.status, want.State) && strings.HasPrefix(got.route, strings.Join(want.Route.Nodes, " > ")) &&
				strings.Contains(got.channel, want.Channel) && strings.Contains(got.reason, want.Reason)
		}
	}
	return false
}

func TestWhatRealTimeCannotDoIsRefusedWhole(t *testing.T) {
	t.Parallel()
	l := start(t, "links: [{ends: [A, B], fibres: 2}]", Options{Program: self(t), Insecure: true})
	for _, step := range []string{
		"control-mtu: 576", "control-reach: neighbours", "backup: A", "restart: {node: A, disk: old}",
		"power-on: A", "isolate: A", "control-loss: 0.1", "control-delay: 1ms", "control-jitter: 1ms", "control-duplicates: 0.1",
		"mend-all: true", "delete-all: true", "{cut: A-B, next-in: 1ms}", "together: [cut: A-B, power-off: A]",
	} {
		_, err := Do(l.Dir(), step)
		wantError(t, err, " need")
	}
	must(t, l.plant.loop.Call(func() {
		if l.plant.IsCut(l.file.Links[0]) {
			t.Error("a part of a refused step was taken")
		}
	}))
}
