package lmp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Identity is how a port appears in LLDP. Any part may be empty.
type Identity struct{ Chassis, System, Port string }

// maxIdentity is the length of LLDP's longest identifier.
const maxIdentity = 255

// lldpView is what the switch says of one port's LLDP.
type lldpView struct {
	own Identity
	// seen is the last neighbour, and current is set if that is still seen. A
	// crossed port stays so while nothing is seen there.
	seen    Identity
	current bool
	// accepted is the last neighbour against which nothing was found.
	accepted Identity
	// interrupted is when the port was last without light or a neighbour, and
	// replugged is set if the present neighbour appeared soon after that.
	interrupted time.Time
	replugged   bool
}

// lldpMemory is how long a switch may go on showing a neighbour that has gone.
// LLDP's usual time to live is 120 s.
const lldpMemory = 3 * time.Minute

// SetLLDP gives what a port says of itself in LLDP, and the neighbour that it
// sees. Either is zero if it is not known.
func (e *Engine) SetLLDP(port gmpls.InterfaceID, own, seen Identity) {
	d := e.dataLinkByID[port]
	if d == nil || d.identification == nil {
		return
	}
	view := &d.identification.lldp
	was := *view
	// A switch whose management is restarting may give only a part of its name.
	own = Identity{cmp.Or(own.Chassis, was.own.Chassis), cmp.Or(own.System, was.own.System), cmp.Or(own.Port, was.own.Port)}
	if own.Chassis+own.System != "" {
		view.own = own.bounded()
	}
	if !was.current || d.receiving != LightOK {
		view.interrupted = e.clock.Now()
	}
	if view.seen = cmp.Or(seen.bounded(), view.seen); view.seen != was.seen {
		view.replugged = e.clock.Now().Sub(view.interrupted) < lldpMemory || view.replugged && was.seen != view.accepted
	}
	view.current = seen != (Identity{}) && d.receiving != LightLost
	if view.own != was.own || view.seen != was.seen || view.current != was.current {
		d.link.touch()
		e.settle()
	}
}

func (i Identity) bounded() Identity {
	cut := func(text string) string { return text[:min(len(text), maxIdentity)] }
	return Identity{cut(i.Chassis), cut(i.System), cut(i.Port)}
}

func (i Identity) describe() string {
	return fmt.Sprintf("port %q of %q", i.Port, cmp.Or(i.System, i.Chassis))
}

// likeness is how surely two identities are those of one device.
type likeness uint8

const (
	unlike likeness = iota
	// sameName counts even if the chassis IDs differ: two makes may spell one
	// differently, and a card may have been replaced.
	sameName
	sameChassis
)

var withoutSeparators = strings.NewReplacer(":", "", "-", "", ".", "", " ", "")

func (i Identity) likeness(other Identity) likeness {
	switch {
	case i.Chassis != "" && strings.EqualFold(withoutSeparators.Replace(i.Chassis), withoutSeparators.Replace(other.Chassis)):
		return sameChassis
	case i.System != "" && strings.EqualFold(i.System, other.System):
		return sameName
	}
	return unlike
}

// findByLLDP calls a fibre crossed only if what it sees is known to be elsewhere,
// or has changed with a loss of light. Any other difference may be one of spelling,
// or an inline amplifier that ends the supervisory channel and runs LLDP itself.
func (d *dataLink) findByLLDP() finding {
	view, n := &d.identification.lldp, d.link.neighbour
	if view.seen == (Identity{}) {
		return finding{}
	}
	from := d.recognise(view.seen)
	f := finding{method: ByLLDP, text: "LLDP shows " + view.seen.describe()}
	switch there := n.announcementOf(d.to.port); {
	case from.known() || from.node != 0 && from.node != n.id:
		f = d.judge(ByLLDP, from)
	case d.lldpHasChanged(from.node):
		f.verdict, f.text = suspected, f.text+" in place of "+view.accepted.describe()+"; if that is right, verify the link"
		if view.replugged {
			f.verdict = crossed
		}
	case from.node == n.id:
		f.text += ", which is the right node, but the neighbour has not said that it is the right port"
	case there == nil || there.identity == (Identity{}):
		f.text += ", and the neighbour has not said what its switch is called"
	case there.verdict == verified && there.method == ByLLDP && there.sees == d.id:
		f.verdict = suspected
		f.text += " in place of " + there.identity.describe() + ", which sees this port directly; if that is an amplifier on one fibre, set no-test"
	default:
		f.text += ", which is no node's switch and may be an amplifier on the link"
	}
	switch {
	case f.verdict >= suspected:
	case !view.current:
		return finding{}
	default:
		view.accepted = view.seen
	}
	return f
}

// lldpHasChanged reports whether the port, which sees that node or with zero an
// unknown device, used to see something else that was no less likely to be right.
func (d *dataLink) lldpHasChanged(node gmpls.NodeID) bool {
	view := &d.identification.lldp
	if view.accepted == (Identity{}) || view.seen.likeness(view.accepted) != unlike && view.seen.Port == view.accepted.Port {
		return false
	}
	former := d.recognise(view.accepted).node
	return former == d.link.neighbour.id || former == node
}

// recognise finds the node, and if it can the port, that has an identity. The
// neighbour that is expected wins a tie, since switches may share a name.
func (d *dataLink) recognise(seen Identity) (from origin) {
	e, expected := d.link.engine, d.link.neighbour
	best := expected.likenessTo(seen)
	if best > unlike {
		from.node = expected.id
		i := slices.IndexFunc(expected.announcements, func(a heardAnnouncement) bool {
			return seen.Port != "" && a.identity.Port == seen.Port && seen.likeness(a.identity) == best
		})
		if i >= 0 {
			from.farEnd = expected.announcements[i].port
		}
	}
	// Until it has announced its name, a likeness of names proves nothing of another.
	if !slices.ContainsFunc(expected.announcements, func(a heardAnnouncement) bool { return a.identity != Identity{} }) {
		best = sameName
	}
	for _, l := range e.links {
		if n := l.neighbour; best < sameChassis && l == n.links[0] && n.likenessTo(seen) > best {
			best, from = n.likenessTo(seen), origin{node: n.id}
		}
	}
	switch {
	case best < sameChassis && seen.likeness(d.identification.lldp.own) == sameChassis:
		from = origin{node: e.config.Node}
	case from.node == 0 && seen.System != "": // A switch may be named after its node.
		if id, named := e.config.Identifier.NodeNamed(seen.System); named {
			from.node = id
		}
	}
	return from
}

func (n *neighbour) likenessTo(seen Identity) (best likeness) {
	for _, a := range n.announcements {
		best = max(best, seen.likeness(a.identity))
	}
	return best
}
