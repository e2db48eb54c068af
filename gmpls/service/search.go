package service

import (
	"cmp"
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

// backOff lengthens the wait after each of a run of setbacks.
type backOff struct {
	last time.Time
	wait time.Duration
}

// next returns no wait for the first of a run, which a calm minute ends.
func (b *backOff) next(now time.Time) time.Duration {
	if now.Sub(b.last) > b.wait+lastRetry {
		b.wait = 0
	} else {
		b.wait = min(max(2*b.wait, firstRetry), lastRetry)
	}
	b.last = now
	return b.wait
}

// search is one quest for a route.
type search struct {
	lessons
	phase phase
	// obstacle is why there is no route, and gaveUp is set once every way round
	// it has been tried.
	obstacle string
	gaveUp   bool
	retry    *timer.Timer
	backOff  time.Duration
}

type lessons struct {
	route.Lessons
	// trap is the link that leaveTrap is doing without, and traps counts those.
	trap  gmpls.LinkEnd
	traps int
	// needsPair is set once the best working route has proved to have no standby.
	needsPair bool
	// secondLook is set once no route has been found round the failed links.
	secondLook bool
	// lax is set once the nodes ahead have refused every route through those of via.
	lax    bool
	trials int
	// refusal is the latest, as a sentence.
	refusal string
}

type phase uint8

const (
	searching phase = iota
	// waiting is for the topology to change, or for the retry timer.
	waiting
	// resting is for the retry timer alone.
	resting
)

func (s *service) search(g goal) *search {
	if s.searches[g] == nil {
		s.searches[g] = &search{retry: s.engine.clock.NewTimer(func() { s.retry(g) })}
	}
	return s.searches[g]
}

func (s *service) endSearch(g goal) {
	if q := s.searches[g]; q != nil {
		q.retry.Stop()
		s.searches[g] = nil
	}
}

// learn takes the lesson from a refused trial (RFC 4920 §6.3).
func (s *service) learn(g goal, trial *leg, refusal *gmpls.Refusal) {
	if refusal == nil {
		return
	}
	q, e := s.search(g), s.engine
	q.refusal = e.explain(refusal)
	tried := route.Attempt{From: e.id, To: trial.id().Tunnel.Tail, Hops: trial.hops()}
	if trial.traffic.Continuous() {
		tried.Label = trial.route[0].Label
	}
	if q.Learn(tried, refusal) {
		return
	}
	if at := refusal.At.Node; (at == tried.From || at == tried.To) && len(s.legs()) == 0 && q.backOff >= portPatience && s.mayChangeClientPorts() {
		s.fromPort, s.toPort = 0, 0
	}
	s.giveUp(g, q.refusal, resting)
}

func (s *service) mayChangeClientPorts() bool {
	return !s.order.Automatic && !s.mayHaveClientPorts() && !s.mayBeStale()
}

func (e *Engine) explain(refusal *gmpls.Refusal) string {
	return fmt.Sprintf("at %s: %s", e.network.Name(refusal.At.Node), refusal.Reason)
}

// retries reports whether a search that fails goes on. The one try of an order
// without retry does not count while a node that has just started learns its network.
func (s *service) retries() bool {
	return s.order.Retry || s.inherited && s.engine.clock.Now().Sub(s.engine.started) < faultReplayTime
}

// rest suspends a search, having found no way round the obstacle.
func (s *service) rest(g goal, obstacle string) {
	q := s.search(g)
	q.obstacle, q.gaveUp, q.phase = obstacle, true, resting
	if !s.retries() || q.retry.Running() {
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

// retry starts a search afresh, since what refused it may have passed.
func (s *service) retry(g goal) {
	q := s.search(g)
	q.lessons, q.phase = lessons{}, searching
	if g == goalWorking && !s.wasUp {
		s.endSearch(goalStandby)
	}
	s.wake()
}

// lookAgain lets the searches that found no route have another look. They keep
// their lessons: a refused trial changes the TED too, and must not be what sets
// off the same trial once more.
func (s *service) lookAgain(which ...goal) {
	for _, g := range which {
		if q := s.searches[g]; q != nil && q.phase == waiting {
			q.phase = searching
			s.wake()
		}
	}
}

func (e *Engine) await(s *service) {
	if !s.awaits {
		s.awaits, e.waiting = true, append(e.waiting, s)
	}
}

// Waiting reports whether any service wants to hear of TopologyChanged.
func (e *Engine) Waiting() bool { return len(e.waiting) > 0 && !e.topology.Running() }

// TopologyChanged tells the engine that the TED is not what it was. It need not
// hear that a link merely has less room.
func (e *Engine) TopologyChanged() {
	if e.Waiting() {
		e.topology.Start(topologyDelay)
	}
}

// wakeWaiting serves the highest priority first.
func (e *Engine) wakeWaiting() {
	services := e.waiting
	e.waiting = nil
	slices.SortStableFunc(services, byPriority)
	for _, s := range services {
		s.awaits = false
		s.lookAgain(goalWorking, goalRestoration, goalStandby, goalMove)
		s.wake()
	}
}

// byPriority also puts a service ahead of those that must be diverse from another.
func byPriority(a, b *service) int {
	return cmp.Or(cmp.Compare(a.order.SetupPriority, b.order.SetupPriority), cmp.Compare(min(len(a.order.DiverseFrom), 1), min(len(b.order.DiverseFrom), 1)))
}
