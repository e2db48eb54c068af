package oracle

import (
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// hop is a signal's place on one fibre, or in the line of an adapter.
type hop struct {
	from *node
	out  gmpls.Endpoint
	// fibre is nil in an adapter's line.
	fibre *fibre
	// carrier is set on the hops of the layer below: it is the adapter that sends them.
	carrier adapter
}

type adapter struct {
	node *node
	port gmpls.Port
}

// route is some hops, which follow each other unless a circuit branches.
type route []hop

// circuit is where the switches' tables send a signal, whether or not light gets there.
type circuit struct {
	// hops has every branch, and feeding those that lead to the receiver.
	hops, feeding route
	// exits are the client ports and adapters that it leaves by, and deadEnds the
	// inputs that feed nothing, such as that of a leg which is not selected.
	exits, deadEnds []arrival
}

// arrival is the end of a branch.
type arrival struct {
	node  *node
	port  gmpls.Port
	route route
}

// trace follows a client's signal from every port at which it is sent.
func (p *plant) trace(from *node, signal simhw.SignalID) (c circuit) {
	for _, x := range from.table {
		if from.outgoing[x.In.Port] == nil && from.hardware.Client(x.In.Port).Sends == signal {
			c.leave(from, x.Out, nil, adapter{})
		}
	}
	for _, exit := range c.exits {
		if exit.node.hardware.Client(exit.port).Expects == signal {
			c.feeding = append(c.feeding, exit.route...)
		}
	}
	return c
}

// enter follows the signal that comes into a switch.
func (c *circuit) enter(n *node, in gmpls.Endpoint, behind route, carrier adapter) {
	fed := false
	for _, x := range n.table {
		if x.In == in {
			fed = true
			c.leave(n, x.Out, behind, carrier)
		}
	}
	if !fed {
		c.deadEnds = append(c.deadEnds, arrival{n, in.Port, behind})
	}
}

// leave follows the signal that goes out of a switch.
func (c *circuit) leave(n *node, out gmpls.Endpoint, behind route, carrier adapter) {
	h := hop{n, out, n.outgoing[out.Port], carrier}
	_, isLine := n.hardware.Line(out.Port)
	switch onward := append(slices.Clip(behind), h); {
	case slices.Contains(behind, h): // It is going round a loop.
	case h.fibre != nil:
		c.hops = append(c.hops, h)
		c.enter(h.fibre.to, gmpls.Endpoint{Port: h.fibre.toPort, Resource: out.Resource}, onward, carrier)
	case isLine && !out.Resource.IsWhole():
		var below circuit
		below.enter(n, gmpls.Endpoint{Port: out.Port}, onward, adapter{n, out.Port})
		c.hops = append(append(c.hops, h), below.hops...)
		for _, exit := range below.exits {
			c.enter(exit.node, gmpls.Endpoint{Port: exit.port, Resource: out.Resource}, exit.route, carrier)
		}
	default:
		c.exits = append(c.exits, arrival{n, out.Port, behind})
	}
}

// join returns both directions of a service as one circuit.
func join(directions []circuit) (both circuit) {
	for _, c := range directions {
		both.hops, both.feeding = append(both.hops, c.hops...), append(both.feeding, c.feeding...)
		both.exits, both.deadEnds = append(both.exits, c.exits...), append(both.deadEnds, c.deadEnds...)
	}
	return both
}

// dark reports whether the hop's fibre passes no light.
func (h hop) dark() bool { return h.fibre != nil && h.fibre.dark() }

func (h hop) way() way {
	if h.fibre == nil {
		return way{from: h.from}
	}
	return way{h.fibre.link, h.from}
}

// connected reports whether the switch still sends on the hop.
func (h hop) connected() bool {
	return slices.ContainsFunc(h.from.table, func(x gmpls.CrossConnect) bool { return x.Out == h.out })
}

// collides reports whether two signals could not have these hops at once.
func (h hop) collides(other hop) bool { return h.from == other.from && h.out.Overlaps(other.out) }

// dark reports whether any hop is.
func (r route) dark() bool { return slices.ContainsFunc(r, hop.dark) }

// failedSince reports whether a fault of the plant has struck the route since then.
func (r route) failedSince(since instant) bool {
	return slices.ContainsFunc(r, func(h hop) bool {
		return h.from.tamperedSince(h.out.Port, since) || h.fibre != nil && (h.fibre.cutAt >= since || h.fibre.to.wipedAt >= since)
	})
}

// nodes returns each node of the route once.
func (r route) nodes() (nodes []*node) {
	add := func(n *node) {
		if !slices.Contains(nodes, n) {
			nodes = append(nodes, n)
		}
	}
	for _, h := range r {
		if add(h.from); h.fibre != nil {
			add(h.fibre.to)
		}
	}
	return nodes
}

// under returns the hops that carry an adapter's line or, for no adapter, the service's own.
func (r route) under(carrier adapter) route {
	return slices.DeleteFunc(slices.Clone(r), func(h hop) bool { return h.carrier != carrier })
}

// layered reports whether the route crosses an adjacency.
func (r route) layered() bool {
	return slices.ContainsFunc(r, func(h hop) bool { return h.fibre == nil })
}

func names(nodes []*node) string {
	words := make([]string, len(nodes))
	for i, n := range nodes {
		words[i] = n.Name
	}
	return strings.Join(words, " ")
}
