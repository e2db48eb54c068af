package lab

import (
	"fmt"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/node"
)

// Episode is a step, and what followed until the network was quiet.
type Episode struct {
	At         report.Time
	Action     labfile.Action
	Changes    []Change
	Signalling Signalling
}

// Change is a node.ServiceChanged or a node.AlarmChanged.
type Change struct {
	At    report.Time
	Node  string
	Event node.Event
	// Path names the nodes of a service's route.
	Path []string
}

func (r *runner) observe(site *network.Site, event node.Event) {
	change := Change{At: r.now(), Node: site.Name, Event: event}
	switch e := event.(type) {
	case node.ServiceChanged:
		if r.watcher != nil {
			r.watcher.oracle.Heard(e.Order.Name)
		}
		s := r.network.Service(e.Order.Name)
		r.recordState(site, s, e.State.String())
		if r.episode == nil {
			return
		}
		_, change.Path = r.network.Route(e.Route)
		news := fmt.Sprint(e.State, e.Reason, change.Path, e.Channel, e.Detoured)
		if r.told[s] == news { // Only what the timeline does not show has changed.
			return
		}
		r.told[s] = news
	case node.AlarmChanged:
	default:
		return
	}
	if r.episode != nil {
		r.episode.Changes = append(r.episode.Changes, change)
	}
}

func (r *runner) stopped(site *network.Site) {
	for _, s := range r.network.Services() {
		r.recordState(site, s, labfile.Unknown)
	}
}

// recordState leaves out changes of reason or route alone. A name that is used
// again belongs to another service, whose first state is always a change.
func (r *runner) recordState(site *network.Site, s *network.Service, state string) {
	if s != nil && s.From == site && r.states[s] != state {
		r.states[s] = state
		r.Report.Events = append(r.Report.Events, report.Event{At: r.now(), Service: s.Order.Name, State: state})
	}
}
