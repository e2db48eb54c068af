package service

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// State is whether a service carries its signal, as far as its head-end knows.
type State uint8

// The states. A blocked service has never been up; one that is down has.
const (
	SettingUp State = iota
	Up
	Blocked
	Down
)

func (s State) String() string {
	return [...]string{"setting-up", "up", "blocked", "down"}[min(s, Down)]
}

// Status describes a service.
type Status struct {
	Order Order
	State State
	// Reason explains Blocked and Down.
	Reason string
	// FromPort and ToPort are zero while the service does not hold them.
	FromPort, ToPort gmpls.ClientPort
	// Route is the one in use, with its labels.
	Route []gmpls.Hop
	// Channel is the first hop's label as people say it.
	Channel string
	// Detoured is set while a revertive service is away from its own route.
	Detoured bool
	// SetupTime ran from the order until every switch had confirmed. It is
	// meaningful once the service has been up.
	SetupTime time.Duration
}

func (s *service) status() Status {
	status := Status{Order: s.order, State: s.state, Reason: s.reason, Detoured: s.detour != nil, SetupTime: s.setupTime}
	l := s.active()
	if l == nil {
		return status
	}
	status.FromPort, status.ToPort = l.report.FromPort, l.report.ToPort
	status.Route = slices.Clone(l.route)
	status.Channel = l.traffic.Describe(l.route[0].Label)
	return status
}

// publish works out the service's state, and tells the host of any change.
func (s *service) publish() {
	switch active := s.active(); {
	case active != nil && active.sound() && s.trial == nil:
		s.state, s.reason = Up, ""
	case active != nil && !active.failed() && s.trial == nil, active == nil && !s.engine.ready:
		s.state, s.reason = SettingUp, "" // as far as a restarted head-end knows
	case active != nil:
		s.state, s.reason = Down, s.whyDown(active)
	case s.wasUp:
		s.state, s.reason = Down, cmp.Or(s.search.obstacle, "its LSP was lost, and is being set up again")
	case s.search.gaveUp:
		s.state, s.reason = Blocked, s.search.obstacle
	}
	if now := (published{s.state, s.reason, s.active()}); now != s.published {
		s.published = now
		s.engine.host.ServiceChanged(s.status())
	}
}

// published is what the host was last told.
type published struct {
	state  State
	reason string
	active *leg
}

func (s *service) whyDown(active *leg) string {
	var links []string
	for _, hop := range active.route {
		if active.faultOn(hop) {
			links = append(links, s.engine.hopName(hop))
		}
	}
	var parts []string
	if len(links) > 0 {
		parts = append(parts, "no light on "+strings.Join(links, " and "))
	}
	switch {
	case s.trial != nil:
		parts = append(parts, "being restored")
	case s.search.gaveUp:
		parts = append(parts, "cannot restore: "+s.search.obstacle)
	}
	return strings.Join(parts, "; ")
}

func (e *Engine) hopName(hop gmpls.Hop) string {
	return e.network.Name(hop.From.Node) + "-" + e.network.Name(hop.To.Node)
}
