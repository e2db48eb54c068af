package service

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

const (
	// replayTime is how long a restarted head-end sets up nothing new, so that its
	// neighbours can first tell it which LSPs it has.
	replayTime = 3 * time.Second
	// faultReplayTime is how long the nodes of a recovered LSP may take to repeat its faults.
	faultReplayTime = 30 * time.Second
)

// Resume gives a new engine what its predecessor had: the orders, and the
// records that it gave its host, by name. The LSPs of a record with no order
// are deleted as they are found. Nothing is signalled until Start.
func (e *Engine) Resume(orders []Order, records map[string][]byte) error {
	e.diskLost = len(records) == 0
	for _, order := range orders {
		if err := e.inherit(order); err != nil {
			return fmt.Errorf("service %q: %w", order.Name, err)
		}
	}
	for _, name := range sortedKeys(records) {
		var r record
		if err := json.Unmarshal(records[name], &r); err != nil {
			return fmt.Errorf("the stored route of service %q is damaged: %w", name, err)
		}
		if slices.ContainsFunc(r.Legs, func(l legRecord) bool { return len(l.Hops) == 0 }) {
			return fmt.Errorf("the stored route of service %q is damaged: it has no hops", name)
		}
		if r.Order != nil {
			r.Order.Name = name
			if err := e.inherit(*r.Order); err != nil {
				return fmt.Errorf("the stored adjacency %q is damaged: %w", name, err)
			}
		}
		e.resumeRecord(name, r).saved = string(records[name])
	}
	return nil
}

// inherit adds an order whose revision only a record can tell.
func (e *Engine) inherit(order Order) error {
	err := e.Add(order)
	if s := e.services[order.Name]; err == nil {
		s.inherited = true
		s.setOrder(note{Order: order})
	}
	return err
}

// resumeRecord returns the service that the record now belongs to.
func (e *Engine) resumeRecord(name string, r record) *service {
	s := e.services[name]
	if s == nil || r.isTombstone() {
		deleted := newService(e, Order{Name: name}, nil)
		deleted.closed, deleted.inherited, deleted.deletedAt = true, true, max(r.Deleted, r.Revision+1)
		if e.keepers[name] = deleted; s != nil { // The name was ordered again.
			s.deletedAt = deleted.deletedAt
			s.setOrder(note{s.given, s.deletedAt})
		}
		return deleted
	}
	e.keepers[name] = s
	s.setOrder(note{s.given, r.Revision})
	s.wasUp, s.hadLight, s.deletedAt = true, r.HadLight, r.Deleted
	s.setupTime, s.fromPort, s.toPort = time.Duration(r.SetupTime), r.FromPort, r.ToPort
	s.formerHome.route = readHops(e.id, r.FormerHome)
	if s.lasers.tuning = r.Lasers; r.Tunable {
		s.lasers.control = controlBoth
	}
	for _, l := range r.Legs {
		request := l.request(e.id, s)
		s.recallLasers(request)
		if e.stored = append(e.stored, storedLeg{s, request}); !l.Protecting {
			s.former = &leg{route: request.Route}
		}
	}
	return s
}

// storedLeg is an LSP that a record says a service had.
type storedLeg struct {
	service *service
	request gmpls.LSPRequest
}

// Start lets the engine signal. If the node is recovering, its switch may still
// have the LSPs that the records name.
func (e *Engine) Start(recovering bool) {
	stored := e.stored
	e.stored, e.started = nil, e.clock.Now()
	if e.ready = !recovering; recovering {
		for _, l := range stored {
			l.service.recover(l.request, l.service.closed)
		}
		for _, l := range stored {
			l.service.missing = len(l.service.legs()) == 0
		}
		e.clock.After(replayTime, func() {
			e.ready = true
			e.wakeAll()
		})
		return
	}
	if e.awaitsReplay && len(e.services) > 0 {
		e.replayDue = e.clock.NewTimer(e.wakeAll)
		e.replayDue.Start(replayTime)
	}
	e.Recovered()
}

// Recovered says that the node's recovery period is over.
func (e *Engine) Recovered() {
	e.recovered = true
	e.wakeAll()
}

// Await says whether some neighbour may still hand back an LSP, and whether a
// client port has a cross-connect that no LSP has claimed.
func (e *Engine) Await(replay, clientPorts bool) {
	if e.awaitsReplay, e.awaitsClientPorts = replay, clientPorts; !replay {
		e.replayDue.Stop()
	}
	if !clientPorts {
		for _, name := range sortedKeys(e.services) {
			e.services[name].retryIfResting()
		}
	}
	e.wakeAll()
}

// retryIfResting is for a service that a leftover may have kept from its client port.
func (s *service) retryIfResting() {
	for g, q := range s.searches {
		if s.inherited && q != nil && q.phase == resting && q.retry.Running() {
			q.retry.Stop()
			s.retry(goal(g))
		}
	}
}

func (e *Engine) wakeAll() {
	for _, name := range sortedKeys(e.keepers) {
		e.keepers[name].save()
	}
	for _, name := range sortedKeys(e.services) {
		e.services[name].wake()
	}
}

// mayYetBeFound reports whether the network may have a working LSP of the service
// that its record lacks, so that it must not be set up a second time.
func (s *service) mayYetBeFound() bool {
	e := s.engine
	switch {
	case !s.inherited || s.trial != nil:
		return false
	case s.standby != nil:
		return !e.recovered && s.standby.request.Recover && s.found && !s.standby.cut()
	case e.replayDue.Running(): // Even a dead LSP tells its order and its client ports.
		return true
	}
	// With its records, only a stale one could lack a live LSP. That is too rare
	// to let a dead neighbour keep the service waiting for good.
	return e.awaitsClientPorts && (!e.recovered || e.diskLost && !s.wasUp)
}

// mayBeStale reports whether only the disk speaks for the order, and has been seen
// to be behind the switch or the network. The order may then have been deleted, so
// it takes nothing from another service, and no client port that it did not have.
func (s *service) mayBeStale() bool {
	return s.inherited && !s.found && !s.confirmed && (s.missing || s.engine.diskIsOld)
}

func (s *service) setupPriority() gmpls.Priority {
	if s.mayBeStale() {
		return lowestPriority
	}
	return s.order.SetupPriority
}

// mayHaveClientPorts reports whether what is in the way at the service's client
// port may be its own LSP.
func (s *service) mayHaveClientPorts() bool { return s.inherited && s.engine.awaitsClientPorts }

// recover takes up an LSP from before a restart, or takes it up to delete it.
func (s *service) recover(request gmpls.LSPRequest, unwanted bool) {
	form := s.formOf(request)
	l := &leg{service: s, request: request, route: slices.Clone(request.Route)}
	l.report.FromPort, l.report.ToPort = request.FromPort, request.ToPort
	s.hadLight = s.hadLight || request.Settings.ExpectsLight
	if to, err := s.engine.network.Resolve(s.order.To); err == nil && to != request.ID.Tunnel.Tail {
		unwanted = true // The order was changed while the node was stopped.
	}
	if !unwanted {
		s.recallLasers(request)
	}
	s.lastAge = max(s.lastAge, l.age())
	s.engine.setUp(l)
	switch {
	case l.gone():
	case unwanted || form < 0:
		l.delete()
	default:
		l.traffic, s.wasUp = s.traffic[form], true
		s.fromPort, s.toPort = cmp.Or(s.fromPort, request.FromPort), cmp.Or(s.toPort, request.ToPort)
		s.place(l)
	}
	s.wake()
}

// formOf returns the index of the traffic that an LSP carries, or -1.
func (s *service) formOf(request gmpls.LSPRequest) int {
	return slices.IndexFunc(s.traffic, func(t technology.Traffic) bool {
		_, fits := t.Position(request.Route[0].Label)
		return fits && t.Request() == request.Signal
	})
}

// place finds a recovered leg its role. The newest of its kind has it, and a
// revertive service that was restored also keeps the oldest.
func (s *service) place(l *leg) {
	legs := []*leg{s.home, s.detour, l}
	if l.request.Protection.Protecting {
		legs = []*leg{s.standby, l}
	}
	legs = present(legs...)
	slices.SortFunc(legs, func(a, b *leg) int { return a.age() - b.age() })
	newest, older := legs[len(legs)-1], legs[:len(legs)-1]
	switch {
	case l.request.Protection.Protecting:
		s.standby = newest
	case s.order.Revertive && len(older) > 0 && newest.request.Settings.TakesOver:
		s.home, s.detour, older = older[0], newest, older[1:]
	default:
		s.home, s.detour = newest, nil
	}
	s.retiring, s.successor = append(s.retiring, older...), newest
}
