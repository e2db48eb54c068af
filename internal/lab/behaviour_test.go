package lab

import (
	"cmp"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
)

func TestBehaviour(t *testing.T)              { runEach(t, "testdata/behaviour/*.yaml") }
func TestRecovery(t *testing.T)               { runEach(t, "testdata/recovery/*.yaml") }
func TestNotification(t *testing.T)           { runEach(t, "testdata/notification/*.yaml") }
func TestRestart(t *testing.T)                { runEach(t, "testdata/restart/*.yaml") }
func TestSlowSwitches(t *testing.T)           { runEach(t, "testdata/slow/*.yaml") }
func TestLasers(t *testing.T)                 { runEach(t, "testdata/lasers/*.yaml") }
func TestLayers(t *testing.T)                 { runEach(t, "testdata/layers/*.yaml") }
func TestExamples(t *testing.T)               { runEach(t, "../../examples/*.yaml") }
func TestTechnologiesAndSchemes(t *testing.T) { runEach(t, "../../examples/*/*.yaml") }
func TestDemo(t *testing.T)                   { runEach(t, "demo.yaml") }

// runEach requires of each lab file that its expectations hold, and that nothing
// is left anywhere once its services are deleted.
func runEach(t *testing.T, pattern string) {
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			lab, err := labfile.Load(path, labfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			r := newRunner(lab, Options{Seed: 1})
			if err := r.run(); err != nil {
				t.Fatal(err)
			}
			if r.Expectations == 0 && len(lab.Steps) > 0 {
				t.Error("the file expects nothing")
			}
			for _, f := range r.Report.Failures {
				t.Errorf("%s:%d: %s", path, f.Line, f.Text)
			}
			for _, v := range r.Report.Violations {
				t.Errorf("violation at %v ms: %s", v.At.MS(), v.Text)
			}
			requireNothingLeft(t, r)
		})
	}
}

func requireNothingLeft(t *testing.T, r *runner) {
	t.Helper()
	earlier := len(r.network.Violations())
	if err := r.perform(labfile.MendAll{}, "the repairs"); err != nil {
		t.Fatal(err)
	}
	services := r.network.Services()
	slices.SortStableFunc(services, func(a, b *network.Service) int { return cmp.Compare(a.Order.Provides, b.Order.Provides) })
	for _, s := range services {
		if err := r.perform(labfile.Delete{Service: s.Order.Name}, "a delete"); err != nil {
			t.Fatalf("deleting %s: %v", s.Order.Name, err)
		}
	}
	if slices.ContainsFunc(r.lab.Nodes, func(n *labfile.Node) bool { return n.Adapters.Count > 0 }) {
		if err := r.perform(labfile.Wait(11*time.Minute), "the life of two layers of empty adjacencies"); err != nil {
			t.Fatal(err)
		}
	}
	for _, v := range r.network.Violations()[earlier:] {
		t.Errorf("violation while deleting: %s", v.Text)
	}
	for _, site := range r.network.Sites() {
		if left := site.Switch.Installed(); len(left) > 0 {
			t.Errorf("the switch of %s still has %v", site.Name, left)
		}
		if !site.Controller.Idle() {
			t.Errorf("the controller of %s is not idle", site.Name)
		}
	}
}
