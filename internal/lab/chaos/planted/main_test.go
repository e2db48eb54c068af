package main

import (
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const root = "../../../.."

// If this fails, the product's lines have changed: put the new ones in the patch.
func TestEveryPatchStillApplies(t *testing.T) {
	patches, err := readPatches("testdata")
	if err != nil || len(patches) < 15 {
		t.Fatalf("there are %d patches: %v", len(patches), err)
	}
	for _, p := range patches {
		patched, err := p.apply(root)
		if err != nil {
			t.Error(err)
		}
		for path, text := range patched {
			if _, err := parser.ParseFile(token.NewFileSet(), path, text, 0); err != nil {
				t.Errorf("with patch %s: %v", p.name, err)
			}
		}
		if _, err := os.Stat(filepath.Join(root, "examples", "chaos-"+p.network+".yaml")); err != nil {
			t.Errorf("patch %s: %v", p.name, err)
		}
	}
}

func TestAHunkMustMatchWholeLinesOnce(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "f.go")
	if err := os.WriteFile(path, []byte("top\nxa\na\nb\nc\nb\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for diff, want := range map[string]string{
		"-a\n+A\n": "top\nxa\nA\nb\nc\nb\n", "-b\n c\n": "top\nxa\na\nc\nb\n", "-b\n": "has them 2 times", "-d\n": "has them 0 times",
	} {
		p, err := parsePatch("p", "Network: wdm\n--- a/f.go\n+++ b/f.go\n@@ -9 +9 @@\n"+diff)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := p.apply(folder); got[path] != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %q, %v; want %q", diff, got[path], err, want)
		}
	}
}

func TestASeedThatFailsAnywayCatchesNothing(t *testing.T) {
	unpatched := failures{1: "hitless"}
	if got := describeCatch(unpatched, failures{1: "up-is-lit"}); got != "" {
		t.Errorf("got %q", got)
	}
	if got := describeCatch(unpatched, failures{1: "panic", 2: "up-is-lit", 3: "hitless", 4: "hitless"}); got != "hitless 2, up-is-lit 1" {
		t.Errorf("got %q", got)
	}
}
