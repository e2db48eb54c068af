package lmp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	// confirmed is the last neighbour that was found to be the right one.
	confirmed Identity
}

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
	view.seen = cmp.Or(seen.bounded(), view.seen)
	if view.current = seen != (Identity{}) && d.receiving != LightLost; *view != was {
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
// or has changed. Any other difference may be one of spelling.
func (d *dataLink) findByLLDP() finding {
	view, n := &d.identification.lldp, d.link.neighbour
	if view.seen == (Identity{}) {
		return finding{}
	}
	from := d.recognise(view.seen)
	changed := view.confirmed != (Identity{}) && (view.seen.likeness(view.confirmed) == unlike || view.seen.Port != view.confirmed.Port)
	f := finding{method: ByLLDP, text: "LLDP shows " + view.seen.describe()}
	switch there := n.announcementOf(d.to.port); {
	case from.known() || from.node != 0 && from.node != n.id:
		f = d.judge(ByLLDP, from)
	case changed:
		f.verdict, f.text = crossed, f.text+" in place of "+view.confirmed.describe()+"; if that is right, verify the link"
	case from.node == n.id:
		f.text += ", which is the right node, but the neighbour has not said that it is the right port"
	case there != nil && there.identity != (Identity{}):
		f.verdict, f.text = suspected, f.text+" in place of "+there.identity.describe()+"; if that is an amplifier on this link, set no-test"
	default:
		f.text += ", and the neighbour has not said what its switch is called"
	}
	switch {
	case f.verdict >= suspected:
	case !view.current:
		return finding{}
	case from.node == n.id:
		view.confirmed = view.seen
	}
	return f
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
		from.node, _ = e.config.Identifier.NodeNamed(seen.System)
	}
	return from
}

func (n *neighbour) likenessTo(seen Identity) (best likeness) {
	for _, a := range n.announcements {
		best = max(best, seen.likeness(a.identity))
	}
	return best
}
