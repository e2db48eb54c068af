package device

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// change is a batch that was sent to the device and is not yet answered.
type change struct {
	batch crossconnect.Batch
	// removed and added are what the Set changed in the configuration.
	removed, added []gmpls.CrossConnect
	// entries are those that the Set deleted or wrote.
	entries  []*datatree.Node
	deadline time.Time
	// err is the Set's error, and once undoing, the answer to the batch.
	err     error
	undoing bool
}

// sendQueued sends batches in order. They need not wait for those before them
// to be confirmed, unless they share an output, or the key of an entry.
func (s *session) sendQueued(ctx context.Context) {
	for len(s.queued) > 0 && !slices.ContainsFunc(s.pending, func(c *change) bool { return s.overlap(c.batch, s.queued[0]) }) {
		batch := s.queued[0]
		s.queued = s.queued[1:]
		c, err := s.send(ctx, batch)
		if err != nil {
			s.answer(batch, err)
			continue
		}
		s.pending = append(s.pending, c)
	}
}

func (s *session) overlap(a, b crossconnect.Batch) bool {
	others := slices.Concat(b.Remove, b.Add)
	return slices.ContainsFunc(slices.Concat(a.Remove, a.Add), func(x gmpls.CrossConnect) bool {
		return slices.ContainsFunc(others, func(y gmpls.CrossConnect) bool {
			return collide(x.Out, y.Out) || s.layout.KeyedByInput && collide(x.In, y.In)
		})
	})
}

// send makes one Set of a batch. With an error, it sent nothing.
func (s *session) send(ctx context.Context, batch crossconnect.Batch) (*change, error) {
	s.claim(batch.Adopt, slices.Concat(batch.Remove, batch.Add))
	if err := s.held.checkOutputs(batch); err != nil {
		return nil, err
	}
	// The entry of an earlier Set is taken, even if the device has yet to list it.
	for _, earlier := range s.pending {
		for _, entry := range earlier.entries {
			s.tree.Graft(entry)
		}
	}
	c := &change{batch: batch}
	var deleted, written []*datatree.Node
	for _, x := range batch.Remove {
		if slices.Contains(batch.Add, x) || slices.Contains(c.removed, x) {
			continue
		}
		for _, connection := range s.held.ours[x] {
			deleted = append(deleted, connection.Entry)
		}
		if s.held.configured(x) {
			c.removed = append(c.removed, x)
		}
	}
	occupants := s.held.occupants(deleted)
	for _, x := range batch.Add {
		if s.held.configured(x) || slices.Contains(c.added, x) {
			continue
		}
		entry, err := create(s.model, s.tree, EachEnd(x, OnDevice), s.options.Owner.text())
		if err != nil {
			return nil, fmt.Errorf("cannot make %v: %w", x, err)
		}
		if other, taken := occupants[entry.String()]; taken {
			return nil, fmt.Errorf("the switch cannot bridge: %s already feeds %s, so it cannot also feed %s", x.In.Port, other.Out.Port, x.Out.Port)
		}
		occupants[entry.String()], s.claims[x] = x, true
		written, c.added = append(written, entry), append(c.added, x)
	}
	c.entries = slices.Concat(deleted, written)
	c.err = s.client.set(ctx, deleted, written)
	if len(c.entries) > 0 && s.layout.SwitchTime > 0 {
		select {
		case <-time.After(s.layout.SwitchTime):
		case <-ctx.Done():
		}
	}
	c.deadline = time.Now().Add(s.options.ConfirmTimeout)
	s.inbox.nudge()
	return c, nil
}

// judgePending answers the batches whose fate the last read shows. Its error
// says that the device is in a state that no answer would describe.
func (s *session) judgePending(ctx context.Context) error {
	var undecided []*change
	for _, c := range s.pending {
		// A Set whose reply was lost is judged, like any other, by the state.
		refused := c.err != nil && !unanswered(c.err)
		switch overdue := time.Now().After(c.deadline); {
		case c.undoing && c.undone(s.held):
			s.answer(c.batch, c.err)
			continue
		case c.undoing && overdue:
			return fmt.Errorf("rolling back had no effect, after: %w", c.err)
		case c.undoing:
		case !refused && c.unconfirmed(s.held) == nil:
			s.answer(c.batch, nil)
			continue
		case refused || overdue:
			if err := s.undo(ctx, c); err != nil {
				return fmt.Errorf("rolling back: %w, after: %w", err, c.err)
			}
		}
		undecided = append(undecided, c)
	}
	s.pending = undecided
	return nil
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

// undo takes back whatever the device kept of a change. That should be nothing
// after a refusal, but not every device has transactions.
func (s *session) undo(ctx context.Context, c *change) error {
	if c.err == nil {
		c.err = fmt.Errorf("%w within %v", c.unconfirmed(s.held), s.options.ConfirmTimeout)
	}
	s.options.Logger.Warn("a batch failed", "batch", c.batch.ID, "error", c.err)
	reverse, err := s.send(ctx, crossconnect.Batch{Remove: c.added, Add: c.removed})
	if err != nil {
		return err
	}
	c.undoing, c.deadline, c.entries = true, reverse.deadline, append(c.entries, reverse.entries...)
	if unanswered(reverse.err) {
		return nil
	}
	return reverse.err
}

func (c *change) undone(held holdings) bool {
	return !slices.ContainsFunc(c.added, func(x gmpls.CrossConnect) bool { return !held.absent(x) }) &&
		!slices.ContainsFunc(c.removed, func(x gmpls.CrossConnect) bool { return !held.configured(x) || !held.switched(x) })
}

// forgetGone drops the claims to what the device lacks, since whoever makes
// the same again is someone else.
func (s *session) forgetGone() {
	maps.DeleteFunc(s.claims, func(x gmpls.CrossConnect, _ bool) bool {
		return s.held.absent(x) && !slices.ContainsFunc(s.pending, func(c *change) bool {
			return slices.Contains(c.batch.Add, x) || slices.Contains(c.batch.Remove, x)
		})
	})
}
