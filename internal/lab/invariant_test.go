package lab

import (
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func sabotaged(t *testing.T, steps string, sabotage func(*runner)) *runner {
	t.Helper()
	lab, err := labfile.Parse(textfile.File{Name: "lab", Text: "links: [{ends: [A, B]}, {ends: [B, C]}]\nsteps: [" + steps + "]"}, labfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var r *runner
	r = newRunner(lab, Options{Progress: func(_ string, done, _ int) {
		if done == 1 {
			sabotage(r)
		}
	}})
	if err := r.run(); err != nil {
		t.Fatal(err)
	}
	return r
}

// Each sabotage comes after the first step, and stands for a controller's fault.
func TestInvariantsCanFail(t *testing.T) {
	const add = "add: {name: s1, from: A, to: C}, "
	const oneWay = "add: {name: s1, from: A, to: C, direction: one-way}, " // No controller sees its client go.
	wipe := func(r *runner) {
		hardware := r.network.Sites()[1].Switch
		hardware.Refuse(true)
		if err := hardware.ChangeByHand(hardware.Installed(), nil); err != nil {
			t.Error(err)
		}
	}
	unnoticed := func(r *runner) {
		r.network.Hardware().Detach(r.network.Sites()[2].Switch, gmpls.ClientPort(1))
	}
	apply := func(action func(*labfile.Lab) labfile.Action) func(*runner) {
		return func(r *runner) {
			if err := r.network.Apply(action(r.lab)); err != nil {
				t.Error(err)
			}
		}
	}
	for _, c := range []struct {
		steps, invariant string
		sabotage         func(*runner)
	}{
		{add, "hitless", wipe},
		{oneWay, "up-is-lit", unnoticed},
		{oneWay, "lit-if-room", unnoticed},
		{"loop-by-hand: {node: B, port: A-B}, ", "foreign-kept", wipe},
		{add, "teds-agree", apply(func(l *labfile.Lab) labfile.Action { return labfile.Isolate{Node: l.Nodes[0]} })},
		{add, "no-alarms", apply(func(l *labfile.Lab) labfile.Action { return labfile.Crash{Node: l.Nodes[0]} })},
		{add + "delete-all: true, ", "nothing-left", func(r *runner) { r.queue.NewClock().NewTimer(nil).StartIdle(time.Hour) }},
	} {
		steps := c.steps + "wait: 20s, expect: {holds: " + c.invariant + ", within: 2m}"
		if got := sabotaged(t, steps, func(*runner) {}).Report; !got.Passed() {
			t.Errorf("%s fails in a sound network: %+v", c.invariant, got.Failures)
		}
		if got := sabotaged(t, steps, c.sabotage).Report.Failures; len(got) != 1 || !strings.HasPrefix(got[0].Text, c.invariant) {
			t.Errorf("%s: got the failures %+v", c.invariant, got)
		}
	}
}

func TestAPanicOrAStandstillIsAViolation(t *testing.T) {
	for want, sabotage := range map[string]func(*runner){
		Panicked + ": oh dear, at lab/invariant_test.go": func(r *runner) { r.queue.NewClock().After(0, func() { panic("oh dear") }) },
		Restless: func(r *runner) {
			var again func()
			again = func() { r.queue.NewClock().After(0, again) }
			again()
		},
	} {
		if got := sabotaged(t, "wait: 1s, wait: 1s", sabotage).Report.Violations; len(got) != 1 || !strings.HasPrefix(got[0].Text, want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}
