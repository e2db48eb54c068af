package lmp

import (
	"cmp"
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Few switches can carry a Test message, and RFC 4204 §5 leaves its transport
// open. So a port without them is identified by what its switch can see of the
// far end: LLDP, a trail trace or a pattern of light. Each end announces how its
// ports appear and what it has found, since each sees only its incoming fibre.

// Method is a way to verify a port that sends no Test messages.
type Method string

// The methods, best first.
const (
	ByLLDP  Method = "lldp"
	ByTrace Method = "trail-trace"
	ByLight Method = "light"
)

var methodNames = map[Method]string{ByLLDP: "LLDP", ByTrace: "the trail trace", ByLight: "a pattern of light"}

// Identifier is the node's part in verifying the links that have Identify set.
// Only the methods of TestLight may call the engine.
type Identifier interface {
	// ReadLLDP asks for a call of SetLLDP for each port, even if nothing has changed.
	ReadLLDP()
	// NodeName names a node to an operator, and NodeNamed is its inverse.
	NodeName(gmpls.NodeID) string
	NodeNamed(string) (gmpls.NodeID, bool)
	TestLight
}

// verdict is what is known of where a port's fibres lead, from best to worst.
type verdict uint8

const (
	unverified verdict = iota
	verified
	// suspected keeps new services away, but fails none: what is seen should not
	// be there, and yet has an explanation in which no fibre has moved.
	suspected
	crossed
)

// finding is a verdict with its grounds.
type finding struct {
	verdict verdict
	method  Method
	// from is the neighbour's port at which the incoming fibre begins, if known.
	from farEnd
	text string
}

// origin is where a fibre was seen to begin. The port may be unknown.
type origin struct {
	node gmpls.NodeID
	farEnd
}

const (
	// lldpPatience is how long a port that has had its light back waits to be
	// verified again. LLDP's usual interval is 30 s.
	lldpPatience = 35 * time.Second
	lldpPoll     = time.Second
)

// identification is the state of a data link whose link has Identify set.
type identification struct {
	lldp  lldpView
	light lightView
	// own rests on what this end sees, and joint also on the neighbour's announcement.
	own, joint finding

	wasDark bool
	// awaitUntil is set while new services wait for LLDP after a loss of light.
	awaitUntil time.Time
	poll       *timer.Timer

	announcer *outbox
	announced announcement
}

func newIdentification(d *dataLink) *identification {
	e := d.link.engine
	id := &identification{announcer: d.link.neighbour.newOutbox(), poll: e.newTimer(d.pollLLDP)}
	id.light.timer = e.newTimer(d.testLight)
	return id
}

// learnsMapping reports whether the configuration leaves the far end open.
func (d *dataLink) learnsMapping() bool {
	return d.identification != nil && (d.expected == 0 || d.link.config.Remote == 0)
}

// identify draws the conclusions from all that is seen and announced.
func (d *dataLink) identify() {
	id := d.identification
	if id == nil {
		return
	}
	d.followLight()
	if id.own = d.ownFinding(); id.own.verdict == verified && id.own.from.known() && d.learnsMapping() {
		d.adopt(id.own.from, MappingTested)
	}
	id.joint = d.jointFinding()
	if id.lldp.current {
		id.awaitUntil = time.Time{}
		id.poll.Stop()
	}
	if d.link.neighbour.up() {
		d.announce()
		d.scheduleLightTest()
	}
}

// followLight has a port verified again after every loss of light, since fibres
// cannot be moved without one.
func (d *dataLink) followLight() {
	id, e := d.identification, d.link.engine
	if d.receiving == LightLost {
		id.lldp.current = false
	}
	if d.lost && (id.own.method == ByLLDP && id.own.verdict == verified || !id.awaitUntil.IsZero()) {
		id.awaitUntil = e.clock.Now().Add(lldpPatience)
	}
	dark := d.receiving == LightLost || d.seenThere == LightLost
	if id.wasDark && !dark {
		id.light.timer.Stop()
		e.config.Identifier.ReadLLDP()
	}
	if id.wasDark = dark; d.receiving == LightLost {
		id.poll.Stop()
	} else if !id.awaitUntil.IsZero() && !id.poll.Running() {
		id.awaitUntil = e.clock.Now().Add(lldpPatience)
		id.poll.StartIdle(lldpPoll)
		e.config.Identifier.ReadLLDP()
	}
}

func (d *dataLink) pollLLDP() {
	id, e := d.identification, d.link.engine
	if e.clock.Now().Before(id.awaitUntil) {
		id.poll.StartIdle(lldpPoll)
		e.config.Identifier.ReadLLDP()
		return
	}
	id.awaitUntil = time.Time{}
	d.link.touch()
}

// ownFinding takes the best method that has a verdict.
func (d *dataLink) ownFinding() finding {
	var why string
	for _, find := range []func() finding{d.findByLLDP, d.findByTrace, d.findByLight} {
		f := find()
		if f.verdict != unverified {
			return f
		}
		why = cmp.Or(why, f.text)
	}
	return finding{text: why}
}

func (d *dataLink) findByTrace() finding {
	t := &d.trail
	if t.Received == "" {
		return finding{}
	}
	// Trace monitoring finds what is crossed (RFC 4207 §4).
	for _, a := range d.link.neighbour.announcements {
		if d.learnsMapping() && a.trace == t.Received {
			return finding{verdict: verified, method: ByTrace, from: a.port}
		}
	}
	if t.Received == t.Expected {
		return finding{verdict: verified, method: ByTrace}
	}
	return finding{}
}

// judge compares where the incoming fibre begins with the configuration.
func (d *dataLink) judge(method Method, from origin) finding {
	l, name := d.link, d.link.engine.config.Identifier.NodeName
	f := finding{verdict: crossed, method: method}
	switch {
	case from.node != l.neighbour.id:
		f.text = fmt.Sprintf("%s shows that the fibre comes from %s, and it should come from %s", methodNames[method], name(from.node), name(l.neighbour.id))
	case d.expected != 0 && from.port != d.expected:
		f.text = fmt.Sprintf("%s shows that the fibre comes from %v, and it should come from interface %d", methodNames[method], from.farEnd, d.expected)
	default:
		f.verdict, f.from = verified, from.farEnd
	}
	return f
}

// jointFinding adds what the neighbour has found of the outgoing fibre.
func (d *dataLink) jointFinding() finding {
	own, there := d.identification.own, d.link.neighbour.announcementOf(d.to.port)
	switch {
	case there == nil || own.verdict == crossed:
	case there.verdict > max(own.verdict, verified):
		return finding{verdict: there.verdict, method: there.method, text: "the neighbour finds that the fibres of its port for this link lead elsewhere"}
	case there.verdict == verified && there.sees != 0 && there.sees != d.id && own.verdict == verified:
		return finding{verdict: suspected, method: there.method, text: fmt.Sprintf("the port that sends to this one receives from this node's interface %d", there.sees)}
	case there.verdict == verified && there.sees == d.id && own.verdict == unverified:
		return finding{verdict: verified, method: there.method}
	}
	return own
}

// adopt maps a data link whose far end is not configured.
func (d *dataLink) adopt(far farEnd, source MappingSource) {
	if d.to != far {
		for _, other := range d.link.neighbour.dataLinks {
			if other.learnsMapping() && other.to.port == far.port && other.identification.own.from != far {
				other.remap(func() { other.to, other.from = farEnd{}, farEnd{} })
			}
		}
		d.remap(func() { d.to, d.from = far, far })
	}
	d.source = source
}

// inheritIdentity takes the neighbour's mapping for a port that sees nothing itself.
func (d *dataLink) inheritIdentity(far farEnd) {
	if d.learnsMapping() && d.to != far && d.identification.own.verdict == unverified {
		d.adopt(far, MappingInherited)
	}
}

// finding returns the zero finding for a port that is not identified.
func (d *dataLink) finding() finding {
	if d.identification == nil {
		return finding{}
	}
	return d.identification.joint
}

// misidentification says how the fibres were found to be wrong, if they were.
func (d *dataLink) misidentification() string {
	if f := d.finding(); f.verdict >= suspected {
		return f.text
	}
	return ""
}

// whyUnidentified says why a port that seems well must wait for verification.
func (d *dataLink) whyUnidentified() string {
	switch id := d.identification; {
	case id == nil:
	case !d.mapped():
		return "the far end is not known, so give its remote-id: " + id.joint.text
	case !id.awaitUntil.IsZero():
		return "the light is back, and LLDP has yet to show where the fibre leads"
	}
	return ""
}

// identifyAgain forgets what was seen, on the operator's word.
func (d *dataLink) identifyAgain() {
	if id := d.identification; id != nil {
		if id.lldp.accepted = (Identity{}); !id.lldp.current {
			id.lldp.seen = Identity{}
		}
		id.light.timer.Start(0)
		d.link.engine.config.Identifier.ReadLLDP()
	}
}

func (d *dataLink) stopIdentifying() {
	if id := d.identification; id != nil {
		id.announcer.cancel()
		id.announced = announcement{}
		id.light.timer.Stop()
		d.link.engine.lights.abandon(d)
	}
}

// touchIdentified has every port judged again, since what is known of one may
// explain what another sees.
func (e *Engine) touchIdentified() {
	for _, l := range e.links {
		if l.config.Identify {
			l.touch()
		}
	}
}

func (d *dataLink) stopPolling() {
	if d.identification != nil {
		d.identification.poll.Stop()
	}
}
