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
	// Reason explains Blocked and Down. For a service that is up, it says what
	// the service lacks, if anything: its protection, or the move that it owes.
	Reason string
	// FromPort and ToPort are zero while the service does not hold them.
	FromPort, ToPort gmpls.ClientPort
	// Route is the one in use, with its labels. Where the two directions differ
	// it is that towards the tail-end, and for segments it is the working route.
	Route []gmpls.Hop
	// Channel is the first hop's label as people say it.
	Channel string
	// SRLGs are the risks of that route.
	SRLGs []gmpls.SRLG
	// Spare has the other routes: the other of a pair, each detour, the one
	// planned for restoration, or the home route that is waited for.
	Spare []Spare
	// Detoured is set while the service is away from its own route.
	Detoured bool
	// Unprotected is set while it lacks the protection that it asked for.
	Unprotected bool
	// Retunable is set if recovery may give the service another frequency.
	Retunable bool
	// SetupTime ran from the order until every switch had confirmed. It is
	// meaningful once the service has been up.
	SetupTime time.Duration
	// Alarms are those that the nodes along its LSPs have raised.
	Alarms []gmpls.Alarm
	// History has the latest events, the oldest first.
	History []Event
}

// Spare is a route that a service is not using at present.
type Spare struct {
	// Role is "working", "protecting", "detour" or "planned".
	Role    string
	Route   []gmpls.Hop
	Channel string
	// Failed is set if it could not carry the signal now.
	Failed bool
}

func (s *service) status() Status {
	status := Status{Order: s.given, State: s.state, Reason: s.reason, SetupTime: s.setupTime, History: slices.Clone(s.history)}
	status.Retunable = s.retunable()
	l, _ := s.carrier(gmpls.Downstream)
	if l == nil {
		return status
	}
	status.FromPort, status.ToPort = l.report.FromPort, l.report.ToPort
	status.Route, status.Channel, status.SRLGs = slices.Clone(l.route), l.channel(), l.srlgs
	status.Detoured, status.Unprotected = s.away(l), s.wasUp && s.unprotected()
	for _, other := range s.legs() {
		status.Alarms = append(status.Alarms, other.report.Alarms...)
		if role := "working"; other != l {
			if other == s.standby {
				role = "protecting"
			}
			status.Spare = append(status.Spare, Spare{role, slices.Clone(other.route), other.channel(), other.failed()})
		}
	}
	for _, d := range l.detours() {
		status.Spare = append(status.Spare, Spare{Role: "detour", Route: d.Route, Failed: slices.ContainsFunc(d.Route, l.faultOn)})
	}
	if s.order.Preplanned && s.planned != nil {
		status.Spare = append(status.Spare, Spare{Role: "planned", Route: s.planned.Hops})
	}
	if former := s.formerHome.route; former != nil { // It holds nothing.
		status.Spare = append(status.Spare, Spare{Role: "planned", Route: slices.Clone(former), Failed: true})
	}
	return status
}

func (s *service) away(carrier *leg) bool {
	return carrier == s.detour || carrier == s.standby || s.bypassing() || s.formerHome.route != nil
}

// bypassing reports whether a segment is known to have the signal.
func (s *service) bypassing() bool {
	l := s.working()
	return s.order.Protection == gmpls.Segment && l != nil && s.state == Up && (l.cut() || s.order.Command == gmpls.Force)
}

func (l *leg) channel() string {
	if label := l.route[0].Label; label != "" {
		return l.traffic.Describe(label)
	}
	return ""
}

// published is what the host was last told.
type published struct {
	state          State
	reason, faults string
	// carrier has the signal towards the tail-end, and back that from there.
	carrier, back, standby, detour *leg
	bypassing, retunable, away     bool
	planned                        *plan
	alarms, detours                int
}

// publish works out the service's state, and tells the host of any change.
func (s *service) publish() {
	carrier, _ := s.carrier(gmpls.Downstream)
	switch complete := s.wasUp || !s.order.hasStandby() || s.standby.established(); {
	case complete && s.lit():
		s.cameUp()
	case carrier != nil && s.wasUp && carrier.report.State == gmpls.LSPSettingUp && carrier.request.Recover, carrier == nil && !s.engine.ready:
		s.state, s.reason = SettingUp, "" // as far as a restarted head-end knows
	case carrier == nil && s.mayYetBeFound() && s.standby == nil:
		s.state, s.reason = SettingUp, "waiting for the neighbours to hand back the LSP that it may still have"
	case s.wasUp:
		s.state, s.reason = Down, s.whyDown()
	case s.obstacle(goalWorking) != "":
		s.state, s.reason = Blocked, s.obstacle(goalWorking)
	case s.state == SettingUp:
		s.reason = ""
	}
	now := published{
		state: s.state, reason: s.reason, faults: s.faultNames(s.legs()...), bypassing: s.bypassing(), retunable: s.retunable(),
		carrier: carrier, back: carrier, standby: s.standby, detour: s.detour, planned: s.planned, away: s.formerHome.route != nil,
	}
	if !s.order.OneWay {
		now.back, _ = s.carrier(gmpls.Upstream)
	}
	for _, l := range s.legs() {
		now.alarms, now.detours = now.alarms+len(l.report.Alarms), now.detours+len(l.detours())
	}
	if now != s.published {
		s.chronicle(s.published, now)
		if now.state != s.published.state {
			s.engine.checkDiversity(s)
		}
		s.published = now
		s.engine.host.ServiceChanged(s.status())
	}
}

func (s *service) cameUp() {
	if !s.wasUp {
		s.wasUp, s.setupTime = true, s.engine.clock.Now().Sub(s.ordered)
		s.wake() // for whatever it wants now that it is up
	}
	s.state, s.reason = Up, ""
	switch {
	case s.unprotected():
		s.reason = "unprotected: " + s.whyUnprotected()
	case s.carriesErrors():
		s.reason = "the signal is degraded"
	case s.obstacle(goalMove) != "":
		s.reason = "cannot move: " + s.obstacle(goalMove)
	case s.formerHome.obstacle != "":
		s.reason = "cannot revert: " + s.formerHome.obstacle
	}
}

// carriesErrors cannot tell for segments, whose selectors do not report.
func (s *service) carriesErrors() bool {
	l, _ := s.carrier(gmpls.Downstream)
	return l.degraded() && s.order.Protection != gmpls.Segment
}

func (s *service) obstacle(g goal) string {
	if q := s.searches[g]; q != nil && q.gaveUp {
		return q.obstacle
	}
	return ""
}

func (s *service) whyUnprotected() string {
	switch faults := s.faultNames(s.legs()...); {
	case s.order.Command == gmpls.Lockout || s.order.Command == gmpls.Force:
		return "the command " + string(s.order.Command) + " stands"
	case faults != "":
		return "no light on " + faults
	case s.standby != nil && s.standby.failed():
		return "another service is using the shared protecting route"
	case s.offFrequency(s.standby) && s.obstacle(goalStandby) == "":
		return "the protecting route has another frequency than the working one: reoptimise the service"
	}
	if s.order.Protection == gmpls.Span {
		return "a link of its route has no spare fibre"
	}
	return cmp.Or(s.obstacle(goalStandby), s.obstacle(goalWorking), s.obstacle(goalMove), "a route is being set up again")
}

func (s *service) whyDown() string {
	var parts []string
	add := func(holds bool, part string) {
		if holds {
			parts = append(parts, part)
		}
	}
	faults, restoring := s.faultNames(s.legs()...), s.trial != nil && s.trialGoal <= goalRestoration
	add(faults != "", "no light on "+faults)
	for _, alarm := range s.receiverAlarms() {
		add(true, "at "+s.engine.network.Name(alarm.At.Node)+": "+alarm.Text+", and no link reports a fault")
	}
	add(s.lost != "" && s.working() == nil, s.lost)
	add(s.order.Command == gmpls.Lockout || s.order.Command == gmpls.Force, "the command "+string(s.order.Command)+" stands")
	add(s.standby != nil && s.standby.failed() && !s.standby.cut(), "another service is using the shared protecting route")
	add(restoring, "being restored")
	obstacle := cmp.Or(s.obstacle(goalRestoration), s.obstacle(goalWorking))
	add(!restoring && obstacle != "" && obstacle != s.lost, "cannot restore: "+obstacle)
	return cmp.Or(strings.Join(parts, "; "), "the signal is lost, and the fault is being localised")
}

// receiverAlarms returns those of the ends, which name no link.
func (s *service) receiverAlarms() (alarms []gmpls.Alarm) {
	if l, _ := s.carrier(gmpls.Downstream); l != nil {
		alarms = slices.DeleteFunc(slices.Clone(l.report.Alarms), func(a gmpls.Alarm) bool { return !a.Interrupts || a.At.Link != 0 })
	}
	return alarms
}

// faultNames names the links on which the legs have no light.
func (s *service) faultNames(legs ...*leg) string {
	var links []string
	for _, l := range legs {
		if len(l.report.Faults) == 0 {
			continue
		}
		for _, hop := range l.hops() {
			cut := slices.ContainsFunc(l.report.Faults, func(f gmpls.Fault) bool { return f.Cuts != [2]bool{} && !unlocalised(f) && f.On(hop) })
			if name := s.engine.hopName(hop); cut && !slices.Contains(links, name) {
				links = append(links, name)
			}
		}
	}
	return strings.Join(links, " and ")
}

func (e *Engine) hopName(hop gmpls.Hop) string {
	return e.network.Name(hop.From.Node) + "-" + e.network.Name(hop.To.Node)
}
