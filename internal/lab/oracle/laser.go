package oracle

import (
	"math/big"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// A client has one laser. The plant enforces that: light enters no channel of
// another frequency. This file knows when a laser may be retuned, and what that
// leaves a service entitled to.

// tuning has the channel at the head-end's client, then that at the tail-end's.
type tuning [2]gmpls.Spectrum

// lasers is what the oracle has seen of a service's lasers.
type lasers struct {
	// tuned is what they were on when the service was last lit, once it has been up.
	tuned tuning
	// freeAt is when the order last allowed a retune.
	freeAt instant
}

// fixed reports whether the order forbids a retune.
func (s *record) fixed() bool { return s.inForce.Retune != nil && !*s.inForce.Retune }

// tuningOf returns the channels by which a signal reaches the tail-end.
func tuningOf(c circuit) (t tuning) {
	if own := c.feeding.under(adapter{}); len(own) > 0 {
		t = tuning{own[0].out.Resource.Spectrum, own[len(own)-1].out.Resource.Spectrum}
	}
	return t
}

func (t tuning) sameFrequencies(other tuning) bool {
	return t[0].Centre() == other[0].Centre() && t[1].Centre() == other[1].Centre()
}

// followLasers holds a lit service to its first frequency, if its order says so.
func (o *Oracle) followLasers(s *record) {
	// What a head-end has forgotten, or had begun under an earlier order, it may retune.
	if !s.fixed() || s.forgettable || s.unstored && !s.wasUp {
		s.freeAt = o.now()
	}
	if !s.lit || !s.wasUp || !s.whole() {
		return
	}
	now, before := tuningOf(s.directions[0]), s.tuned
	if s.tuned = now; before != (tuning{}) && !now.sameFrequencies(before) && s.freeAt < o.now()-o.timeToRecover(s, Restoration) {
		o.breach(s, labfile.Hitless, o.describe("%s has retune: false, and was retuned from %v to %v", s.Order.Name, before, now))
	}
}

// retunedByRight reports whether the service has lost its light to a retune that it
// may have: a switch to or from a reserved route on another frequency, or a
// restoration that was under way when the light came back by other means.
func (o *Oracle) retunedByRight(s *record) bool {
	restoring := s.inForce.Restore && s.relitAt >= o.now()-o.timeToRecover(s, Restoration)-longestRetry
	if !s.inForce.Protection.Reserved() && !restoring || s.tuned == (tuning{}) || s.freeAt < o.now()-o.timeToSetUp() {
		return false
	}
	retuned := false
	for i, end := range []*node{s.head, s.tail} {
		for _, x := range end.table {
			sends := end.outgoing[x.In.Port] == nil && end.hardware.Client(x.In.Port).Sends == s.Signals[i] && s.Signals[i] != ""
			receives := end.outgoing[x.Out.Port] == nil && end.hardware.Client(x.Out.Port).Expects == s.Signals[1-i] && s.Signals[1-i] != ""
			retuned = retuned || sends && x.Out.Resource.Spectrum.Centre() != s.tuned[i].Centre() ||
				receives && x.In.Resource.Spectrum.Centre() != s.tuned[i].Centre()
		}
	}
	return retuned
}

// keepsFrequency reports whether the service is owed only a route on the frequency
// that it has. One that has a leg left may need to keep that lit.
func (s *record) keepsFrequency() bool {
	order := s.inForce
	unsure := s.unstored || len(s.restarted) > 0
	return s.tuned != (tuning{}) && (s.fixed() || unsure || order.Protection.Bridged() && len(s.present.hops) > 0)
}

// atLaser narrows the free positions of a first or a last link to those of a laser.
func (q *search) atLaser(end int, f form, free *big.Int) *big.Int {
	light, optical := f.(slot)
	if !optical || !q.service.keepsFrequency() {
		return free
	}
	tuned, only := q.service.tuned[end], new(big.Int)
	low := tuned.Centre() - light.width/2 - lowestEdge
	if low >= 0 && low%gridStep == 0 && (light.reach == 0 || light.width == tuned.Width()) {
		only.SetBit(only, int(low/gridStep), 1)
	}
	return only.And(only, free)
}

// oneLaserFeeds reports whether two routes can have the same channel at each end,
// or need not.
func (q *search) oneLaserFeeds(a, b path) bool {
	if s := q.service; s.inForce.Protection.Reserved() && !s.fixed() && !s.keepsFrequency() {
		return true
	}
	first, last := new(big.Int).And(a.first, b.first), new(big.Int).And(a.free, b.free)
	converts := func(p path) bool {
		return slices.ContainsFunc(p.nodes[1:len(p.nodes)-1], func(n *node) bool { return n.Fabric.Converts })
	}
	if !converts(a) || !converts(b) {
		return first.And(first, last).Sign() != 0
	}
	return first.Sign() != 0 && last.Sign() != 0
}
