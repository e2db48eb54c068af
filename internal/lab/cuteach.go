package lab

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/report"
)

const (
	// grace is the time, beyond its hold-off, that a recoverable service gets for
	// its retries before it counts as lost.
	grace = 2 * time.Second
	// repairPoll is how often to look whether a repair has been seen. Without a
	// supervisory channel or a service's light, only a verification shows it.
	repairPoll = time.Second
	// reversionRounds limits the waiting for services to revert, since one whose
	// own route has another fault never will.
	reversionRounds = 3
)

// witness is a service that was lit before a cut.
type witness struct {
	*network.Service
	// earlier counts the outages that each receiver had had by then.
	earlier [2]int
}

// cutEach leaves out any link that the file's steps left cut.
func (r *runner) cutEach() error {
	r.Report.Cuts = []report.Cut{}
	services, recovery := r.network.Services(), &report.Recovery{}
	recovery.WorkingHops, recovery.SpareHops = r.capacity(services)
	defer func() { r.Report.Recovery, recovery.Outages = recovery, report.SumUp(r.outages) }()
	for i, link := range r.lab.Links {
		if !r.network.IsCut(link) {
			if err := r.cutAndRepair(link, services); err != nil {
				return err
			}
		}
		r.options.Progress("cuts", i+1, len(r.lab.Links))
	}
	return nil
}

func (r *runner) cutAndRepair(link *labfile.Link, services []*network.Service) error {
	var witnesses []witness
	for _, s := range services {
		if outages := s.Outages(); s.Lit() {
			witnesses = append(witnesses, witness{s, [2]int{len(outages[0]), len(outages[1])}})
		}
	}
	fibres, cut, repair := labfile.Fibres{Links: []*labfile.Link{link}}, "the cut of "+link.Name, "the repair of "+link.Name
	if err := r.perform(labfile.Cut{Fibres: fibres}, cut); err != nil {
		return err
	}
	if err := r.perform(timeToRestore(witnesses), cut); err != nil {
		return err
	}
	r.Report.Cuts = append(r.Report.Cuts, r.tabulate(link, witnesses))
	if err := r.perform(labfile.Repair{Fibres: fibres}, repair); err != nil {
		return err
	}
	return r.awaitRecovery(link, witnesses, repair)
}

// awaitRecovery keeps one cut from being a second fault for the next.
func (r *runner) awaitRecovery(link *labfile.Link, witnesses []witness, after string) error {
	blamed := func(a report.Alarm) bool { return a.Link == link.Name }
	for deadline := r.queue.Elapsed() + r.patience; slices.ContainsFunc(r.alarms(), blamed) && r.queue.Elapsed() < deadline; {
		if err := r.perform(labfile.Wait(repairPoll), after); err != nil {
			return err
		}
	}
	for round := range reversionRounds {
		wait := timeToRevert(witnesses, round == 0)
		if wait == 0 {
			break
		}
		if err := r.perform(wait, after); err != nil {
			return err
		}
	}
	return nil
}

func timeToRestore(witnesses []witness) labfile.Wait {
	var longest time.Duration
	for _, w := range witnesses {
		if (w.Order.Restore || w.Order.Protection != "") && !w.Lit() {
			longest = max(longest, w.Order.HoldOff+grace)
		}
	}
	return labfile.Wait(longest)
}

// timeToRevert gives segments the first round, since a head-end does not know
// whether a merge node is on its detour.
func timeToRevert(witnesses []witness, first bool) labfile.Wait {
	var longest time.Duration
	for _, w := range witnesses {
		if w.Order.Revertive && (first && w.Order.Protection == gmpls.Segment || w.Status().Detoured) {
			longest = max(longest, w.Order.WaitToRestore, time.Second)
		}
	}
	return labfile.Wait(longest)
}

func (r *runner) tabulate(link *labfile.Link, witnesses []witness) report.Cut {
	row := report.Cut{Link: link.Name, LostServices: []string{}}
	for _, w := range witnesses {
		r.audit(w.Service)
		outages := w.Outages()
		switch since := slices.Concat(outages[0][w.earlier[0]:], outages[1][w.earlier[1]:]); {
		case !w.Lit():
			row.Lost++
			row.LostServices = append(row.LostServices, w.Order.Name)
		case len(since) > 0:
			row.Restored++
			r.outages = append(r.outages, report.Time(slices.Max(since)))
		}
	}
	row.Hit, row.Outages = row.Restored+row.Lost, report.SumUp(r.outages[len(r.outages)-row.Restored:])
	return row
}
