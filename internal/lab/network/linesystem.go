package network

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/netip"

	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/simhw"
)

// lineSystemBase is 172.16.0.0. A site adds a link's ID to it for the ID of the
// line system in front of that link, which no other site ever hears of.
const lineSystemBase gmpls.NodeID = 172<<24 | 16<<16

func (s *Site) lineSystem(link node.Link) node.LineSystem {
	id := lineSystemBase + gmpls.NodeID(link.ID)
	return node.LineSystem{Name: link.Name, ID: id, Local: s.ID.Addr(), Remote: id.Addr(), Link: link.ID}
}

// startLineSystems starts those of a site. They outlive its controller and its power.
func (n *Network) startLineSystems(site *Site) error {
	config := site.Config()
	site.lineSystems = map[netip.Addr]*lmp.Terminal{}
	for _, system := range config.LineSystems {
		if err := n.startLineSystem(site, system, config.Links[system.Link-1].Fibres); err != nil {
			return fmt.Errorf("link %s at %s: %w", system.Name, site.Name, err)
		}
	}
	return nil
}

func (n *Network) startLineSystem(site *Site, system node.LineSystem, fibres []node.Fibre) (err error) {
	config := sim.LineSystemConfig{TerminalConfig: lmp.TerminalConfig{
		ID: system.ID, Node: site.ID, Link: system.Link,
		Send: func(message []byte) {
			n.carryLocally(gmpls.Packet{Protocol: gmpls.LMP, From: system.Remote, To: system.Local, Payload: message}, site.inbox.put)
		},
	}}
	for _, f := range fibres {
		terminal, err := n.plant.AddTerminal(simhw.End{Switch: site.Switch, Port: f.Port}, site.DetectTime)
		if err != nil {
			return err
		}
		config.Ports = append(config.Ports, sim.LineSystemPort{Interface: cmp.Or(f.ID, gmpls.InterfaceID(system.Link)), Terminal: terminal})
	}
	random := rand.New(rand.NewPCG(n.options.Seed, uint64(system.ID)<<nodeIDBits|uint64(site.ID)))
	site.lineSystems[system.Remote], err = sim.StartLineSystem(config, n.queue.NewClock(), random)
	return err
}

// send takes a controller's packet to one of its line systems, or else to the control network.
func (n *Network) send(from *Site, p gmpls.Packet) {
	if system := from.lineSystems[p.To]; system != nil {
		n.carryLocally(p, func(p gmpls.Packet) { system.Receive(p.Payload) })
	} else {
		n.control.send(from, p)
	}
}

// carryLocally is the cable between a controller and a line system beside it.
// It takes no time, and no fault of the control network touches it.
func (n *Network) carryLocally(p gmpls.Packet, deliver func(gmpls.Packet)) {
	if n.options.Tap != nil {
		n.options.Tap(p)
	}
	n.control.clock.NewTimer(func() { deliver(p) }).StartIdle(0)
}
