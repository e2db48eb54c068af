package daemon

import (
	"context"
	"log/slog"
	"net/netip"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
)

const (
	// publishDelay lets the exchange that began a change finish before the loop
	// is asked for it.
	publishDelay = 2 * time.Millisecond
	// publishPause follows each reading, so that a storm is read in few pieces.
	publishPause = 8 * time.Millisecond
)

// observe takes an event on the loop.
func (d *Daemon) observe(event node.Event) {
	switch e := event.(type) {
	case node.ServiceChanged:
		d.logService(e.Status)
	case node.ServiceTakenUp:
		d.takeUp(e.Order)
	case node.Removed:
		d.journal.note(slog.LevelWarn, "removal", "text", e.Text)
	case node.ServiceSaved:
		d.save(e)
	case node.ClientAssigned:
		d.journal.note(slog.LevelDebug, "client port assigned", "port", e.Port.String(), "service", e.Service, "head-end", e.Head.String())
	case node.AlarmChanged:
		level, message := slog.LevelInfo, "alarm cleared"
		if e.Raised {
			level, message = slog.LevelWarn, "alarm raised"
		}
		d.journal.note(level, message, given("kind", string(e.Kind), "link", e.Link, "port", string(e.Port), "neighbour", e.Neighbour, "text", e.Text)...)
	}
	if d.options.Observe != nil {
		d.options.Observe(event)
	}
}

func (d *Daemon) logService(s service.Status) {
	level := slog.LevelInfo
	if s.State == service.Down || s.State == service.Blocked {
		level = slog.LevelWarn
	}
	hops := make([]string, len(s.Route))
	for i, hop := range s.Route {
		hops[i] = hop.To.Node.String()
	}
	d.journal.note(level, "service", given(
		"service", s.Order.Name, "to", s.Order.To, "state", s.State.String(), "reason", s.Reason, "route", strings.Join(hops, " "), "channel", s.Channel)...)
}

// given returns the keys and values of a log line, less the empty ones.
func given(pairs ...string) (args []any) {
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			args = append(args, pairs[i], pairs[i+1])
		}
	}
	return args
}

func (d *Daemon) announce() {
	select {
	case d.changed <- struct{}{}:
	default:
	}
}

// publish carries the node's changes from the loop to those who show them.
func (d *Daemon) publish(ctx context.Context) {
	var logged adjacencyLog
	for {
		select {
		case <-d.changed:
		case <-ctx.Done():
			return
		}
		pause(ctx, publishDelay)
		changes, err := ask(ctx, d, (*node.Node).Changes)
		if err != nil {
			return
		}
		d.northbound.Publish(changes)
		d.metrics.follow(changes)
		if changes.Adjacency != nil {
			logged.update(d.journal, *changes.Adjacency)
		}
		pause(ctx, publishPause)
	}
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-time.After(length):
	case <-ctx.Done():
	}
}

// ask reads something on the loop, unless the context ends first.
func ask[T any](ctx context.Context, d *Daemon, read func(*node.Node) T) (value T, err error) {
	answer := make(chan T, 1)
	d.loop.Post(func() { answer <- read(d.node) })
	select {
	case value = <-answer:
		return value, nil
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

// adjacencyLog has what was last logged of the switch, the neighbours and the links.
type adjacencyLog struct {
	inContact, recovering bool
	channels              map[[2]netip.Addr]protocolsUp
	usable, adjacent      map[string]int
}

func (l *adjacencyLog) update(j *journal, a node.Adjacency) {
	next := adjacencyLog{a.InContact, a.Recovering, map[[2]netip.Addr]protocolsUp{}, map[string]int{}, map[string]int{}}
	if next.inContact != l.inContact || next.recovering != l.recovering {
		j.note(slog.LevelInfo, "switch", "in-contact", a.InContact, "recovering", a.Recovering)
	}
	for _, c := range a.Channels {
		key, up := [2]netip.Addr{c.Local, c.Remote}, upOn(c)
		if next.channels[key] = up; up != l.channels[key] {
			j.note(slog.LevelInfo, "neighbour", "router-id", c.Neighbour.String(), "address", c.Remote.String(), "lmp", up.lmp, "ospf", up.ospf, "rsvp", up.rsvp)
		}
	}
	for _, i := range a.Attachments {
		if next.adjacent[i.Name] = adjacencies(i.Status); next.adjacent[i.Name] != l.adjacent[i.Name] {
			j.note(slog.LevelInfo, "OSPF interface", "interface", i.Name, "state", i.Status.State.String(), "adjacencies", next.adjacent[i.Name])
		}
	}
	for _, link := range a.Links {
		if next.usable[link.Name] = usablePorts(link); next.usable[link.Name] != l.usable[link.Name] {
			j.note(slog.LevelInfo, "link", "link", link.Name, "usable-ports", next.usable[link.Name], "ports", len(link.Ports))
		}
	}
	*l = next
}
