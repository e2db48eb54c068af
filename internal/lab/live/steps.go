package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/text"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// stillness is how long nothing must change, beyond the network's reaction
// time, for a step to count as done. Real time has no queue to find empty.
const stillness = 200 * time.Millisecond

var errVirtualOnly = errors.New("expect and snapshot need virtual time: use gmplslab run")

// RunSteps takes the file's steps, and tells of each. It ends at one that fails,
// and leaves the lab running.
func (l *Lab) RunSteps(ctx context.Context) error {
	for _, step := range l.file.Steps {
		lines, err := l.take(ctx, func(survey) (labfile.Action, error) { return step.Action, nil })
		switch {
		case errors.Is(err, errVirtualOnly):
			l.tell(fmt.Sprintf("%v: skipped, as %v", step.At, err))
		case err != nil:
			return fmt.Errorf("%v: %w", step.At, err)
		default:
			lines[0] = fmt.Sprintf("%v: %s", step.At, lines[0])
			l.tell(lines...)
		}
	}
	return nil
}

// do takes a step that is written as in a lab file.
func (l *Lab) do(ctx context.Context, step string) ([]string, error) {
	return l.take(ctx, func(before survey) (labfile.Action, error) {
		action, err := l.file.ParseStep(textfile.File{Name: "step", Text: step}, before.names())
		if problem, ok := errors.AsType[*textfile.Problem](err); ok {
			return nil, errors.Join(errors.New(problem.Cause), before.silence)
		}
		return action, err
	})
}

// take returns a line that says what was done, then one for each service that
// has changed by the time that the network is still.
func (l *Lab) take(ctx context.Context, read func(survey) (labfile.Action, error)) ([]string, error) {
	l.stepping.Lock()
	unlock := sync.OnceFunc(l.stepping.Unlock)
	defer unlock()
	before := l.survey(ctx)
	action, err := read(before)
	if err != nil {
		return nil, err
	}
	switch a := action.(type) {
	case labfile.Expect, labfile.Snapshot:
		return nil, errVirtualOnly
	case labfile.Note:
		return []string{string(a)}, nil
	case labfile.Wait:
		unlock()
		err = pause(ctx, time.Duration(a))
	default:
		err = l.perform(ctx, action, before)
	}
	if err != nil {
		return nil, err
	}
	// The end of a setup is known, and need not be waited out.
	still := stillness + l.reactionTime()
	if _, adds := action.(labfile.Add); adds {
		still = 0
	}
	after, err := l.settle(ctx, still)
	return append([]string{text.Action(action)}, after.since(before)...), err
}

// perform crashes controllers, changes the plant at one instant, and then sends the orders.
func (l *Lab) perform(ctx context.Context, action labfile.Action, before survey) error {
	parts, together := action.(labfile.Together)
	if !together {
		parts = labfile.Together{action}
	}
	var physical []labfile.Action
	var crashes []*member
	var orders []func() error
	for _, part := range parts {
		if err := l.checkPossible(part, before); err != nil {
			return err
		}
		if crash, ok := part.(labfile.Crash); ok {
			crashes = append(crashes, l.memberOf(crash.Node))
		} else if order := l.orderFor(ctx, part); order != nil {
			orders = append(orders, order)
		} else {
			physical = append(physical, part)
		}
	}
	for _, m := range crashes {
		l.crash(m)
	}
	err := l.plant.apply(physical)
	for _, order := range orders {
		if err == nil {
			err = order()
		}
	}
	return err
}

// settle waits until no service is being set up, and for a while no service and
// no switch has changed.
func (l *Lab) settle(ctx context.Context, still time.Duration) (survey, error) {
	last, since, deadline := l.survey(ctx), time.Now(), time.Now().Add(l.patience())
	for last.settingUp() || time.Since(since) < still {
		if time.Now().After(deadline) {
			return last, fmt.Errorf("the step was taken, but the network is still busy after %v", l.patience().Round(time.Second))
		}
		if err := pause(ctx, pollInterval); err != nil {
			return last, err
		}
		now := l.survey(ctx)
		if now.changes != last.changes || !maps.Equal(now.services, last.services) {
			since = time.Now()
		}
		last = now
	}
	return last, ctx.Err()
}

// survey is the network at about one moment, whoever ordered its services.
type survey struct {
	services map[serviceKey]serviceState
	changes  uint64
	// silence names a daemon whose services are missing.
	silence error
}

// serviceKey has the head-end, since each has its own names.
type serviceKey struct {
	head *member
	name string
}

func (l *Lab) survey(ctx context.Context) survey {
	s := survey{services: map[serviceKey]serviceState{}, changes: l.plant.changes.Load()}
	for _, m := range l.members {
		services, err := m.operator.services(ctx)
		s.silence = cmp.Or(s.silence, err)
		for name, state := range services {
			s.services[serviceKey{m, name}] = state
		}
	}
	return s
}

func (s survey) keys() []serviceKey {
	return slices.SortedFunc(maps.Keys(s.services), func(a, b serviceKey) int {
		return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.head.ID, b.head.ID))
	})
}

func (s survey) names() (names []string) {
	for _, key := range s.keys() {
		names = append(names, key.name)
	}
	return names
}

func (s survey) heads(name string) (heads []*member) {
	for _, key := range s.keys() {
		if key.name == name {
			heads = append(heads, key.head)
		}
	}
	return heads
}

func (s survey) settingUp() bool {
	for _, state := range s.services {
		// An order shows a moment before its status does.
		if state.status == "" || state.status == service.SettingUp.String() {
			return true
		}
	}
	return false
}

func (s survey) since(before survey) (lines []string) {
	for _, key := range s.keys() {
		if state := s.services[key]; state != before.services[key] {
			lines = append(lines, fmt.Sprintf("  %s is %v", key.name, state))
		}
	}
	if s.silence != nil {
		lines = append(lines, "  "+s.silence.Error())
	}
	return lines
}
