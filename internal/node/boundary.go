package node

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted"
)

// boundary turns LSPs into links, and orders those that the LSPs of a higher
// layer need. Every input only records a fact; review then acts on them all.
type boundary struct {
	*Node
	carried map[gmpls.ClientPort]*carried
	// pending are the automatic services that have yet to come up, oldest first.
	pending []*pending
	// refused says why the last adjacency to a node failed, while the LSPs that
	// waited for it have yet to be answered.
	refused  map[gmpls.NodeID]error
	reviewer *timer.Timer
	// offering is set while the links advertise a free adapter.
	offering bool
}

type pending struct {
	demand signaling.Demand
	order  service.Order
}

func (n *Node) buildBoundary() error {
	b := &boundary{Node: n, carried: map[gmpls.ClientPort]*carried{}, refused: map[gmpls.NodeID]error{}}
	n.boundary, b.reviewer = b, n.world.Clock.NewTimer(b.review)
	b.offering = n.config.Adapters.Count > len(n.config.Adapters.Virtual)
	if n.config.Overlay && n.config.Adapters.Line != nil {
		return errors.New("a client node cannot have adapters")
	}
	return n.config.Adapters.Validate()
}

func (b *boundary) start() {
	for _, v := range b.config.Adapters.Virtual {
		c := b.carriedAt(gmpls.Adjacency.Port(v.Adapter))
		c.virtual, c.area = &v, v.Area
		c.far = gmpls.LinkEnd{Node: v.Neighbour, Link: gmpls.Adjacency.Port(v.RemoteAdapter).Link()}
	}
	b.wake()
}

func (b *boundary) wake() {
	if len(b.carried)+len(b.pending) > 0 && !b.reviewer.Running() {
		b.reviewer.Start(0)
	}
}

func (b *boundary) review() {
	for _, port := range slices.Sorted(maps.Keys(b.carried)) {
		b.carried[port].review()
	}
	b.reviewPending()
	if free := len(b.freeAdapters(false)) > 0; free != b.offering {
		b.offering = free
		for _, l := range b.links {
			l.advertise()
		}
	}
}

// adaptation returns what a link of that kind is to say of the adapters, if anything.
func (b *boundary) adaptation(lower gmpls.Capability) *ted.Adaptation {
	if !b.offering {
		return nil
	}
	forms, _ := Technologies.Traffic(gmpls.Signal{Type: b.config.Adapters.Carrier()})
	if !slices.ContainsFunc(forms, func(t technology.Traffic) bool { _, size := t.Room(lower, 0); return size > 0 }) {
		return nil
	}
	return &ted.Adaptation{Lower: lower.Switching, LowerEncoding: lower.Encoding, Upper: b.Line().Advertise(technology.Unused)}
}

func (b *boundary) Line() technology.Line { return b.config.Adapters.Line }

// freeAdapters leaves out any whose line still has cross-connects, unless those
// may be the recovering LSP's own.
func (b *boundary) freeAdapters(recovering bool) (free []gmpls.ClientPort) {
	for number := range uint16(b.config.Adapters.Count) {
		port := gmpls.Adjacency.Port(number + 1)
		if b.carried[port] == nil && (recovering || !b.hardware.Status(lineOf(port)).Allocated) {
			free = append(free, port)
		}
	}
	return free
}

func (b *boundary) Ports(lsp gmpls.LSPID, role gmpls.LinkRole, recovering bool) (ports []gmpls.ClientPort) {
	for _, port := range slices.Sorted(maps.Keys(b.carried)) {
		if c := b.carried[port]; port.Role() == role && c.serves(lsp) {
			return []gmpls.ClientPort{port}
		}
	}
	if role == gmpls.Adjacency {
		return b.freeAdapters(recovering)
	}
	// A stitching point is no hardware, so there is one for every segment.
	for number := uint16(1); number <= MaxAdapters && (recovering || len(ports) <= len(b.carried)+64); number++ {
		if port := role.Port(number); b.carried[port] == nil {
			ports = append(ports, port)
		}
	}
	return ports
}

func (b *boundary) Reserved(lsp gmpls.LSPID, port gmpls.ClientPort) bool {
	c := b.carried[port]
	return c != nil && c.virtual != nil && len(c.ends) == 0 && (c.far.Node == lsp.Head || c.far.Node == lsp.Tunnel.Tail)
}

func (b *boundary) EndChanged(end signaling.End) {
	c := b.carried[end.Port]
	switch {
	case end.Gone && c != nil:
		delete(c.ends, end.LSP)
	case !end.Gone:
		b.carriedAt(end.Port).attach(end)
	}
	b.wake()
}

// justMade is the age below which an empty adjacency was of no use to the LSP
// that it was made for, so that another would be of none either.
const justMade = time.Second

func (b *boundary) Adjoin(d signaling.Demand) error {
	if err := b.refused[d.To]; err != nil {
		return err
	}
	if slices.ContainsFunc(b.pending, func(p *pending) bool { return p.demand.To == d.To && p.demand.Virtual == d.Virtual }) {
		return nil
	}
	for _, c := range b.carried {
		if c.far.Node == d.To && c.automatic() && c.empty() && b.world.Clock.Now().Sub(c.since) < justMade && c.idle.Running() && d.Virtual == 0 {
			return errors.New("the one that has just been made does not suit the LSP")
		}
	}
	if d.Virtual == 0 && len(b.freeAdapters(false)) <= len(b.pending) {
		return errors.New("no adapter is free")
	}
	order := b.orderFor(d)
	if err := b.services.Add(order); err != nil {
		return err
	}
	b.pending = append(b.pending, &pending{d, order})
	return nil
}

// orderFor gives an adjacency the priorities of its first LSP (RFC 4206 §6.3),
// and recovery at least as strong.
func (b *boundary) orderFor(d signaling.Demand) service.Order {
	order := service.NewOrder("", d.To.String())
	number := 1
	if b.signaling.Recovering() || b.outstanding.ClientPorts { // The usual names may be those of adjacencies that are yet to be found.
		number = MaxAdapters + 1 + b.world.Rand.IntN(1<<20)
	}
	for taken := true; taken; number++ {
		order.Name = fmt.Sprint(service.AutomaticPrefix, number)
		_, taken = b.services.Service(order.Name)
	}
	order.Provides, order.Automatic, order.Signal.Type = gmpls.Adjacency, true, b.config.Adapters.Carrier()
	order.SetupPriority, order.HoldPriority, order.Restore = d.Setup, min(d.Hold, d.Setup), d.Recovers
	if order.Protection = d.Scheme; d.Scheme != "" && d.Scheme != gmpls.Span {
		order.Protection = gmpls.OnePlusOne
	}
	revertFor(&order, d.Passenger)
	if c := b.carried[d.Virtual.Carrier()]; c != nil {
		order.FromPort, order.ToPort = c.port, c.far.Link.Carrier()
	}
	order.Avoid = service.Avoid{SRLGs: d.Avoid.SRLGs, Colours: d.Avoid.Colours}
	for _, node := range d.Avoid.Nodes {
		order.Avoid.Nodes = append(order.Avoid.Nodes, node.String())
	}
	for _, link := range slices.Concat(d.Avoid.Links, b.network.LinksAtRisk(d.Avoid.SRLGs)) {
		order.Avoid.Links = append(order.Avoid.Links, fmt.Sprintf("%v#%d", link.Node, link.Link))
	}
	return order
}

// revertFor makes an adjacency revert as the first of its LSPs that does.
func revertFor(order *service.Order, p signaling.Passenger) {
	if p.Revertive && order.Restore && !order.Revertive {
		order.Revertive, order.WaitToRestore = true, p.WaitToRestore
	}
}

func (b *boundary) isPending(name string) bool {
	return slices.ContainsFunc(b.pending, func(p *pending) bool { return p.order.Name == name })
}

// reviewPending lets the waiting LSPs go on, or be refused.
func (b *boundary) reviewPending() {
	before := len(b.pending)
	b.pending = slices.DeleteFunc(b.pending, func(p *pending) bool {
		status, exists := b.services.Service(p.order.Name)
		switch own := p.demand.Scheme.Bridged() || p.demand.Scheme.Reserved(); {
		case !exists || status.State != service.Blocked:
			return !exists || status.State != service.SettingUp
		case p.order.Protection != "" && own: // The LSP has a protecting route of its own.
			p.order.Protection = ""
			return b.services.Change(p.order) != nil
		}
		b.refused[p.demand.To] = errors.New(status.Reason)
		b.deleteAutomatic(p.order.Name)
		return true
	})
	if len(b.pending) < before {
		b.signaling.RetryWaiting()
	}
	if len(b.pending) == 0 { // An LSP may have turned to another node, and must not turn back.
		clear(b.refused)
	}
}

func (b *boundary) deleteAutomatic(name string) {
	_ = b.services.Delete(name) // It may have gone already.
}

func isAutomatic(name string) bool { return strings.HasPrefix(name, service.AutomaticPrefix) }

// checkAdapters holds an operator's order against the node's adapters.
func (n *Node) checkAdapters(order service.Order) error {
	carrier := n.config.Adapters.Carrier()
	switch {
	case order.Automatic:
		return errors.New("only a node can order an automatic adjacency")
	case order.Provides != gmpls.Adjacency:
	case n.config.Adapters.Line == nil:
		return fmt.Errorf("%s has no adapters, so it cannot begin an adjacency", n.config.Name)
	case order.Signal.Type != carrier:
		return fmt.Errorf("the adapters of %s need the signal %s, not %s", n.config.Name, carrier, order.Signal.Type)
	}
	return nil
}

// CheckDelete returns the error that Delete would, and changes nothing.
func (n *Node) CheckDelete(name string) error {
	for _, c := range n.boundary.carried {
		if c.service != name {
			continue
		}
		var names []string
		for _, p := range n.signaling.Passengers(c.id()) {
			names = append(names, fmt.Sprintf("%q", p.Name))
		}
		if slices.Sort(names); len(names) > 0 {
			return fmt.Errorf("cannot delete %q: it still carries %s", name, strings.Join(slices.Compact(names), ", "))
		}
	}
	return nil
}
