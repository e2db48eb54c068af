package render

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
)

// Service shows an order and, unless it is nil, its status at a node whose
// transceivers have the modes.
func Service(o service.Order, status *service.Status, names Names, modes ...wdm.Mode) *models.Gmpls_Service {
	s := order(o)
	if status == nil {
		return s
	}
	s.Status = tree.Enum[models.E_Service_Status](status.State.String())
	s.Reason = optional(status.Reason)
	s.AssignedFromPort, s.AssignedToPort = optionalText(status.FromPort), optionalText(status.ToPort)
	s.Route, s.Channel, s.Srlgs = route(status.Route, names), optional(status.Channel), convert[uint32](status.SRLGs)
	s.Detoured, s.Unprotected = &status.Detoured, &status.Unprotected
	s.Retunable = &status.Retunable
	s.SetupTime = optionalDuration(status.SetupTime)

	// A signal that has no form has no route either.
	forms, _ := node.TechnologiesWith(modes).Traffic(status.Order.Signal)
	for i, hop := range status.Route {
		h := s.GetOrCreateHop(uint32(i + 1))
		h.From, h.FromRouterId, h.FromLinkId = &s.Route[i], optionalText(hop.From.Node), optional(uint32(hop.From.Link))
		h.To, h.ToRouterId, h.ToLinkId = &s.Route[i+1], optionalText(hop.To.Node), optional(uint32(hop.To.Link))
		h.Label, h.Channel = optionalText(hop.Label), channel(hop.Label, forms...)
		h.Open, h.Over = optional(hop.Open()), tree.Enum[models.E_Hop_Over](carrierRole(hop.From.Link))
	}
	for i, alarm := range status.Alarms {
		a := s.GetOrCreateAlarm(uint32(i + 1))
		a.Node, a.LinkId = new(names(alarm.At.Node)), optional(uint32(alarm.At.Link))
		a.Interrupts, a.Text, a.TimeCreated = &alarm.Interrupts, optional(alarm.Text), timestamp(alarm.Since)
	}
	for i, spare := range status.Spare {
		r := s.GetOrCreateSpareRoute(uint32(i + 1))
		r.Role, r.Route = tree.Enum[models.E_SpareRoute_Role](spare.Role), route(spare.Route, names)
		r.Channel, r.Failed = optional(spare.Channel), &spare.Failed
	}
	for i, event := range status.History {
		e := s.GetOrCreateEvent(uint32(i + 1))
		e.Time, e.Text, e.Took = timestamp(event.At), &event.Text, optionalDuration(event.Took)
	}
	return s
}

func route(hops []gmpls.Hop, names Names) (nodes []string) {
	for i, hop := range hops {
		if i == 0 {
			nodes = append(nodes, names(hop.From.Node))
		}
		nodes = append(nodes, names(hop.To.Node))
	}
	return nodes
}
