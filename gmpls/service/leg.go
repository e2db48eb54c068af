package service

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted/route"
)

// leg is one LSP of a service.
type leg struct {
	service  *service
	id       gmpls.LSPID
	restores uint16
	traffic  technology.Traffic
	// route has the labels asked for and, once up, those recorded.
	route  []gmpls.Hop
	report gmpls.LSPReport
}

func newLeg(s *service, found route.Route, label gmpls.Label) *leg {
	l := &leg{service: s, traffic: found.Traffic}
	for _, hop := range found.Hops {
		l.route = append(l.route, gmpls.Hop{From: hop.From, To: hop.To, Label: label})
	}
	return l
}

func (l *leg) update(report gmpls.LSPReport) {
	report.ToPort = cmp.Or(report.ToPort, l.report.ToPort)
	if l.report = report; report.Route != nil {
		l.route = report.Route
	}
}

func (l *leg) failed() bool { return len(l.report.Faults) > 0 }

func (l *leg) sound() bool { return l.report.State != gmpls.LSPSettingUp && !l.failed() }

func (l *leg) gone() bool { return l != nil && l.report.State == gmpls.LSPGone }

func (l *leg) faultOn(hop gmpls.Hop) bool {
	return slices.Contains(l.report.Faults, hop.From) || slices.Contains(l.report.Faults, hop.To)
}

// appendChannels adds the label that the leg has on each link.
func (l *leg) appendChannels(channels []route.Channel) []route.Channel {
	if l == nil {
		return channels
	}
	for _, hop := range l.route {
		channels = append(channels, route.Channel{Link: hop.From, Label: hop.Label})
	}
	return channels
}

// delete tears the leg down, unless that has begun.
func (l *leg) delete() {
	if l != nil && l.report.State < gmpls.LSPDeleting {
		l.report.State = gmpls.LSPDeleting
		l.service.engine.signalling.Delete(l.id)
	}
}
