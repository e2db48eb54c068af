package lab

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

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
		found.checkTimes(want, got, s.Lit())
		found.checkFrequency(want, s)
	}
	found.checkAlarms(want, r.alarms)
	found.checkSites(want, r.network.Sites())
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
	if !strings.Contains(strings.ToLower(got.Reason), strings.ToLower(want.Reason)) {
		f.add("%s has the reason %q, expected one with %q", want.Service, got.Reason, want.Reason)
	}
	if want.Route != nil && !slices.Equal(got.Route, want.Route) {
		f.add("%s has the route %s, expected %s", want.Service, listed(got.Route), listed(want.Route))
	}
	if want.Path != nil && !slices.Equal(got.Path, want.Path) {
		f.add("%s has the route %s, expected %s", want.Service, listed(got.Path), listed(want.Path))
	}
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
	if want.Centre == 0 {
		return
	}
	var centres []string
	for _, output := range s.Sent() {
		centres = append(centres, output.Resource.Spectrum.Centre().String())
	}
	if !slices.Contains(centres, want.Centre.String()) {
		f.add("%s is sent on %s, expected %v", want.Service, cmp.Or(strings.Join(centres, " and "), "no frequency"), want.Centre)
	}
}

func (f *findings) checkAlarms(want labfile.Expect, standing func() []report.Alarm) {
	if want.Alarms == nil && want.FailedLinks == nil {
		return
	}
	var all, failed []string
	for _, alarm := range standing() {
		all = append(all, alarm.Kind+" at "+alarm.Node)
		if alarm.Kind == string(node.LinkFailed) {
			failed = append(failed, alarm.Link)
		}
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
		if count := site.Controller.TEDLinks(); count != *want.TEDLinks {
			f.add("the TED of %s has %d links, expected %d", site.Name, count, *want.TEDLinks)
			return
		}
	}
}

func listed(names []string) string { return "[" + strings.Join(names, ", ") + "]" }
