package service

import (
	"slices"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	// A found LSP whose name a stored one has waits so often, for so long, for the
	// network's word on that one.
	namesakeLooks = 20
	namesakePause = 250 * time.Millisecond
	// foundSuffix tells a live service from another that has its name.
	foundSuffix = "-found"
)

// HandleFound takes an LSP of this head-end that the network still has. The
// network wins over the disk: a service that the disk lacks, or has in an older
// form, is taken up from the order that its LSP carries.
func (e *Engine) HandleFound(request gmpls.LSPRequest, deleting bool) {
	e.clock.After(0, func() { e.takeFound(request, deleting, namesakeLooks) })
}

func (e *Engine) takeFound(request gmpls.LSPRequest, deleting bool, looks int) {
	if e.legs[request.ID] != nil {
		return
	}
	carried, readable := readNote(request)
	namesake, name := e.services[request.Name], request.Name
	for s, n := namesake, 1; s != nil; s, n = e.services[name], n+1 {
		if s.dropLostLegs(); s.isOn(request.ID.Tunnel) {
			s.takeFound(request, carried, deleting)
			return
		}
		name = foundName(request.Name, n)
	}
	switch {
	case deleting || carried.Revision < e.lastDeletion(request.Name):
		e.discard(request)
	case namesake == nil:
		e.takeUp(request, carried, nil)
	case looks > 0 && slices.ContainsFunc(namesake.legs(), func(l *leg) bool { return !l.established() }):
		e.clock.After(namesakePause, func() { e.takeFound(request, deleting, looks-1) })
	case namesake.outranks(request, carried):
		e.discard(request)
	case !readable && namesake.trial == nil && len(namesake.legs()) == 0:
		namesake.takeFound(request, carried, false)
	case len(namesake.legs()) > 0:
		carried.Name = name
		e.takeUp(request, carried, nil)
	default:
		e.takeUp(request, carried, namesake)
	}
}

// foundName returns the nth name to try for a live service whose own is taken.
func foundName(name string, n int) string {
	runes, suffix := []rune(name), foundSuffix
	if n > 1 {
		suffix += "-" + strconv.Itoa(n)
	}
	for len(string(runes))+len(suffix) > maxName {
		runes = runes[1:]
	}
	return string(runes) + suffix
}

// lastDeletion returns the revision at which a service of that name was deleted,
// for as long as the network may have an LSP from before.
func (e *Engine) lastDeletion(name string) (last revision) {
	for _, s := range present(e.services[name], e.keepers[name]) {
		last = max(last, s.deletedAt)
	}
	return last
}

func (s *service) isOn(tunnel gmpls.Tunnel) bool {
	return slices.ContainsFunc(s.legs(), func(l *leg) bool { return l.id().Tunnel == tunnel })
}

// outranks reports whether the service need not give way to a found
// LSP of another tunnel: that carries no signal, or cannot show that it is the newer.
func (s *service) outranks(found gmpls.LSPRequest, carried note) bool {
	if len(s.legs()) == 0 && s.trial == nil {
		return false
	}
	return found.Settings.Secondary || carried.Revision == 0 && len(s.legs()) > 0
}

// takeFound adds an LSP to the service that it belongs to.
func (s *service) takeFound(request gmpls.LSPRequest, carried note, deleting bool) {
	e := s.engine
	carried.Name = s.order.Name
	if _, err := e.check(carried.Order); err == nil && carried.Revision > s.revision && carried.essence() == s.given.essence() {
		before := s.given
		e.unindex(s)
		s.setOrder(carried)
		e.index(s)
		e.announceOrder(s, &before)
		e.host.ServiceChanged(s.status())
	}
	s.applySettings(&request.Settings, request.Protection.Protecting)
	s.recover(request, deleting)
}

// discard tears down a found LSP that no service wants.
func (e *Engine) discard(request gmpls.LSPRequest) {
	s := e.keepers[request.Name]
	if s == nil || !s.closed {
		s = newService(e, Order{Name: request.Name}, nil)
		s.closed = true
	}
	s.recover(request, true)
}

// takeUp makes a service of the order that an LSP carries. It takes the place of
// the configured one, if there is any, which has no LSP.
func (e *Engine) takeUp(request gmpls.LSPRequest, carried note, configured *service) {
	traffic, err := e.check(carried.Order)
	if err != nil {
		e.discard(request)
		return
	}
	s := newService(e, carried.Order, traffic)
	s.setOrder(carried)
	s.found, s.inherited, s.deletedAt = true, true, e.lastDeletion(request.Name)
	s.applySettings(&request.Settings, request.Protection.Protecting)
	s.recover(request, false)
	e.diskIsOld = e.diskIsOld || !e.diskLost && !s.order.Automatic && (configured == nil || configured.revision < s.revision)
	if dead := len(s.legs()) == 0; dead && (carried.Name != request.Name || !s.replacesWhenDead(configured)) {
		s.stop()
		return
	} else if dead { // It is set up again, between the clients that it had.
		s.wasUp, s.fromPort, s.toPort = true, request.FromPort, request.ToPort
	}
	if configured == nil {
		e.announceOrder(s, nil)
	} else {
		s.replace(configured)
	}
	e.admit(s)
}

// replacesWhenDead reports whether a service is worth having although the switch
// has lost its LSP. An order that has never been up gains its client ports.
func (s *service) replacesWhenDead(configured *service) bool {
	if configured == nil {
		return !s.order.Automatic
	}
	if configured.wasUp {
		return configured.revision < s.revision && configured.inherited && !configured.confirmed
	}
	return configured.inherited && configured.trial == nil && configured.given.essence() == s.given.essence()
}

// replace keeps the other's order if that is no older, and fits the LSP.
func (s *service) replace(other *service) {
	e := s.engine
	e.unindex(other)
	other.stop()
	if e.keepers[other.order.Name] == other {
		e.keepers[other.order.Name] = s
	}
	s.setupTime, s.hadLight = other.setupTime, s.hadLight || other.hadLight
	if other.revision >= s.revision && other.given.essence() == s.given.essence() && !other.given.Equal(s.given) {
		s.change(other.given, other.traffic)
	}
	e.announceOrder(s, &other.given)
}

// announceOrder tells the host of an order that differs from the one that it has.
func (e *Engine) announceOrder(s *service, hosts *Order) {
	if e.takenUp != nil && !s.order.Automatic && (hosts == nil || !hosts.Equal(s.given)) {
		e.takenUp(s.given)
	}
}
