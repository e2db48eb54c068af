package render

import (
	"cmp"
	"errors"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

// Service shows an order and, unless it is nil, its status.
func Service(order service.Order, status *service.Status, names Names) *models.Gmpls_Service {
	s := &models.Gmpls_Service{
		To:            &order.To,
		FromPort:      optionalText(order.FromPort),
		ToPort:        optionalText(order.ToPort),
		Signal:        new(string(order.Signal.Type)),
		Thz:           optional(order.Signal.Centre.THz()),
		Direction:     models.Service_Direction_both,
		Routing:       models.Service_Routing_shortest,
		Restore:       &order.Restore,
		Revertive:     &order.Revertive,
		WaitToRestore: duration(order.WaitToRestore),
		HoldOff:       duration(order.HoldOff),
		Retry:         &order.Retry,
	}
	if order.OneWay {
		s.Direction = models.Service_Direction_one_way
	}
	if status != nil {
		addStatus(s, status, names)
	}
	return s
}

// Order is the inverse of Service, and checks the result. A setting that has no
// leaf takes its default.
func Order(s *models.Gmpls_Service) (service.Order, error) {
	var l leaves
	s.PopulateDefaults()
	order := service.NewOrder(s.GetName(), s.GetTo())
	usualWait := order.WaitToRestore
	order.FromPort = read(&l, "from-port", s.FromPort, gmpls.ParseClientPort)
	order.ToPort = read(&l, "to-port", s.ToPort, gmpls.ParseClientPort)
	order.Signal.Type = gmpls.SignalType(s.GetSignal())
	order.Signal.Centre = gmpls.FromTHz(s.GetThz())
	order.OneWay = s.Direction == models.Service_Direction_one_way
	order.Restore = s.GetRestore()
	order.Revertive = s.GetRevertive()
	order.WaitToRestore = read(&l, "wait-to-restore", s.WaitToRestore, parseDuration)
	order.HoldOff = read(&l, "hold-off", s.HoldOff, parseDuration)
	order.Retry = s.GetRetry()
	if l.err == nil && !order.Revertive && order.WaitToRestore != usualWait {
		return order, errors.New("wait-to-restore needs revertive: without it the service never returns")
	}
	return order, cmp.Or(l.err, settings.ValidateService(order))
}

func addStatus(s *models.Gmpls_Service, status *service.Status, names Names) {
	s.Status = tree.Enum[models.E_Service_Status](status.State.String())
	s.Reason = optional(status.Reason)
	s.AssignedFromPort, s.AssignedToPort = optionalText(status.FromPort), optionalText(status.ToPort)
	s.Channel = optional(status.Channel)
	s.Detoured = &status.Detoured
	s.SetupTime = optionalDuration(status.SetupTime)

	// A signal that has no form has no route either.
	forms, _ := node.Technologies.Traffic(status.Order.Signal)
	for i, hop := range status.Route {
		from, to := names(hop.From.Node), names(hop.To.Node)
		if i == 0 {
			s.Route = append(s.Route, from)
		}
		s.Route = append(s.Route, to)
		h := s.GetOrCreateHop(uint32(i + 1))
		h.From, h.FromRouterId, h.FromLinkId = &from, optionalText(hop.From.Node), optional(uint32(hop.From.Link))
		h.To, h.ToRouterId, h.ToLinkId = &to, optionalText(hop.To.Node), optional(uint32(hop.To.Link))
		h.Label, h.Channel = optionalText(hop.Label), channel(hop.Label, forms...)
	}
}
