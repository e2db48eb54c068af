// Package service turns an operator's orders into LSPs, at their head-end. It
// chooses working and protecting routes, tries again round whatever refused one,
// recovers a service after a fault, and moves it without loss when asked to or
// once its own route is mended.
//
// Orders, reports from signalling and news of the topology go in. Requests to
// set up and delete LSPs come out, and so does each change of a service.
package service

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/route"
)

// Signalling sets up and deletes LSPs. It answers through HandleReport, perhaps
// before the call returns.
type Signalling interface {
	Setup(gmpls.LSPRequest)
	Modify(gmpls.LSPID, gmpls.LSPSettings)
	Delete(gmpls.LSPID)
}

// Network is what the head-end knows of the other nodes.
type Network interface {
	// Resolve returns the node that a name or a router ID means.
	Resolve(name string) (gmpls.NodeID, error)
	// ResolveLink returns an end of each link that a name means.
	ResolveLink(name string) ([]gmpls.LinkEnd, error)
	Name(gmpls.NodeID) string
	// The rest are those of route.Finder.
	FindRoute(route.Request) (route.Route, error)
	FindPair(working, protecting route.Request) (route.Route, route.Route, error)
	Describe([]gmpls.Hop) (route.Route, bool)
	Beneath([]gmpls.NodeID, []gmpls.LinkEnd) []gmpls.SRLG
}

// Host is the node round the engine. It does not call back.
type Host interface {
	// ServiceChanged tells of a new service, or a new state, reason or route.
	ServiceChanged(Status)
	// Save asks for a service's record to be stored for Resume or, if it is
	// nil, removed.
	Save(name string, record []byte)
}

// Config is what an Engine is made from.
type Config struct {
	ID           gmpls.NodeID
	Technologies technology.Set
	Signalling   Signalling
	Network      Network
	// Client is set at an overlay client, whose edge node finds its routes.
	Client bool
	// TakenUp, if set, hears of each order that the network had, and the host
	// lacked or had in an older form. It must not call back.
	TakenUp func(Order)
}

// Engine runs the services that start at one node.
type Engine struct {
	id           gmpls.NodeID
	technologies technology.Set
	signalling   Signalling
	network      Network
	client       bool
	host         Host
	clock        *timer.Clock
	rand         *rand.Rand

	services map[string]*service
	legs     map[gmpls.LSPID]*leg
	// groups has the services of each 1:N group, and dependants those that are
	// diverse from each service.
	groups, dependants map[string][]*service
	// tunnels counts the legs of each tunnel ID that is in use.
	tunnels    map[uint16]int
	lastTunnel uint16
	// trials are the legs being set up, whose labels the TED does not show yet.
	trials map[*leg]struct{}
	// crowded is set once a search has failed with those labels counted as taken.
	crowded bool
	// waiting are the services that a change of the topology might help.
	waiting  []*service
	topology *timer.Timer
	// awake are the services that stepper has yet to step.
	awake   []*service
	stepper *timer.Timer

	// ready is set once new LSPs may be signalled.
	ready   bool
	started time.Time
	// recovered is set once the recovery period is over. A neighbour that was not
	// there may still hand back LSPs: see Await.
	recovered                       bool
	awaitsReplay, awaitsClientPorts bool
	// replayDue runs for the time that neighbours get to hand them back after a start.
	replayDue *timer.Timer
	// diskLost is set if there were orders to resume, and no records, and diskIsOld
	// once the network has shown an order that is newer than they are.
	diskLost, diskIsOld bool
	takenUp             func(Order)
	lingering           map[gmpls.LSPID][]*service
	stored              []storedLeg
	// keepers has the service, perhaps deleted, that each record belongs to.
	keepers map[string]*service
}

// New returns an engine that takes orders, but signals nothing until Start.
func New(config Config, host Host, clock *timer.Clock, random *rand.Rand) *Engine {
	e := &Engine{
		id: config.ID, technologies: config.Technologies, signalling: config.Signalling, network: config.Network,
		client: config.Client, host: host, clock: clock, rand: random,
		services: map[string]*service{}, legs: map[gmpls.LSPID]*leg{}, tunnels: map[uint16]int{}, trials: map[*leg]struct{}{},
		lingering: map[gmpls.LSPID][]*service{}, keepers: map[string]*service{}, groups: map[string][]*service{}, dependants: map[string][]*service{},
		// Not from 1, where an earlier self's tunnels may still be.
		lastTunnel: uint16(random.Uint32()),
	}
	e.topology = clock.NewTimer(e.wakeWaiting)
	e.takenUp = config.TakenUp
	e.stepper = clock.NewTimer(e.stepAwake)
	return e
}

// stepAwake serves the highest priority first, as when one cut hits many.
func (e *Engine) stepAwake() {
	services := e.awake
	e.awake = nil
	slices.SortStableFunc(services, byPriority)
	for _, s := range services {
		if s.awake = false; !s.closed {
			s.step()
		}
	}
}

// Add takes an order. The error is for one that no network could serve; one
// that this network cannot serve at present becomes a blocked service.
func (e *Engine) Add(order Order) error {
	traffic, err := e.check(order)
	if err != nil {
		return err
	}
	if e.services[order.Name] != nil {
		return fmt.Errorf("there is already a service named %q", order.Name)
	}
	s := newService(e, order, traffic)
	s.deletedAt = e.lastDeletion(order.Name)
	s.setOrder(note{order, e.revisionAfter(s.deletedAt)})
	e.admit(s)
	return nil
}

func (e *Engine) admit(s *service) {
	e.services[s.order.Name] = s
	e.index(s)
	e.host.ServiceChanged(s.status())
	s.wake()
}

// Check returns the error that Add or Change would, and changes nothing.
func (e *Engine) Check(order Order) error {
	if _, err := e.check(order); err != nil {
		return err
	}
	if s := e.services[order.Name]; s != nil {
		return s.checkChange(order)
	}
	return nil
}

// Change gives a service new settings. One that has been up keeps its ends and
// its signal, so that no slip of an operator's can cost light.
func (e *Engine) Change(order Order) error {
	s := e.services[order.Name]
	if s == nil {
		return fmt.Errorf("there is no service named %q", order.Name)
	}
	traffic, err := e.check(order)
	if err == nil {
		err = s.checkChange(order)
	}
	if err == nil {
		e.unindex(s)
		s.change(order, traffic)
		e.index(s)
		e.host.ServiceChanged(s.status())
	}
	return err
}

// Preview returns the route that an order would take now, and changes nothing.
func (e *Engine) Preview(order Order) (Status, error) {
	traffic, err := e.check(order)
	if err != nil {
		return Status{}, err
	}
	return newService(e, order, traffic).preview(), nil
}

// preview plans the routes of a service that is never signalled.
func (s *service) preview() Status {
	p, err := s.plan(goalWorking)
	if err != nil {
		s.state, s.reason = Blocked, err.Error()
		return s.status()
	}
	s.home = s.previewLeg(p)
	s.lasers.tuning = s.home.lasers()
	if s.order.hasStandby() {
		if p, err = s.plan(goalStandby); err == nil {
			s.standby = s.previewLeg(p)
		}
	}
	return s.status()
}

func (e *Engine) check(order Order) ([]technology.Traffic, error) {
	if err := order.Validate(); err != nil {
		return nil, err
	}
	if to, err := e.network.Resolve(order.To); err == nil && to == e.id {
		return nil, fmt.Errorf("a service cannot go from %s to itself", order.To)
	}
	if err := firstBroken(order.clientRules()); err != nil && e.client {
		return nil, err
	}
	if err := e.checkGroup(order); err != nil {
		return nil, err
	}
	return e.technologies.Traffic(order.Signal)
}

// Delete removes a service. Its LSPs are torn down gracefully afterwards.
func (e *Engine) Delete(name string) error {
	s := e.services[name]
	if s == nil {
		return fmt.Errorf("there is no service named %q", name)
	}
	delete(e.services, name)
	e.unindex(s)
	s.close()
	return nil
}

// SetIdle says whether a service that provides a segment has no signal to carry,
// so that its darkness is no fault.
func (e *Engine) SetIdle(name string, idle bool) {
	if s := e.services[name]; s != nil && s.idle != idle {
		s.idle = idle
		s.wake()
	}
}

// Promote has a service hold its resources at least as firmly as a priority says,
// whatever its order does.
func (e *Engine) Promote(name string, hold gmpls.Priority) {
	if s := e.services[name]; s != nil && hold < s.order.HoldPriority {
		s.order.HoldPriority = hold
		for _, l := range s.legs() {
			l.outdated = l.outdated || hold < l.request.HoldPriority
		}
		s.wake()
	}
}

// Service returns the status of one service.
func (e *Engine) Service(name string) (Status, bool) {
	if s := e.services[name]; s != nil {
		return s.status(), true
	}
	return Status{}, false
}

// Services returns the status of every service, by name.
func (e *Engine) Services() []Status {
	all := make([]Status, 0, len(e.services))
	for _, name := range sortedKeys(e.services) {
		all = append(all, e.services[name].status())
	}
	return all
}

// HandleReport takes in what signalling says of an LSP.
func (e *Engine) HandleReport(report gmpls.LSPReport) {
	l := e.legs[report.ID]
	if l == nil {
		return
	}
	l.update(report)
	if report.State != gmpls.LSPSettingUp {
		if delete(e.trials, l); e.crowded && len(e.trials) == 0 {
			e.crowded = false
			e.TopologyChanged() // Another fibre of a bundle may have the same labels free.
		}
	}
	if report.State == gmpls.LSPGone {
		delete(e.legs, report.ID)
		id := report.ID.Tunnel.ID
		if e.tunnels[id]--; e.tunnels[id] == 0 {
			delete(e.tunnels, id)
		}
		if report.Lingers {
			e.lingering[report.ID] = append(e.lingering[report.ID], l.service)
			l.service.lingering++
		}
		if l.service.liveLegs--; l.service.closed {
			l.service.save()
		}
	}
	l.service.wake()
}

// HandleForgotten hears that the next node no longer has an LSP that lingered.
func (e *Engine) HandleForgotten(id gmpls.LSPID) {
	services := e.lingering[id]
	delete(e.lingering, id)
	for _, s := range services {
		if s.lingering--; s.closed {
			s.save()
		}
	}
}

// setUp signals a leg, and follows it from then on.
func (e *Engine) setUp(l *leg) {
	e.legs[l.id()] = l
	e.tunnels[l.id().Tunnel.ID]++
	l.service.liveLegs++
	e.signalling.Setup(l.request)
}

// newTunnel goes round all IDs before it uses one again, so that nothing left
// of an old tunnel is mistaken for part of a new one.
func (e *Engine) newTunnel(to gmpls.NodeID) (gmpls.Tunnel, error) {
	for range math.MaxUint16 + 1 {
		if e.lastTunnel++; e.lastTunnel != 0 && e.tunnels[e.lastTunnel] == 0 {
			return gmpls.Tunnel{Tail: to, ID: e.lastTunnel, Extended: e.id}, nil
		}
	}
	return gmpls.Tunnel{}, errors.New("all 65535 tunnel IDs of the head-end are in use")
}
