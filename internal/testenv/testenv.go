// Package testenv gives tests what a fresh machine may lack: outside tools and
// the shared data. A test that needs something missing is skipped with the
// reason, or fails if GMPLSD_NO_SKIP is set, as it is in CI.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips the test, or fails it in CI, for want of something.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("GMPLSD_NO_SKIP") != "" {
		tb.Fatalf("needs %s, and GMPLSD_NO_SKIP is set", what)
	}
	tb.Skipf("needs %s", what)
}

// Tool returns the path of an outside program.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name+" on PATH")
	}
	return path
}

// Root returns the folder that holds go.mod.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatal("no go.mod above the working folder")
	return ""
}

// Shared returns the path of a file or folder under ../shared/data, beside the
// checkout, such as "captures/lmp.pcap".
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(Root(tb), "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "../shared/data/"+name)
	}
	return path
}
