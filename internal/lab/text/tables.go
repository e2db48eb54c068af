package text

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/report"
)

func (p page) services(services map[string]report.Service) {
	const many, ofMany = 25, 10
	if len(services) == 0 {
		return
	}
	names, states, most := slices.Sorted(maps.Keys(services)), map[string]int{}, many
	for _, s := range services {
		states[s.State]++
	}
	p.linef("")
	if len(names) > many && !p.All {
		most = ofMany
		slices.SortStableFunc(names, func(a, b string) int { return worseFirst(services[a], services[b]) })
		p.linef("%s: %s. %s The worst off:", count(len(names), "service"), tally(states), setupTimes(services))
	} else {
		p.linef("%s: %s.", count(len(names), "service"), tally(states))
	}
	rows := make([][]string, len(names))
	for i, name := range names {
		s := services[name]
		route := path(s.Path)
		switch {
		case s.Reason != "" && s.State == service.Up.String():
			route += " (" + s.Reason + ")"
		case s.Reason != "":
			route = s.Reason
		}
		rows[i] = []string{name, s.State, cmp.Or(channel(s.Channel), "-"), orDash(s.Setup), orDash(s.WorstOutage()), route}
	}
	p.table([]string{"SERVICE", "STATE", "CHANNEL", "    SETUP", "   OUTAGE", "ROUTE"}, rows, most)
}

func worseFirst(a, b report.Service) int {
	harm := func(s report.Service) report.Time {
		if s.State != service.Up.String() {
			return math.MaxInt64
		}
		return s.WorstOutage()
	}
	return cmp.Or(cmp.Compare(harm(b), harm(a)), cmp.Compare(b.Setup, a.Setup))
}

func setupTimes(services map[string]report.Service) string {
	var times []report.Time
	for _, s := range services {
		if s.Setup > 0 {
			times = append(times, s.Setup)
		}
	}
	if len(times) == 0 {
		return "None has a setup time."
	}
	slices.Sort(times)
	return fmt.Sprintf("Setup took %s at the median, %s at most.", brief(times[len(times)/2]), brief(times[len(times)-1]))
}

// tally gives counts by state as "12 up, 1 blocked".
func tally(states map[string]int) string {
	var parts []string
	for _, state := range slices.Backward(slices.Sorted(maps.Keys(states))) {
		parts = append(parts, fmt.Sprintf("%d %s", states[state], state))
	}
	return strings.Join(parts, ", ")
}

func orDash(t report.Time) string {
	if t == 0 {
		return fmt.Sprintf("%9s", "-")
	}
	return fmt.Sprintf("%9s", brief(t))
}

func (p page) cuts(cuts []report.Cut, recovery *report.Recovery) {
	const most = 100
	if cuts == nil {
		return
	}
	cuts = slices.SortedStableFunc(slices.Values(cuts), func(a, b report.Cut) int {
		return cmp.Or(cmp.Compare(b.Lost, a.Lost), cmp.Compare(b.Hit, a.Hit))
	})
	var total report.Cut
	rows := make([][]string, len(cuts))
	for i, c := range cuts {
		rows[i] = []string{
			c.Link, fmt.Sprintf("%4d", c.Hit), fmt.Sprintf("%8d", c.Restored), fmt.Sprintf("%4d", c.Lost),
			"    " + orDash(c.MedianOutage), "   " + orDash(c.WorstOutage),
		}
		total.Hit, total.Restored, total.Lost = total.Hit+c.Hit, total.Restored+c.Restored, total.Lost+c.Lost
	}
	p.linef("")
	p.linef("Each link cut in turn, the most harmful first:")
	p.table([]string{"CUT", " HIT", "RESTORED", "LOST", "MEDIAN OUTAGE", "WORST OUTAGE"}, rows, most)
	summary := fmt.Sprintf("%s: %d hit, %d restored, %d lost until the repair.", count(len(cuts), "cut"), total.Hit, total.Restored, total.Lost)
	if total.Restored > 0 {
		summary += fmt.Sprintf(" Outages were %s at the median, %s at worst.", brief(recovery.MedianOutage), brief(recovery.WorstOutage))
	}
	p.linef("%s", summary)
	p.linef("Channel-hops: %d working, %d spare.", recovery.WorkingHops, recovery.SpareHops)
}

func (p page) alarms(alarms []report.Alarm) {
	const most = 10
	if len(alarms) == 0 {
		return
	}
	rows := make([][]string, len(alarms))
	for i, a := range alarms {
		rows[i] = []string{a.Node, a.Kind, a.Text}
	}
	p.linef("")
	p.linef("%s at the end:", count(len(alarms), "alarm"))
	p.table([]string{"NODE", "KIND", "CAUSE"}, rows, most)
}
