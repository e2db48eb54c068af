package device

import (
	"cmp"
	"context"
	"errors"
	"maps"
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
	health    Health
	// sections has what each watcher of a port was last told.
	sections map[gmpls.Port]*sectionWatch
}

// watchSignals returns once the session knows every signal, and then keeps up
// with them.
func (s *session) watchSignals(ctx context.Context) error {
	s.alarms.tree = datatree.New(s.layout.Schema)
	lacking := func(t Subtree) bool { return !s.client.has(t.Module) }
	to := subscription{subtrees: slices.DeleteFunc(slices.Clone(s.layout.Signals), lacking)}
	if len(to.subtrees) < len(s.layout.Signals) {
		s.options.Logger.Warn("the device lacks a model that tells of signals, so some inputs will always seem dark")
	}
	if len(to.subtrees) == 0 {
		return nil
	}
	changes, err := s.subscribeSignals(ctx, to, slices.DeleteFunc(slices.Clone(s.layout.Extras), lacking))
	if err != nil {
		return err
	}
	// Some devices send sync_response before their last updates. Without this
	// read, Synced would call live inputs dark and set off recovery.
	for _, subtree := range changes.subtrees {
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

func (s *session) subscribeSignals(ctx context.Context, to subscription, extras []Subtree) (*stream, error) {
	if !s.options.AlwaysSample {
		changes, err := s.subscribeWith(ctx, to, extras)
		if !unsupported(err) {
			return changes, err
		}
		s.options.Logger.Info("sampling the alarms, since the device refuses ON_CHANGE", "interval", s.options.SampleInterval, "error", err)
	}
	to.interval, s.alarms.recent = s.options.SampleInterval, datatree.New(s.layout.Schema)
	return s.subscribeWith(ctx, to, extras)
}

// subscribeWith does without the extras, if the device refuses them.
func (s *session) subscribeWith(ctx context.Context, to subscription, extras []Subtree) (*stream, error) {
	all := to
	all.subtrees = slices.Concat(to.subtrees, extras)
	changes, refusal := s.client.subscribe(ctx, all, s.hearSignals)
	if len(extras) == 0 || !unsupported(refusal) {
		return changes, refusal
	}
	changes, err := s.client.subscribe(ctx, to, s.hearSignals)
	if err == nil {
		s.options.Logger.Info("doing without a path that the device refuses", "path", extras[0].Path, "error", refusal)
	}
	return changes, err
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
	a, now := &s.alarms, meters{health: Health{}}
	for _, model := range partsOf[PowerModel](s.model) {
		now.readings = append(now.readings, model.Readings(a.tree)...)
	}
	slices.SortFunc(now.readings, func(a, b Reading) int { return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Facing, b.Facing)) })
	for _, model := range partsOf[HealthModel](s.model) {
		maps.Copy(now.health, model.Health(a.tree, a.health))
	}
	s.setMeters(now)
	before := *a
	a.signals, a.health = s.model.Signals(a.tree, a.signals), now.health
	if s.ready() {
		for _, changed := range a.since(&before) {
			s.post(s.inbox, changed)
		}
		s.tellSections()
	}
}

// signal gives the state of one of the Model's inputs.
func (a *alarms) signal(input gmpls.Endpoint) crossconnect.SignalChanged {
	condition := a.signals[input]
	return crossconnect.SignalChanged{Input: OffDevice(input), Condition: condition, Degraded: condition == gmpls.SignalOK && a.health[input].Degraded}
}

// since lists the inputs whose state differs, each port before its channels.
func (a *alarms) since(before *alarms) []crossconnect.SignalChanged {
	var changes []crossconnect.SignalChanged
	inputs := Signals{}
	maps.Copy(inputs, before.signals)
	maps.Copy(inputs, a.signals)
	for input := range inputs {
		if now := a.signal(input); now != before.signal(input) {
			changes = append(changes, now)
		}
	}
	slices.SortFunc(changes, func(a, b crossconnect.SignalChanged) int { return a.Input.Compare(b.Input) })
	return changes
}
