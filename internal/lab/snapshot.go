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
		snapshot.TEDLinks[site.Name] = site.TEDLinks()
	}
	r.Report.Snapshots[string(name)] = snapshot
}

// audit holds the head-end's opinion of a service against the light, unless
// the news of a fault may have been unable to reach it, or be on its way. One that
// is out of service is not watched.
func (r *runner) audit(s *network.Service) {
	if s.Lit() || r.network.Impaired() || r.hurried || s.Order.Admin != "" {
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
		Unprotected: status.Unprotected, Spare: []report.Spare{}, History: []report.Memory{},
	}
	if !s.Known() {
		described.State = labfile.Unknown
	}
	for _, spare := range status.Spare {
		links, nodes := r.network.Route(spare.Route)
		described.Spare = append(described.Spare, report.Spare{Role: spare.Role, Route: links, Path: nodes, Channel: spare.Channel, Failed: spare.Failed})
	}
	for _, event := range status.History {
		described.History = append(described.History, report.Memory{At: report.Time(event.At.Sub(epoch)), Text: event.Text, Took: report.Time(event.Took)})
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
		for _, a := range site.Alarms() {
			alarms = append(alarms, report.Alarm{Node: site.Name, Kind: string(a.Kind), Link: a.Link, Port: a.Port, Neighbour: a.Neighbour, Text: a.Text})
		}
	}
	return alarms
}
