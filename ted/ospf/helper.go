package ospf

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// help is the router's part in a neighbour's graceful restart (RFC 3623 §3).
type help struct {
	active bool
	// released is set once the neighbour has flushed its grace-LSA.
	released bool
	ballot   ballot // from before the restart
	end      *timer.Timer
}

// Helping reports whether a neighbour on the interface is restarting gracefully.
// Its silence is then no reason to take the interface down.
func (e *Engine) Helping(id InterfaceID) bool {
	if i := e.byID[id]; i != nil {
		for _, n := range i.neighbours {
			if n.help.active {
				return true
			}
		}
	}
	return false
}

// isAdjacent reports whether the router's LSAs list the neighbour.
func (n *neighbour) isAdjacent() bool { return n.state == Full || n.help.active }

// learnGrace takes a new version of another router's grace-LSA.
func (i *iface) learnGrace(l *lsa) {
	grace, err := wire.ParseGrace(l.raw.Body())
	i.engine.countUnusable(l.liveBody(), err != nil)
	for _, n := range i.neighbours {
		switch {
		case n.id != l.raw.Key().Advertiser:
		case l.isFlushed():
			n.help.released = n.help.active
			n.checkReleased()
		case err == nil && (!i.Broadcast || grace.Address == n.address):
			n.startHelping(min(time.Duration(grace.Seconds)*time.Second, MaxGracePeriod) - time.Duration(l.age)*time.Second)
		}
	}
}

// startHelping makes the checks of RFC 3623 §3.1.
func (n *neighbour) startHelping(remaining time.Duration) {
	e, h := n.engine, &n.help
	if h.active {
		h.released = false
		h.end.StartIdle(remaining)
	} else if n.state == Full && !n.outbox.hasNews && remaining > 0 && e.restart.phase == running {
		*h = help{active: true, ballot: n.ballot, end: e.clock.NewTimer(n.stopHelping)}
		h.end.StartIdle(remaining)
		e.counters.RestartsHelped++
		e.host.NeighbourChanged(n.status())
	}
}

// checkReleased lets an exchange finish first, since the neighbour may be Full
// a moment before this router is.
func (n *neighbour) checkReleased() {
	if n.help.released && (n.state < ExStart || n.state == Full) {
		n.help.end.Start(0)
	}
}

// topologyChanged ends the help (RFC 3623 §3.2). A change of TE links does not
// count (RFC 4203 §2).
func (n *neighbour) topologyChanged() {
	if n.help.active && !n.help.released {
		n.help.end.Start(0)
	}
}

func (n *neighbour) stopHelping() {
	n.help = help{}
	if n.inactivity.Running() {
		n.engine.host.NeighbourChanged(n.status())
	} else {
		n.handle(inactivityTimer)
	}
	n.iface.neighbourChange()
	n.engine.originateRouter()
}
