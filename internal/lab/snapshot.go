package lab

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/report"
)

func (r *runner) snapshot(name labfile.Snapshot) {
	snapshot := report.Snapshot{
		Services: map[string]report.Service{}, Switches: map[string][]report.CrossConnect{},
		Alarms: r.alarms(), TEDLinks: map[string]int{},
	}
	for _, s := range r.network.Services() {
		r.audit(s)
		snapshot.Services[s.Order.Name] = r.describe(s)
	}
	for _, site := range r.network.Sites() {
		snapshot.Switches[site.Name] = report.CrossConnects(site.Switch.Installed())
		snapshot.TEDLinks[site.Name] = site.Controller.TEDLinks()
	}
	r.Report.Snapshots[string(name)] = snapshot
}

// audit holds the head-end's opinion of a service against the light.
func (r *runner) audit(s *network.Service) {
	if s.Lit() {
		return
	}
	if status := s.Status(); status.State == service.Up {
		r.violate(report.Violation{
			Node: s.From.Name, Port: status.FromPort.Port(),
			Text: fmt.Sprintf("service %q is said to be up, but its signal does not arrive", s.Order.Name),
		})
	}
}

func (r *runner) describe(s *network.Service) report.Service {
	status := s.Status()
	described := report.Service{
		State: status.State.String(), Reason: status.Reason,
		From: s.From.Name, FromPort: status.FromPort.Port(), To: s.To.Name, ToPort: status.ToPort.Port(),
		Setup: report.Time(status.SetupTime), Outages: []report.Time{}, Channel: status.Channel,
	}
	described.Route, described.Path = r.network.Route(status.Route)
	for _, atReceiver := range s.Outages() {
		for _, outage := range atReceiver {
			described.Outages = append(described.Outages, report.Time(outage))
		}
	}
	return described
}

func (r *runner) alarms() []report.Alarm {
	alarms := []report.Alarm{}
	for _, site := range r.network.Sites() {
		for _, a := range site.Controller.Alarms() {
			alarms = append(alarms, report.Alarm{Node: site.Name, Kind: string(a.Kind), Link: a.Link, Neighbour: a.Neighbour, Text: a.Text})
		}
	}
	return alarms
}
