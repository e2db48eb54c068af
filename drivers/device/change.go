package device

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// phase is how far a change has got. One that fails goes on from sent to undoDue,
// and one whose commit is refused with others in it goes back to be sent again.
type phase uint8

const (
	due phase = iota
	sent
	undoDue
	undoSent
	answered
)

// change is a batch that is not yet answered.
type change struct {
	batch crossconnect.Batch
	// named has all that the batch removes or adds.
	named []gmpls.CrossConnect
	phase phase
	// company is the most changes that its next commit may have.
	company int
	// removed and added are what its commits were to change in the configuration.
	removed, added []gmpls.CrossConnect
	// entries are those that they deleted or wrote.
	entries         []*datatree.Node
	began, deadline time.Time
	// allowed is the time that it was given to show, and outlasted the same once that is over.
	allowed, outlasted time.Duration
	// err is its commit's error, and once it has failed, the answer to the batch.
	err error
}

func newChange(batch crossconnect.Batch) *change {
	return &change{batch: batch, named: slices.Concat(batch.Remove, batch.Add), company: math.MaxInt}
}

func (c *change) waiting() bool { return c.phase == due || c.phase == undoDue }

// step returns what the change asks of the device next.
func (c *change) step() crossconnect.Batch {
	if c.phase == undoDue {
		return crossconnect.Batch{Remove: c.added, Add: c.removed}
	}
	return c.batch
}

// judgeChanges answers the batches whose fate the last read shows. Its error
// says that the device is in a state that no answer would describe.
func (s *session) judgeChanges() error {
	for _, c := range s.changes {
		switch overdue := time.Now().After(c.deadline); {
		case c.phase == sent:
			if err := s.judge(c, overdue); err != nil {
				return err
			}
		case c.phase != undoSent:
		case c.undone(s.held, overdue):
			s.finish(c, c.err)
		case overdue:
			s.allowMore(c.outlasted)
			return fmt.Errorf("rolling back had no effect, after: %w", c.err)
		}
	}
	s.dropAnswered()
	return nil
}

// judge goes by the device's state, also for a commit whose reply was lost.
func (s *session) judge(c *change, overdue bool) error {
	refused, missing := c.err != nil && !unanswered(c.err), c.unconfirmed(s.held)
	switch {
	case !refused && missing == nil:
		if len(c.entries) > 0 {
			s.noteCommit(c.began)
		}
		s.finish(c, nil)
	case !overdue && (!refused || c.isHalfSwitched(s.held)):
	case c.err == nil && s.stateIsAbsent() && !slices.ContainsFunc(c.batch.Add, func(x gmpls.CrossConnect) bool { return !s.held.configured(x) }):
		s.options.Logger.Warn("the device shows no state at all, so a change is confirmed by its configuration", "batch", c.batch.ID)
		s.finish(c, nil)
	case c.err == nil && len(s.held.all) == 0 && slices.ContainsFunc(c.batch.Add, func(x gmpls.CrossConnect) bool { return s.vanished[x] != nil }):
		return errors.New("the device lists no cross-connects, not even those that it has just accepted")
	default:
		if !refused {
			c.outlasted = c.allowed
		}
		// Whatever the device kept is taken back. That should be nothing after a
		// refusal, but not every device has transactions.
		if c.phase = undoDue; c.err == nil {
			c.err = fmt.Errorf("%w within %v", missing, c.allowed)
		}
		s.options.Logger.Warn("a batch failed", "batch", c.batch.ID, "error", c.err)
	}
	return nil
}

// stateIsAbsent reports whether the device has stopped showing state, even for
// the cross-connects that had it.
func (s *session) stateIsAbsent() bool {
	return !slices.ContainsFunc(s.held.all, func(c holding) bool { return c.Switched }) &&
		slices.ContainsFunc(s.held.all, func(c holding) bool { return s.claims[c.CrossConnect].switched })
}

func (s *session) finish(c *change, err error) {
	for _, x := range c.batch.Remove {
		if err == nil && s.held.absent(x) { // It has not vanished.
			delete(s.claims, x)
		}
	}
	c.phase = answered
	s.allowMore(c.outlasted)
	s.answer(c.batch, err)
}

func (s *session) dropAnswered() {
	s.changes = slices.DeleteFunc(s.changes, func(c *change) bool { return c.phase == answered })
}

// unconfirmed names a part of the batch that the device's state does not show.
func (c *change) unconfirmed(held holdings) error {
	for _, x := range c.batch.Add {
		if !held.working(x) {
			return fmt.Errorf("the device did not put %v into effect", x)
		}
	}
	for _, x := range c.batch.Remove {
		if !held.absent(x) && !slices.Contains(c.batch.Add, x) {
			return fmt.Errorf("the device did not release %v", x)
		}
	}
	return nil
}

// settlingAfterRefusal is how long a device gets to switch the part of a refused
// commit that it kept. Until it has, its old state would seem to confirm a rollback.
const settlingAfterRefusal = time.Second

func (c *change) isHalfSwitched(held holdings) bool {
	return time.Since(c.began) < settlingAfterRefusal &&
		slices.ContainsFunc(c.added, func(x gmpls.CrossConnect) bool { return held.configured(x) && !held.switched(x) })
}

// undone does without the state of what was put back, once that is overdue.
func (c *change) undone(held holdings, overdue bool) bool {
	return !slices.ContainsFunc(c.added, func(x gmpls.CrossConnect) bool { return !held.absent(x) }) &&
		!slices.ContainsFunc(c.removed, func(x gmpls.CrossConnect) bool { return !held.configured(x) || !held.switched(x) && !overdue })
}
