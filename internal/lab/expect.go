package lab

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/node"
)

// findings are the ways in which the network is not as expected.
type findings []string

func (f *findings) add(format string, args ...any) { *f = append(*f, fmt.Sprintf(format, args...)) }

func (r *runner) expect(line int, want labfile.Expect) {
	var found findings
	if s := r.network.Service(want.Service); s != nil {
		r.audit(s)
		got := r.describe(s)
		found.checkState(want, got)
		found.checkRoutes(want, got)
		found.checkTimes(want, got, s.Lit())
		found.checkFrequency(want, s)
	}
	found.checkAlarms(want, r.alarms)
	found.checkSites(want, slices.DeleteFunc(slices.Clone(r.network.Sites()), func(s *network.Site) bool { return want.Node != nil && s.Node != want.Node }))
	r.Expectations++
	if len(found) > 0 {
		r.Report.Failures = append(r.Report.Failures, report.Failure{At: r.now(), Line: line, Text: strings.Join(found, "; ")})
	}
}

func (f *findings) checkState(want labfile.Expect, got report.Service) {
	if want.State != "" && got.State != want.State {
		because := ""
		if got.Reason != "" {
			because = " (" + got.Reason + ")"
		}
		f.add("%s is %s%s, expected %s", want.Service, got.State, because, want.State)
	}
	if !mentions(got.Reason, want.Reason) {
		f.add("%s has the reason %q, expected one with %q", want.Service, got.Reason, want.Reason)
	}
	if want.Unprotected != nil && got.Unprotected != *want.Unprotected {
		f.add("%s has unprotected %v, expected %v", want.Service, got.Unprotected, *want.Unprotected)
	}
	var history []string
	for _, memory := range got.History {
		history = append(history, memory.Text)
	}
	if !mentions(strings.Join(history, "\n"), want.History) {
		f.add("%s has the history %s, expected one with %q", want.Service, listed(history), want.History)
	}
}

func mentions(text, part string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(part))
}

func (f *findings) checkRoutes(want labfile.Expect, got report.Service) {
	if is, should := compared(want.Route, got.Route, got.Path); is != should {
		f.add("%s has the route %s, expected %s", want.Service, is, should)
	}
	var spares []string
	_, should := compared(want.Spare, nil, nil)
	for _, spare := range got.Spare {
		is, _ := compared(want.Spare, spare.Route, spare.Path)
		spares = append(spares, is)
	}
	if should != "" && !slices.Contains(spares, should) {
		f.add("%s has the spare routes %s, expected %s among them", want.Service, listed(spares), should)
	}
	if !mentions(got.Channel, want.Channel) {
		f.add("%s has the channel %q, expected one with %q", want.Service, got.Channel, want.Channel)
	}
}

// compared writes a route and the wanted one alike, or neither if none is wanted.
func compared(want labfile.Route, links, nodes []string) (is, should string) {
	switch {
	case want.Links != nil:
		return listed(links), listed(want.Links)
	case want.Nodes != nil:
		return listed(nodes), listed(want.Nodes)
	}
	return "", ""
}

func (f *findings) checkTimes(want labfile.Expect, got report.Service, lit bool) {
	if want.Outages != nil && len(got.Outages) != *want.Outages {
		f.add("%s has had %d outages, counting each receiver's, expected %d", want.Service, len(got.Outages), *want.Outages)
	}
	switch worst := time.Duration(got.WorstOutage()); {
	case want.OutageBelow == nil:
	case !lit:
		f.add("%s is dark now, expected an outage below %v", want.Service, *want.OutageBelow)
	case worst > 0 && worst >= *want.OutageBelow:
		f.add("%s had an outage of %v, expected below %v", want.Service, worst, *want.OutageBelow)
	}
	switch setup := time.Duration(got.Setup); {
	case want.SetupBelow == nil:
	case got.State == service.Blocked.String() || got.State == service.SettingUp.String():
		f.add("%s has never been up, expected a setup below %v", want.Service, *want.SetupBelow)
	case setup >= *want.SetupBelow:
		f.add("%s took %v to set up, expected below %v", want.Service, setup, *want.SetupBelow)
	}
}

func (f *findings) checkFrequency(want labfile.Expect, s *network.Service) {
	if want.Centre == 0 && want.Width == 0 {
		return
	}
	var centres, widths []string
	gigahertz := func(width gmpls.Frequency) string { return fmt.Sprintf("%.6g GHz", 1000*width.THz()) }
	for _, output := range s.Sent() {
		if spectrum := output.Resource.Spectrum; spectrum.Width() > 0 {
			centres, widths = append(centres, spectrum.Centre().String()), append(widths, gigahertz(spectrum.Width()))
		}
	}
	check := func(given bool, sent []string, wanted string) {
		if given && !slices.Contains(sent, wanted) {
			f.add("%s is sent on %s, expected %s", want.Service, cmp.Or(strings.Join(sent, " and "), "no frequency"), wanted)
		}
	}
	check(want.Centre != 0, centres, want.Centre.String())
	check(want.Width != 0, widths, gigahertz(want.Width))
}

func (f *findings) checkAlarms(want labfile.Expect, standing func() []report.Alarm) {
	if want.Alarms == nil && want.FailedLinks == nil && want.Alarm.Kind == "" {
		return
	}
	var all, failed []string
	sought, found := want.Alarm, false
	for _, alarm := range standing() {
		found = found || alarm.Kind == sought.Kind && cmp.Or(sought.Node, alarm.Node) == alarm.Node && cmp.Or(sought.Link, alarm.Link) == alarm.Link
		all = append(all, alarm.Kind+" at "+alarm.Node)
		if alarm.Kind == string(node.LinkFailed) {
			failed = append(failed, alarm.Link)
		}
	}
	if sought.Kind != "" && !found {
		f.add("the alarms are %s, expected %s at %s about %s", listed(all), sought.Kind, cmp.Or(sought.Node, "any node"), cmp.Or(sought.Link, "anything"))
	}
	if want.Alarms != nil && len(all) != *want.Alarms {
		f.add("the alarms are %s, expected %d", listed(all), *want.Alarms)
	}
	set := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
	if want.FailedLinks != nil && !slices.Equal(set(failed), set(want.FailedLinks)) {
		f.add("the failed links are %s, expected %s", listed(set(failed)), listed(set(want.FailedLinks)))
	}
}

func (f *findings) checkSites(want labfile.Expect, sites []*network.Site) {
	if want.CrossConnects != nil {
		count := 0
		for _, site := range sites {
			count += len(site.Switch.Installed())
		}
		if count != *want.CrossConnects {
			f.add("the switches have %d cross-connects, expected %d", count, *want.CrossConnects)
		}
	}
	if want.TEDLinks == nil {
		return
	}
	for _, site := range sites {
		if count := site.TEDLinks(); count != *want.TEDLinks {
			f.add("the TED of %s has %d links, expected %d", site.Name, count, *want.TEDLinks)
			return
		}
	}
}

func listed(names []string) string { return "[" + strings.Join(names, ", ") + "]" }
