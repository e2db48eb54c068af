package main

import (
	"os"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestLiveCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/live",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "json": validJSON, "await": awaitText},
	})
}

// awaitText waits until a file has something in it.
func awaitText(ts *testscript.TestScript, _ bool, args []string) {
	poll, deadline := time.Tick(10*time.Millisecond), time.After(time.Minute)
	for {
		if info, err := os.Stat(ts.MkAbs(args[0])); err == nil && info.Size() > 0 {
			return
		}
		select {
		case <-poll:
		case <-deadline:
			ts.Fatalf("%s stays empty", args[0])
		}
	}
}

func TestWordsBecomeAStep(t *testing.T) {
	for want, words := range map[string][]string{
		`"cut": "A-B"`:                          {"cut", "A-B"},
		`"cut": "A: #B"`:                        {"cut:", "A: #B"},
		`cut: A-B`:                              {"cut: A-B"},
		`"cut": `:                               {"cut"},
		`"note": "two words"`:                   {"note", "two", "words"},
		`"add": {"name": "a=b, c", "via": [B]}`: {"add", "name=a=b, c", "via=[B]"},
		`"add": {name: a=b}`:                    {"add", "{name: a=b}"},
	} {
		if got := stepOf(words[0], words[1:]); got != want {
			t.Errorf("%q: got %s, want %s", words, got, want)
		}
	}
}
