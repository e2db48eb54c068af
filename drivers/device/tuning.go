package device

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/internal/laser"
	"github.com/gmplsd/gmplsd/gmpls"
)

var _ crossconnect.Tuner = (*Driver)(nil)

// tuning keeps the clients' lasers in step with the switch. A batch that needs a
// laser changed is held until the laser shows that, and only then goes to the
// switch, so that its one answer speaks for both. All of it belongs to the
// caller's loop.
type tuning struct {
	driver       *Driver
	transponders []*Transponder
	ports        map[gmpls.Port]*tunedPort
	// pending are the unanswered batches that name a tuned port, oldest first.
	pending []*tunedBatch
	serial  uint64
	degrades
}

// tunedPort is a client port whose laser is under control.
type tunedPort struct {
	name        gmpls.Port
	transponder *Transponder
	// installed has our cross-connects at the port.
	installed []gmpls.CrossConnect
	wish      wish
	// unmetSince is when the wish was made, or last found met.
	unmetSince time.Time
	status     laserStatus
	// problem is what the caller was last told.
	problem string
}

type tunedBatch struct {
	crossconnect.Batch
	to *inbox
	// awaited has the ports whose lasers hold it back, until the deadline.
	awaited  []*tunedPort
	deadline time.Time
	timer    *time.Timer
}

var errUnread = errors.New("the transponder has yet to be read")

// AddTransponder has the driver control the lasers of a transponder's ports. It is
// for a driver that has Options.Post and is not started. Close closes both.
func (d *Driver) AddTransponder(t *Transponder) error {
	if !d.posts {
		return errors.New("a driver with transponders needs Options.Post")
	}
	if d.tuning == nil {
		d.tuning = &tuning{driver: d, ports: map[gmpls.Port]*tunedPort{}, degrades: newDegrades()}
	}
	if i := slices.IndexFunc(t.ports(), d.Tunes); i >= 0 {
		return fmt.Errorf("port %s has two transponders", t.ports()[i])
	}
	for _, port := range t.ports() {
		d.tuning.ports[port] = &tunedPort{name: port, transponder: t, status: laserStatus{unknown: errUnread}}
	}
	d.tuning.transponders = append(d.tuning.transponders, t)
	t.tell = func(statuses map[gmpls.Port]laserStatus) {
		d.tuning.later(func() {
			for port, status := range statuses {
				d.tuning.ports[port].status = status
			}
		})
	}
	return nil
}

// Tunes reports whether a transponder has been added for the port.
func (d *Driver) Tunes(port gmpls.Port) bool { return d.tuning != nil && d.tuning.ports[port] != nil }

func (t *tuning) all() []*Transponder {
	if t == nil {
		return nil
	}
	return t.transponders
}

// limit is the longest that a batch may be held.
func (t *tuning) limit() (longest time.Duration) {
	for _, transponder := range t.all() {
		longest = max(longest, transponder.limit())
	}
	return longest
}

// later does some work on the caller's loop, and then a review.
func (t *tuning) later(work func()) {
	t.driver.options.Post(func() {
		if t.driver.life.Err() == nil {
			work()
			t.review()
		}
	})
}

// hold takes note of a batch, and reports whether it must wait for a laser. One
// that changes no laser never does, so a silent transponder delays no switchover.
func (t *tuning) hold(to *inbox, batch crossconnect.Batch) bool {
	if t == nil {
		return false
	}
	names := slices.DeleteFunc(laser.Ports(batch.Remove, batch.Add, batch.Adopt), func(port gmpls.Port) bool { return t.ports[port] == nil })
	if len(names) == 0 {
		return false
	}
	b := &tunedBatch{Batch: batch, to: to}
	t.pending = append(t.pending, b)
	var limit time.Duration
	for _, name := range names {
		p := t.ports[name]
		if need := t.planned(p); need != (laser.Need{}) && need != p.needOf(p.installed) && len(p.own(batch.Add)) > 0 {
			b.awaited, limit = append(b.awaited, p), max(limit, p.transponder.limit())
		}
		t.updateWish(p)
	}
	if b.awaited != nil {
		b.deadline, b.timer = time.Now().Add(limit), time.AfterFunc(limit, func() { t.later(func() {}) })
	}
	return b.awaited != nil
}

func (p *tunedPort) own(list []gmpls.CrossConnect) []gmpls.CrossConnect {
	return slices.DeleteFunc(slices.Clone(list), func(x gmpls.CrossConnect) bool { return x.In.Port != p.name && x.Out.Port != p.name })
}

func (p *tunedPort) needOf(crossConnects []gmpls.CrossConnect) laser.Need {
	return laser.NeedOf(p.name, p.status.Frequency, crossConnects)
}

// after returns the port's cross-connects as they are after a batch.
func (p *tunedPort) after(before []gmpls.CrossConnect, batch crossconnect.Batch) []gmpls.CrossConnect {
	added := p.own(slices.Concat(batch.Adopt, batch.Add))
	kept := slices.DeleteFunc(slices.Clone(before), func(x gmpls.CrossConnect) bool { return slices.Contains(batch.Remove, x) || slices.Contains(added, x) })
	return append(kept, added...)
}

// planned returns what the port will need once every pending batch is in effect.
// A channel that is newly sent into wins, as the others are on their way out.
func (t *tuning) planned(p *tunedPort) laser.Need {
	all, newest := p.installed, laser.Need{}
	for _, b := range t.pending {
		all = p.after(all, b.Batch)
		if added := p.needOf(b.Add); added.Sends {
			newest = added
		}
	}
	if newest.Sends {
		return laser.NeedOf(p.name, newest.Spectrum.Centre(), all)
	}
	return p.needOf(all)
}

// updateWish turns a laser off only once the switch has confirmed that we removed
// its last cross-connect. It asks nothing of one whose frequency is yet to be read.
func (t *tuning) updateWish(p *tunedPort) {
	need := t.planned(p)
	if need == (laser.Need{}) {
		need = p.needOf(p.installed)
	}
	if need != p.wish.Need && (p.wish.serial != 0 || p.status.unknown == nil) {
		t.serial++
		p.wish, p.unmetSince = wish{need, t.serial}, time.Now()
		p.transponder.ask(p.name, p.wish)
	}
}

// heard passes on a report of the switch.
func (t *tuning) heard(report crossconnect.Report) {
	switch r := report.(type) {
	case crossconnect.Synced:
		t.synced(r)
		r.Signals = t.resetSignals(r.Signals)
		report = r
	case crossconnect.Disconnected:
		t.forgetPending()
	case crossconnect.Applied:
		t.applied(r)
	case crossconnect.SignalChanged:
		t.driver.report(t.noteSignal(r))
		return
	}
	t.driver.report(report)
	t.review()
}

// synced leaves alone each laser that no cross-connect of ours needs: that the
// switch lists none is no proof that the client is out of use.
func (t *tuning) synced(state crossconnect.Synced) {
	t.forgetPending()
	for _, p := range t.ports {
		p.installed = slices.DeleteFunc(p.own(state.Installed), func(x gmpls.CrossConnect) bool { return slices.Contains(state.Unproven, x) })
		if len(p.installed) == 0 && p.wish.Need != (laser.Need{}) {
			p.wish = wish{}
			p.transponder.ask(p.name, p.wish)
		}
	}
}

func (t *tuning) forgetPending() {
	for _, b := range t.pending {
		b.stopWaiting()
	}
	t.pending = nil
}

func (b *tunedBatch) stopWaiting() {
	if b.awaited = nil; b.timer != nil {
		b.timer.Stop()
	}
}

func (t *tuning) applied(answer crossconnect.Applied) {
	i := slices.IndexFunc(t.pending, func(b *tunedBatch) bool { return b.ID == answer.Batch })
	if i < 0 {
		return
	}
	batch := t.pending[i].Batch
	t.pending = slices.Delete(t.pending, i, i+1)
	for _, name := range laser.Ports(batch.Remove, batch.Add, batch.Adopt) {
		if p := t.ports[name]; p != nil && answer.Err == nil {
			p.installed = p.after(p.installed, batch)
		}
	}
}

// review acts on all that has changed. Without the switch, no laser is changed.
func (t *tuning) review() {
	var news []crossconnect.Report
	for _, name := range slices.Sorted(maps.Keys(t.ports)) {
		p := t.ports[name]
		if t.driver.inContact() {
			t.updateWish(p)
			news = append(news, t.judgeErrors(p)...)
		}
		if p.met() {
			p.unmetSince = time.Now()
		}
		if problem := t.problemOf(p); problem != p.problem {
			p.problem, news = problem, append(news, crossconnect.LaserChanged{Port: name, Problem: problem})
		}
	}
	for _, b := range t.pending {
		if b.awaited != nil {
			t.release(b)
		}
	}
	for _, report := range news {
		t.driver.report(report)
	}
}

func (p *tunedPort) met() bool { return p.status.met && p.status.serial == p.wish.serial }

func (p *tunedPort) refusal() error {
	if p.status.refusal == nil || p.status.serial != p.wish.serial {
		return nil
	}
	return fmt.Errorf("the laser of %s cannot be set: %w", p.name, p.status.refusal)
}

func (p *tunedPort) overdue() error {
	if p.status.unknown != nil {
		return fmt.Errorf("the laser of %s cannot be set: %w", p.name, p.status.unknown)
	}
	return fmt.Errorf("the laser of %s did not come onto %v within %v", p.name, p.wish.Spectrum.Centre(), p.transponder.limit())
}

// release sends a held batch to the switch, or refuses it, once its fate is known.
func (t *tuning) release(b *tunedBatch) {
	for _, p := range b.awaited {
		if p.met() {
			continue
		}
		err := p.refusal()
		if err == nil && time.Now().Before(b.deadline) {
			return
		} else if err == nil {
			err = p.overdue()
		}
		b.stopWaiting()
		t.driver.options.Post(func() {
			// A loss of contact in the meantime has answered it.
			if answer := (crossconnect.Applied{Batch: b.ID, Err: err}); t.driver.life.Err() == nil && slices.Contains(t.pending, b) && t.driver.admit(b.to, answer) {
				t.heard(answer)
			}
		})
		return
	}
	b.stopWaiting()
	t.driver.stage(b.to, b.Batch)
}

func (t *tuning) problemOf(p *tunedPort) string {
	switch unknown := p.status.unknown; {
	case errors.Is(unknown, errUnread):
		return ""
	case unknown != nil:
		return unknown.Error()
	case p.refusal() != nil:
		return p.refusal().Error()
	case p.wish.Need != laser.Need{} && time.Since(p.unmetSince) > p.transponder.limit():
		return p.overdue().Error()
	}
	if _, degraded := t.degraded[p.receives()]; degraded {
		return fmt.Sprintf("the signal that %s receives is degraded: its pre-FEC BER has reached %.2g", p.name, p.degradeRatio())
	}
	return ""
}
