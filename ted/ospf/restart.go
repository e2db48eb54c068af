package ospf

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// MaxGracePeriod is the longest that is asked for or granted (RFC 3623 §2.1).
const MaxGracePeriod = refreshInterval

type restartPhase uint8

const (
	running    restartPhase = iota
	announced               // about to stop
	recovering              // started again, and rebuilding its adjacencies
)

// restart is the router's own graceful restart (RFC 3623 §2).
type restart struct {
	phase restartPhase
	// keepsLinks is set while TE LSAs from before the restart stay as they are.
	keepsLinks bool
	expiry     *timer.Timer
	// absence runs for the dead interval in which old neighbours must show up.
	absence *timer.Timer
}

// AnnounceRestart asks the neighbours to go on as if the router were there, for
// the grace period (RFC 3623 §2.1). The node should stop once RestartAnnounced
// reports true, or after a few retransmission intervals, and take no leave.
func (e *Engine) AnnounceRestart(grace time.Duration) error {
	if !e.started {
		return errors.New("OSPF cannot announce a restart: it has not started")
	}
	return e.beginRestart(announced, grace, wire.ReasonSoftwareRestart)
}

// RestartAnnounced reports whether every adjacent neighbour has acknowledged
// AnnounceRestart.
func (e *Engine) RestartAnnounced() bool {
	return e.restart.phase == announced && !slices.ContainsFunc(e.interfaces, func(i *iface) bool {
		l := i.database.lsas[e.graceKey()]
		return l != nil && l.listings > 0
	})
}

// Restart is Start for a router that may have run before, whether it announced
// the restart or crashed (RFC 3623 §5). It needs nothing stored, and if no
// neighbour helps, it becomes an ordinary start. The TE links of the last run
// stay advertised until Advertise replaces them, DropOldLinks is called, or the
// grace period ends.
func (e *Engine) Restart(grace time.Duration) error {
	if e.started {
		return errors.New("OSPF cannot restart gracefully: it has started already")
	}
	if err := e.beginRestart(recovering, grace, wire.ReasonUnknown); err != nil {
		return err
	}
	e.restart.keepsLinks = true
	var dead time.Duration
	for _, i := range e.interfaces {
		dead = max(dead, i.Timers.Dead)
	}
	e.restart.absence.StartIdle(dead)
	e.Start()
	return nil
}

// Restarting reports whether the router is still rebuilding the adjacencies
// that it had before Restart.
func (e *Engine) Restarting() bool { return e.restart.phase == recovering }

// DropOldLinks flushes the TE links from before Restart that have not been
// advertised again.
func (e *Engine) DropOldLinks() {
	if e.restart.keepsLinks {
		e.restart.keepsLinks = false
		e.releaseOriginations()
	}
}

func (e *Engine) graceKey() wire.Key {
	return wire.Key{Type: wire.LinkOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueGrace, 0), Advertiser: e.id}
}

func (e *Engine) beginRestart(phase restartPhase, grace time.Duration, reason wire.RestartReason) error {
	if grace < time.Second || grace > MaxGracePeriod {
		return fmt.Errorf("OSPF cannot restart gracefully: the grace period of %v is not between 1s and %v", grace, MaxGracePeriod)
	}
	e.restart.phase = phase
	e.restart.expiry.StartIdle(grace)
	for _, i := range e.interfaces {
		body := wire.Grace{Seconds: uint32(grace / time.Second), Reason: reason, Address: i.Address.Addr()}
		o := i.database.origination(e.graceKey())
		// Numbered by the time, it supersedes one from before a crash.
		o.sequence = max(o.sequence, wire.InitialSequence+wire.Sequence(e.clock.Now().Unix()))
		o.body, o.stale = body.Marshal(), true
		o.run()
	}
	return nil
}

// sendGrace precedes each Hello until a neighbour is heard (RFC 3623 §5).
func (i *iface) sendGrace() {
	if e := i.engine; e.restart.phase == recovering && len(i.neighbours) == 0 {
		if l := i.database.lsas[e.graceKey()]; l != nil {
			i.sendUpdates(allSPFRouters, l)
		}
	}
}

// isHeld reports whether the LSA must stay as the others have it.
func (o *origination) isHeld() bool {
	r := &o.engine.restart
	if o.key.Type.IsOpaque() {
		return r.keepsLinks && o.inherited && o.key.Type != wire.LinkOpaqueLSA
	}
	return r.phase != running
}

func (e *Engine) releaseOriginations() {
	for _, d := range e.databases() {
		for _, key := range slices.SortedFunc(maps.Keys(d.own), wire.Key.Compare) {
			d.own[key].schedule()
		}
	}
}

// endRestart follows RFC 3623 §2.3.
func (e *Engine) endRestart() {
	e.restart.phase = running
	e.restart.absence.Stop()
	e.summarise()
	e.releaseOriginations()
	for _, i := range e.interfaces {
		i.database.originate(e.graceKey(), nil)
	}
}

func (e *Engine) expireRestart() {
	e.restart.keepsLinks = false
	e.endRestart()
}

// recovery is how far the old adjacencies have come. The worst one counts.
type recovery uint8

const (
	recovered recovery = iota
	pending
	failed
)

// checkRestart ends the restart when RFC 3623 §2.2 says, and also when an old
// neighbour has not been heard for a dead interval.
func (e *Engine) checkRestart() {
	if e.restart.phase != recovering {
		return
	}
	worst := recovered
	for _, a := range e.areas {
		worst = max(worst, a.recovery())
	}
	if worst != pending {
		e.endRestart()
	}
}

func (a *area) recovery() (worst recovery) {
	self := a.engine.id
	old, err := wire.ParseRouter(a.database.lsas[routerKey(self)].liveBody())
	if err != nil {
		// Once any neighbour is Full, it is certain that there is no old LSA.
		if a.awaitNeighbours(1, func(*neighbour) bool { return true }) == pending {
			return pending
		}
		return failed
	}
	parallel := map[uint32]int{}
	for _, link := range old.Links {
		switch link.Type {
		case wire.PointToPoint:
			parallel[link.ID]++
			worst = max(worst, a.stillListedBy(vertexID(link.ID)),
				a.awaitNeighbours(parallel[link.ID], func(n *neighbour) bool { return !n.iface.Broadcast && uint32(n.id) == link.ID }))
		case wire.Transit:
			worst = max(worst, a.networkRecovery(link))
		}
	}
	return worst
}

func (a *area) networkRecovery(link wire.RouterLink) (worst recovery) {
	if link.ID != link.Data {
		return max(a.stillListedBy(vertexID(link.ID)|networkBit),
			a.awaitNeighbours(1, func(n *neighbour) bool { return n.addressWord() == link.ID }))
	}
	// This router was the designated one.
	self := a.engine.id
	old, err := wire.ParseNetwork(a.database.lsas[wire.Key{Type: wire.NetworkLSA, ID: link.ID, Advertiser: self}].liveBody())
	if err != nil {
		return a.awaitNeighbours(1, func(n *neighbour) bool { return n.iface.address() == link.ID })
	}
	for _, id := range slices.DeleteFunc(old.Routers, func(id gmpls.NodeID) bool { return id == self }) {
		worst = max(worst, a.awaitNeighbours(1, func(n *neighbour) bool { return n.id == id && n.iface.address() == link.ID }))
	}
	return worst
}

// stillListedBy fails if a router or network has dropped its link to this one.
func (a *area) stillListedBy(id vertexID) recovery {
	known := a.graph.vertices[id] != nil || id&networkBit == 0 && a.database.lsas[routerKey(gmpls.NodeID(id))] != nil
	if known && a.graph.across(a.graph.root, id) == nil {
		return failed
	}
	return recovered
}

// awaitNeighbours says how it stands with getting count neighbours of a kind Full.
func (a *area) awaitNeighbours(count int, matches func(*neighbour) bool) recovery {
	heard, full := 0, 0
	for _, i := range a.database.interfaces {
		for _, n := range i.neighbours {
			if !matches(n) {
				continue
			}
			if heard++; n.state == Full {
				full++
			}
		}
	}
	switch {
	case full >= count:
		return recovered
	case heard >= count || a.engine.restart.absence.Running():
		return pending
	}
	return failed
}
