package service

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// signal sets up an LSP on the planned route as the service's trial.
func (s *service) signal(g goal, p *plan) error {
	id, err := s.nextLSP(p.Hops[len(p.Hops)-1].To.Node)
	if err != nil {
		return err
	}
	o := s.order
	request := gmpls.LSPRequest{
		ID: id, Name: o.Name, Signal: p.Traffic.Request(), Bidirectional: !o.OneWay, Route: slices.Clone(p.Hops), Avoid: p.avoid,
		FromPort: cmp.Or(o.FromPort, s.fromPort), ToPort: cmp.Or(o.ToPort, s.toPort),
		SetupPriority: o.SetupPriority, HoldPriority: o.HoldPriority, Spare: p.spare, ExtraTraffic: o.ExtraTraffic,
		Reach: p.ReachLeft(), Provides: o.Provides, Protection: gmpls.Protection{Scheme: o.Protection, Detours: p.Detours, Cover: p.cover},
	}
	request.TailName, request.Wraps, request.Settings.ExpectsLight = o.To, uint16(s.lastAge>>instanceBits), s.hadLight
	if p.bare {
		request.Protection.Scheme = ""
	}
	s.giveRole(&request, g)
	trial := &leg{service: s, traffic: p.Traffic, route: slices.Clone(p.Hops), srlgs: p.SRLGs, delay: p.Delay, began: s.engine.clock.Now()}
	trial.move = (p.lax || s.search(g).lax) && !o.Revertive
	if p.Traffic.Continuous() {
		request.Labels = s.chooseLabels(g, p)
	}
	for i := range trial.route {
		if !p.Traffic.Continuous() {
			trial.route[i].Label, trial.route[i].UpstreamLabel = "", ""
			request.Route[i] = trial.route[i]
		} else if trial.route[i].Label = cmp.Or(trial.route[i].Label, request.Labels[0]); o.Signal.Centre != 0 || p.labelled && !p.Hops[i].Open() {
			request.Route[i] = trial.route[i]
		}
	}
	trial.request = request
	s.trial, s.trialGoal, s.engine.trials[trial] = trial, g, struct{}{}
	s.engine.setUp(trial)
	return nil
}

// giveRole says what the new LSP is to the others of its tunnel.
func (s *service) giveRole(request *gmpls.LSPRequest, g goal) {
	settings, protection := &request.Settings, &request.Protection
	switch {
	case g == goalRestoration:
		settings.TakesOver, settings.Associated = true, s.home.id().Instance
	case g == goalWorking && s.order.Protection.Bridged(): // It may share links with a standby that is dark.
		settings.TakesOver = s.standby != nil && s.standby.cut()
	case g == goalStandby && s.order.Protection.Reserved():
		working := s.working()
		protection.Protecting, settings.Secondary = true, true
		protection.Primary, protection.Risks, protection.Group = slices.Clone(working.route), working.srlgs, s.order.Group
	case g == goalStandby:
		protection.Protecting, settings.TakesOver = true, s.standby != nil && s.standby.cut()
	}
	s.applySettings(settings, protection.Protecting)
}

// nextLSP keeps to the tunnel of the service's other LSPs, whose resources the
// new one may then share (RFC 3209 §2.5).
func (s *service) nextLSP(to gmpls.NodeID) (gmpls.LSPID, error) {
	e, legs := s.engine, s.legs()
	if len(legs) == 0 {
		tunnel, err := e.newTunnel(to)
		s.lastAge = 1
		return gmpls.LSPID{Tunnel: tunnel, Head: e.id, Instance: 1}, err
	}
	for id := legs[0].id(); ; {
		// Instance 1 says that the tunnel is new.
		s.lastAge++
		if id.Instance = uint16(s.lastAge % (1 << instanceBits)); id.Instance > 1 && e.legs[id] == nil {
			return id, nil
		}
	}
}

// chooseLabels puts the label to try first. It is the only one where nodes have
// no say: both directions of a bidirectional LSP must have it, for one.
func (s *service) chooseLabels(g goal, p *plan) gmpls.LabelSet {
	if converted := p.Hops[0].Label; converted != "" {
		return gmpls.LabelSet{converted}
	}
	if s.engine.client {
		return p.Labels // The edge node chooses (RFC 8359).
	}
	if p.fixed || p.spare < lowestPriority && !p.Open() || g == goalStandby && s.order.Protection.Reserved() {
		return p.Labels[:1]
	}
	first := s.chooseLabel(g, p)
	if !s.order.OneWay {
		return gmpls.LabelSet{p.Labels[first]}
	}
	return slices.Concat(p.Labels[first:first+1], p.Labels[:first], p.Labels[first+1:])
}

// chooseLabel packs, taking the first free label, unless other head-ends are
// likely to be choosing at the same moment.
func (s *service) chooseLabel(g goal, p *plan) int {
	free, spread := p.Labels, 1<<min(2*s.search(g).trials, 8)
	if g == goalRestoration || g == goalMove && s.working().drained() {
		// The services that one cut hits all had different labels on that
		// link. If each keeps its own, they cannot collide.
		if own := slices.Index(free, s.working().route[0].Label); own >= 0 {
			return own
		}
		spread = max(spread, 16)
	}
	choices := p.Abreast(spread)
	return slices.Index(free, choices[s.engine.rand.IntN(len(choices))])
}

// previewLeg returns the leg that a plan would make, which is never signalled.
func (s *service) previewLeg(p *plan) *leg {
	l := &leg{service: s, traffic: p.Traffic, route: slices.Clone(p.Hops), srlgs: p.SRLGs}
	l.request.Protection.Detours = p.Detours
	for i, hop := range l.route {
		if p.Traffic.Continuous() {
			l.route[i].Label = cmp.Or(hop.Label, p.Labels[0])
		}
	}
	return l
}
