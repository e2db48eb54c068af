package live

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/daemon"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const ring = `
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
`

// TestMain lets the test program stand in for gmplsd, and for a lab to be killed.
func TestMain(m *testing.M) {
	role := map[string]func(string) error{"--config": serveDaemon, "--lab": serveLab}
	if len(os.Args) != 3 || role[os.Args[1]] == nil {
		os.Exit(m.Run())
	}
	if err := role[os.Args[1]](os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func serveDaemon(path string) error {
	ctx, release := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer release()
	c, err := config.Load(path)
	if err != nil {
		return err
	}
	d, err := daemon.Start(ctx, *c, daemon.Options{Logger: daemon.NewLogger(os.Stderr, c.Log)})
	if err != nil {
		return err
	}
	return d.Wait()
}

func serveLab(dir string) error {
	file, err := labfile.Parse(textfile.File{Text: "nodes: [A]"}, labfile.Options{})
	if err != nil {
		return err
	}
	l, err := Start(context.Background(), file, Options{Dir: dir, Program: os.Args[0], Insecure: true})
	if err != nil {
		return err
	}
	fmt.Println(l.Endpoints()[0].GNMI)
	_, err = fmt.Scanln()
	return err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

func parse(t *testing.T, text string) *labfile.Lab {
	t.Helper()
	file, err := labfile.Parse(textfile.File{Name: "lab", Text: text}, labfile.Options{})
	must(t, err)
	return file
}

func start(t *testing.T, text string, options Options) *Lab {
	t.Helper()
	if options.Dir == "" {
		options.Dir = t.TempDir()
	}
	l, err := Start(t.Context(), parse(t, text), options)
	must(t, err)
	t.Cleanup(func() { must(t, l.Stop()) })
	return l
}

func until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for !holds() {
		if pause(ctx, pollInterval) != nil {
			t.Fatalf("it never came about that %s", what)
		}
	}
}

// awaitService waits until the first node's service has a state that begins so.
func awaitService(t *testing.T, l *Lab, name, state string) {
	t.Helper()
	until(t, name+" is "+state, func() bool {
		services, _ := l.members[0].operator.services(t.Context())
		return strings.HasPrefix(services[name].String(), state)
	})
}

func wantMode(t *testing.T, want os.FileMode, path ...string) {
	t.Helper()
	info, err := os.Stat(filepath.Join(path...))
	must(t, err)
	if got := info.Mode().Perm(); got != want {
		t.Errorf("%s has the mode %v, want %v", info.Name(), got, want)
	}
}

func do(t *testing.T, l *Lab, step string) string {
	t.Helper()
	lines, err := Do(l.Dir(), step)
	must(t, err)
	return strings.Join(lines, "\n")
}

// restoresAndDeletes takes a ring through the life of a service.
func restoresAndDeletes(t *testing.T, l *Lab) {
	t.Helper()
	want := "order s1, from A to C\n  s1 is up on A > B > C, 193.10 THz / 50 GHz"
	if got := do(t, l, "add: {name: s1, from: A, to: C, thz: 193.1, restore: true}"); got != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	do(t, l, "cut: B-C")
	awaitService(t, l, "s1", "up on A > D > C")
	until(t, "the light of s1 arrives over D", func() (lit bool) {
		must(t, l.plant.loop.Call(func() {
			for _, input := range l.members[2].Site.Switch.Lit() {
				lit = lit || input.Port == "D-C" && !input.Resource.IsWhole()
			}
		}))
		return lit
	})
	do(t, l, "delete: s1")
	until(t, "every switch is empty", func() bool {
		left := 0
		must(t, l.plant.loop.Call(func() {
			for _, m := range l.members {
				left += len(m.Site.Switch.Installed())
			}
		}))
		return left == 0
	})
}
