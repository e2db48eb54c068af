package live

import (
	"context"
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/ted"
)

const pollInterval = 20 * time.Millisecond

// patience is far longer than a sound network takes to converge, or to settle.
func (l *Lab) patience() time.Duration { return 45*time.Second + 10*l.reactionTime() }

// reactionTime is the longest that a network at work may show no change: for a
// switch to notice and to move, and for a message to cross every link and return.
func (l *Lab) reactionTime() (d time.Duration) {
	for _, m := range l.members {
		d = max(d, m.SwitchTime+m.DetectTime)
	}
	for _, link := range l.file.Links {
		d += 2 * link.Delay()
	}
	return d
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// converge waits until each node could set up a service to any that it can reach.
func (l *Lab) converge(ctx context.Context) error {
	nodes := map[gmpls.NodeID]node.Config{}
	for _, m := range l.members {
		nodes[m.ID] = m.Config()
	}
	deadline := time.Now().Add(l.patience())
	for _, m := range l.members {
		for {
			lack := m.operator.ready(ctx, len(nodes[m.ID].Channels), linkEnds(nodes, m.ID))
			if lack == nil {
				break
			}
			if time.Now().After(deadline) {
				return fmt.Errorf("the network has not converged after %v: %w; the logs are in %s", l.patience().Round(time.Second), lack, l.Dir())
			}
			select {
			case death := <-l.deaths:
				return death
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(pollInterval):
			}
		}
	}
	return nil
}

// linkEnds counts the ends of links that a node comes to know: those that it
// reaches in each of its areas, and its own between a client and the core.
func linkEnds(nodes map[gmpls.NodeID]node.Config, id gmpls.NodeID) (n int) {
	areas := map[ted.AreaID]bool{}
	for _, link := range nodes[id].Links {
		if nodes[id].Overlay || nodes[link.Neighbour].Overlay {
			n += 2
		} else {
			areas[link.Area] = true
		}
	}
	for area := range areas {
		n += linkEndsIn(area, nodes, id, map[gmpls.NodeID]bool{})
	}
	return n
}

func linkEndsIn(area ted.AreaID, nodes map[gmpls.NodeID]node.Config, from gmpls.NodeID, seen map[gmpls.NodeID]bool) (n int) {
	if seen[from] {
		return 0
	}
	seen[from] = true
	for _, link := range nodes[from].Links {
		if link.Area == area && !nodes[link.Neighbour].Overlay {
			n += 1 + linkEndsIn(area, nodes, link.Neighbour, seen)
		}
	}
	for _, virtual := range nodes[from].Adapters.Virtual {
		if virtual.Area == area {
			n++
		}
	}
	return n
}

// ready returns what the node still lacks, if anything. RSVP starts only once
// the switch is in contact.
func (o *operator) ready(ctx context.Context, neighbours, linkEnds int) error {
	for _, need := range []struct {
		what, path string
		want       int
	}{
		{"RSVP neighbours", "gmpls/rsvp/neighbours/neighbour/state/up", neighbours},
		{"usable link ends in its TED", "gmpls/ted/links/link/state/usable", linkEnds},
		{"recovery periods running", "gmpls/node/state/recovering", 0},
	} {
		got, err := o.count(ctx, need.path)
		if err != nil {
			return err
		}
		if got != need.want {
			return fmt.Errorf("%s has %d %s, not %d", o.node, got, need.what, need.want)
		}
	}
	return nil
}
