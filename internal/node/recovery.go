package node

import (
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/signaling"
)

// RecoveryIncomplete is active after the recovery period, for each neighbour that
// has yet to replay its LSPs while cross-connects are kept for them.
const RecoveryIncomplete AlarmKind = "recovery-incomplete"

// channelPatience is how long a new control channel may take to come up.
const channelPatience = 30 * time.Second

func (n *Node) recoveryChanged(now signaling.Outstanding) {
	before := n.outstanding
	n.outstanding = now
	n.services.Await(now.Replay, now.ClientPorts)
	for _, id := range slices.Concat(before.Overdue, now.Overdue) {
		text := fmt.Sprintf("%s has not replayed all its LSPs since this node restarted, so their cross-connects are kept; "+
			"if it is gone for good, request the deletion of those LSPs or delete the link", n.Name(id))
		n.setAlarm(uint32(id), Alarm{Kind: RecoveryIncomplete, Neighbour: n.Name(id), Text: text}, slices.Contains(now.Overdue, id))
	}
}

// isAbandoned reports whether only the operator can tell that a link's
// unclaimed cross-connects are dead, as its neighbour has not come back.
func (l *link) isAbandoned() bool {
	return slices.Contains(l.node.outstanding.Overdue, l.Neighbour) && !l.node.signaling.NeighbourUp(l.Neighbour)
}

// expectChannel raises the alarm for a channel that never comes up.
func (n *Node) expectChannel(c *channel) {
	n.world.Clock.NewTimer(func() {
		if c.overdue = true; !c.leaving {
			n.alarmChannel(c, n.Name(c.Neighbour))
		}
	}).StartIdle(channelPatience)
}
