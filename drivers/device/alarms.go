package device

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// alarms mirror the subtrees that tell of signals.
type alarms struct {
	tree *datatree.Node
	// recent has what was sampled since the last sweep. It is nil for ON_CHANGE.
	recent *datatree.Node
	// following is set once the tree is whole.
	following bool
	signals   Signals
}

// watchSignals returns once the session knows every signal, and then keeps up
// with them.
func (s *session) watchSignals(ctx context.Context) error {
	s.alarms.tree = datatree.New(s.layout.Schema)
	to := subscription{subtrees: slices.DeleteFunc(slices.Clone(s.layout.Signals), func(t Subtree) bool { return !s.client.has(t.Module) })}
	if len(to.subtrees) < len(s.layout.Signals) {
		s.options.Logger.Warn("the device lacks a model that tells of signals, so some inputs will always seem dark")
	}
	if len(to.subtrees) == 0 {
		return nil
	}
	changes, err := s.subscribeSignals(ctx, to)
	if err != nil {
		return err
	}
	// Some devices send sync_response before their last updates. Without this
	// read, Synced would call live inputs dark and set off recovery.
	for _, subtree := range to.subtrees {
		if err := s.client.get(ctx, subtree, s.alarms.tree); err != nil && !unsupported(err) {
			return err
		}
	}
	s.alarms.following = true
	s.review()
	if s.alarms.recent != nil {
		s.tasks.Go(func() { s.fail(s.sweep(ctx)) })
	}
	s.tasks.Go(func() { s.fail(changes.follow(s.hearSignals)) })
	return nil
}

func (s *session) subscribeSignals(ctx context.Context, to subscription) (*stream, error) {
	if !s.options.AlwaysSample {
		changes, err := s.client.subscribe(ctx, to, s.hearSignals)
		if !unsupported(err) {
			return changes, err
		}
		s.options.Logger.Info("sampling the alarms, since the device refuses ON_CHANGE", "interval", s.options.SampleInterval, "error", err)
	}
	to.interval, s.alarms.recent = s.options.SampleInterval, datatree.New(s.layout.Schema)
	return s.client.subscribe(ctx, to, s.hearSignals)
}

func (s *session) hearSignals(notification *gnmi.Notification) {
	s.speaking.Lock()
	defer s.speaking.Unlock()
	err := learn(s.alarms.tree, notification)
	if s.alarms.recent != nil {
		err = learn(s.alarms.recent, notification)
	}
	if err != nil {
		s.options.Logger.Warn("passing over an update", "error", err)
	}
	if s.alarms.following {
		s.review()
	}
}

// sweep forgets what is no longer sampled, since a device need not say that it
// has gone, and ends the session if the samples stop altogether.
func (s *session) sweep(ctx context.Context) error {
	for {
		select {
		case <-time.After(3*s.options.SampleInterval + s.options.Timeout):
		case <-ctx.Done():
			return ctx.Err()
		}
		s.speaking.Lock()
		empty := datatree.New(s.layout.Schema)
		stopped := s.alarms.recent.Equal(empty) && !s.alarms.tree.Equal(empty)
		if !stopped {
			s.alarms.tree, s.alarms.recent = s.alarms.recent, empty
			s.review()
		}
		s.speaking.Unlock()
		if stopped {
			return errors.New("the device has stopped sending samples")
		}
	}
}

// review reports what has changed in the tree.
func (s *session) review() {
	if meter, ok := s.model.(PowerModel); ok {
		readings := meter.Readings(s.alarms.tree)
		slices.SortFunc(readings, func(a, b Reading) int { return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Facing, b.Facing)) })
		s.setReadings(readings)
	}
	before := s.alarms.signals
	s.alarms.signals = s.model.Signals(s.alarms.tree, before)
	if s.ready() {
		for _, changed := range s.alarms.signals.since(before) {
			s.post(s.inbox, changed)
		}
	}
}

// since lists the inputs whose condition differs, each port before its channels.
func (s Signals) since(before Signals) []crossconnect.SignalChanged {
	var changes []crossconnect.SignalChanged
	for input, condition := range s {
		if before[input] != condition {
			changes = append(changes, crossconnect.SignalChanged{Input: OffDevice(input), Condition: condition})
		}
	}
	for input, condition := range before {
		if _, listed := s[input]; !listed && condition != gmpls.SignalFail {
			changes = append(changes, crossconnect.SignalChanged{Input: OffDevice(input), Condition: gmpls.SignalFail})
		}
	}
	slices.SortFunc(changes, func(a, b crossconnect.SignalChanged) int { return a.Input.Compare(b.Input) })
	return changes
}
