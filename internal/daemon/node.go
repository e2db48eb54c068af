package daemon

import (
	"context"
	secret "crypto/rand"
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

const (
	// leavePatience bounds the wait for a restart's announcement to be
	// acknowledged, as a neighbour may be gone too.
	leavePatience = time.Second
	leavePoll     = 5 * time.Millisecond
)

// nodeConfig describes the node as it would be on a network, but for its keys.
func (d *Daemon) nodeConfig(network settings.Network) (node.Config, error) {
	c := d.config.Node()
	c.DetectTime, c.Drained = d.detectTime(), d.running.drained()
	err := network.Configure(&c)
	return c, err
}

func (d *Daemon) buildNode() error {
	c, err := d.nodeConfig(d.running.network())
	if err != nil {
		return err
	}
	if c.Keys, err = d.config.Security.Keys(); err != nil {
		return err
	}
	// The cookies of RSVP's handshake must be beyond guessing (RFC 2747 §4.3).
	var seed [32]byte
	_, _ = secret.Read(seed[:]) // It never fails.
	d.node, err = node.New(c, node.World{
		Clock: d.loop.Queue().NewClock(), Rand: rand.New(rand.NewChaCha8(seed)), Driver: d.driver,
		Send: d.transport.Send, Observe: d.observe, Changed: d.announce, Dropped: d.dropped,
	})
	return err
}

// tryNode builds a node that is never started. What that refuses is wrong in any state.
func (d *Daemon) tryNode(network settings.Network) (node.Config, error) {
	c, err := d.nodeConfig(network)
	if err == nil {
		_, err = node.New(c, node.World{
			Clock: timer.NewQueue(time.Now()).NewClock(), Rand: rand.New(rand.NewPCG(0, 0)), Driver: d.driver,
			Send: func(gmpls.Packet) {}, Observe: func(node.Event) {},
		})
	}
	return c, err
}

// ReloadKeys takes the keys, and nothing else, from a configuration file. With
// an error, which is also logged, the old ones stay in force.
func (d *Daemon) ReloadKeys(path string) (err error) {
	defer func() {
		if err != nil {
			d.journal.note(slog.LevelError, "the keys were not reloaded, and the old ones stay in force", "error", err)
		} else {
			d.journal.note(slog.LevelInfo, "the keys were reloaded; any other change to the file needs a restart")
		}
	}()
	c, err := config.Load(path)
	if err != nil {
		return err
	}
	keys, err := c.Security.Keys()
	if err != nil {
		return err
	}
	return d.onLoop(func() error { return d.node.SetKeys(keys) })
}

// announceRestart asks the neighbours to keep the node in their routing (RFC 3623 §2.1).
func (d *Daemon) announceRestart() {
	ctx, cancel := context.WithTimeout(context.Background(), leavePatience)
	defer cancel()
	if refused, err := ask(ctx, d, (*node.Node).AnnounceRestart); err != nil || refused != nil {
		return
	}
	for poll := time.Tick(leavePoll); ctx.Err() == nil; <-poll {
		if acknowledged, _ := ask(ctx, d, (*node.Node).RestartAnnounced); acknowledged {
			return
		}
	}
	d.journal.note(slog.LevelInfo, "not every OSPF neighbour has acknowledged the restart")
}
