package chaos

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// checkpoint passes at once if every service that can be lit is. Its limit
// outlasts a restart's recovery period, a silent node's grace period and a retry.
var checkpoint = step{verb: "expect", value: "{holds: lit-if-room, within: 5m}"}

// ending closes every run. It names no service and no fault, so it stays right
// whichever steps are taken away. Its wait outlasts a restart's recovery period.
// An empty adjacency is kept for minutes, and a withdrawn LSA remembered for more.
var ending = []string{
	checkpoint.String(),
	"mend-all: true",
	"wait: 65s",
	"expect: {holds: [lit-if-room, teds-agree], within: 5m}",
	"expect: {holds: [hitless, up-is-lit, foreign-kept]}",
	"delete-all: true",
	"expect: {holds: nothing-left, within: 45m}",
	"expect: {holds: no-alarms, within: 2m}",
}

// step is one line of a lab file.
type step struct {
	verb string
	// value is the whole value, or else keys and options make up a mapping.
	value string
	// Shrinking may drop options, but no keys.
	keys, options []string
	// nextIn is empty if the next step waits for quiet.
	nextIn string
}

func (s step) String() string {
	value := s.value
	if value == "" {
		value = "{" + strings.Join(slices.Concat(s.keys, s.options), ", ") + "}"
	}
	if s.nextIn == "" {
		return s.verb + ": " + value
	}
	return "{" + s.verb + ": " + value + ", next-in: " + s.nextIn + "}"
}

var plainName = regexp.MustCompile(`^[A-Za-z][\w/-]*$`)

// quoted writes a name for YAML.
func quoted(name string) string {
	if plainName.MatchString(name) && !strings.EqualFold(name, "null") {
		return name
	}
	return strconv.Quote(name)
}

// header is the number of lines in a file before the network: see explain.
const header = 2

func (n *Network) file(steps []step) string {
	var text strings.Builder
	text.WriteString(n.text + n.margin + "steps:\n")
	for _, s := range steps {
		text.WriteString(n.margin + "  - " + s.String() + "\n")
	}
	for _, line := range ending {
		text.WriteString(n.margin + "  - " + line + "\n")
	}
	return text.String()
}

// parse numbers the lines as they will be in a failure's file.
func (n *Network) parse(steps []step) (*labfile.Lab, error) {
	return labfile.Parse(textfile.File{Name: "chaos", Text: strings.Repeat("\n", header) + n.file(steps)}, labfile.Options{})
}

// fault is one thing that went wrong in a run.
type fault struct{ kind, text string }

// outcome is what became of some steps.
type outcome struct {
	faults []fault
	// unread is the index of the step that the file's reader refused, or negative.
	unread int
	tally  oracle.Tally
}

// try leaves the controllers' own seed at the default of gmplslab run, so that
// a file replays with no flag.
func (n *Network) try(steps []step) outcome {
	parsed, err := n.parse(steps)
	if err != nil {
		unread := -1
		if problem, ok := errors.AsType[*textfile.Problem](err); ok {
			unread = problem.Line - header - strings.Count(n.text, "\n") - 2
		}
		return outcome{faults: []fault{{"unreadable", err.Error()}}, unread: unread}
	}
	result, err := lab.Run(parsed, lab.Options{Seed: 1, RestingTimers: n.restingTimers})
	if err != nil {
		return outcome{faults: []fault{{"step-refused", err.Error()}}, unread: -1}
	}
	found := outcome{unread: -1, tally: result.Tally}
	for _, v := range result.Report.Violations {
		found.faults = append(found.faults, fault{violationKind(v.Text), v.Text})
	}
	for _, f := range result.Report.Failures {
		kind, text, _ := strings.Cut(f.Text, ": ")
		found.faults = append(found.faults, fault{kind, text})
	}
	return found
}

func violationKind(text string) string {
	switch {
	case strings.HasPrefix(text, lab.Panicked):
		return "panic"
	case strings.HasPrefix(text, lab.Restless):
		return "not-quiet"
	}
	return "misconnection"
}
