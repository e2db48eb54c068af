package ospf

import (
	"time"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// RFC 2328 §13 takes it that a neighbour holds what it has sent. On a routed
// control network an update can outlive its sender: a stray arrives after the
// restarted router has compared databases, and that router never learns of it.
// Both ends guard against this, since either may have forgotten the other.

// expectStrays is for the start of an exchange. A packet is taken to live for
// no longer than a silent neighbour does.
func (n *neighbour) expectStrays() {
	if n.iface.parted {
		n.straysUntil = n.engine.now() + n.iface.Timers.Dead
	}
}

// echoStray floods a new LSA back to its sender if it may be a stray. A sender
// that still holds it sees a duplicate.
func (n *neighbour) echoStray(l *lsa, now time.Duration) {
	if now < n.straysUntil && l.flooded && n.understands(l.raw.Key().Type) {
		n.enqueue(l)
	}
}

// recallStray takes an acknowledgement that nothing waits for. If it is of a
// version beyond ours, ours is sent until the neighbour answers with its own
// (RFC 2328 §13 step 8). On a shared network it may be meant for another router.
func (n *neighbour) recallStray(h wire.Header, now time.Duration) {
	if n.iface.Broadcast || n.iface.databaseFor(h.Key.Type) == nil || n.requests.has(h.Key) {
		return
	}
	if l := n.iface.find(h.Key); l != nil && h.Compare(l.header(now)) > 0 {
		n.enqueue(l)
	}
}
