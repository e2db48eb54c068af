package device

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// confirmInterval is the longest wait between reads while a change is on its way.
const confirmInterval = 200 * time.Millisecond

// session is one connection to the device.
//
// What it knows of cross-connects always comes from reading them all. Watching
// them only says when to read again, since a stream may tell of an entry leaf by
// leaf, and says nothing of where one transaction ends.
type session struct {
	*Driver
	transport transport
	inbox     *inbox
	fail      context.CancelCauseFunc
	tasks     sync.WaitGroup

	// idleInterval is the wait between reads while nothing is on its way.
	idleInterval time.Duration
	// tree and held are the device's cross-connects as last read.
	tree *datatree.Node
	held holdings
	// believed is what the caller has been told of them, unless outdated.
	believed belief
	outdated bool
	// marked has those whose mark this session has tried to bring up to date.
	marked map[gmpls.CrossConnect]bool
	// changes are the batches that are not yet answered, oldest first.
	changes []*change
	// traces are yet to be sent.
	traces []traces

	// speaking puts reports in one order, and guards the rest. Alarms come on a
	// goroutine of their own, so that a slow commit never delays them.
	speaking   sync.Mutex
	readySince time.Time
	alarms     alarms
}

func newSession(d *Driver) *session {
	return &session{
		Driver: d, inbox: &inbox{wake: make(chan struct{}, 1)}, idleInterval: d.options.Timeout,
		marked: map[gmpls.CrossConnect]bool{}, alarms: alarms{mirror: newMirror(d.layout.Schema), monitors: monitors{}},
	}
}

func (s *session) ready() bool { return !s.readySince.IsZero() }

// run makes contact and does the work, until that ends or contact is lost. It
// says why it ended.
func (s *session) run(ctx context.Context, work task) (err error) {
	if s.transport, err = s.dial(ctx); err != nil {
		return err
	}
	ctx, s.fail = context.WithCancelCause(ctx)
	s.fail(work(ctx))
	s.tasks.Wait()
	s.transport.close(context.Cause(ctx))
	return context.Cause(ctx)
}

func (s *session) spawn(ctx context.Context, tasks ...task) {
	for _, t := range tasks {
		s.tasks.Go(func() { s.fail(t(ctx)) })
	}
}

func (s *session) serve(ctx context.Context) error {
	for _, step := range []task{s.watchSignals, s.watchConnections, s.takeOver} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	s.inherited = nil
	s.sendSynced()
	s.spawn(ctx, s.followSignals)
	for {
		if err := s.rewriteMarks(ctx); err != nil {
			return err
		}
		s.forgetGone()
		s.writeLedger()
		if err := s.pause(ctx, len(s.changes) > 0); err != nil {
			return err
		}
		s.takeRequests(true)
		// Reading before a commit keeps it off an entry that another has just made.
		if err := s.read(ctx); err != nil {
			return err
		}
		if err := s.judgeChanges(); err != nil {
			return err
		}
		s.takeRequests(false)
		for _, step := range []task{s.sendTraces, s.commit} {
			if err := step(ctx); err != nil {
				return err
			}
		}
		if len(s.changes) == 0 && (s.outdated || !maps.Equal(s.believed, s.held.belief())) {
			s.sendSynced()
		}
	}
}

// takeRequests empties the inbox, but for an audit that no read is to follow.
func (s *session) takeRequests(beforeRead bool) {
	asked := s.collect(s.inbox, beforeRead)
	for _, batch := range asked.batches {
		s.changes = append(s.changes, newChange(batch))
	}
	for _, t := range asked.traces {
		s.traces = append(slices.DeleteFunc(s.traces, func(old traces) bool { return old.port == t.port }), t)
	}
	s.outdated = s.outdated || asked.owed
	s.watchSections(asked.watches)
}

func (s *session) watchConnections(ctx context.Context) error {
	follow, err := s.transport.watch(ctx, s.layout.Connections, s.inbox.nudge)
	if follow == nil {
		s.idleInterval = s.options.SampleInterval
	} else {
		s.spawn(ctx, follow)
	}
	return err
}

// takeOver reads the device once any change that a predecessor began has run its
// course. An entry that still has no state stays, since it may well carry light:
// state is absent for a time after a device's management has restarted.
func (s *session) takeOver(ctx context.Context) error {
	moving := func(c holding) bool {
		return c.title >= unproven && c.Configured != c.Switched && (c.Switched || !s.claims[c.CrossConnect].switched)
	}
	for deadline := time.Now().Add(s.confirmTimeout()); ; {
		if err := s.read(ctx); err != nil {
			return err
		}
		if err := s.held.checkOwner(); err != nil {
			return err
		}
		if !slices.ContainsFunc(s.held.all, moving) || time.Now().After(deadline) {
			return nil
		}
		if err := s.pause(ctx, true); err != nil {
			return err
		}
	}
}

func (s *session) pause(ctx context.Context, busy bool) error {
	interval := s.idleInterval
	if busy {
		interval = min(interval, confirmInterval)
	}
	select {
	case <-s.inbox.wake:
	case <-time.After(interval):
	case <-ctx.Done():
	}
	return ctx.Err()
}

// read changes nothing if it fails.
func (s *session) read(ctx context.Context) error {
	tree := datatree.New(s.layout.Schema)
	for _, subtree := range s.layout.Connections {
		if err := s.transport.get(ctx, subtree, tree); err != nil {
			return err
		}
	}
	connections := s.model.Connections(tree)
	for i, c := range connections {
		connections[i].CrossConnect = EachEnd(c.CrossConnect, OffDevice)
	}
	s.tree, s.held = tree, s.hold(s.recognise(tree, connections))
	if len(s.held.all) > 0 {
		s.othersEntries = s.held.othersEntries()
	}
	s.noteInputs(s.held.inputs())
	return nil
}

func (s *session) sendSynced() {
	s.believed, s.outdated = s.held.belief(), false
	s.speaking.Lock()
	defer s.speaking.Unlock()
	if !s.ready() {
		s.review()
		s.tellDiscovered()
		s.readySince = time.Now()
		s.options.Logger.Info("in contact with the device", "ours", len(s.believed.with(ours, unproven)), "foreign", len(s.believed.with(foreign, anothers)))
	}
	s.post(s.inbox, crossconnect.Synced{
		Installed: s.believed.with(ours, unproven), Foreign: s.believed.with(foreign, anothers), Signals: s.alarms.since(&alarms{}),
		Unproven: s.believed.with(unproven), Unmarked: s.held.unmarked(), OtherOwners: s.held.otherOwners(),
	})
}

func (s *session) answer(batch crossconnect.Batch, err error) {
	if err == nil {
		s.believed.apply(batch)
	}
	s.speaking.Lock()
	defer s.speaking.Unlock()
	s.post(s.inbox, crossconnect.Applied{Batch: batch.ID, Err: err})
}
