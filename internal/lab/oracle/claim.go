package oracle

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// Claim is what a head-end says of a service. The zero value is that of one
// which is stopped, or does not know the service.
type Claim struct {
	Known bool
	State service.State
	// Reason is quoted in a breach, and never read.
	Reason string
	// Order counts only after the loss of a disk, and only if the operator once gave it.
	Order service.Order
	// Reserved is the route that it says it holds without cross-connects. That
	// obliges the head-end to use it, as much as it keeps other services off it.
	Reserved []Reservation
}

// Reservation is one hop of a secondary LSP, or of an idle stitching segment.
type Reservation struct {
	// Link is nil for a hop that is not over a fibre.
	Link     *labfile.Link
	Resource gmpls.Resource
}

func (c Claim) up() bool { return c.Known && c.State == service.Up }

func (c Claim) String() string {
	switch {
	case !c.Known:
		return "unknown to its head-end"
	case c.Reason == "":
		return fmt.Sprintf("said to be %v", c.State)
	}
	return fmt.Sprintf("said to be %v (%s)", c.State, c.Reason)
}

func (r Reservation) collides(h hop) bool {
	return h.fibre != nil && h.fibre.link.Link == r.Link && h.out.Resource.Overlaps(r.Resource)
}

func (o *Oracle) readClaim(s *record) {
	if !s.claimIsStale {
		return
	}
	before := s.claim
	s.claim, s.claimIsStale = s.Claim(), false
	if s.unstored && s.claim.Known && slices.ContainsFunc(s.orders, s.claim.Order.Equal) {
		s.inForce = spelledOut(s.claim.Order)
	}
	if !s.reserves() {
		s.claim.Reserved = nil
	}
	if !slices.Equal(before.Reserved, s.claim.Reserved) {
		s.activeAt = o.now()
		o.reserved = append(o.reserved, s.claim.Reserved...)
		for _, r := range s.claim.Reserved {
			if l := o.linkOf[r.Link]; l != nil {
				s.gainedAt[way{l, l.ends[0]}], s.gainedAt[way{l, l.ends[1]}] = o.now(), o.now()
			}
		}
	}
}

// reserves reports whether the order entitles the service to a reservation.
func (s *record) reserves() bool {
	return s.inForce.Protection.Reserved() || s.inForce.Provides == gmpls.Stitching
}

// forgetReleased drops what no service claims any more, once its teardown must
// have reached every node.
func (o *Oracle) forgetReleased() {
	if len(o.reserved)+len(o.deleted) == 0 || !o.calm() {
		return
	}
	o.reserved = o.reserved[:0]
	for _, s := range o.services {
		o.reserved = append(o.reserved, s.claim.Reserved...)
	}
	o.deleted = slices.DeleteFunc(o.deleted, func(s *record) bool { return len(s.leftovers) == 0 && s.activeAt < o.now()-recoveryPeriod })
}

// watched reports whether the service has signals, and its alarms are not silenced.
func (s *record) watched() bool { return s.Order.Provides == "" && s.inForce.Admin == "" }

// informed reports whether the head-end has a way to learn that the service is
// dark: from its own receiver, or from the nodes of the route.
func (o *Oracle) informed(s *record) bool {
	if !s.head.switches() || !o.knows(s.head, s) {
		return false
	}
	if !s.Order.OneWay && !o.hardware.Arrives(s.Signals[1]) {
		return true
	}
	return o.control.works() && all(s.nodes(), func(n *node) bool {
		return !n.hardware.Powered() && n != s.tail || n.works() && o.connected(s.head, n)
	})
}

// connected reports whether messages can go hop by hop between two nodes.
func (p *plant) connected(from, to *node) bool {
	if p.works() {
		return true
	}
	_, reached := p.distances(to, func(l *link) bool { return l.ends[0].works() && l.ends[1].works() })[from]
	return reached
}

// claimsFalsely reports whether the service is said to be up by a head-end that should know better.
func (o *Oracle) claimsFalsely(s *record) bool {
	return !s.lit && s.claim.up() && s.watched() && o.informed(s)
}

// timeClaim holds a head-end to up-is-lit.
func (o *Oracle) timeClaim(s *record) {
	if !o.claimsFalsely(s) {
		s.falseSince = longAgo
		return
	}
	if s.falseSince == longAgo {
		s.falseSince = o.now()
	}
	if o.expired(max(s.falseSince, o.steppedAt) + o.timeToNotice(s)) {
		o.breach(s, labfile.UpIsLit, o.describe("%s was still said to be up when its signal had not arrived for %v", s.Order.Name, rounded(o.now()-s.falseSince)))
		s.falseSince = o.now()
	}
}

// unlit holds each service to lit-if-room.
func (o *Oracle) unlit() (found []string) {
	for _, s := range o.services {
		if fault := o.whyWrong(s); fault != "" {
			found = append(found, s.Order.Name+" "+fault)
		}
	}
	return found
}

func (o *Oracle) whyWrong(s *record) string {
	switch faultless := o.works() && o.darkFibres() == 0; {
	case !s.watched():
		return ""
	case s.lit && !s.claim.up() && o.works() && o.control.loss == 0 && !s.litByChance():
		return fmt.Sprintf("is lit, but %v", s.claim)
	case s.lit:
		return ""
	case o.claimsFalsely(s), faultless && s.claim.Known && s.claim.State == service.SettingUp:
		return fmt.Sprintf("is dark, and %v", s.claim)
	case faultless && s.claim.Known && len(s.present.hops) > 0 && !s.commanded():
		return fmt.Sprintf("is dark though it holds a route and no fault is left, and is %v", s.claim)
	}
	if r := o.remedyFor(s); r.means != None {
		return fmt.Sprintf("is dark though %v, and is %v", r, s.claim)
	}
	return ""
}

// litByChance reports whether each direction has survived on another failed route,
// in a scheme that moves both together.
func (s *record) litByChance() bool {
	scheme := s.inForce.Protection
	return scheme != gmpls.OnePlusOne && scheme != gmpls.Segment && !s.Order.OneWay &&
		slices.ContainsFunc(s.present.feeding, func(h hop) bool { return h.fibre != nil && h.fibre.reverse.dark() })
}
