package node

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/lmp"
)

// identifier gives LMP what it needs to verify ports that carry no Test messages.
type identifier struct {
	node *Node
	// out is the channel that the test port is connected to in a light test.
	out     gmpls.PortLabel
	traffic technology.Traffic
}

// CanVerify reports whether the node has a means to verify a link.
func (n *Node) CanVerify(id gmpls.LinkID) bool {
	if _, tests := n.world.Driver.(crossconnect.TestSender); tests || n.config.TestPort != 0 {
		return true
	}
	l := n.linkWithID(id)
	return l != nil && slices.ContainsFunc(l.fibres, func(f *fibre) bool { return f.status.VerifiedBy != "" || f.status.Problem == lmp.ProblemMiswired })
}

// discovered passes the switch's LLDP on.
func (n *Node) discovered(report crossconnect.Discovered) {
	for _, l := range n.links {
		for _, f := range l.fibres {
			seen := report.Ports[f.Port]
			n.lmp.SetLLDP(f.ID, lmp.Identity(seen.Own), lmp.Identity(seen.Neighbour))
		}
	}
}

func (i *identifier) ReadLLDP() { i.node.askForLLDP() }

func (n *Node) askForLLDP() {
	if discoverer, ok := n.world.Driver.(crossconnect.Discoverer); ok {
		discoverer.Discover()
	}
}

func (i *identifier) NodeName(id gmpls.NodeID) string { return i.node.Name(id) }

// NodeNamed takes no address for a router ID, since a device that has not been
// given a name may go by that of its management port.
func (i *identifier) NodeNamed(name string) (gmpls.NodeID, bool) {
	id, err := i.node.network.Resolve(name)
	return id, err == nil && name != id.String()
}

// testClaim belongs to no LSP, since none has a tunnel without a tail-end.
func (i *identifier) testClaim() gmpls.Claim {
	id := gmpls.LSPID{Head: i.node.config.ID}
	return gmpls.Claim{Flow: gmpls.Flow{LSP: id}, Carrier: id}
}

func (i *identifier) ReserveLight(port gmpls.InterfaceID) (gmpls.Label, error) {
	n, f := i.node, i.node.fibres[port]
	switch {
	case n.config.TestPort == 0:
		return "", errors.New("the node has no test-port to send light from")
	case !f.isOptical() || f.link.protected():
		return "", errors.New("a link of this kind cannot be tested with light")
	case n.signaling.Recovering():
		return "", errors.New("light is not sent while the node recovers from a restart")
	}
	label, free := f.testChannel(i.testClaim())
	if !free {
		return "", errors.New("no channel is free to send light on")
	}
	i.out, i.traffic = gmpls.PortLabel{Port: f.Port, Label: label}, f.unit()
	if err := i.reserve(); err != nil {
		return "", fmt.Errorf("the test port cannot send light there: %w", err)
	}
	return label, nil
}

func (i *identifier) reserve() error {
	return i.node.hardware.Reserve(i.testClaim(), gmpls.PortLabel{Port: i.node.config.TestPort.Port()}, i.out, i.traffic)
}

func (f *fibre) isOptical() bool {
	switching := f.link.Line.Advertise(technology.Unused).Switching
	return f.unit() != nil && switching != gmpls.SwitchingTDM && switching != gmpls.SwitchingOTN
}

// testChannel takes the free channel that services take last. It prefers one that
// no port has in use: a crossed fibre would lead the light into that service.
func (f *fibre) testChannel(claim gmpls.Claim) (best gmpls.Label, free bool) {
	n := f.link.node
	var here, anywhere []gmpls.Resource
	for _, l := range n.links {
		for _, other := range l.fibres {
			if anywhere = append(anywhere, n.hardware.InUse(other.Port)...); other == f {
				here = n.hardware.InUse(f.Port)
			}
		}
	}
	for _, label := range slices.Backward(n.hardware.Free(claim, f.Port, gmpls.Output, f.unit())) {
		switch resource, err := f.link.Line.Fit(f.unit(), label, technology.Unused); {
		case err != nil || slices.ContainsFunc(here, resource.Overlaps):
		case !slices.ContainsFunc(anywhere, resource.Overlaps):
			return label, true
		case !free:
			best, free = label, true
		}
	}
	return best, free
}

func (i *identifier) SetLight(on bool) {
	if flow := i.testClaim().Flow; on {
		i.node.hardware.Connect(flow, flow, 0)
	} else if i.reserve() != nil { // To reserve again is to disconnect.
		i.ReleaseLight()
	}
}

func (i *identifier) LightSettled() bool { return i.node.hardware.Settled(i.testClaim().Flow) }

func (i *identifier) ReleaseLight() { i.node.hardware.Release(i.testClaim().Flow) }

func (i *identifier) Arriving(port gmpls.InterfaceID, label gmpls.Label) lmp.Light {
	n, f := i.node, i.node.fibres[port]
	if f == nil || !n.inContact || !f.isOptical() || len(label)%4 != 0 {
		return lmp.LightUnknown
	}
	resource, err := f.link.Line.Fit(f.unit(), label, technology.Unused)
	if err != nil {
		return lmp.LightUnknown
	}
	switch n.hardware.Arriving(gmpls.Endpoint{Port: f.Port, Resource: resource}) {
	case gmpls.SignalOK:
		return lmp.LightOK
	case gmpls.SignalFail:
		return lmp.LightLost
	}
	return lmp.LightUnknown
}
