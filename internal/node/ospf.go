package node

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

func (n *Node) buildOSPF() (err error) {
	config := ospf.Config{RouterID: n.config.ID, Hostname: n.config.Name}
	for _, c := range n.channels {
		config.Interfaces = append(config.Interfaces, ospf.Interface{ID: ospf.InterfaceID(c.number), Neighbour: c.Neighbour})
	}
	n.ospf, err = ospf.New(config, ospfHost{n}, n.world.Clock, n.world.Rand)
	return err
}

// ospfHost takes what OSPF says. What it learns goes into the TED, and may be
// what a blocked service waits for.
type ospfHost struct{ *Node }

func (h ospfHost) Send(id ospf.InterfaceID, packet []byte) {
	h.send(gmpls.OSPF, h.channels[id-1], packet)
}

func (h ospfHost) NeighbourChanged(ospf.NeighbourStatus) {}

func (h ospfHost) Update(key ted.Key, link ted.Link) {
	h.network.ted.Update(key, link)
	h.services.TopologyChanged()
}

func (h ospfHost) Remove(key ted.Key) { h.network.ted.Remove(key) }

func (h ospfHost) SetName(id gmpls.NodeID, name string) {
	h.network.ted.SetName(id, name)
	h.services.TopologyChanged()
}

func (h ospfHost) SetReachable(id gmpls.NodeID, reachable bool) {
	h.network.ted.SetReachable(id, reachable)
	h.services.TopologyChanged()
}
