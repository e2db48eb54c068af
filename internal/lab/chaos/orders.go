package chaos

import (
	"fmt"
	"slices"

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
	// partner is the service that it is diverse from, and named has the nodes that it passes or avoids.
	partner *order
	named   []*labfile.Node
	// forgotten is set once its head-end has lost its disk, and so may refuse a change.
	forgotten bool
}

// scheme is a way to protect a service.
type scheme struct {
	name gmpls.Scheme
	// switches says that it has a protecting route, and so takes commands.
	switches bool
	// class is set in place of the name.
	class service.Class
}

// schemes leaves out that of no protection, which every run has.
var schemes = []scheme{
	{name: gmpls.OnePlusOne, switches: true},
	{name: gmpls.OnePlusOneBidirectional, switches: true},
	{name: gmpls.OneForN, switches: true},
	{name: gmpls.SharedMesh, switches: true},
	{name: gmpls.Segment, switches: true},
	{name: gmpls.Span},
	{class: service.RC1, switches: true},
	{class: service.RC2, switches: true},
	{class: service.RC3},
	{class: service.RC4},
}

// schemes returns those that the network can give.
func (n *Network) schemes() []scheme {
	spans := slices.ContainsFunc(n.lab.Links, func(link *labfile.Link) bool { return link.Protection != 0 })
	return slices.DeleteFunc(slices.Clone(schemes), func(s scheme) bool { return s.name == gmpls.Span && !spans })
}

func (g *generator) add() {
	o := &order{from: g.running(), to: oneOf(g, g.lab.Nodes...), scheme: oneOf(g, g.schemes...), restore: g.chance(0.6)}
	if g.chance(g.unprotected) {
		o.scheme, o.restore = scheme{}, g.chance(0.8)
	}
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
		if g.chance(0.5) {
			o.options = append(o.options, t(g, o))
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
	restore := func(*generator, *order) string { return when(o.scheme.class == "", "restore: true") }
	changeable := []trait{
		restore, (*generator).avoid, (*generator).leastBlocking, (*generator).priority,
		(*generator).via, (*generator).standbyVia, (*generator).diverseFrom, (*generator).admin,
	}
	g.amend(o, oneOf(g, changeable...)(g, o))
}

// makeMutual has a service's partner ask to be diverse from it too.
func (g *generator) makeMutual() {
	if o := g.reachable(); o != nil && slices.Contains(g.orders, o.partner) && !o.partner.forgotten {
		g.amend(o.partner, g.diverseFrom(o.partner))
	}
}

func (g *generator) amend(o *order, key string) {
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
