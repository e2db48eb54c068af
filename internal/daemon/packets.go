package daemon

import (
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
	d.planner.self = d.config.RouterID
	if conn := d.options.UDP; conn != nil {
		if err := d.planner.resolve(d.config.Peers); err != nil {
			return err
		}
		d.transport, d.addresses.UDP = transport.NewUDP(conn), conn.LocalAddr().String()
	} else if d.transport, err = transport.NewRaw(); err != nil {
		return err
	}
	d.onClose(d.transport.Close)
	return d.replan(d.running.Load().Network, settings.Network{})
}

// replan has the transport serve a network. Channels that only the former one
// has stay open, for LMP to take its leave on (RFC 4204 §3.2.3).
func (d *Daemon) replan(network, former settings.Network) error {
	plan, err := d.planner.plan(network, former)
	if err != nil {
		return err
	}
	return d.transport.SetPlan(plan)
}

// planner tells the transport whom to talk to.
type planner struct {
	self gmpls.NodeID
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
	for _, network := range slices.Backward(networks) {
		for _, n := range network.Neighbours {
			for _, c := range n.Channels {
				switch peer, known := p.peers[n.ID]; {
				case p.peers == nil:
				case !known:
					return plan, fmt.Errorf("neighbour %q: the configuration file gives no UDP address for %v", n.Name, n.ID)
				case c.Interface != "":
					return plan, fmt.Errorf("neighbour %q: multicast on an interface needs raw IP, and this node is on UDP", n.Name)
				default:
					plan.Peers[c.Remote] = peer
				}
				channels[[2]netip.Addr{c.Local, c.Remote}] = transport.Channel{Local: c.Local, Remote: c.Remote, Interface: c.Interface}
			}
		}
	}
	plan.Channels = slices.Collect(maps.Values(channels))
	return plan, nil
}

func (d *Daemon) receive(p gmpls.Packet) {
	d.capture.record(p)
	fate := "received"
	if !d.loop.Offer(node.Urgency(p), func() { d.node.Receive(p) }) {
		fate = "overrun"
	}
	d.metrics.packets.WithLabelValues(p.Protocol.String(), fate).Inc()
}

func (d *Daemon) sent(p gmpls.Packet) {
	d.capture.record(p)
	d.metrics.packets.WithLabelValues(p.Protocol.String(), "sent").Inc()
}

func (d *Daemon) sendFailed(p gmpls.Packet, err error) {
	d.metrics.packets.WithLabelValues(p.Protocol.String(), "unsent").Inc()
	d.journal.complain("cannot send", "protocol", p.Protocol.String(), "to", p.To.String(), "error", err)
}
