package signaling

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// Silence is not deletion. A cross-connect from before a restart, and an LSP that
// only the next node has handed back, are removed only once each neighbour that
// could claim them has shown that it will not:
//
//   - It has said that its whole replay is acknowledged, and is not itself waiting
//     for another node. If some of that replay cannot be placed, it also gets a
//     recovery period.
//   - If it does not say, it has been up for a recovery period (RFC 3473 §9.5.2),
//     and sends no light into the cross-connect.

// leftovers is the part of crossconnect.Switch that deals with them one by one.
type leftovers interface {
	Leftovers(yield func(x gmpls.CrossConnect, lit bool) bool)
	ReleaseLeftoversIf(func(gmpls.CrossConnect) bool) []gmpls.CrossConnect
	Abandon(gmpls.Flow)
}

func leftoversOf(s Switch) leftovers {
	if each, ok := s.(leftovers); ok {
		return each
	}
	return allAtOnce{s}
}

// allAtOnce shows the leftovers of any other Switch as one, on no known port.
type allAtOnce struct{ Switch }

func (s allAtOnce) Abandon(gmpls.Flow) {}

func (s allAtOnce) Leftovers(yield func(gmpls.CrossConnect, bool) bool) {
	if s.HasLeftovers("") {
		yield(gmpls.CrossConnect{}, false)
	}
}

func (s allAtOnce) ReleaseLeftoversIf(matches func(gmpls.CrossConnect) bool) []gmpls.CrossConnect {
	if matches(gmpls.CrossConnect{}) {
		s.ReleaseLeftovers()
	}
	return nil
}

func (e *Engine) hasLeftovers(link *dataLink) bool { return e.hardware.HasLeftovers(link.Port) }

// portPair stands for the leftovers between two ports, in both directions.
type portPair [2]gmpls.Port

func pairOf(x gmpls.CrossConnect) portPair {
	return portPair{min(x.In.Port, x.Out.Port), max(x.In.Port, x.Out.Port)}
}

// unclaimed is something that is kept for the neighbours that could claim it.
type unclaimed struct {
	claimants []gmpls.NodeID
	// lighting has those from which light comes into it.
	lighting []gmpls.NodeID
	// unplaced is set if it lies on a link that an LSP is yet to make. It is then
	// kept for as long as anything else.
	unplaced bool
}

// census is one review of all that is unclaimed.
type census struct {
	*Engine
	now   time.Time
	pairs map[portPair]*unclaimed
	lsps  map[gmpls.LSPID]*unclaimed
	// unsettled has the neighbours whose replay has a part that cannot be placed yet.
	unsettled map[gmpls.NodeID]bool
	// latest is the last time until which anything is kept.
	latest time.Time
}

// reviewUnclaimed removes what nobody can claim any more.
func (e *Engine) reviewUnclaimed() Outstanding {
	c := &census{Engine: e, now: e.clock.Now(), pairs: map[portPair]*unclaimed{}, lsps: map[gmpls.LSPID]*unclaimed{}, unsettled: map[gmpls.NodeID]bool{}}
	c.countLeftovers()
	c.countLSPs()
	c.latest = e.recovery.ends
	for _, u := range c.all() {
		for _, id := range u.claimants {
			c.latest = later(c.latest, c.keptFor(u, id))
		}
	}
	if len(c.pairs) > 0 {
		e.releaseLeftovers("no LSP claimed it after the restart", func(x gmpls.CrossConnect) bool { return c.hasExpired(c.pairs[pairOf(x)]) })
	}
	for _, id := range slices.SortedFunc(maps.Keys(c.lsps), gmpls.LSPID.Compare) {
		if c.hasExpired(c.lsps[id]) {
			e.disownReturned(id)
		}
	}
	return c.conclude()
}

func (c *census) countLeftovers() {
	for x, lit := range c.leftovers.Leftovers {
		pair := pairOf(x)
		u := c.pairs[pair]
		if u == nil {
			u = &unclaimed{}
			c.pairs[pair] = u
			for _, port := range pair {
				beyond := c.neighboursOn(port)
				u.claimants, u.unplaced = append(u.claimants, beyond...), u.unplaced || len(beyond) == 0 && port.Client() == 0
			}
		}
		if lit && len(u.lighting) < len(u.claimants) {
			u.lighting = slices.Compact(slices.Sorted(slices.Values(append(u.lighting, c.neighboursOn(x.In.Port)...))))
		}
	}
}

func (e *Engine) neighboursOn(port gmpls.Port) (neighbours []gmpls.NodeID) {
	for _, link := range e.links {
		if link.Port == port {
			neighbours = append(neighbours, link.Neighbour)
		}
	}
	return neighbours
}

func (c *census) countLSPs() {
	for id, m := range c.recovery.returned {
		u := &unclaimed{claimants: []gmpls.NodeID{m.From}}
		if upstream := c.upstreamOf(returnedPathOf(m)).Node; c.transport.IsNeighbour(upstream) {
			u.claimants = append(u.claimants, upstream)
		} else {
			u.unplaced = id.Head != c.id
		}
		c.lsps[id], c.unsettled[m.From] = u, true
	}
	for _, m := range c.waiting.paths {
		c.unsettled[m.From] = true
	}
	for _, request := range c.waiting.setups {
		c.unsettled[request.Route[0].To.Node] = true
	}
}

// all returns them in no particular order.
func (c *census) all() []*unclaimed {
	return slices.AppendSeq(slices.Collect(maps.Values(c.pairs)), maps.Values(c.lsps))
}

// awaited returns the time until which the neighbour's own replay is waited for.
func (c *census) awaited(id gmpls.NodeID) time.Time {
	r, neighbour := &c.recovery, c.transport.Neighbour(id)
	if neighbour.Replay == delivery.ReplayComplete && !c.unsettled[id] {
		return time.Time{}
	}
	unmapped := len(c.waiting.paths) > 0 && slices.ContainsFunc(c.linksTo(id), (*dataLink).isUnmapped)
	if !neighbour.Up || neighbour.Replay == delivery.ReplayAwaited || unmapped {
		r.unheard[id] = c.now
	}
	return later(r.began, r.unheard[id]).Add(c.timers.Recovery)
}

// keptFor returns the time until which something is kept for one of its claimants.
// Each node gives a neighbour's recovery a little less than it asks for, so that
// nodes which wait for each other in a ring do come to an end.
func (c *census) keptFor(u *unclaimed, id gmpls.NodeID) time.Time {
	neighbour, until := c.transport.Neighbour(id), c.awaited(id)
	switch {
	case neighbour.Replay == delivery.ReplayUntold && slices.Contains(u.lighting, id):
		return c.now.Add(c.timers.Recovery)
	case neighbour.Replay == delivery.ReplayComplete:
		return until
	}
	return later(until, c.now.Add(neighbour.Recovery-c.recoveryTick()))
}

func (c *census) hasExpired(u *unclaimed) bool {
	if (u.unplaced || len(u.claimants) == 0) && c.latest.After(c.now) {
		return false
	}
	return !slices.ContainsFunc(u.claimants, func(id gmpls.NodeID) bool { return c.keptFor(u, id).After(c.now) })
}

// conclude works out what to tell each neighbour, and the host. No neighbour is
// told to wait for what is kept only because it is waiting itself.
func (c *census) conclude() (outstanding Outstanding) {
	windows, overdue := map[gmpls.NodeID]time.Time{}, map[gmpls.NodeID]bool{}
	for _, u := range slices.DeleteFunc(c.all(), c.hasExpired) {
		for _, id := range u.claimants {
			windows[id] = later(windows[id], c.awaited(id))
			for _, other := range u.claimants {
				if other != id {
					windows[id] = later(windows[id], c.keptFor(u, other))
				}
			}
			if u.unplaced {
				windows[id] = later(windows[id], c.latest)
			}
			// One that is counting down its last period needs no operator.
			overdue[id] = overdue[id] || c.keptFor(u, id).Sub(c.now) > c.timers.Recovery-2*c.timers.Hello
		}
	}
	c.recovery.windows = windows
	for pair, u := range c.pairs {
		outstanding.ClientPorts = outstanding.ClientPorts || !c.hasExpired(u) && (pair[0].Client() != 0 || pair[1].Client() != 0)
	}
	if !c.Recovering() {
		for _, id := range c.unconfirmedBy() {
			overdue[id] = true
		}
		outstanding.Overdue = slices.DeleteFunc(slices.Sorted(maps.Keys(overdue)), func(id gmpls.NodeID) bool { return !overdue[id] })
	}
	return outstanding
}

func (e *Engine) releaseLeftovers(why string, matches func(gmpls.CrossConnect) bool) {
	for _, x := range e.leftovers.ReleaseLeftoversIf(matches) {
		if e.logRemoval != nil {
			e.logRemoval(fmt.Sprintf("the cross-connect from %v to %v was removed: %s", x.In, x.Out, why))
		}
	}
}
