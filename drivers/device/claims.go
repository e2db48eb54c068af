package device

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

// claims are the cross-connects that count as ours on a device that cannot mark
// them: those that a batch of this Driver has named. The caller names another's
// only once it has adopted it, as after a restart.
type claims map[gmpls.CrossConnect]bool

func (c claims) hold(all []Connection) holdings {
	for i, connection := range all {
		if connection.Unmarked {
			all[i].Ours = c[connection.CrossConnect]
		}
	}
	return hold(all)
}

// claim makes ours what a batch names.
func (s *session) claim(batch crossconnect.Batch) {
	for _, x := range slices.Concat(batch.Remove, batch.Add) {
		s.claims[x] = true
		// The caller knows what it has adopted, and need not be told.
		if s.believed.foreign[x] && slices.ContainsFunc(s.held.all, func(c Connection) bool { return c.Unmarked && c.CrossConnect == x }) {
			delete(s.believed.foreign, x)
			s.believed.ours[x] = true
		}
	}
	s.held = s.claims.hold(s.held.all)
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
