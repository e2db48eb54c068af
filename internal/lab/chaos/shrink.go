package chaos

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// explain gives a failure its file.
func (n *Network) explain(f *Failure, length int) {
	s := shrinker{steps: n.generate(f.Seed, length), try: n.try, fault: fault{f.Kind, f.Text}}
	s.shrink()
	f.Text = s.fault.text
	f.File = fmt.Sprintf("# Shrunk from seed %d of gmplslab chaos, with --steps %d.\n# %s: %s\n%s",
		f.Seed, length, f.Kind, textfile.Printable(f.Text), n.file(s.steps))
}

// shrinker holds the shortest steps so far that have a fault of one kind.
type shrinker struct {
	steps []step
	fault fault
	try   func([]step) outcome
}

// shrink goes on until no step, and no option of one, can be done without.
func (s *shrinker) shrink() {
	for size := len(s.steps) / 2; size > 1; size /= 2 {
		s.dropSteps(size)
	}
	for s.dropSteps(1) || s.dropOptions() {
		continue
	}
}

// dropSteps goes from the end, as later steps depend on earlier ones.
func (s *shrinker) dropSteps(size int) (shrunk bool) {
	for end := len(s.steps); end > 0; end = min(end-size, len(s.steps)) {
		shrunk = s.adopt(slices.Delete(slices.Clone(s.steps), max(0, end-size), end)) || shrunk
	}
	return shrunk
}

func (s *shrinker) dropOptions() (shrunk bool) {
	for i := range s.steps {
		for _, option := range s.steps[i].options {
			shrunk = s.simplify(i, func(simpler *step) {
				simpler.options = slices.DeleteFunc(slices.Clone(simpler.options), func(o string) bool { return o == option })
			}) || shrunk
		}
		if s.steps[i].nextIn != "" {
			shrunk = s.simplify(i, func(simpler *step) { simpler.nextIn = "" }) || shrunk
		}
	}
	return shrunk
}

func (s *shrinker) simplify(i int, change func(*step)) bool {
	steps := slices.Clone(s.steps)
	change(&steps[i])
	return s.keep(steps, s.try(steps))
}

// adopt also drops the steps that no longer make sense, such as the deletion of
// a service that is not ordered.
func (s *shrinker) adopt(steps []step) bool {
	found := s.try(steps)
	for found.unread >= 0 && found.unread < len(steps) && found.faults[0].kind != s.fault.kind {
		steps = slices.Delete(steps, found.unread, found.unread+1)
		found = s.try(steps)
	}
	return s.keep(steps, found)
}

func (s *shrinker) keep(steps []step, found outcome) bool {
	i := slices.IndexFunc(found.faults, func(f fault) bool { return f.kind == s.fault.kind })
	if i >= 0 {
		s.steps, s.fault = steps, found.faults[i]
	}
	return i >= 0
}
