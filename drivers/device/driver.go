// Package device drives a switch. It owns all that is the same for every kind
// of device: redialling, reading back, ownership, merging batches into commits,
// confirming them by the device's state, rolling them back, and following alarms.
// Batches go in, and crossconnect reports come out. A Model translates to and from
// the device's data, and a transport moves that: gNMI's is in the gnmi files.
package device

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// firstBackoff is the wait before the first redial. It doubles from there.
const firstBackoff = 50 * time.Millisecond

// Driver is a controller's contact with one device. It cannot send LMP Test
// messages. Give a node its Monitored form, which has all else that it can do.
type Driver struct {
	options Options
	model   Model
	layout  Layout
	report  func(crossconnect.Report)
	dial    func(context.Context) (transport, error)
	// claims pass from one session to the next. So do the entries that our
	// cross-connects had when the device last lost its whole list.
	claims   claims
	vanished map[gmpls.CrossConnect]*datatree.Node
	// othersEntries are those that were not ours when the device last listed any.
	othersEntries []*datatree.Node
	// ledger is as last read or written, or nil. Inherited is its list until the
	// device has been taken over.
	ledger    *ledger
	inherited []string
	// echoes is set once the device has given any mark back.
	echoes bool
	// watchChanged has a token while the watchlist is yet to be reviewed.
	watchChanged chan struct{}
	discovery    discovery

	// tuning is nil without transponders, which need posts: that Options.Post was given.
	tuning *tuning
	posts  bool

	life    context.Context
	end     context.CancelFunc
	running sync.WaitGroup

	mutex sync.Mutex
	// inbox is that of the session whose Synced the caller last heard, until
	// it hears Disconnected. A batch thus never reaches a later session, whose
	// Synced would not allow for it.
	inbox   *inbox
	meters  meters
	watched crossconnect.Watchlist
	// took has the times of the latest commits, the last of which began at lastBegan.
	took      [commitsMeasured]time.Duration
	lastBegan time.Time
	allowance allowance
}

var (
	_ crossconnect.Driver        = (*Driver)(nil)
	_ crossconnect.Auditor       = (*Driver)(nil)
	_ crossconnect.BridgeLimiter = (*Driver)(nil)
	_ crossconnect.Watcher       = (*Driver)(nil)
	_ PowerMeter                 = (*Driver)(nil)
)

// inbox holds what is asked of one session. The Driver's mutex guards it.
type inbox struct {
	requests
	// unanswered counts the batches whose Applied the caller has yet to hear.
	unanswered int
	// staged has the batches of the caller's present turn, which go in one commit.
	staged []crossconnect.Batch
	load   load
	wake   chan struct{}
}

// requests are those that the session has yet to collect.
type requests struct {
	batches []crossconnect.Batch
	watches []*sectionWatch
	traces  []traces
	// owed is set if the caller is to hear Synced even if nothing has changed: it
	// has asked, or the last one was dropped because it crossed a batch.
	owed bool
}

func (i *inbox) nudge() { nudge(i.wake) }

// New checks the options and reads their files. It makes no contact until Start.
func New(model Model, options Options) (*Driver, error) {
	d, err := newDriver(model.Layout(), options)
	if err == nil {
		d.model = model
	}
	return d, err
}

// newDriver returns one that can make contact, and has no Model yet.
func newDriver(layout Layout, options Options) (*Driver, error) {
	posts, longest := options.Post != nil, cmp.Or(options.ConfirmTimeout, longestAllowance)
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if _, err := options.dialOptions(); err != nil {
		return nil, err
	}
	d := &Driver{options: options, posts: posts, layout: layout, claims: claims{}, watchChanged: make(chan struct{}, 1)}
	d.allowance = allowance{least: options.ConfirmTimeout, most: longest}
	d.dial = dialGNMI(options, d.layout)
	d.readLedger()
	d.life, d.end = context.WithCancel(context.Background())
	return d, nil
}

// Start keeps contact with the device until Close. If the first try fails, the
// first report is Disconnected, and so is any later change of its reason.
func (d *Driver) Start(report func(crossconnect.Report)) {
	d.report = report
	serve := func(ctx context.Context, s *session) error { return s.serve(ctx) }
	d.running.Go(func() { d.redial(serve, d.disconnected) })
	for _, t := range d.tuning.all() {
		t.start()
	}
}

// Apply queues a batch. While the device is out of reach the batch is dropped,
// and the next Synced says what is there.
func (d *Driver) Apply(batch crossconnect.Batch) {
	batch.Remove, batch.Add, batch.Adopt = slices.Clone(batch.Remove), slices.Clone(batch.Add), slices.Clone(batch.Adopt)
	d.mutex.Lock()
	to := d.inbox
	if to != nil {
		to.unanswered++
	}
	d.mutex.Unlock()
	if to != nil && !d.tuning.hold(to, batch) {
		d.stage(to, batch)
	}
}

func (d *Driver) inContact() bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.inbox != nil
}

// stage gives a batch to the session at the end of the caller's turn.
func (d *Driver) stage(to *inbox, batch crossconnect.Batch) {
	d.mutex.Lock()
	first := len(to.staged) == 0
	to.staged = append(to.staged, batch)
	d.mutex.Unlock()
	if first {
		d.options.Post(func() {
			d.mutex.Lock()
			defer d.mutex.Unlock()
			to.batches, to.staged = append(to.batches, to.staged...), nil
			to.nudge()
		})
	}
}

// Watch takes the ports and the channels that matter to the caller.
func (d *Driver) Watch(list crossconnect.Watchlist) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.watched = crossconnect.Watchlist{Ports: slices.Clone(list.Ports), Channels: slices.Clone(list.Channels)}
	nudge(d.watchChanged)
}

func (d *Driver) watchlist() crossconnect.Watchlist {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.watched
}

// Audit has the device's cross-connects read again, and reported as Synced.
func (d *Driver) Audit() { d.ask(func(i *inbox) { i.owed = i.owed || i.unanswered == 0 }) }

// ask leaves a request for the session, unless the device is out of reach.
func (d *Driver) ask(leave func(*inbox)) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.inbox != nil {
		leave(d.inbox)
		d.inbox.nudge()
	}
}

// Bridges reports whether the device can feed two outputs with one signal of a
// type. Of several models, one that cannot is taken to be the one for fibres.
func (d *Driver) Bridges(signal gmpls.SignalType) bool {
	_, several := d.model.(*combination)
	return !d.layout.KeyedByInput || several && signal != gmpls.WholeFibre.Container
}

// CannotBridge reports whether the cross-connect belongs in a list that has only
// one entry for each input.
func (d *Driver) CannotBridge(x gmpls.CrossConnect) bool {
	if several, ok := d.model.(*combination); ok && d.layout.KeyedByInput {
		return several.keyedByInput(EachEnd(x, OnDevice))
	}
	return d.layout.KeyedByInput
}

// SampleInterval is how late an alarm may be, should the device refuse ON_CHANGE.
func (d *Driver) SampleInterval() time.Duration { return d.options.SampleInterval }

// Readings returns the optical power that the device last gave.
func (d *Driver) Readings() []Reading {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return slices.Clone(d.meters.readings)
}

// Close ends contact and leaves every cross-connect in place. No report begins
// after it. Without Options.Post, it must not be called from within a report.
func (d *Driver) Close() {
	d.end()
	d.running.Wait()
	for _, t := range d.tuning.all() {
		t.contact.Close()
	}
}

func (d *Driver) disconnected(s *session, err error) {
	d.post(s.inbox, crossconnect.Disconnected{Err: err})
}

// redial serves one session after another, and tells of each new reason for losing one.
func (d *Driver) redial(serve func(context.Context, *session) error, lost func(*session, error)) {
	var told string
	for backoff := firstBackoff; ; backoff *= 2 {
		s := newSession(d)
		err := s.run(d.life, func(ctx context.Context) error { return serve(ctx, s) })
		d.setMeters(meters{})
		if d.life.Err() != nil {
			return
		}
		if s.ready() || err.Error() != told {
			told = err.Error()
			d.options.Logger.Warn("the device is out of reach", "error", err)
			lost(s, err)
		}
		// A device that syncs and fails at once is not redialled any faster.
		if s.ready() && time.Since(s.readySince) > d.options.MaxBackoff {
			backoff = firstBackoff
		}
		backoff = min(backoff, d.options.MaxBackoff)
		select {
		case <-time.After(backoff - rand.N(backoff/2+1)):
		case <-d.life.Done():
			return
		}
	}
}

// post hands a session's report to the caller.
func (d *Driver) post(from *inbox, report crossconnect.Report) {
	d.options.Post(func() {
		switch {
		case d.life.Err() != nil || !d.admit(from, report):
		case d.tuning != nil:
			d.tuning.heard(report)
		default:
			d.report(report)
		}
	})
}

// admit notes what the caller is about to hear, unless it must not hear it.
func (d *Driver) admit(from *inbox, report crossconnect.Report) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	switch report.(type) {
	case crossconnect.Synced:
		if from.unanswered > 0 {
			from.owed = true
			from.nudge()
			return false
		}
		d.inbox = from
	case crossconnect.Applied:
		from.unanswered--
	case crossconnect.Disconnected:
		d.inbox = nil
	}
	return true
}

// collect empties an inbox. Unless all is set, a Synced that is owed stays so.
func (d *Driver) collect(from *inbox, all bool) (asked requests) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	asked, from.requests = from.requests, requests{}
	if !all {
		asked.owed, from.owed = false, asked.owed
	}
	return asked
}

func (d *Driver) setMeters(now meters) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.meters = now
}
