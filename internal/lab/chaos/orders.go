package chaos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// order is a service that the run has ordered, and not deleted.
type order struct {
	name     string
	from, to *labfile.Node
	scheme   scheme
	group    string
	signal   []string
	options  []string
	restore  bool
	// forgotten is set once its head-end has lost its disk, and so may refuse a change.
	forgotten bool
}

// scheme is a way to protect a service.
type scheme struct {
	name gmpls.Scheme
	// switches says that it has a protecting route, and so takes commands.
	switches bool
	// variant is an option that only this scheme has.
	variant string
	// class is set in place of the name.
	class service.Class
}

var schemes = []scheme{
	{}, {},
	{name: gmpls.OnePlusOne, switches: true},
	{name: gmpls.OnePlusOneBidirectional, switches: true},
	{name: gmpls.OneForN, switches: true},
	{name: gmpls.SharedMesh, switches: true, variant: "labels: late"},
	{name: gmpls.Segment, switches: true, variant: "detours: node"},
	{name: gmpls.Span},
	{class: service.RC1, switches: true},
	{class: service.RC2, switches: true},
	{class: service.RC3},
	{class: service.RC4},
}

// trait returns an option for an order, or nothing if it does not suit it.
type trait func(*generator, *order) string

var traits = []trait{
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
	func(_ *generator, o *order) string { return o.scheme.variant },
	(*generator).leastBlocking,
	(*generator).avoid,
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

func (g *generator) avoid(o *order) string {
	return when(!o.from.Overlay, "avoid: {links: ["+quoted(oneOf(g, g.lab.Links...).Name)+"]}")
}

func (g *generator) priority(o *order) string {
	return when(o.scheme.class != service.RC4, fmt.Sprint("priority: ", g.random.IntN(gmpls.Priorities)))
}

func (*generator) leastBlocking(o *order) string {
	return when(!o.from.Overlay, "routing: least-blocking")
}

func (g *generator) add() {
	o := &order{from: g.running(), to: oneOf(g, g.lab.Nodes...), scheme: oneOf(g, g.schemes...), restore: g.chance(0.5)}
	o.signal = oneOf(g, oneOf(g, g.families...)...)
	// Services with the same ends contend, and only they can form a group.
	if len(g.orders) > 0 && g.chance(0.3) {
		like := oneOf(g, g.orders...)
		o.from, o.to, o.signal = like.from, like.to, like.signal
	}
	if o.from == nil || o.from == o.to || g.stopped[o.from] {
		return
	}
	if o.from.Overlay {
		o.scheme = scheme{}
	}
	o.restore = o.restore && o.scheme.class == ""
	g.ordered++
	o.name = fmt.Sprint("s", g.ordered)
	o.options = slices.Concat(o.signal, []string{g.protection(o), when(o.restore, "restore: true")})
	for _, t := range g.traits {
		if option := t(g, o); g.chance(0.5) && !slices.ContainsFunc(o.options, sameKey(option)) {
			o.options = append(o.options, option)
		}
	}
	o.options = slices.DeleteFunc(o.options, func(option string) bool { return option == "" })
	g.orders = append(g.orders, o)
	g.take(step{verb: "add", keys: []string{"name: " + o.name, "from: " + quoted(o.from.Name), "to: " + quoted(o.to.Name)}, options: o.options})
}

// provide orders an adjacency or a segment in advance. It stays to the end, since
// its deletion is refused while it carries others.
func (g *generator) provide() {
	from, to := g.running(), oneOf(g, g.lab.Nodes...)
	if from == nil || from == to || from.Adapters.Count == 0 || to.Adapters.Count == 0 {
		return
	}
	g.ordered++
	keys := []string{fmt.Sprint("name: link", g.ordered), "from: " + quoted(from.Name), "to: " + quoted(to.Name), "signal: " + string(from.Adapters.Carrier())}
	if g.chance(0.3) {
		g.take(step{verb: "add", keys: append(keys, "provides: segment")})
		return
	}
	g.take(step{verb: "add", keys: append(keys, "provides: adjacency"), options: oneOf(g, nil, []string{"restore: true"}, []string{`protection: "1+1"`})})
}

func sameKey(option string) func(string) bool {
	key, _, _ := strings.Cut(option, ":")
	return func(other string) bool { return strings.HasPrefix(other, key+":") }
}

func (g *generator) protection(o *order) string {
	if o.scheme.class != "" {
		return "class: " + string(o.scheme.class)
	}
	if o.scheme.name != gmpls.OneForN {
		return when(o.scheme.name != "", "protection: "+quoted(string(o.scheme.name)))
	}
	i := slices.IndexFunc(g.orders, func(other *order) bool {
		return other.scheme == o.scheme && other.from == o.from && other.to == o.to && slices.Equal(other.signal, o.signal)
	})
	if o.group = "g" + o.name; i >= 0 {
		o.group = g.orders[i].group
	}
	return `protection: "1:n", group: ` + o.group
}

// reachable returns an order whose head-end runs, or nil by bad luck.
func (g *generator) reachable() *order {
	if len(g.orders) == 0 {
		return nil
	}
	if o := oneOf(g, g.orders...); !g.stopped[o.from] {
		return o
	}
	return nil
}

func (g *generator) delete() {
	if o := g.reachable(); o != nil {
		g.orders = slices.DeleteFunc(g.orders, func(other *order) bool { return other == o })
		g.take(step{verb: "delete", value: o.name})
	}
}

func (g *generator) change() {
	o := g.reachable()
	if o == nil || o.forgotten {
		return
	}
	key := oneOf(g, g.avoid(o), when(o.scheme.class == "", "restore: true"), g.leastBlocking(o), g.priority(o))
	if via := oneOf(g, g.lab.Nodes...); via != o.from && via != o.to && !o.from.Overlay && g.chance(0.3) {
		key = "via: [" + quoted(via.Name) + "]"
	}
	if key != "" {
		g.take(step{verb: "change", keys: []string{"service: " + o.name, key}})
	}
}

func (g *generator) command() {
	o := g.reachable()
	if o == nil || o.forgotten {
		return
	}
	do := "reoptimise"
	if o.scheme.switches {
		do = oneOf(g, do, "lockout", "force", "manual", "clear")
	}
	g.take(step{verb: "command", keys: []string{"service: " + o.name, "do: " + do}})
}
