// Package oracle judges a lab run by its light. The lab file, the steps taken
// and the simulated plant go in. Out come the breaches of hitless, up-is-lit and
// lit-if-room, and a tally of how much was really checked.
//
// It asks no controller for the right answer. Routes are traced through the
// switches' tables, and free capacity comes from those tables and a search of
// its own. All that it hears from a head-end is a Claim, to hold against the light.
// It also sees where Path messages go, which can only narrow an excuse.
//
// Three questions decide everything, and each has a file:
//
//   - excuse.go: was this service entitled to lose its light?
//   - remedy.go: does the plant have the means to light it now?
//   - allowance.go: how long may its scheme take to use them?
package oracle

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// instant is the time since the run began.
type instant = time.Duration

// longAgo is when that happened which never did.
const longAgo instant = math.MinInt64 / 2

// Oracle follows one run.
type Oracle struct {
	*plant
	// services are those that are ordered, and deleted those whose LSPs may remain.
	services, deleted []*record
	// reserved has each reservation that was claimed, until it must have been released.
	reserved []Reservation
	// suspects are the losses of light that only a preemption can still excuse.
	suspects []*suspect
	paths    map[PathSent]bool

	// line and steppedAt are those of the last step that did something.
	line      int
	steppedAt instant
	// soon follows each change in the plant, and deadline is the next time limit.
	soon, deadline *timer.Timer
	nextLimit      instant

	breaches map[labfile.Invariant][]string
	tally    Tally
}

// New returns an oracle for a plant that has been built from the lab, and to
// which nothing has been done yet.
func New(lab *labfile.Lab, hardware *simhw.Plant, queue *timer.Queue) *Oracle {
	o := &Oracle{plant: newPlant(lab, hardware, queue), paths: map[PathSent]bool{}, breaches: map[labfile.Invariant][]string{}}
	clock := queue.NewClock()
	o.soon, o.deadline = clock.NewTimer(o.look), clock.NewTimer(o.look)
	hardware.WatchReceivers(o.lookSoon)
	for _, n := range o.nodes {
		n.hardware.Watch(func() {
			n.stale = true
			o.lookSoon()
		})
	}
	return o
}

// Before hears of the step on a line, just before it is taken.
func (o *Oracle) Before(line int, action labfile.Action) {
	o.look()
	for _, s := range o.services {
		o.relearn(s)
	}
	for _, n := range o.nodes {
		n.hasOldDisk = false
	}
	o.line, o.steppedAt = line, o.now()
	o.note(action)
	for _, s := range o.services {
		if s.lastLit.feeding.failedSince(o.now()) && (s.outage == nil || s.outage.excuse == ownFault) {
			s.hitAt = o.now()
		}
	}
}

// After hears which services are ordered, just after a step was taken.
func (o *Oracle) After(services []Service) {
	before := o.services
	o.services = nil
	for _, ordered := range services {
		i := slices.IndexFunc(before, func(s *record) bool { return s.Signals == ordered.Signals })
		if i < 0 {
			o.services = append(o.services, o.newRecord(ordered))
			continue
		}
		before[i].amend(ordered.Order, o.now())
		o.services, before = append(o.services, before[i]), slices.Delete(before, i, i+1)
	}
	for _, s := range before {
		o.noteDeletion(s)
	}
	o.look()
}

// Heard tells the oracle that a head-end has said something new of a service.
func (o *Oracle) Heard(name string) {
	if s := o.named(name); s != nil {
		s.claimIsStale, s.heardAt = true, o.now()
		o.lookSoon()
	}
}

// Check is called once a step has run its course. It counts in the tally.
func (o *Oracle) Check() {
	for _, s := range o.services {
		s.claimIsStale = true
	}
	o.look()
	for _, s := range o.services {
		if s.lit && s.wasUp {
			o.tally.countLit(o.mayLoseLight(s))
		}
	}
}

// Breaches describes each breach of an invariant: of LitIfRoom at present, and
// of Hitless, UpIsLit and the teardowns of NothingLeft in the run so far.
func (o *Oracle) Breaches(invariant labfile.Invariant) []string {
	o.look()
	if invariant == labfile.LitIfRoom {
		return o.unlit()
	}
	found := slices.Clone(o.breaches[invariant])
	for _, s := range o.suspects {
		if invariant == labfile.Hitless && !o.presumePreempted(s) {
			found = append(found, s.breach)
		}
	}
	return found
}

// Tally returns the counts so far.
func (o *Oracle) Tally() Tally { return o.tally }

// lookSoon waits for the end of this instant, as a gap of no length is no outage.
func (o *Oracle) lookSoon() {
	if !o.soon.Running() {
		o.soon.StartIdle(time.Nanosecond)
	}
}

// look takes in what has changed, and judges it.
func (o *Oracle) look() {
	o.soon.Stop()
	o.deadline.Stop()
	rewired := o.readTables()
	for _, s := range o.services {
		if rewired {
			o.retrace(s)
		}
		o.readClaim(s)
	}
	o.forgetReleased()
	for _, s := range o.services {
		o.followLight(s)
		o.followLasers(s)
	}
	o.judgeSuspects()
	for _, s := range o.services {
		o.timeOutage(s)
		o.timeClaim(s)
	}
	for _, s := range o.deleted {
		o.timeTeardown(s)
	}
}

// expired reports whether a time limit has passed. If not, the oracle looks again then.
func (o *Oracle) expired(limit instant) bool {
	left := limit - o.now()
	if left > 0 && (!o.deadline.Running() || limit < o.nextLimit) {
		o.nextLimit = limit
		o.deadline.StartIdle(left)
	}
	return left <= 0
}

func (o *Oracle) describe(format string, args ...any) string {
	return fmt.Sprintf("after the step on line %d, ", o.line) + fmt.Sprintf(format, args...)
}

// breach keeps only a service's first of each invariant, as the rest often follow from it.
func (o *Oracle) breach(s *record, invariant labfile.Invariant, text string) {
	if !slices.Contains(s.breached, invariant) {
		s.breached, o.breaches[invariant] = append(s.breached, invariant), append(o.breaches[invariant], text)
	}
}

func (o *Oracle) named(name string) *record {
	if i := slices.IndexFunc(o.services, func(s *record) bool { return s.Order.Name == name }); i >= 0 {
		return o.services[i]
	}
	return nil
}
