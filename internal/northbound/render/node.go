package render

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/models"
)

// kilometre is the time that light takes over so much fibre.
const kilometre = 5 * time.Microsecond

// Identity says who a node is, and what its switch can do.
type Identity struct {
	ID            gmpls.NodeID
	Name, Version string
	Started       time.Time
	Clients       int
	Fabric        gmpls.Fabric
	Modes         []wdm.Mode
	RemotePorts   []gmpls.ClientPort
	Adapters      node.Adapters
	Overlay       bool
}

func (id Identity) node(drained bool) *models.Gmpls_Node {
	n := &models.Gmpls_Node{
		Name: optional(id.Name), RouterId: optionalText(id.ID), SoftwareVersion: optional(id.Version), BootTime: timestamp(id.Started),
		Drained: &drained, Clients: optional(uint32(id.Clients)), Converts: &id.Fabric.Converts,
	}
	if n.Role = models.Node_Role_core; id.Overlay {
		n.Role = models.Node_Role_client
	}
	for _, port := range id.RemotePorts {
		n.RemotePorts = append(n.RemotePorts, port.String())
	}
	if a := id.Adapters; a.Line != nil {
		n.Adapters = &models.Gmpls_Node_Adapters{Line: new(a.Line.Spec().Name), Over: new(string(a.Carrier())), Count: new(uint32(a.Count))}
	}
	for i, limit := range id.Fabric.Limits {
		l := n.GetOrCreatePortLimit(uint32(i + 1))
		l.Ports, l.Reaches, l.Passes, l.Contending = set(limit.Ports), set(limit.Reaches), spectra(limit.Passes), &limit.Contending
	}
	for i, mode := range id.Modes {
		m := n.GetOrCreateMode(uint32(i + 1))
		m.Gbps, m.Ghz, m.ReachKm = new(mode.Rate.Gbps()), new(gigahertz(mode.Width)), new(uint32(mode.Reach/kilometre))
	}
	return n
}
