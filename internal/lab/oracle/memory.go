package oracle

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// relearning is how long restarted nodes take to learn an LSP from their neighbours.
const relearning = 5 * time.Second

// memory says who may have forgotten a service.
type memory struct {
	// restarted has the nodes that have stopped since all could last learn it from
	// each other, and diskless those of them whose disk was lost or replaced too.
	restarted, diskless []*node
	// stoppedAt is when a controller on its route last stopped.
	stoppedAt instant
	// unstored is set once the head-end's disk has been lost or replaced. It may
	// then have an earlier version of the order.
	unstored bool
	// forgettable is set if, at that time, no LSP was sure to carry the order.
	forgettable bool
	// revived is set on a deleted service that came back with an old disk. It keeps
	// to the client ports that it had.
	revived bool
}

func (o *Oracle) stop(n *node) {
	o.set(n, stopped, true)
	for _, s := range o.services {
		if s.restarted = append(s.restarted, n); slices.Contains(s.nodes(), n) {
			s.stoppedAt = o.now()
		}
	}
}

func (o *Oracle) loseDisk(n *node, disk labfile.Disk) {
	for _, s := range o.services {
		if s.diskless = append(s.diskless, n); s.head == n {
			s.unstored, s.forgettable = true, s.forgettable || !s.wasUp || !s.whole()
		}
	}
	if n.hasOldDisk = disk == labfile.DiskOld; n.hasOldDisk {
		for _, drained := range n.backedUpDrains {
			*drained = true
		}
	}
}

// relearn notes that the nodes of a service have had time to tell each other of it.
func (o *Oracle) relearn(s *record) {
	if len(s.restarted) == 0 {
		return
	}
	since := o.now() - relearning - o.roundTrip()
	if s.orphaned() {
		// By the end of the recovery period it has been found or removed.
		s.forgettable, since = true, o.now()-recoveryPeriod
	}
	if o.control.settled(since) && all(s.nodes(), func(n *node) bool { return n.works() && n.troubledAt <= since }) {
		s.restarted, s.diskless = nil, nil
	}
}

// orphaned reports whether nobody can know of the service any more, or of an
// adjacency that carries it: a head-end lost its disk, and every node restarted.
// Its cross-connects are then removed, as the one exception to hitless.
func (s *record) orphaned() bool {
	if len(s.diskless) == 0 {
		return false
	}
	forgotten := func(r route, head *node) bool {
		return slices.Contains(s.diskless, head) && all(r.nodes(), func(n *node) bool { return slices.Contains(s.restarted, n) })
	}
	feeding := s.lastLit.feeding
	return len(feeding) > 0 && forgotten(feeding.under(adapter{}), s.head) || slices.ContainsFunc(feeding, func(h hop) bool {
		return h.carrier != adapter{} && forgotten(feeding.under(h.carrier), h.carrier.node)
	})
}

// knows reports whether a node has the service's LSPs, or can learn them now.
// After a restart it learns them from its neighbours on them.
func (o *Oracle) knows(n *node, s *record) bool {
	return !slices.Contains(s.restarted, n) || o.control.works() && all(s.nodes(), (*node).works)
}
