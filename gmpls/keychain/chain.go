package keychain

import (
	"fmt"
	"slices"
	"time"
)

// Chain is the keys shared with a neighbour, in any order. Lifetimes that
// overlap roll one key over to the next without losing a message.
type Chain []Key

// Validate reports the first key that cannot be used, or whose ID is taken or
// above maxID.
func (c Chain) Validate(maxID uint64) error {
	for i, k := range c {
		if err := k.validate(); err != nil {
			return err
		}
		if k.ID > maxID {
			return fmt.Errorf("key %d: the protocol's key IDs end at %d", k.ID, maxID)
		}
		if slices.ContainsFunc(c[:i], func(o Key) bool { return o.ID == k.ID }) {
			return fmt.Errorf("key %d: the ID is used twice", k.ID)
		}
	}
	return nil
}

// Sending returns the key to sign with: of those in their send lifetime the one
// that started last (RFC 2328 §D.4.3), then the highest ID. If there is none,
// the key that expired last stays in use, since neither sending in the clear
// nor falling silent is acceptable (RFC 2328 §D.3, RFC 2747 §5.3). It reports
// false only if no key has started yet.
func (c Chain) Sending(now time.Time) (Key, bool) {
	if k, ok := c.latest(func(k Key) (time.Time, bool) { return k.SendFrom, k.sends(now) }); ok {
		return k, true
	}
	return c.latest(func(k Key) (time.Time, bool) { return k.SendUntil, !now.Before(k.SendFrom) })
}

// Expired reports whether Sending returns a key past its lifetime, which the
// operator should be told.
func (c Chain) Expired(now time.Time) bool {
	k, ok := c.Sending(now)
	return ok && !k.sends(now)
}

// Accepting returns the key with which to check a message that names id. A key
// past its accept lifetime serves only while it is the last key: the one that
// Sending keeps in use, or the last to expire when no other is acceptable.
func (c Chain) Accepting(id uint64, now time.Time) (Key, bool) {
	i := slices.IndexFunc(c, func(k Key) bool { return k.ID == id })
	if i < 0 || now.Before(c[i].AcceptFrom) {
		return Key{}, false
	}
	if c[i].accepts(now) || c.isLast(id, now) {
		return c[i], true
	}
	return Key{}, false
}

func (c Chain) isLast(id uint64, now time.Time) bool {
	if k, _ := c.Sending(now); k.ID == id && c.Expired(now) {
		return true
	}
	if slices.ContainsFunc(c, func(k Key) bool { return k.accepts(now) }) {
		return false
	}
	k, _ := c.latest(func(k Key) (time.Time, bool) { return k.AcceptUntil, !now.Before(k.AcceptFrom) })
	return k.ID == id
}

// latest returns the eligible key of the latest time, then of the highest ID.
func (c Chain) latest(rank func(Key) (at time.Time, eligible bool)) (best Key, found bool) {
	var bestAt time.Time
	for _, k := range c {
		at, eligible := rank(k)
		if eligible && (!found || at.After(bestAt) || at.Equal(bestAt) && k.ID > best.ID) {
			best, bestAt, found = k, at, true
		}
	}
	return best, found
}
