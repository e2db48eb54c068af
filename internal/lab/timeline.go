package lab

import (
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/node"
)

// Episode is a step, and what followed until the network was quiet.
type Episode struct {
	At      report.Time
	Action  labfile.Action
	Changes []Change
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
		r.recordState(e)
		if r.episode != nil {
			_, change.Path = r.network.Route(e.Route)
		}
	case node.AlarmChanged:
	default:
		return
	}
	if r.episode != nil {
		r.episode.Changes = append(r.episode.Changes, change)
	}
}

// recordState leaves out changes of reason or route alone. A name that is used
// again belongs to another service, whose first state is always a change.
func (r *runner) recordState(e node.ServiceChanged) {
	s := r.network.Service(e.Order.Name)
	if last, seen := r.states[s]; s != nil && (!seen || last != e.State) {
		r.states[s] = e.State
		r.Report.Events = append(r.Report.Events, report.Event{At: r.now(), Service: e.Order.Name, State: e.State.String()})
	}
}
