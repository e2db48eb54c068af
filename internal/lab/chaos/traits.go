package chaos

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// trait returns an option for an order, or nothing if it does not suit it.
type trait func(*generator, *order) string

// commonTraits are each in many runs, and on half of a run's orders.
var commonTraits = []trait{
	func(g *generator, o *order) string {
		return when(o.recovers(), "revertive: true, wait-to-restore: "+oneOf(g, "0s", "50ms", "2s", "10s"))
	},
	func(g *generator, o *order) string {
		return when(o.recovers(), "hold-off: "+oneOf(g, "10ms", "100ms", "2s"))
	},
	(*generator).priority,
	func(_ *generator, o *order) string {
		return when(o.scheme == scheme{} && !o.from.Overlay, "extra-traffic: true")
	},
	func(_ *generator, o *order) string {
		return when(o.scheme.name != gmpls.OnePlusOneBidirectional && o.scheme.name != gmpls.OneForN, "direction: one-way")
	},
	func(_ *generator, o *order) string {
		return when(o.restore && !o.scheme.switches && !o.from.Overlay, "preplanned: true")
	},
	func(g *generator, _ *order) string { return "retune: " + oneOf(g, "false", "false", "true") },
	(*generator).variant,
	(*generator).leastBlocking,
	(*generator).avoid,
	(*generator).diverseFrom,
}

// rareTraits often block a service or switch its recovery off, so fewer runs have them.
var rareTraits = []trait{
	(*generator).via,
	(*generator).standbyVia,
	(*generator).frequency,
	(*generator).clientPorts,
	(*generator).admin,
	func(*generator, *order) string { return "retry: false" },
	func(*generator, *order) string { return "reoptimise: 7" },
	func(g *generator, o *order) string {
		return when(o.scheme.switches, "command: "+oneOf(g, "lockout", "force", "manual"))
	},
}

func when(suits bool, option string) string {
	if suits {
		return option
	}
	return ""
}

func (o *order) recovers() bool {
	return o.restore || o.scheme.switches || o.scheme.class == service.RC3
}

func (g *generator) priority(o *order) string {
	setup, hold := g.random.IntN(gmpls.Priorities), g.random.IntN(gmpls.Priorities)
	apart := fmt.Sprintf("setup-priority: %d, hold-priority: %d", max(setup, hold), min(setup, hold))
	return when(o.scheme.class != service.RC4, oneOf(g, fmt.Sprint("priority: ", setup), fmt.Sprint("priority: ", hold), apart))
}

// variant is the option that only the order's scheme has.
func (g *generator) variant(o *order) string {
	switch o.scheme.name {
	case gmpls.SharedMesh:
		return "labels: late"
	case gmpls.Segment:
		return oneOf(g, "detours: node", g.segments(o))
	}
	return ""
}

// segments gives detours round one or two parts of some route.
func (g *generator) segments(o *order) string {
	working := g.someRoute(o.from, o.to, nil)
	var detours []string
	for range min(len(working)-1, oneOf(g, 1, 2)) {
		branch := g.random.IntN(len(working) - 1)
		merge := branch + 1 + g.random.IntN(len(working)-1-branch)
		if detour := nodeList(g.someRoute(working[branch], working[merge], working)); detour != "[]" && !slices.Contains(detours, detour) {
			detours = append(detours, detour)
		}
	}
	return when(len(detours) > 0, "segments: ["+strings.Join(detours, ", ")+"]")
}

// someRoute returns one of the routes with the fewest hops that has no link and no
// transit node of the other, or nil.
func (g *generator) someRoute(from, to *labfile.Node, other []*labfile.Node) []*labfile.Node {
	links := slices.Clone(g.lab.Links)
	g.random.Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
	seen := map[*labfile.Node]bool{from: true}
	for routes := [][]*labfile.Node{{from}}; len(routes) > 0; routes = routes[1:] {
		at := routes[0][len(routes[0])-1]
		for _, link := range links {
			near := slices.Index(link.Ends[:], at)
			if near < 0 {
				continue
			}
			switch next := link.Ends[1-near]; {
			case next == to && (at != from || slices.Index(other, to) != slices.Index(other, from)+1):
				return append(routes[0], to)
			case next != to && !seen[next] && !slices.Contains(other, next):
				seen[next], routes = true, append(routes, append(slices.Clip(routes[0]), next))
			}
		}
	}
	return nil
}

func nodeList(nodes []*labfile.Node) string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = quoted(n.Name)
	}
	return "[" + strings.Join(names, ", ") + "]"
}

func (*generator) leastBlocking(o *order) string {
	return when(!o.from.Overlay, "routing: least-blocking")
}

// naming returns an option that names a node, if one is left that the order has not named.
func (g *generator) naming(o *order, format string) string {
	n := oneOf(g, g.lab.Nodes...)
	if n == o.from || n == o.to || o.from.Overlay || slices.Contains(o.named, n) {
		return ""
	}
	o.named = append(o.named, n)
	return fmt.Sprintf(format, quoted(n.Name))
}

func (g *generator) via(o *order) string { return g.naming(o, "via: [%s]") }

func (g *generator) standbyVia(o *order) string {
	return when(o.scheme.name.Bridged() || o.scheme.name.Reserved(), g.naming(o, "standby-via: [%s]"))
}

func (g *generator) avoid(o *order) string {
	link := oneOf(g, g.lab.Links...)
	choices := []string{"avoid: {links: [" + quoted(link.Name) + "]}", g.naming(o, "avoid: {nodes: [%s]}")}
	for _, risk := range link.SRLGs {
		choices = append(choices, fmt.Sprintf("avoid: {srlgs: [%d]}", risk))
	}
	if link.Colours != 0 {
		choices = append(choices, fmt.Sprintf("avoid: {colours: [%d]}", bits.TrailingZeros32(uint32(link.Colours))))
	}
	return when(!o.from.Overlay, oneOf(g, choices...))
}

// diverseFrom prefers a service that is diverse from this one, to make that mutual.
func (g *generator) diverseFrom(o *order) string {
	partners := slices.DeleteFunc(slices.Clone(g.orders), func(other *order) bool { return other == o || other.from != o.from })
	if len(partners) == 0 || o.from.Overlay {
		return ""
	}
	o.partner = oneOf(g, partners...)
	if i := slices.IndexFunc(partners, func(other *order) bool { return other.partner == o }); i >= 0 {
		o.partner = partners[i]
	}
	return "diverse-from: " + o.partner.name
}

// frequency takes one of the lowest channels, which even a small grid has.
func (g *generator) frequency(o *order) string {
	suits := o.signal[0] == "signal: "+string(gmpls.OpticalChannel) && o.scheme.name != gmpls.OneForN
	return when(suits, "thz: "+oneOf(g, "191.4", "191.45", "191.5"))
}

// clientPorts names ports that no other order does, above those that nodes choose first.
func (g *generator) clientPorts(o *order) string {
	const firstNamed = 1000
	port := firstNamed + g.ordered
	return when(o.from.Clients == 0 && o.to.Clients == 0, fmt.Sprintf("from-port: c%d, to-port: c%d", port, port))
}

func (g *generator) admin(*order) string { return "admin: " + oneOf(g, "up", "down", "testing") }
