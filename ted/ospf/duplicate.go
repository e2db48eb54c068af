package ospf

import (
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// An LSA that seems to be our own is taken to date from before a restart, and
// is superseded (RFC 2328 §13.4). A former life cannot answer that. A second
// router with the same ID does, and the two then supersede each other without end.

const (
	// An LSA that has been superseded roundsToSuspect times is from then on
	// answered only every duplicatePace, which is MinLSInterval (RFC 2328 §B).
	// No stray update lives through the paced rounds up to roundsToConfirm.
	roundsToSuspect, roundsToConfirm = 4, 6
	duplicatePace                    = 5 * time.Second
	// The other router has gone when it has been silent for so long.
	suspicionHold, duplicateHold = 3 * duplicatePace, 6 * duplicatePace
)

// DuplicateState is how sure the router is that another has its router ID.
type DuplicateState uint8

// The states, which only rise until the other router has fallen silent.
const (
	// NoDuplicate is the normal state.
	NoDuplicate DuplicateState = iota
	// DuplicateSuspected also holds for a moment after a router is renamed.
	DuplicateSuspected
	// DuplicateConfirmed cannot be explained by a restart.
	DuplicateConfirmed
)

// Duplicate is what is known of another router that has this one's ID.
type Duplicate struct {
	State DuplicateState
	// Hostname is empty unless it advertises another than this router's.
	Hostname string
	// Neighbours are the routers that its router-LSA lists.
	Neighbours []gmpls.NodeID
	// Address is set if it is heard on one of this router's interfaces.
	Address netip.Addr
}

// duplicateWatch gathers the evidence, and paces the answers.
type duplicateWatch struct {
	Duplicate
	engine  *Engine
	changed func(Duplicate)
	// rounds counts how often each LSA was superseded by what seemed its own.
	rounds          map[*origination]int
	pacing, silence *timer.Timer
}

func newDuplicateWatch(e *Engine, changed func(Duplicate)) *duplicateWatch {
	w := &duplicateWatch{engine: e, changed: changed, rounds: map[*origination]int{}}
	w.pacing, w.silence = e.clock.NewTimer(w.answer), e.clock.NewTimer(w.end)
	return w
}

// superseded takes a version of one of the router's LSAs that it did not issue,
// and reports whether the answer is to wait.
func (w *duplicateWatch) superseded(o *origination, l *lsa) (paced bool) {
	now := w.Duplicate
	if o.body != nil && !o.stale {
		w.rounds[o]++
	}
	switch opaque, _ := o.key.Opaque(); {
	case l.isFlushed():
	case o.key.Type == wire.RouterLSA:
		now.Neighbours = neighboursIn(l.liveBody())
	case o.key.Type.IsOpaque() && o.key.Type != wire.LinkOpaqueLSA && opaque == wire.OpaqueRouterInformation:
		information, _ := wire.ParseRouterInformation(l.liveBody())
		if name := information.Hostname; name != "" && name != w.engine.hostname && isText(name) {
			now.Hostname, now.State = name, max(now.State, DuplicateSuspected)
		}
	}
	if w.rounds[o] >= roundsToConfirm {
		now.State = DuplicateConfirmed
	} else if w.rounds[o] >= roundsToSuspect {
		now.State = max(now.State, DuplicateSuspected)
	}
	if w.rounds[o] >= roundsToSuspect && !w.pacing.Running() {
		w.pacing.StartIdle(w.engine.jittered(duplicatePace))
	}
	w.update(now)
	return w.pacing.Running()
}

func neighboursIn(body []byte) (neighbours []gmpls.NodeID) {
	router, _ := wire.ParseRouter(body) // What cannot be read lists nobody.
	for _, link := range router.Links {
		if link.Type == wire.PointToPoint {
			neighbours = append(neighbours, gmpls.NodeID(link.ID))
		}
	}
	slices.Sort(neighbours)
	return slices.Compact(neighbours)
}

// heard takes an authentic packet that has this router's ID and another's address.
func (w *duplicateWatch) heard(source netip.Addr) {
	if slices.ContainsFunc(w.engine.interfaces, func(i *iface) bool { return i.Address.Addr() == source }) {
		return // Multicast has brought our own back.
	}
	now := w.Duplicate
	now.State, now.Address = DuplicateConfirmed, source
	w.update(now)
}

func (w *duplicateWatch) update(now Duplicate) {
	if now.State == DuplicateConfirmed {
		w.silence.StartIdle(duplicateHold)
	} else {
		w.silence.StartIdle(suspicionHold)
	}
	w.report(now)
}

func (w *duplicateWatch) report(now Duplicate) {
	was := w.Duplicate
	w.Duplicate = now
	same := now.State == was.State && now.Hostname == was.Hostname && now.Address == was.Address && slices.Equal(now.Neighbours, was.Neighbours)
	if !same && max(was.State, now.State) != NoDuplicate && w.changed != nil {
		w.changed(now)
	}
}

// answer issues the router's own LSAs again. It leaves alone those that only
// the other router has, whose links may be carrying services.
func (w *duplicateWatch) answer() {
	w.reissue(func(o *origination) bool { return o.body != nil })
	w.pacing.StartIdle(w.engine.jittered(duplicatePace))
}

// end also flushes what the other router has left behind.
func (w *duplicateWatch) end() {
	if w.pacing.Running() {
		w.pacing.Stop()
		w.reissue(func(*origination) bool { return true })
	}
	clear(w.rounds)
	w.report(Duplicate{})
}

func (w *duplicateWatch) reissue(wanted func(*origination) bool) {
	for _, d := range w.engine.databases() {
		for _, key := range slices.SortedFunc(maps.Keys(d.own), wire.Key.Compare) {
			if o := d.own[key]; o.stale && wanted(o) {
				o.schedule()
			}
		}
	}
}
