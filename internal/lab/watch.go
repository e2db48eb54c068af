package lab

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
)

// watcher follows a run from step to step, for the invariants about its past.
type watcher struct {
	idle   idle
	oracle *oracle.Oracle
	// line is that of the step being taken.
	line      int
	lostLoops findings
}

// startWatching spares a run that checks no invariant the cost.
func (r *runner) startWatching() {
	if slices.ContainsFunc(r.lab.Steps, func(s labfile.Step) bool {
		want, _ := s.Action.(labfile.Expect)
		return len(want.Holds) > 0
	}) {
		r.watcher = &watcher{idle: r.readIdle(), oracle: oracle.New(r.lab, r.network.Hardware(), r.queue)}
	}
}

// apply does something to the network, in the oracle's sight.
func (r *runner) apply(action labfile.Action) error {
	w := r.watcher
	if w == nil {
		return r.network.Apply(action)
	}
	w.oracle.Before(w.line, action)
	err := r.network.Apply(action)
	var services []oracle.Service
	for _, s := range r.network.Services() {
		services = append(services, oracle.Service{
			Order: s.Order, From: s.From.Node, To: s.To.Node, Signals: s.Signals(),
			Claim: func() oracle.Claim { return r.claim(s) },
		})
	}
	w.oracle.After(services)
	return err
}

// watchPacket tells the oracle where each Path message goes.
func (r *runner) watchPacket(p gmpls.Packet) {
	if r.watcher == nil || p.Protocol != gmpls.RSVP || rsvp.PeekType(p.Payload) != rsvp.TypePath {
		return
	}
	message, err := rsvp.Decode(p.Payload)
	if err != nil {
		return
	}
	_, body, _ := rsvp.Parse(message) // One that cannot be read preempts nothing.
	if path, ok := body.(*rsvp.Path); ok && path.SessionAttribute != nil && path.AdminStatus&rsvp.AdminDeleting == 0 {
		r.watcher.oracle.Signalled(oracle.PathSent{
			Service: path.SessionAttribute.Name, From: gmpls.NodeIDFrom(p.From), To: gmpls.NodeIDFrom(p.To),
			Session: path.Session, Sender: path.Sender, Secondary: path.Protection != nil && path.Protection.Secondary,
		})
	}
}

// watch looks at the network once a step has run its course.
func (r *runner) watch(line int) {
	w := r.watcher
	if w == nil {
		return
	}
	w.oracle.Check()
	r.Tally = w.oracle.Tally()
	for _, site := range r.network.Sites() {
		for _, loop := range site.LostLoops() {
			w.lostLoops = append(w.lostLoops, fmt.Sprintf("after the step on line %d, %s had lost %v, which was made by hand", line, site.Name, loop))
		}
	}
}
