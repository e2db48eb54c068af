package service

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// replayTime is how long a restarted head-end sets up nothing new, so that its
// neighbours can first tell it which LSPs it has.
const replayTime = 3 * time.Second

// Resume gives a new engine what its predecessor had: the orders, and the
// records that it gave its host, by name. The LSPs of a record with no order
// are deleted as they are found. Nothing is signalled until Start.
func (e *Engine) Resume(orders []Order, records map[string][]byte) error {
	for _, order := range orders {
		if err := e.Add(order); err != nil {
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
			if err := e.Add(*r.Order); err != nil {
				return fmt.Errorf("the stored adjacency %q is damaged: %w", name, err)
			}
		}
		s := e.services[name]
		if s == nil {
			s = newService(e, Order{Name: name}, nil)
			s.closed, r.Legs = true, nil
		}
		if string(records[name]) == tombstone && !s.closed { // The name was deleted, and ordered again.
			e.host.Save(name, nil)
			continue
		}
		s.saved, e.keepers[name] = string(records[name]), s
		s.wasUp, s.setupTime, s.fromPort, s.toPort = true, time.Duration(r.SetupTime), r.FromPort, r.ToPort
		for _, l := range r.Legs {
			e.stored = append(e.stored, storedLeg{s, l.request(e.id, s)})
		}
	}
	return nil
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
	e.stored = nil
	for _, l := range stored {
		if recovering {
			l.service.recover(l.request, l.service.closed)
		}
	}
	if !recovering {
		e.Recovered()
	}
	ready := func() {
		e.ready = true
		for _, name := range sortedKeys(e.services) {
			e.services[name].wake()
		}
	}
	if recovering {
		e.clock.After(replayTime, ready)
	} else {
		ready()
	}
}

// Recovered says that the node's recovery period is over.
func (e *Engine) Recovered() {
	e.recovered = true
	for _, name := range sortedKeys(e.keepers) {
		e.keepers[name].save()
	}
	for _, name := range sortedKeys(e.services) {
		e.services[name].wake()
	}
}

// mayYetBeFound reports whether the working LSP of a service that the disk has
// lost may still be live, beyond a neighbour that is down.
func (s *service) mayYetBeFound() bool {
	return !s.engine.recovered && s.standby != nil && s.standby.request.Recover && s.found && !s.standby.cut()
}

// HandleFound takes an LSP of this head-end that the network still has. The
// network wins over the disk: a service that the disk lacks is taken up again
// from the order that its LSP carries.
func (e *Engine) HandleFound(request gmpls.LSPRequest, deleting bool) {
	e.clock.After(0, func() {
		if e.legs[request.ID] != nil {
			return
		}
		s := e.services[request.Name]
		if s == nil && !deleting && e.keepers[request.Name] == nil && e.takeUp(request) {
			return
		}
		if s == nil || s.trial != nil || len(s.legs()) > 0 && s.legs()[0].id().Tunnel != request.ID.Tunnel {
			s = newService(e, Order{Name: request.Name}, nil)
			s.closed = true
		}
		if !s.closed { // The order may have changed since the LSP last heard of it.
			s.applySettings(&request.Settings, request.Protection.Protecting)
		}
		s.recover(request, deleting || s.closed)
	})
}

// takeUp makes a service of the order that an LSP carries, and reports whether it
// has dealt with the LSP. One that this switch lacks is a setup that never
// finished, whose service may have been deleted since.
func (e *Engine) takeUp(request gmpls.LSPRequest) bool {
	order, ok := readNote(request)
	traffic, err := e.check(order)
	if !ok || err != nil {
		return false
	}
	s := newService(e, order, traffic)
	s.found = true
	s.applySettings(&request.Settings, request.Protection.Protecting)
	if s.recover(request, false); s.liveLegs == 0 {
		s.closed = true
	} else {
		e.admit(s)
	}
	return true
}

// recover takes up an LSP from before a restart, or takes it up to delete it.
func (s *service) recover(request gmpls.LSPRequest, unwanted bool) {
	form := slices.IndexFunc(s.traffic, func(t technology.Traffic) bool {
		_, fits := t.Position(request.Route[0].Label)
		return fits && t.Request() == request.Signal
	})
	l := &leg{service: s, request: request, route: slices.Clone(request.Route)}
	l.report.FromPort, l.report.ToPort = request.FromPort, request.ToPort
	if to, err := s.engine.network.Resolve(s.order.To); err == nil && to != request.ID.Tunnel.Tail {
		unwanted = true // The order was changed while the node was stopped.
	}
	s.lastInstance = max(s.lastInstance, l.id().Instance)
	s.engine.setUp(l)
	switch {
	case l.gone():
	case unwanted || form < 0:
		l.delete()
	default:
		l.traffic, s.wasUp = s.traffic[form], true
		s.place(l)
	}
	s.wake()
}

// place finds a recovered leg its role. The newest of its kind has it, and a
// revertive service that was restored also keeps the oldest.
func (s *service) place(l *leg) {
	legs := []*leg{s.home, s.detour, l}
	if l.request.Protection.Protecting {
		legs = []*leg{s.standby, l}
	}
	legs = slices.DeleteFunc(legs, func(l *leg) bool { return l == nil })
	slices.SortFunc(legs, func(a, b *leg) int { return int(a.id().Instance) - int(b.id().Instance) })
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
