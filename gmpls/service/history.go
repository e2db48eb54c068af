package service

import (
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// maxHistory is the number of events that a service remembers.
const maxHistory = 20

// Event is something that happened to a service.
type Event struct {
	At   time.Time
	Text string
	// Took, for a setup, ran from the order. For a recovery it ran from when the
	// head-end first heard of the fault, so the outage was a little longer.
	Took time.Duration
}

func (s *service) remember(text string, took time.Duration) {
	if len(s.history) == maxHistory {
		s.history = slices.Delete(s.history, 0, 1)
	}
	s.history = append(s.history, Event{s.engine.clock.Now(), text, took})
}

func commandEvent(command gmpls.Command) string {
	if command == "" {
		return "command cleared"
	}
	return "command " + string(command)
}

// chronicle puts a change of the service into words.
func (s *service) chronicle(before, now published) {
	clock := s.engine.clock.Now()
	if before.state == Up && now.state == Down {
		s.hit = clock
	}
	switch now.faults {
	case before.faults:
	case "":
		s.remember("no fault remains on its routes", 0)
	default:
		s.remember("fault localised to "+now.faults, 0)
	}
	var took time.Duration
	if before.state == Down && !s.hit.IsZero() {
		took = clock.Sub(s.hit)
	}
	switch {
	case now.state == Blocked && before.state != Blocked:
		s.remember("blocked: "+now.reason, 0)
	case now.state != Up:
	case s.shown == nil && before.state != Down:
		s.remember("up on "+s.routeName(now.carrier), s.setupTime)
	case now.carrier != s.shown:
		s.remember(s.action(now.carrier)+" "+s.routeName(now.carrier), took)
	case now.bypassing && !before.bypassing:
		s.remember("switched to a detour", took)
	case now.back != before.back && now.back != now.carrier && now.back == s.standby:
		s.remember("switched the way back to the protecting route "+s.routeName(now.back), took)
	case before.state == Down:
		s.remember("the signal is back", took)
	}
	if now.state == Up {
		s.shown = now.carrier
	}
}

// action says how the service came to be on a leg.
func (s *service) action(l *leg) string {
	switch {
	case l == s.standby:
		return "switched to the protecting route"
	case s.shown != nil && l.id().Tunnel == s.shown.id().Tunnel && (s.shown.request.Protection.Protecting || l.age() < s.shown.age()):
		return "returned to"
	case l.request.Settings.TakesOver || s.shown == nil || l.id().Tunnel != s.shown.id().Tunnel:
		return "restored on"
	}
	return "moved to"
}

func (s *service) routeName(l *leg) string {
	var names []string
	for _, node := range route.Nodes(l.route) {
		names = append(names, s.engine.network.Name(node))
	}
	return strings.Join(names, " > ")
}
