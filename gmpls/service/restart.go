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
// are deleted. Nothing is signalled until Start.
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
		s := e.services[name]
		if s == nil {
			s = newService(e, Order{Name: name}, nil)
			s.closed = true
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
	for _, name := range sortedKeys(e.keepers) {
		e.keepers[name].save()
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

// HandleFound takes an LSP of this head-end that the network still has. The
// network wins over the disk: a service that the disk lacks is taken up again
// from the order that its LSP carries.
func (e *Engine) HandleFound(request gmpls.LSPRequest, deleting bool) {
	e.clock.After(0, func() {
		if e.legs[request.ID] != nil {
			return
		}
		s := e.services[request.Name]
		if order, ok := readNote(request); s == nil && ok && !deleting && e.keepers[request.Name] == nil && e.Add(order) == nil {
			s = e.services[request.Name]
		}
		if s == nil || s.trial != nil || s.working != nil && s.working.id.Tunnel != request.ID.Tunnel {
			s = newService(e, Order{Name: request.Name}, nil)
			s.closed = true
		}
		s.recover(request, deleting || s.closed)
	})
}

// recover takes up an LSP from before a restart, or takes it up to delete it.
func (s *service) recover(request gmpls.LSPRequest, unwanted bool) {
	form := slices.IndexFunc(s.traffic, func(t technology.Traffic) bool {
		_, fits := t.Position(request.Labels[0])
		return fits && t.Request() == request.Signal
	})
	l := &leg{service: s, id: request.ID, restores: request.Restores, route: slices.Clone(request.Route)}
	l.route[0].Label = request.Labels[0]
	l.report.FromPort, l.report.ToPort = request.FromPort, request.ToPort
	s.lastInstance = max(s.lastInstance, l.id.Instance)
	s.engine.setUp(l, request)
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

// place finds a recovered leg its role. The newest carries the signal, and a
// revertive service also keeps the oldest.
func (s *service) place(l *leg) {
	legs := slices.DeleteFunc([]*leg{s.working, s.detour, l}, func(l *leg) bool { return l == nil })
	slices.SortFunc(legs, func(a, b *leg) int { return int(int16(a.id.Instance - b.id.Instance)) })
	s.working, s.detour = legs[len(legs)-1], nil
	if s.order.Revertive && len(legs) > 1 {
		s.working, s.detour = legs[0], s.working
	}
	for _, l := range legs {
		if l != s.working && l != s.detour {
			l.delete()
		}
	}
}
