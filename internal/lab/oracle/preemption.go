package oracle

import (
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// suspect is a loss of light that no fault explains. It is a preemption if a
// service that outranks the victim turns up on the victim's resources.
type suspect struct {
	victim *record
	at     instant
	held   route
	// breach is what to say if none does.
	breach string
}

func (o *Oracle) suspect(s *record) {
	o.suspects = append(o.suspects, &suspect{
		victim: s, at: o.now(), held: slices.Concat(s.lastLit.hops, s.heldSince(o.now()-o.timeToSetUp())),
		breach: o.describe("%s lost its light, though no fault had struck its route and nothing had preempted it", s.Order.Name),
	})
}

func (o *Oracle) judgeSuspects() {
	o.suspects = slices.DeleteFunc(o.suspects, func(s *suspect) bool {
		switch {
		case slices.ContainsFunc(o.rivals(s.victim), s.displacedBy):
			o.tally.Preempted++
		case !o.expired(s.at + 2*o.timeToSetUp()):
			return false
		case o.presumePreempted(s):
			o.tally.PresumedPreempted++
		default:
			o.breach(s.victim, labfile.Hitless, s.breach)
		}
		return true
	})
}

// rivals returns the services that may take a resource from the victim.
func (o *Oracle) rivals(victim *record) []*record {
	return slices.DeleteFunc(slices.Concat(o.services, o.deleted), func(s *record) bool { return s == victim || !s.outranks(victim) })
}

func (s *record) outranks(victim *record) bool {
	// Shared protection resources go to the service that needs them most (RFC 4427 §4.13).
	return s.stronger(victim) || s.Order.Protection.Reserved() && (victim.Order.ExtraTraffic || victim.Order.Protection.Reserved())
}

// stronger goes by every version of the orders, as an LSP keeps the priorities
// that it was set up with.
func (s *record) stronger(victim *record) bool {
	setup, hold := gmpls.Priority(gmpls.Priorities), gmpls.Priority(0)
	for _, order := range s.orders {
		setup = min(setup, spelledOut(order).SetupPriority)
	}
	for _, order := range victim.orders {
		hold = max(hold, spelledOut(order).HoldPriority)
	}
	return setup < hold && !s.Order.ExtraTraffic
}

func (s *suspect) displacedBy(rival *record) bool {
	return slices.ContainsFunc(s.held, func(h hop) bool {
		// Services in one adjacency all have its carrier.
		connected := slices.ContainsFunc(rival.present.hops, func(other hop) bool {
			return h.collides(other) && (h.carrier == adapter{} || h.carrier != other.carrier)
		})
		reserved := slices.ContainsFunc(rival.claim.Reserved, func(r Reservation) bool { return r.collides(h) })
		return connected || reserved && rival.stronger(s.victim)
	})
}

// PathSent is a Path message, as seen on the control network.
type PathSent struct {
	Service  string
	From, To gmpls.NodeID
	Session  rsvp.Session
	Sender   rsvp.Sender
	// Secondary is the S bit. A Path that clears it asks for resources as a first one does.
	Secondary bool
}

// Signalled hears of each Path message.
func (o *Oracle) Signalled(path PathSent) {
	if o.paths[path] && o.calm() {
		return // It only changes an LSP that has its resources.
	}
	o.paths[path] = true
	name, from, to := path.Service, path.From, path.To
	for _, s := range slices.Concat(o.services, o.deleted) {
		// An adjacency is signalled for whichever service needs it.
		if s.Order.Name == name || strings.HasPrefix(name, service.AutomaticPrefix) {
			s.signalledAt[[2]gmpls.NodeID{min(from, to), max(from, to)}] = o.now()
		}
	}
}

// presumePreempted covers the setup that preempts and is then refused further on,
// which leaves nothing in any table. It takes a rival that had just tried one of
// the victim's links, and has come away with nothing there.
func (o *Oracle) presumePreempted(s *suspect) bool {
	since := s.at - o.timeToSetUp()
	return slices.ContainsFunc(o.rivals(s.victim), func(rival *record) bool {
		return slices.ContainsFunc(s.held, func(h hop) bool {
			return o.tried(rival, h, since) && !rival.gainedBeside(h, since)
		})
	})
}

// tried reports whether a Path message of the service has crossed the hop's link
// since then, or has got as far as that link and met a fault.
func (o *Oracle) tried(s *record, h hop, since instant) bool {
	// The far end of an adapter's line is not among the hop's facts.
	anyNeighbour := h.fibre == nil
	faulted := (s.inForce.Restore || s.reserves()) && s.heldSince(since).failedSince(since)
	heldUp := faulted || !o.control.settled(since) || !h.from.settled(since) || !anyNeighbour && !h.fibre.to.settled(since)
	if heldUp && h.from == s.head && (faulted || max(s.activeAt, s.heardAt) >= since) {
		return true
	}
	for ends, at := range s.signalledAt {
		if at >= since && slices.Contains(ends[:], h.from.ID) && (heldUp || anyNeighbour || slices.Contains(ends[:], h.fibre.to.ID)) {
			return true
		}
	}
	return false
}

// gainedBeside reports whether the service has got a resource on the hop's link since then.
func (s *record) gainedBeside(h hop, since instant) bool {
	at, gained := s.gainedAt[h.way()]
	return gained && at >= since
}
