package service

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted/route"
)

func (s *service) checkChange(order Order) error {
	if s.wasUp && order.essence() != s.given.essence() {
		return fmt.Errorf("service %q has been up, so its ends, signal and kind of protection are fixed: delete it and order it again", order.Name)
	}
	return nil
}

// change takes on a new order. A route that no longer meets it is moved by
// make-before-break, and stays if there is no other.
func (s *service) change(order Order, traffic []technology.Traffic) {
	old := s.given.spelledOut()
	s.setOrder(note{order, s.engine.revisionAfter(s.revision)})
	s.traffic, s.planned, s.withdrawn, s.confirmed = traffic, nil, false, true
	order = s.order
	if !s.wasUp {
		s.deleteLegs()
		s.fromPort, s.toPort, s.state, s.reason, s.lackedStandby = 0, 0, SettingUp, "", false
		s.lasers.tuning, s.lasers.control = route.Lasers{}, controlUnknown
	}
	if order.Command != old.Command {
		s.remember(commandEvent(order.Command), 0)
	}
	for _, l := range s.legs() {
		l.move = l.move || order.Reoptimise != old.Reoptimise || !order.routing().Equal(old.routing())
		l.outdated = l.outdated || !order.signalled().Equal(old.signalled())
	}
	if !order.Revertive && s.detour != nil && !s.detour.deleting() {
		s.home.delete()
		s.home, s.detour = s.detour, nil
	}
	if order.HoldOff != old.HoldOff || order.WaitToRestore != old.WaitToRestore {
		s.resetWaits()
	}
	for g := range goals {
		s.endSearch(g)
	}
	s.wake()
}
