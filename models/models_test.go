package models_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/openconfig/goyang/pkg/yang"

	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/models"
)

func TestBindingsAreCurrent(t *testing.T) {
	// The test cache follows only the files that the test itself opens.
	for _, file := range modules(t) {
		read(t, file)
	}
	fresh := filepath.Join(t.TempDir(), "bindings.go")
	if output, err := exec.Command(testenv.Tool(t, "go"), "run", "./internal/generate", fresh).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if !bytes.Equal(read(t, fresh), read(t, "bindings.go")) {
		t.Error("bindings.go does not match the YANG: run go generate ./models")
	}
}

func TestModulesAreCleanUnderYanglint(t *testing.T) {
	output, err := exec.Command(testenv.Tool(t, "yanglint"), "-p", "yang", "yang/gmpls.yang", "yang/gmpls-types.yang").CombinedOutput()
	if err != nil || len(output) > 0 {
		t.Errorf("yanglint: %v\n%s", err, output)
	}
}

func TestEveryNodeIsDescribed(t *testing.T) {
	var check func(*yang.Entry)
	check = func(e *yang.Entry) {
		if e.Description == "" {
			t.Errorf("%s has no description", e.Path())
		}
		for _, child := range e.Dir {
			check(child)
		}
	}
	check(models.SchemaTree["Gmpls"])
}

func TestVersionIsThatOfTheModules(t *testing.T) {
	for _, file := range modules(t) {
		if !bytes.Contains(read(t, file), []byte("Version "+models.Version)) {
			t.Errorf("%s has no revision for version %s", file, models.Version)
		}
	}
}

func modules(t *testing.T) []string {
	t.Helper()
	files, err := filepath.Glob("yang/*.yang")
	if err != nil || len(files) == 0 {
		t.Fatalf("no modules: %v", err)
	}
	return files
}

func read(t *testing.T, file string) []byte {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return text
}
