package device

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// commit sends the device all the changes that are waiting, as one edit. They
// need not wait for earlier ones to be confirmed, unless they share an output, or
// the key of an entry.
func (s *session) commit(ctx context.Context) error {
	changes, all := s.planCommit()
	s.dropAnswered()
	if len(changes) == 0 {
		return nil
	}
	s.writeLedger()
	began, allowed := time.Now(), s.confirmTimeout()
	err := s.write(ctx, all, func() bool {
		return s.read(ctx) == nil && !slices.ContainsFunc(changes, func(c *change) bool {
			return c.phase == due && c.unconfirmed(s.held) != nil || c.phase == undoDue && !c.undone(s.held, false)
		})
	})
	s.inbox.nudge()
	refused := err != nil && !unanswered(err)
	if refused && len(changes) > 1 && !errors.Is(err, errDenied) {
		// A refusal does not say which change caused it. Halving finds out.
		for _, c := range changes {
			c.company = (len(changes) + 1) / 2
		}
		return nil
	}
	deadline := began.Add(min(time.Since(began)+allowed, s.Pace().Limit))
	for _, c := range changes {
		switch c.began, c.deadline = began, deadline; {
		case c.phase == due:
			c.phase, c.err, c.allowed = sent, err, allowed
		case refused:
			return fmt.Errorf("rolling back: %w, after: %w", err, c.err)
		default:
			c.phase = undoSent
		}
	}
	return nil
}

// write makes a commit, and holds back the caller's batches meanwhile. A slow
// device may block it for as long as a change may take. Its reply may also be
// lost, so inEffect, if set, is asked now and then whether to go on waiting.
func (s *session) write(ctx context.Context, e edit, inEffect func() bool) error {
	if e.empty() {
		return nil
	}
	s.setLoad(committing)
	defer s.setLoad(free)
	call, cancel := context.WithTimeout(ctx, s.options.Timeout+s.confirmTimeout())
	defer cancel()
	reply := make(chan error, 1)
	go func() { reply <- s.transport.set(call, e) }()
	for {
		select {
		case err := <-reply:
			if inEffect != nil && (err == nil || unanswered(err)) {
				_ = sleep(ctx, s.layout.SwitchTime) // The next step sees that the session is over.
			}
			return err
		case <-time.After(s.options.Timeout):
			if inEffect != nil && inEffect() {
				cancel()
			}
		}
	}
}

// planCommit picks the changes for a commit, and answers those that cannot be made.
func (s *session) planCommit() (picked []*change, all edit) {
	if !slices.ContainsFunc(s.changes, (*change).waiting) {
		return nil, all
	}
	for _, c := range s.changes {
		if c.phase == due {
			s.claim(c.batch.Adopt, c.named)
		} else if !c.waiting() {
			// Its entry is taken, even if the device has yet to list it.
			for _, entry := range c.entries {
				s.tree.Graft(entry)
			}
		}
	}
	occupants := s.held.occupants()
	for i, c := range s.changes {
		blocked := slices.ContainsFunc(s.changes[:i], func(earlier *change) bool { return earlier.phase != answered && s.overlap(earlier, c) })
		if !c.waiting() || blocked || len(picked) > 0 && len(picked) >= min(c.company, picked[0].company) {
			continue
		}
		e, err := s.plan(c, occupants)
		switch {
		case err == nil:
			picked = append(picked, c)
			all.deleted, all.replaced = append(all.deleted, e.deleted...), append(all.replaced, e.replaced...)
		case c.phase == undoDue:
			s.fail(fmt.Errorf("rolling back: %w, after: %w", err, c.err))
		case len(c.entries) > 0: // The device may have kept a part of a commit that it refused.
			c.phase, c.err = undoDue, err
		default:
			s.finish(c, err)
		}
	}
	return picked, all
}

func (s *session) overlap(a, b *change) bool {
	for _, x := range a.named {
		for _, y := range b.named {
			if collide(x.Out, y.Out) || s.layout.KeyedByInput && collide(x.In, y.In) {
				return true
			}
		}
	}
	return false
}

// plan returns the difference between the next step of a change and what the
// device holds. The occupants are those of each entry, and it adds to them.
func (s *session) plan(c *change, occupants map[string]Connection) (e edit, err error) {
	step := c.step()
	if err := s.held.checkOutputs(step); err != nil {
		return e, err
	}
	var removed, added []gmpls.CrossConnect
	for i, x := range step.Remove {
		if slices.Contains(step.Add, x) || slices.Contains(step.Remove[:i], x) {
			continue
		}
		for _, connection := range s.held.ours[x] {
			e.deleted = append(e.deleted, connection.Entry)
		}
		if s.held.configured(x) {
			removed = append(removed, x)
		}
	}
	for _, x := range step.Add {
		if s.held.configured(x) || slices.Contains(added, x) {
			continue
		}
		entry, err := s.entryFor(x)
		if err != nil {
			return e, fmt.Errorf("cannot make %v: %w", x, err)
		}
		if other, taken := occupants[entry.String()]; taken && !slices.Contains(e.deleted, other.Entry) {
			return e, fmt.Errorf("the switch cannot bridge: %s already feeds %s, so it cannot also feed %s", x.In.Port, other.Out.Port, x.Out.Port)
		}
		occupants[entry.String()], s.claims[x] = Connection{CrossConnect: x, Entry: entry}, claim{}
		e.replaced, added = append(e.replaced, entry), append(added, x)
	}
	if c.entries = slices.Concat(c.entries, e.deleted, e.replaced); c.phase == due {
		c.removed, c.added = append(c.removed, removed...), append(c.added, added...)
	}
	return e, nil
}

// entryFor configures a cross-connect in the tree. One that vanished gets the entry
// that it had: if the device only fails to list it, writing it again then changes
// nothing, where another entry would collide with it or overwrite its neighbour.
func (s *session) entryFor(x gmpls.CrossConnect) (*datatree.Node, error) {
	old, owner := s.vanished[x], s.options.Owner.text()
	if old == nil || s.tree.Counterpart(old) != nil {
		return s.newEntry(x)
	}
	pattern, err := create(s.model, datatree.New(s.layout.Schema), EachEnd(x, OnDevice), owner)
	if err != nil {
		return nil, err
	}
	entry := s.tree.Graft(old)
	for _, unwritten := range entry.Without(pattern) {
		unwritten.Remove()
	}
	if len(pattern.Without(entry)) > 0 { // The device did not give all of it back.
		entry.Remove()
		return s.newEntry(x)
	}
	return entry, nil
}

// newEntry passes over the entries that the device may only be failing to list,
// since to write one would replace a live cross-connect.
func (s *session) newEntry(x gmpls.CrossConnect) (*datatree.Node, error) {
	hidden := s.possiblyHidden()
	var last *datatree.Node
	for {
		entry, err := create(s.model, s.tree, EachEnd(x, OnDevice), s.options.Owner.text())
		if last != nil && last != entry {
			defer last.Remove()
		}
		// A list that is keyed by ports has no other entry to offer.
		if err != nil || entry == last || !hidden[entry.String()] {
			return entry, err
		}
		last = entry
	}
}

// possiblyHidden returns the paths of the entries that a device had, and that we
// did not remove, if it lists none at all.
func (s *session) possiblyHidden() map[string]bool {
	if len(s.held.all) > 0 {
		return nil
	}
	hidden := map[string]bool{}
	for _, entry := range slices.AppendSeq(slices.Clone(s.othersEntries), maps.Values(s.vanished)) {
		hidden[entry.String()] = true
	}
	for _, known := range s.claims {
		if known.entry != nil {
			hidden[known.entry.String()] = true
		}
	}
	return hidden
}
