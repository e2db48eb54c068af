package oracle

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// noteDeletion begins to time a teardown, if nothing should hold it up.
func (o *Oracle) noteDeletion(s *record) {
	s.activeAt, o.deleted = o.now(), append(o.deleted, s)
	stitched := slices.ContainsFunc(slices.Concat(o.services, o.deleted), func(other *record) bool { return other.Order.Provides == gmpls.Stitching })
	if !stitched { // A segment's cross-connects outlast the service that takes it.
		s.leftovers = s.present.hops.under(adapter{})
	}
}

// timeTeardown holds a deleted service to nothing-left. Without that, a lost
// teardown would be hidden by the refresh that makes up for it.
func (o *Oracle) timeTeardown(s *record) {
	// After a fault of the control plane, only a refresh may find an old LSP.
	if !o.settled(s.orderedAt - recoveryPeriod) {
		s.leftovers = nil
	}
	s.leftovers = slices.DeleteFunc(s.leftovers, func(h hop) bool {
		return !h.connected() || slices.ContainsFunc(o.services, func(other *record) bool { return slices.Contains(other.present.hops, h) })
	})
	if len(s.leftovers) > 0 && o.expired(s.activeAt+firstRetries+3*o.timeToSetUp()) {
		h := s.leftovers[0]
		o.breach(s, labfile.NothingLeft, o.describe("%s still sent on %v, %v after the deletion of %s", h.from.Name, h.out, rounded(o.now()-s.activeAt), s.Order.Name))
		s.leftovers = nil
	}
}
