package text

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
)

// How much of a timeline is told in full.
const (
	mostLines  = 80
	mostOrders = 10 // in a row
	mostNews   = 16 // of services, after one step
	mostParts  = 4  // of one step
)

func (p page) timeline(result *lab.Result) {
	lines := []string{moment(seconds(result.Converged), "the controllers have verified their fibres and learnt the topology")}
	for episodes := result.Timeline; len(episodes) > 0; {
		if run := ordersInARow(episodes); run > mostOrders && !p.All {
			lines, episodes = append(lines, sumUpOrders(episodes[:run])), episodes[run:]
			continue
		}
		lines, episodes = append(lines, p.episode(episodes[0])...), episodes[1:]
	}
	shown := lines
	if !p.All {
		shown = lines[:min(len(lines), mostLines)]
	}
	for _, line := range shown {
		p.linef("%s", line)
	}
	p.leftOut(len(lines) - len(shown))
}

func moment(when, what string) string { return fmt.Sprintf("%12s  %s", when, what) }

// ordersInARow counts the leading episodes that only add or delete a service.
func ordersInARow(episodes []lab.Episode) int {
	for i, e := range episodes {
		switch e.Action.(type) {
		case labfile.Add, labfile.Delete:
		default:
			return i
		}
	}
	return len(episodes)
}

func sumUpOrders(episodes []lab.Episode) string {
	var changes []lab.Change
	actions := make([]labfile.Action, len(episodes))
	for i, e := range episodes {
		actions[i], changes = e.Action, append(changes, e.Changes...)
	}
	summary := sumUpActions(actions) + ", one at a time"
	if outcome := outcome(changes); outcome != "" {
		summary += ": " + outcome
	}
	return moment(seconds(episodes[0].At), summary)
}

func sumUpActions(actions []labfile.Action) string {
	var adds, deletes, cuts, repairs, others int
	for _, action := range actions {
		switch a := action.(type) {
		case labfile.Add:
			adds++
		case labfile.Delete:
			deletes++
		case labfile.Cut:
			cuts += len(a.Links)
		case labfile.Repair:
			repairs += len(a.Links)
		default:
			others++
		}
	}
	var parts []string
	mention := func(verb string, n int, noun string) {
		if n > 0 {
			parts = append(parts, verb+" "+count(n, noun))
		}
	}
	mention("order", adds, "service")
	mention("delete", deletes, "service")
	mention("cut", cuts, "link")
	mention("repair", repairs, "link")
	mention("take", others, "other step")
	return strings.Join(parts, " and ")
}

// outcome tallies the last state of each service that changed.
func outcome(changes []lab.Change) string {
	last, states := map[string]service.State{}, map[string]int{}
	for _, c := range changes {
		if s, ok := c.Event.(node.ServiceChanged); ok {
			last[s.Order.Name] = s.State
		}
	}
	for _, state := range last {
		states[state.String()]++
	}
	return tally(states)
}

func (p page) episode(e lab.Episode) []string {
	if note, ok := e.Action.(labfile.Note); ok {
		return append([]string{""}, strings.Split(string(note), "\n")...)
	}
	lines := []string{moment(seconds(e.At), p.action(e.Action))}
	changes := slices.DeleteFunc(slices.Clone(e.Changes), func(c lab.Change) bool {
		s, ok := c.Event.(node.ServiceChanged)
		return ok && s.State == service.SettingUp
	})
	busy := len(changes) > mostNews && !p.All
	var lastNews *lab.Change
	for _, c := range changes {
		if _, ofService := c.Event.(node.ServiceChanged); ofService && busy {
			lastNews = &c
			continue
		}
		lines = append(lines, moment("+"+brief(c.At-e.At), "  "+news(c)))
	}
	if lastNews != nil {
		lines = append(lines, moment("+"+brief(lastNews.At-e.At), "  the services that changed are now "+outcome(changes)))
	}
	if s := e.Signalling; p.All && s.Messages > 0 {
		lines = append(lines, moment("", "  "+count(s.Messages, "RSVP message")+" among "+count(len(s.Nodes), "node")))
	}
	return lines
}

func news(c lab.Change) string {
	switch e := c.Event.(type) {
	case node.ServiceChanged:
		if e.State != service.Up {
			return fmt.Sprintf("%s is %v: %s", e.Order.Name, e.State, e.Reason)
		}
		up := fmt.Sprintf("%s is up on %s: %s", e.Order.Name, channel(e.Channel), path(c.Path))
		if e.Reason != "" {
			up += " (" + e.Reason + ")"
		}
		return up
	case node.AlarmChanged:
		verb := "clears"
		if e.Raised {
			verb = "raises"
		}
		return strings.TrimSpace(fmt.Sprintf("%s %s %s %s", c.Node, verb, e.Kind, cmp.Or(string(e.Port), e.Link, e.Neighbour)))
	}
	return ""
}
