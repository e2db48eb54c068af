package service

import (
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/route"
)

const (
	// maxTrials bounds the LSPs that one search signals before it rests.
	maxTrials = 32
	// A search that was refused starts afresh after firstRetry, and then
	// after twice as long each time, up to lastRetry.
	firstRetry = 250 * time.Millisecond
	lastRetry  = time.Minute
	// portPatience is the back-off at which a service that has lost its LSP
	// stops insisting on client ports that its order did not name.
	portPatience = 4 * time.Second
	// topologyDelay gathers the changes of one flood into one new look.
	topologyDelay = 20 * time.Millisecond
)

// search is one quest for a route. It accumulates what refused its trials, as
// the history table of RFC 4920 §6.4 does, since the TED may not show that yet.
type search struct {
	avoidLinks []gmpls.LinkEnd
	avoidNodes []gmpls.NodeID
	only       map[gmpls.LinkEnd]gmpls.LabelSet
	trials     int
	// refusal is the latest, as a sentence.
	refusal string

	// obstacle is why the service has no route, and gaveUp is set once every
	// way round it has been tried.
	obstacle string
	gaveUp   bool
	// resting is set while the search waits for its retry timer or, if waiting
	// is set too, for the topology to change.
	resting, waiting bool
	retry            *timer.Timer
	backOff          time.Duration
}

func (q *search) end() {
	q.retry.Stop()
	*q = search{retry: q.retry}
}

// learn takes the lesson from a refused trial (RFC 4920 §6.3).
func (s *service) learn(trial *leg, refusal *gmpls.Refusal) {
	if refusal == nil {
		return
	}
	q := &s.search
	q.refusal = s.engine.explain(refusal)
	at := slices.IndexFunc(trial.route, func(hop gmpls.Hop) bool { return hop.From == refusal.At || hop.To == refusal.At })
	transit := refusal.At.Node != s.engine.id && refusal.At.Node != trial.id.Tunnel.Tail
	switch cause := refusal.Cause; {
	case cause == gmpls.CauseLabel && at >= 0:
		q.restrict(trial.route[at], refusal.Acceptable)
	case cause == gmpls.CauseLink && at >= 0:
		q.avoidLinks = append(q.avoidLinks, refusal.At)
	case cause == gmpls.CauseLabel:
		// The node did not say where, so the next trial picks another label by chance.
	case transit && (cause == gmpls.CauseNode || cause == gmpls.CauseLink):
		q.avoidNodes = append(q.avoidNodes, refusal.At.Node)
	default:
		if !transit && s.working == nil && q.backOff >= portPatience {
			s.fromPort, s.toPort = 0, 0
		}
		s.rest(q.refusal)
	}
}

// restrict keeps a hop to the labels that a node found acceptable. The set
// only ever shrinks, so a search comes to an end.
func (q *search) restrict(hop gmpls.Hop, acceptable gmpls.LabelSet) {
	if earlier, ok := q.only[hop.From]; ok {
		acceptable = acceptable.Intersect(earlier)
	}
	if q.only == nil {
		q.only = map[gmpls.LinkEnd]gmpls.LabelSet{}
	}
	q.only[hop.From] = slices.DeleteFunc(slices.Clone(acceptable), func(label gmpls.Label) bool { return label == hop.Label })
}

func (e *Engine) explain(refusal *gmpls.Refusal) string {
	return fmt.Sprintf("at %s: %s", e.network.Name(refusal.At.Node), refusal.Reason)
}

// tryRoute signals the best route that the search has not ruled out.
func (s *service) tryRoute() {
	q := &s.search
	if s.trial != nil || q.resting || !s.engine.ready {
		return
	}
	if q.trials >= maxTrials {
		s.rest(fmt.Sprintf("%d routes were refused, the last %s", q.trials, q.refusal))
		return
	}
	found, err := s.findRoute()
	if err == nil {
		err = s.signal(found)
	}
	if err == nil {
		q.trials++
		return
	}
	if q.refusal != "" {
		s.rest(q.refusal + "; there is no other route")
	} else {
		s.rest(err.Error())
	}
	if q.waiting = s.order.Retry; q.waiting && !slices.Contains(s.engine.waiting, s) {
		s.engine.waiting = append(s.engine.waiting, s)
	}
}

func (s *service) findRoute() (route.Route, error) {
	e, q := s.engine, &s.search
	to, err := e.network.Resolve(s.order.To)
	if err != nil {
		return route.Route{}, err
	}
	request := route.Request{
		From: e.id, To: to, Traffic: s.traffic, Bidirectional: !s.order.OneWay, Priority: gmpls.DefaultPriority,
		AvoidLinks: slices.Clone(q.avoidLinks), AvoidNodes: q.avoidNodes, Only: q.only,
	}
	for _, l := range []*leg{s.working, s.detour} {
		if l != nil {
			request.To = l.id.Tunnel.Tail
			request.AvoidLinks = append(request.AvoidLinks, l.report.Faults...)
			request.Reusable = l.appendChannels(request.Reusable)
		}
	}
	for trial := range e.trials { // a set to routing, so the order does not matter
		request.Taken = trial.appendChannels(request.Taken)
	}
	return e.network.FindRoute(request)
}

// rest suspends the search, having found no way round the obstacle.
func (s *service) rest(obstacle string) {
	q := &s.search
	q.obstacle, q.gaveUp, q.resting = obstacle, true, true
	if !s.order.Retry || q.retry.Running() {
		return
	}
	wait := lastRetry
	if q.trials > 0 {
		q.backOff = min(max(2*q.backOff, firstRetry), lastRetry)
		wait = q.backOff
	}
	// Jitter keeps head-ends that collided from trying again in step.
	q.retry.StartIdle(wait - time.Duration(s.engine.rand.Int64N(int64(wait/2))))
}

// retry starts the search afresh, since what refused it may have passed.
func (s *service) retry() {
	q := &s.search
	*q = search{retry: q.retry, backOff: q.backOff, obstacle: q.obstacle, gaveUp: q.gaveUp}
	s.wake()
}

// TopologyChanged tells the engine that the TED is not what it was.
func (e *Engine) TopologyChanged() {
	if len(e.waiting) > 0 && !e.topology.Running() {
		e.topology.Start(topologyDelay)
	}
}

// wakeWaiting lets the searches that found no route look again. They keep
// their exclusions: a refused trial changes the TED too, and must not be what
// sets off the same trial once more.
func (e *Engine) wakeWaiting() {
	waiting := e.waiting
	e.waiting = nil
	for _, s := range waiting {
		if s.search.waiting {
			s.search.resting, s.search.waiting = false, false
			s.wake()
		}
	}
}
