package daemon

import (
	"context"
	"log/slog"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/guard"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// burstSeconds is how much of its rate a neighbour may use at once.
const burstSeconds = 2

// receive runs on the transport's goroutines, so that a packet over its sender's
// rate costs the loop and the capture nothing.
func (d *Daemon) receive(p gmpls.Packet) {
	urgency := node.Urgency(p)
	if !d.guard.Admit(p, urgency == 0, time.Now()) {
		return
	}
	d.capture.record(p)
	fate := "received"
	if !d.loop.Offer(urgency, func() { d.node.Receive(p) }) {
		fate = "overrun"
	}
	d.metrics.count(p, fate)
}

// misaddressed lets the node see whether a neighbour has an unexpected router ID.
func (d *Daemon) misaddressed(p gmpls.Packet) {
	if p.Protocol == gmpls.LMP && d.guard.Admit(p, false, time.Now()) {
		d.loop.Offer(node.Urgencies-1, func() { d.node.CheckSender(p) })
	}
}

// allowances gives each neighbour and line system one of its own.
func allowances(network settings.Network) (all []guard.Neighbour) {
	for _, n := range network.Neighbours {
		sender := guard.Neighbour{ID: n.ID, Messages: guard.Rate{PerSecond: n.MessageRate, Burst: burstSeconds * n.MessageRate}}
		for _, c := range n.Channels {
			sender.Addresses = append(sender.Addresses, c.Remote)
		}
		all = append(all, sender)
	}
	for _, l := range network.Links {
		if s := l.LineSystem; s.ID != 0 {
			all = append(all, guard.Neighbour{ID: s.ID, Addresses: []netip.Addr{s.Remote}})
		}
	}
	return all
}

func (d *Daemon) dropped(sender gmpls.NodeID, protocol gmpls.Protocol, cause string) {
	d.guard.Note(guard.Fault{Sender: sender, Protocol: protocol, Cause: cause}, time.Now())
}

func (d *Daemon) logDrops(r guard.Report) {
	d.journal.note(slog.LevelWarn, "packets dropped", "neighbour", senderName(r.Sender), "protocol", r.Protocol.String(), "cause", r.Cause, "packets", r.Packets)
}

func senderName(id gmpls.NodeID) string {
	if id == guard.Unknown {
		return "other"
	}
	return id.String()
}

func (d *Daemon) summariseDrops(ctx context.Context) {
	for tick := time.Tick(guard.SummaryInterval); ; {
		select {
		case now := <-tick:
			d.guard.Summarise(now)
		case <-ctx.Done():
			return
		}
	}
}
