package daemon

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon/transport"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

func (d *Daemon) openTransport() (err error) {
	if d.options.UDP == nil && d.config.UDP != "" {
		conn, err := net.ListenPacket("udp", d.config.UDP)
		if err != nil {
			return fmt.Errorf("opening the UDP transport: %w", err)
		}
		d.options.UDP = conn.(*net.UDPConn)
	}
	d.planner.self, d.planner.attachments = d.config.RouterID, d.config.Routing.Attachments
	if conn := d.options.UDP; conn != nil {
		if err := d.planner.resolve(d.config.Peers); err != nil {
			return err
		}
		d.transport, d.addresses.UDP = transport.NewUDP(conn), conn.LocalAddr().String()
	} else if d.transport, err = transport.NewRaw(); err != nil {
		return err
	}
	d.onClose(d.transport.Close)
	return d.replan(d.running.network(), settings.Network{})
}

// replan has the transport serve a network. Channels that only the former one
// has stay open, for LMP to take its leave on (RFC 4204 §3.2.3).
func (d *Daemon) replan(network, former settings.Network) error {
	plan, err := d.planner.plan(network, former)
	if err != nil {
		return err
	}
	d.guard.SetNeighbours(allowances(network))
	return d.transport.SetPlan(plan)
}

// planner tells the transport whom to talk to.
type planner struct {
	self        gmpls.NodeID
	attachments []node.Attachment
	// peers is nil on raw IP.
	peers map[gmpls.NodeID]netip.AddrPort
}

func (p *planner) resolve(peers map[gmpls.NodeID]string) error {
	p.peers = map[gmpls.NodeID]netip.AddrPort{}
	for _, id := range slices.Sorted(maps.Keys(peers)) {
		address, err := net.ResolveUDPAddr("udp", peers[id])
		if err != nil {
			return fmt.Errorf("the UDP address of %v: %w", id, err)
		}
		p.peers[id] = netip.AddrPortFrom(address.AddrPort().Addr().Unmap(), address.AddrPort().Port())
	}
	return nil
}

func (p *planner) plan(networks ...settings.Network) (transport.Plan, error) {
	plan := transport.Plan{RouterID: p.self, Peers: map[netip.Addr]netip.AddrPort{}}
	for id, peer := range p.peers {
		plan.Peers[id.Addr()] = peer
	}
	// Where networks disagree about a channel, the first has the last word.
	channels := map[[2]netip.Addr]transport.Channel{}
	add := func(far gmpls.NodeID, c transport.Channel) error {
		switch peer, known := p.peers[far]; {
		case p.peers == nil:
		case !known:
			return fmt.Errorf("the configuration file gives no UDP address for %v", far)
		case c.Interface != "":
			return errors.New("multicast on an interface needs raw IP, and this node is on UDP")
		default:
			plan.Peers[c.Remote] = peer
		}
		channels[[2]netip.Addr{c.Local, c.Remote}] = c
		return nil
	}
	for _, network := range slices.Backward(networks) {
		for _, n := range network.Neighbours {
			for _, c := range n.Channels {
				if err := add(n.ID, transport.Channel{Local: c.Local, Remote: c.Remote, Interface: c.Interface}); err != nil {
					return plan, fmt.Errorf("neighbour %q: %w", n.Name, err)
				}
			}
		}
		for _, l := range network.Links {
			if s := l.LineSystem; s.ID != 0 {
				if err := add(s.ID, transport.Channel{Local: s.Local, Remote: s.Remote}); err != nil {
					return plan, fmt.Errorf("the line system of %q: %w", l.Name, err)
				}
			}
		}
	}
	plan.Channels = slices.Collect(maps.Values(channels))
	for _, a := range p.attachments {
		plan.Channels = append(plan.Channels, transport.Channel{Local: a.Address.Addr(), Interface: a.Name})
	}
	return plan, nil
}

func (d *Daemon) sent(p gmpls.Packet) {
	d.capture.record(p)
	d.metrics.count(p, "sent")
}

func (d *Daemon) sendFailed(p gmpls.Packet, err error) {
	d.metrics.count(p, "unsent")
	d.journal.complain("cannot send", "protocol", p.Protocol.String(), "to", p.To.String(), "error", err)
}
