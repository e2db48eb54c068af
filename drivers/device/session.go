package device

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// confirmInterval is the longest wait between reads while a change is on its way.
const confirmInterval = 200 * time.Millisecond

// session is one connection to the device.
//
// What it knows of cross-connects always comes from a Get. Their subscription
// only says when to read again, since a stream may tell of an entry leaf by
// leaf, and says nothing of where one transaction ends.
type session struct {
	*Driver
	client client
	inbox  *inbox
	fail   context.CancelCauseFunc
	tasks  sync.WaitGroup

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

	queued  []crossconnect.Batch
	pending []*change

	// speaking puts reports in one order, and guards the rest. Alarms come on a
	// goroutine of their own, so that a slow Set never delays them.
	speaking   sync.Mutex
	readySince time.Time
	alarms     alarms
}

func newSession(d *Driver) *session {
	return &session{Driver: d, inbox: &inbox{wake: make(chan struct{}, 1)}, idleInterval: d.options.Timeout, marked: map[gmpls.CrossConnect]bool{}}
}

func (s *session) ready() bool { return !s.readySince.IsZero() }

// run serves the device until contact is lost, and says why it was.
func (s *session) run(ctx context.Context) error {
	options, err := s.options.dialOptions()
	if err != nil {
		return err
	}
	connection, err := grpc.NewClient("passthrough:///"+s.options.Address, options...)
	if err != nil {
		return fmt.Errorf("making contact: %w", err)
	}
	s.client = client{stub: gnmi.NewGNMIClient(connection), timeout: s.options.Timeout}
	ctx, s.fail = context.WithCancelCause(ctx)
	s.fail(s.serve(ctx))
	s.tasks.Wait()
	_ = connection.Close() // It fails only if closed already.
	return context.Cause(ctx)
}

func (s *session) serve(ctx context.Context) error {
	if err := s.client.greet(ctx); err != nil {
		return err
	}
	for _, subtree := range s.layout.Connections {
		if !s.client.has(subtree.Module) {
			return fmt.Errorf("the device does not have the model %s", subtree.Module)
		}
	}
	for _, step := range []func(context.Context) error{s.watchSignals, s.watchConnections, s.takeOver} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	s.sendSynced()
	s.inbox.nudge()
	for {
		s.forgetGone()
		if err := s.pause(ctx, len(s.pending) > 0); err != nil {
			return err
		}
		asked := s.collect(s.inbox)
		s.queued, s.outdated = append(s.queued, asked.batches...), s.outdated || asked.owed
		s.watchSections(asked.watches)
		if err := s.sendTraces(ctx, asked.traces); err != nil {
			return err
		}
		// Reading before a Set keeps it off an entry that another has just made.
		if err := s.read(ctx); err != nil {
			return err
		}
		if err := s.judgePending(ctx); err != nil {
			return err
		}
		s.sendQueued(ctx)
		if err := s.client.update(ctx, s.staleMarks()); err != nil {
			s.options.Logger.Warn("the marks of adopted cross-connects could not be made to name this node", "error", err)
		}
		if len(s.pending) == 0 && (s.outdated || !maps.Equal(s.believed, s.held.belief())) {
			s.sendSynced()
		}
	}
}

func (s *session) watchConnections(ctx context.Context) error {
	to := subscription{subtrees: s.layout.Connections, updatesOnly: true}
	hear := func(*gnmi.Notification) { s.inbox.nudge() }
	changes, err := s.client.subscribe(ctx, to, hear)
	if unsupported(err) {
		s.options.Logger.Info("polling the cross-connects, since the device refuses ON_CHANGE", "interval", s.options.SampleInterval, "error", err)
		s.idleInterval = s.options.SampleInterval
		return nil
	}
	if err == nil {
		s.tasks.Go(func() { s.fail(changes.follow(hear)) })
	}
	return err
}

// takeOver reads the device once any change that a predecessor began has run
// its course, and rolls back those of ours that never reach its state.
func (s *session) takeOver(ctx context.Context) error {
	for deadline := time.Now().Add(s.options.ConfirmTimeout); ; {
		if err := s.read(ctx); err != nil {
			return err
		}
		if owners := s.held.otherOwners(); len(owners) > 0 && len(s.held.ours) == 0 {
			return &crossconnect.WrongSwitchError{Owners: owners}
		}
		if !slices.ContainsFunc(s.held.all, func(c holding) bool { return c.title >= unproven && c.Configured != c.Switched }) {
			return nil
		}
		if time.Now().After(deadline) {
			break
		}
		if err := s.pause(ctx, true); err != nil {
			return err
		}
	}
	if stillborn := s.held.stillborn(); len(stillborn) > 0 {
		s.options.Logger.Warn("rolling back cross-connects that never came into effect", "count", len(stillborn))
		if err := s.client.set(ctx, stillborn, nil); err != nil {
			return fmt.Errorf("rolling back %v: %w", stillborn[0], err)
		}
	}
	return s.read(ctx)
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

func (s *session) read(ctx context.Context) error {
	s.tree = datatree.New(s.layout.Schema)
	for _, subtree := range s.layout.Connections {
		if err := s.client.get(ctx, subtree, s.tree); err != nil {
			return err
		}
	}
	connections := s.model.Connections(s.tree)
	for i, c := range connections {
		connections[i].CrossConnect = EachEnd(c.CrossConnect, OffDevice)
	}
	s.held = s.hold(connections)
	return nil
}

func (s *session) sendSynced() {
	s.believed, s.outdated = s.held.belief(), false
	s.speaking.Lock()
	defer s.speaking.Unlock()
	if !s.ready() {
		s.readySince = time.Now()
		s.options.Logger.Info("in contact with the device", "ours", len(s.believed.with(ours, unproven)), "foreign", len(s.believed.with(foreign, anothers)))
	}
	s.post(s.inbox, crossconnect.Synced{
		Installed: s.believed.with(ours, unproven), Foreign: s.believed.with(foreign, anothers), Signals: s.alarms.since(&alarms{}),
		Unproven: s.believed.with(unproven), OtherOwners: s.held.otherOwners(),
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
