package main

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/gmplsd/gmplsd/internal/testenv"
)

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "9") // The scripts often wait. The command line still has the last word.
	testscript.Main(m, map[string]func(){"gmplsctl": main})
}

func TestCommands(t *testing.T) {
	guide := filepath.Join(testenv.Root(t), "docs", "gmplsctl.md")
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GUIDE", guide)
			env.Setenv("GOGC", "400") // Each command is over before its garbage matters.
			env.Values["network"] = &network{}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"network": startNetwork, "cut": cut, "degrade": degrade, "fails": untilFailure, "repair": repair, "halt": halt, "lit": lit,
			"status": status, "json": validJSON, "until": untilOutput, "await": awaitFile, "examples": examples,
		},
	})
}

// status runs a command that must fail with the given exit status, and in plain words.
func status(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
	if text := ts.ReadFile("stderr"); !strings.HasPrefix(text, "gmplsctl: ") || strings.Contains(text, "desc =") {
		ts.Fatalf("the error is not a plain sentence")
	}
}

func validJSON(ts *testscript.TestScript, _ bool, args []string) {
	if !json.Valid([]byte(ts.ReadFile(args[0]))) {
		ts.Fatalf("%s is not one JSON document", args[0])
	}
}

// until waits for a condition, and fails only long after it should have held.
func until(ts *testscript.TestScript, what string, holds func() bool) {
	tick, deadline := time.Tick(100*time.Millisecond), time.After(40*time.Second)
	for !holds() {
		select {
		case <-tick:
		case <-deadline:
			ts.Fatalf("still waiting for %s", what)
		}
	}
}

// untilOutput repeats a command until it prints a pattern.
func untilOutput(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	until(ts, args[0], func() bool { return ts.Exec(args[1], args[2:]...) == nil && pattern.MatchString(ts.ReadFile("stdout")) })
}

// untilFailure repeats a command until it fails with a pattern.
func untilFailure(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	until(ts, args[0], func() bool { return ts.Exec(args[1], args[2:]...) != nil && pattern.MatchString(ts.ReadFile("stderr")) })
}

// awaitFile waits until a command in the background has written a pattern.
func awaitFile(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	until(ts, args[0], func() bool {
		text, _ := os.ReadFile(ts.MkAbs(args[1]))
		return pattern.Match(text)
	})
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	// varying matches what differs from run to run: times, and an LSP's tunnel.
	varying = regexp.MustCompile(`[0-9.]+m?s\b|(10\.0\.0\.\d-){2}\d+`)
)

// examples runs each command of a page's console blocks, which must print what the page says.
func examples(ts *testscript.TestScript, _ bool, args []string) {
	blocks := consoleBlock.FindAllStringSubmatch(ts.ReadFile(args[0]), -1)
	if len(blocks) == 0 {
		ts.Fatalf("%s has no examples", args[0])
	}
	for _, block := range blocks {
		for _, example := range strings.Split("\n"+block[1], "\n$ ")[1:] {
			command, want, _ := strings.Cut(example, "\n")
			until(ts, "the output of "+command, func() bool {
				_ = ts.Exec("sh", "-c", command+" 2>&1") // Some examples show a failure.
				got := ts.ReadFile("stdout")
				return varying.ReplaceAllString(strings.TrimSpace(got), "") == varying.ReplaceAllString(strings.TrimSpace(want), "")
			})
		}
	}
}
