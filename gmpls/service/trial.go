package service

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// signal sets up an LSP on the route as the service's trial.
func (s *service) signal(found route.Route) error {
	e := s.engine
	id, err := s.nextLSP(found.Hops[len(found.Hops)-1].To.Node)
	if err != nil {
		return err
	}
	request := s.request(id)
	request.Signal, request.Labels = found.Traffic.Request(), s.chooseLabels(found.Labels)
	if s.working != nil {
		request.Restores = s.working.id.Instance
	}
	trial := newLeg(s, found, request.Labels[0])
	trial.id, trial.restores, request.Route = id, request.Restores, slices.Clone(trial.route)
	if s.order.Signal.Centre == 0 {
		for i := range request.Route {
			request.Route[i].Label = ""
		}
	}
	s.trial, e.trials[trial] = trial, struct{}{}
	e.setUp(trial, request)
	return nil
}

// request returns what all of the service's LSPs have in common.
func (s *service) request(id gmpls.LSPID) gmpls.LSPRequest {
	return gmpls.LSPRequest{
		ID: id, Name: s.order.Name, Note: s.order.note(), Bidirectional: !s.order.OneWay, Restorable: s.order.Restore,
		FromPort: cmp.Or(s.order.FromPort, s.fromPort), ToPort: cmp.Or(s.order.ToPort, s.toPort),
		SetupPriority: gmpls.DefaultPriority, HoldPriority: gmpls.DefaultPriority,
	}
}

// nextLSP keeps to the tunnel of the working leg, whose resources the new LSP
// may then share (RFC 3209 §2.5).
func (s *service) nextLSP(to gmpls.NodeID) (gmpls.LSPID, error) {
	e := s.engine
	if s.working == nil {
		tunnel, err := e.newTunnel(to)
		s.lastInstance = 1
		return gmpls.LSPID{Tunnel: tunnel, Head: e.id, Instance: 1}, err
	}
	for id := s.working.id; ; {
		s.lastInstance++
		if id.Instance = s.lastInstance; id.Instance != 0 && e.legs[id] == nil {
			return id, nil
		}
	}
}

// chooseLabels puts the label to try first. Both directions of a bidirectional
// LSP must have that one, so it is then the only one.
func (s *service) chooseLabels(free gmpls.LabelSet) gmpls.LabelSet {
	first := s.chooseLabel(free)
	if !s.order.OneWay {
		return gmpls.LabelSet{free[first]}
	}
	return slices.Concat(free[first:first+1], free[:first], free[first+1:])
}

// chooseLabel packs, taking the first free label, unless other head-ends are
// likely to be choosing at the same moment.
func (s *service) chooseLabel(free gmpls.LabelSet) int {
	spread := 1 << min(2*s.search.trials, 8)
	if active := s.active(); active != nil {
		// The services that one cut hits all had different labels on that
		// link. If each keeps its own, they cannot collide.
		if own := slices.Index(free, active.route[0].Label); own >= 0 {
			return own
		}
		spread = max(spread, 16)
	}
	return s.engine.rand.IntN(min(spread, len(free)))
}
