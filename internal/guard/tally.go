package guard

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// SummaryInterval is the least time between two reports of one fault.
const SummaryInterval = 10 * time.Second

// OverRate is the cause of what Admit refuses.
const OverRate = "over-rate"

// Fault is a kind of dropped packet.
type Fault struct {
	Sender   gmpls.NodeID
	Protocol gmpls.Protocol
	// Cause is one of a few fixed words, never text made from a packet.
	Cause string
}

// Report is a number of packets that were dropped for one fault.
type Report struct {
	Fault
	Packets uint64
}

type tally struct {
	total, unlogged uint64
	quietUntil      time.Time
}

// due returns how many packets to log now, if any, and takes them as logged.
func (t *tally) due(now time.Time) (packets uint64) {
	if t.unlogged > 0 && !now.Before(t.quietUntil) {
		packets, t.unlogged, t.quietUntil = t.unlogged, 0, now.Add(SummaryInterval)
	}
	return packets
}

// Note counts a dropped packet. The first of its kind is logged at once, and
// those that follow in summaries.
func (g *Guard) Note(fault Fault, now time.Time) {
	g.mutex.Lock()
	if !g.knows(fault.Sender) {
		fault.Sender = Unknown
	}
	t := g.tallies[fault]
	if t == nil {
		t = &tally{}
		g.tallies[fault] = t
	}
	t.total++
	t.unlogged++
	packets := t.due(now)
	g.mutex.Unlock()
	if packets > 0 {
		g.log(Report{fault, packets})
	}
}

// Summarise logs the last of each flood that has ended. It should be called
// every SummaryInterval.
func (g *Guard) Summarise(now time.Time) {
	for _, report := range g.reports(func(t *tally) uint64 { return t.due(now) }) {
		g.log(report)
	}
}

// Totals returns all that has been dropped, in a fixed order.
func (g *Guard) Totals() []Report { return g.reports(func(t *tally) uint64 { return t.total }) }

func (g *Guard) reports(count func(*tally) uint64) (reports []Report) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for fault, t := range g.tallies {
		if packets := count(t); packets > 0 {
			reports = append(reports, Report{fault, packets})
		}
	}
	slices.SortFunc(reports, func(a, b Report) int {
		return cmp.Or(cmp.Compare(a.Sender, b.Sender), cmp.Compare(a.Protocol, b.Protocol), cmp.Compare(a.Cause, b.Cause))
	})
	return reports
}
