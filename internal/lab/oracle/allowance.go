package oracle

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
)

// These are the times that the manual promises. They are written down again
// here, so that a change in the product cannot move its own limits.
const (
	// recoveryPeriod is that of a restart, and a little more.
	recoveryPeriod = 65 * time.Second
	// gracePeriod is how long the links of a silent node may stay in the TEDs.
	gracePeriod = 2 * time.Minute
	// longestRetry is the longest that a head-end waits between two searches.
	longestRetry = time.Minute
	// firstRetries covers the back-off of head-ends whose setups collide.
	firstRetries = time.Second
	// guardTime covers a merge node's, with detours nested two deep.
	guardTime = 50 * time.Millisecond
	// localising covers LMP's wait for the light of a new cross-connect.
	localising = 300 * time.Millisecond
	// layerHoldOff is what a lower layer gets to recover first, and areaPatience an area.
	layerHoldOff = 500 * time.Millisecond
	areaPatience = 3 * time.Second
)

// lightTime is no less than what light takes over any route, until a switch reports it.
func (p *plant) lightTime() (total time.Duration) {
	var detect time.Duration
	for _, n := range p.nodes {
		var longest time.Duration
		for _, l := range n.links {
			longest = max(longest, l.Delay())
		}
		total, detect = total+longest, max(detect, n.DetectTime)
	}
	return total + detect
}

// roundTrip is the same for a message and its answer, with a queue at each node.
func (p *plant) roundTrip() time.Duration {
	const queued = 20
	total := p.lightTime()
	for _, n := range p.nodes {
		total += p.control.longest + queued*n.MessageTime
	}
	return 2 * total
}

// timeToLocalise runs from a fault until the head-end has heard where it is, and
// what it had begun before then has taken effect.
func (p *plant) timeToLocalise() time.Duration {
	return localising + p.timeToSetUp()
}

// timeToSetUp is that of one LSP: a label is released, the route and then the
// client are connected, and each may find its switch busy.
func (p *plant) timeToSetUp() time.Duration { return 2*p.roundTrip() + 6*p.slowest }

// timeToRecover is what a scheme needs when nothing else delays it.
func (o *Oracle) timeToRecover(s *record, means Means) time.Duration {
	total := s.longestHoldOff()
	if s.lastLit.hops.layered() {
		total += layerHoldOff + o.timeToSetUp()
	}
	if means == Selector {
		return total + o.lightTime() + guardTime + 3*o.slowest
	}
	if s.Order.Class == service.RC3 {
		total += areaPatience
	}
	// Each other service that is dark, and each cut that only light can show, may cost an attempt.
	attempts := max(o.darkFibres(), 1)
	for _, other := range o.services {
		if other != s && (!other.lit || other.activeAt >= s.hitAt) {
			attempts++
		}
	}
	if attempts > 1 {
		total += firstRetries
	}
	return total + localising + time.Duration(attempts+1)*o.timeToSetUp()
}

// timeToReact is how long after a fault the service's scheme may still act on it.
func (o *Oracle) timeToReact(s *record) time.Duration {
	switch order := s.inForce; {
	case order.Restore || order.Protection.Reserved() || s.lastLit.hops.layered():
		return o.timeToRecover(s, Restoration)
	case order.Protection != "":
		return o.timeToRecover(s, Selector)
	}
	return o.lightTime()
}

func (s *record) longestHoldOff() (longest time.Duration) {
	for _, order := range s.orders {
		longest = max(longest, order.HoldOff)
	}
	return longest
}

// allowance is how long a service may stay dark while it has a remedy.
func (o *Oracle) allowance(s *record, r remedy, prompt bool) time.Duration {
	needed, since := o.timeToRecover(s, r.means), o.now()-recoveryPeriod
	switch {
	case r.means == Selector && all(r.nodes, func(n *node) bool { return n.settled(since) && !slices.Contains(s.restarted, n) }):
		return needed
	case !o.settled(since - gracePeriod):
		return needed + longestRetry + gracePeriod + recoveryPeriod
	case !prompt:
		return needed + longestRetry
	}
	return needed
}

// timeToNotice is how long a head-end may say that a dark service is up.
func (o *Oracle) timeToNotice(s *record) time.Duration {
	needed, since := s.longestHoldOff()+o.timeToLocalise(), o.now()-recoveryPeriod
	if s.present.hops.layered() || s.lastLit.hops.layered() {
		needed += layerHoldOff + o.timeToSetUp()
	}
	if !o.control.settled(since) || !all(s.nodes(), func(n *node) bool { return n.settled(since) }) {
		needed += recoveryPeriod
	}
	return needed
}

func rounded(d time.Duration) time.Duration { return d.Round(time.Millisecond) }
