package lab

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/ted"
)

// idle is what the network was like before the first step.
type idle struct {
	teds map[*network.Site]links
}

type links = map[gmpls.LinkEnd]ted.Link

func (r *runner) readIdle() idle {
	at := idle{map[*network.Site]links{}}
	for _, site := range r.network.Sites() {
		at.teds[site] = site.TED()
	}
	return at
}

// holds checks invariants, and lets time pass until they hold or it is up. Each
// that is broken is a failure of its own, which begins with its name.
func (r *runner) holds(line int, want labfile.Expect) error {
	const mostTold = 3
	// No wait undoes a breach in the past.
	broken := func(i labfile.Invariant) bool {
		return len(r.breaches(i)) > 0 && (i == labfile.LitIfRoom || len(r.watcher.oracle.Breaches(i)) == 0)
	}
	limit := r.queue.Elapsed() + want.Within
	for pause := time.Second; r.queue.Elapsed() < limit && slices.ContainsFunc(want.Holds, broken); pause += pause / 8 {
		if err := r.perform(labfile.Wait(min(pause, limit-r.queue.Elapsed())), "a wait for invariants"); err != nil {
			return err
		}
	}
	if len(want.Holds) > 0 {
		r.watch(line)
	}
	for _, invariant := range want.Holds {
		if found := r.breaches(invariant); len(found) > 0 {
			text := string(invariant) + ": " + strings.Join(found[:min(len(found), mostTold)], "; ")
			r.Report.Failures = append(r.Report.Failures, report.Failure{At: r.now(), Line: line, Text: text})
		}
	}
	return nil
}

func (r *runner) breaches(invariant labfile.Invariant) (found findings) {
	switch invariant {
	case labfile.ForeignKept:
		found = r.watcher.lostLoops
	case labfile.TEDsAgree:
		r.checkTEDsAgree(&found)
	case labfile.NoAlarms:
		for _, alarm := range r.alarms() {
			found.add("%s has %s (%s)", alarm.Node, alarm.Kind, alarm.Text)
		}
	case labfile.NothingLeft:
		if found = r.watcher.oracle.Breaches(invariant); len(found) == 0 {
			r.checkNothingLeft(&found)
		}
	default:
		found = r.watcher.oracle.Breaches(invariant)
	}
	return found
}

// checkTEDsAgree holds each TED against what the owner of each link says, as far
// as the TED should have the link: it had it at the start, or has it now.
func (r *runner) checkTEDsAgree(found *findings) {
	teds, owners := map[*network.Site]links{}, links{}
	for _, site := range r.network.Sites() {
		teds[site] = site.TED()
		for end, link := range teds[site] {
			if end.Node == site.ID {
				owners[end] = link
			}
		}
	}
	for _, site := range r.network.Sites() {
		got, atStart, want := teds[site], r.watcher.idle.teds[site], links{}
		for end, link := range owners {
			_, had := atStart[end]
			if had || end.Link.Carrier() != 0 && site.InArea(link.Area) {
				want[end] = link
			}
		}
		for end := range atStart {
			if _, has := got[end]; !has && !r.network.Damaged() {
				want[end] = atStart[end]
			} else if r.network.Overlay(atStart[end]) { // Each end has its own idea of it.
				want[end] = got[end]
			}
		}
		r.checkTED(found, site, got, want, "what the links' owners say")
	}
}

func (r *runner) checkTED(found *findings, site *network.Site, got, want links, whose string) {
	var differing []string
	either := maps.Clone(got)
	maps.Copy(either, want)
	for end := range either {
		if !reflect.DeepEqual(got[end], want[end]) {
			differing = append(differing, r.network.LinkName(end))
		}
	}
	if slices.Sort(differing); len(differing) > 0 && len(*found) == 0 {
		found.add("the TED of %s differs from %s in %s", site.Name, whose, listed(differing))
	}
}

func (r *runner) checkNothingLeft(found *findings) {
	for _, site := range r.network.Sites() {
		switch left := site.Switch.Installed(); {
		case len(left) > 0:
			found.add("the switch of %s has %v", site.Name, left)
		case site.Controller == nil:
			found.add("the controller of %s is stopped", site.Name)
		case len(site.Controller.Services()) > 0:
			found.add("%s has the service %s", site.Name, site.Controller.Services()[0].Order.Name)
		case !site.Controller.Idle():
			found.add("%s holds an LSP, a label or an undelivered message", site.Name)
		case len(site.Stored()) > 0:
			found.add("the disk of %s has records of %s", site.Name, listed(site.Stored()))
		}
	}
	if len(*found) > 0 {
		return
	}
	for _, site := range r.network.Sites() {
		r.checkTED(found, site, site.TED(), r.watcher.idle.teds[site], "the idle network's")
	}
	if len(*found) > 0 {
		return
	}
	if r.options.RestingTimers == 0 {
		r.options.RestingTimers = RestingTimers(r.lab)
	}
	if timers := r.network.Timers(); timers > r.options.RestingTimers {
		found.add("%d timers run, and %d do in the idle network", timers, r.options.RestingTimers)
	}
}

// RestingTimers counts those that run in a network to which nothing has been
// done, once the ones that its start set going have run out.
func RestingTimers(lab *labfile.Lab) int {
	r := newRunner(lab, Options{})
	if err := cmp.Or(r.start(), r.perform(labfile.Wait(3*time.Minute), "the start")); err != nil {
		return 0
	}
	return r.network.Timers()
}
