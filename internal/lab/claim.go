package lab

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
	"github.com/gmplsd/gmplsd/internal/node"
)

// claim is all that the oracle gets to hear from a head-end.
func (r *runner) claim(s *network.Service) oracle.Claim {
	if s.From.Controller == nil {
		return oracle.Claim{}
	}
	status, known := s.From.Controller.Service(s.Order.Name)
	claim := oracle.Claim{Known: known, State: status.State, Reason: status.Reason, Order: status.Order}
	for _, hop := range unconnectedRoute(status) {
		link := r.network.Link(hop)
		reservation := oracle.Reservation{Link: link}
		if link != nil {
			reservation.Resource = r.resource(link.Line, status.Order.Signal, hop.Label)
		}
		claim.Reserved = append(claim.Reserved, reservation)
	}
	return claim
}

// unconnectedRoute returns the route that a service may hold without cross-connects.
func unconnectedRoute(status service.Status) []gmpls.Hop {
	protecting := slices.IndexFunc(status.Spare, func(spare service.Spare) bool { return spare.Role == "protecting" })
	switch {
	case status.Order.Provides == gmpls.Stitching:
		return status.Route
	case !status.Order.Protection.Reserved():
		return nil
	case protecting >= 0:
		return status.Spare[protecting].Route
	case status.Detoured: // It is being activated, or has been.
		return status.Route
	}
	return nil
}

// resource returns what a label means on a line, or the whole line if that is not clear.
func (r *runner) resource(line technology.Line, signal gmpls.Signal, label gmpls.Label) gmpls.Resource {
	forms, _ := node.TechnologiesWith(r.lab.Modes).Traffic(signal) // The reader has checked the signal.
	for _, traffic := range forms {
		if resource, err := line.Fit(traffic, label, technology.Unused); err == nil {
			return resource
		}
	}
	return gmpls.Resource{}
}
