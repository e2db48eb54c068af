package device

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	// deletionQuiet is how long deletions must pause before they are judged. A
	// device that withdraws all its data does so leaf by leaf, and the first
	// channels to go would seem dark.
	deletionQuiet = 20 * time.Millisecond
	// longestHold is the most that a review is put off, for that or any reason.
	longestHold = 100 * time.Millisecond
)

// alarms are what the session makes of the subtrees that tell of signals.
type alarms struct {
	mirror *mirror
	// inputs are those of the cross-connects in the device, by the Model's ports.
	inputs   []gmpls.Endpoint
	monitors monitors
	// sensed is the Model's last answer, and signals what follows from it.
	sensed, signals Signals
	health          Health
	// sections has what each watcher of a port was last told.
	sections map[gmpls.Port]*sectionWatch
	// discovered is the LLDP that the caller was last told of.
	discovered map[gmpls.Port]crossconnect.LLDP
}

// watchSignals returns once the mirror has every signal, and then keeps it up to date.
func (s *session) watchSignals(ctx context.Context) error {
	m := s.alarms.mirror
	tasks, err := s.transport.mirror(ctx, s.layout.Signals, s.layout.Extras, m)
	if err != nil {
		return err
	}
	for _, subtree := range s.layout.Signals {
		if way := m.deliveries[subtree]; way != onChange {
			s.options.Logger.Warn("a path that tells of signals is "+way.describe(s.options.SampleInterval), "path", subtree.Path)
		}
	}
	s.spawn(ctx, tasks...)
	return nil
}

// followSignals reviews the mirror as it changes. One review covers however many
// updates have come, and the rest after it keeps reviews to a fifth of the time.
func (s *session) followSignals(ctx context.Context) error {
	for m := s.alarms.mirror; ; {
		var again <-chan time.Time
		if s.alarms.monitors.anyFilling() {
			again = time.After(fillingTime / 4)
		}
		select {
		case <-m.changed:
		case <-s.watchChanged:
		case <-again:
		case <-ctx.Done():
			return ctx.Err()
		}
		m.awaitQuiet(ctx)
		began := time.Now()
		s.speaking.Lock()
		s.review()
		s.speaking.Unlock()
		if err := sleep(ctx, min(4*time.Since(began), longestHold)); err != nil {
			return err
		}
	}
}

func (m *mirror) awaitQuiet(ctx context.Context) {
	for limit := time.Now().Add(longestHold); ; {
		var wait time.Duration
		m.inspect(func(*datatree.Node) { wait = min(time.Until(m.shrank.Add(deletionQuiet)), time.Until(limit)) })
		if wait <= 0 || sleep(ctx, wait) != nil {
			return
		}
	}
}

func (s *session) noteInputs(inputs []gmpls.Endpoint) {
	s.speaking.Lock()
	defer s.speaking.Unlock()
	if !slices.Equal(inputs, s.alarms.inputs) {
		s.alarms.inputs = inputs
		nudge(s.alarms.mirror.changed)
	}
}

// review reports what has changed in the mirror.
func (s *session) review() {
	a, now, watched := &s.alarms, meters{health: Health{}}, s.watchlist()
	before, model := *a, watching(s.model, watched.Channels, a.inputs)
	a.mirror.inspect(func(tree *datatree.Node) {
		for _, part := range partsOf[PowerModel](model) {
			now.readings = append(now.readings, part.Readings(tree)...)
		}
		for _, part := range partsOf[HealthModel](model) {
			maps.Copy(now.health, part.Health(tree, a.health))
		}
		a.sensed = model.Signals(tree, a.sensed)
	})
	slices.SortFunc(now.readings, func(a, b Reading) int { return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Facing, b.Facing)) })
	s.setMeters(now)
	a.signals, a.health = a.monitors.judge(a.sensed, now.readings, watched.Ports, a.inputs, time.Now()), now.health
	if s.ready() {
		for _, changed := range a.since(&before) {
			s.post(s.inbox, changed)
		}
		s.tellSections()
		s.tellDiscovered()
	}
}

// signal gives the state of one of the Model's inputs.
func (a *alarms) signal(input gmpls.Endpoint) crossconnect.SignalChanged {
	condition := a.signals[input]
	return crossconnect.SignalChanged{Input: OffDevice(input), Condition: condition, Degraded: condition == gmpls.SignalOK && a.health[input].Degraded}
}

// since lists the inputs whose state differs, each port before its channels. An
// input must not seem dark between two reports, so what makes the unlisted inputs
// unknown comes first, and what makes them dark comes last.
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
	turn := func(change crossconnect.SignalChanged) int {
		switch {
		case change.Input.Resource != crossconnect.Unlisted:
			return 0
		case change.Condition == gmpls.SignalFail:
			return 1
		}
		return -1
	}
	slices.SortFunc(changes, func(a, b crossconnect.SignalChanged) int { return cmp.Or(turn(a)-turn(b), a.Input.Compare(b.Input)) })
	return changes
}
