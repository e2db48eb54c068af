package node

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

const (
	defaultGracePeriod = 2 * time.Minute
	// linkPatience is how long LMP may take to bring a link back after a start.
	linkPatience = 10 * time.Second
)

func (r Routing) gracePeriod() time.Duration { return cmp.Or(r.GracePeriod, defaultGracePeriod) }

// startOSPF treats every start as a restart, as the node cannot know whether its
// neighbours still list it (RFC 3623 §5). What its last run advertised stays
// until the node knows better.
func (n *Node) startOSPF() {
	_ = n.ospf.Restart(n.config.Routing.gracePeriod()) // buildOSPF has checked the period.
	var review *timer.Timer
	var waited time.Duration
	review = n.world.Clock.NewTimer(func() {
		if n.switchRead {
			waited += time.Second
		}
		isDown := func(l *link) bool { return !slices.ContainsFunc(l.fibres, (*fibre).usable) }
		// An adjacency comes back only with the LSP that makes it.
		awaitsLSPs := n.config.Adapters.Count > 0 && n.signaling.Recovering()
		if awaitsLSPs || waited < linkPatience && slices.ContainsFunc(n.links, isDown) {
			review.StartIdle(time.Second)
			return
		}
		n.ospf.DropOldLinks()
	})
	review.StartIdle(time.Second)
}

// AnnounceRestart asks the neighbours to keep the node in their routing while it
// is away. It should stop once RestartAnnounced, or after a short wait.
func (n *Node) AnnounceRestart() error { return n.ospf.AnnounceRestart(n.config.Routing.gracePeriod()) }

// RestartAnnounced reports whether every OSPF neighbour has acknowledged that.
func (n *Node) RestartAnnounced() bool { return n.ospf.RestartAnnounced() }
