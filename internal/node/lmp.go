package node

import (
	"fmt"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

func (n *Node) buildLMP() (err error) {
	// Zero would mean LMP's default.
	config := lmp.Config{Node: n.config.ID, DetectTime: max(n.config.DetectTime, 1)}
	for _, c := range n.channels {
		config.Channels = append(config.Channels, lmp.ChannelConfig{ID: lmp.ChannelID(c.number), Neighbour: c.Neighbour})
	}
	for _, l := range n.links {
		config.Links = append(config.Links, l.lmpConfig())
	}
	tester, _ := n.world.Driver.(crossconnect.TestSender)
	n.lmp, err = lmp.New(config, lmpHost{n, tester}, n.world.Clock, n.world.Rand)
	return err
}

func (l *link) lmpConfig() lmp.LinkConfig {
	_, canTest := l.node.world.Driver.(crossconnect.TestSender)
	empty := l.Line.Advertise(technology.Unused)
	config := lmp.LinkConfig{
		ID: l.ID, Remote: l.RemoteID, Neighbour: l.Neighbour, Supervisory: l.Supervisory, NoTest: l.NoTest || !canTest,
		Switching: empty.Switching, Encoding: empty.Encoding, Bandwidth: empty.MaxLSPBandwidth[0],
	}
	for _, f := range l.fibres {
		config.DataLinks = append(config.DataLinks, lmp.DataLinkConfig{ID: f.ID, Remote: f.RemoteID})
	}
	return config
}

// Verify has LMP test the fibres of a link now.
func (n *Node) Verify(id gmpls.LinkID) error { return n.lmp.Verify(id) }

// lmpHost takes what LMP says.
type lmpHost struct {
	*Node
	tester crossconnect.TestSender
}

func (h lmpHost) Send(id lmp.ChannelID, message []byte) { h.send(gmpls.LMP, h.channels[id-1], message) }

func (h lmpHost) SendTest(port gmpls.InterfaceID, message []byte) {
	h.tester.SendTest(h.fibres[port].Port, message)
}

func (h lmpHost) ChannelChanged(status lmp.ChannelStatus) {
	c, up := h.channels[status.ID-1], status.State == lmp.ChannelUp
	if status.InUse {
		h.inUse[c.Neighbour] = c
	}
	if c.wasUp = c.wasUp || up; c.wasUp {
		// LMP notices a dead neighbour sooner than OSPF would.
		_ = h.ospf.SetInterfaceUp(ospf.InterfaceID(c.number), up) // It knows every channel.
	}
	h.noteAdjacency()
	neighbour := h.network.Name(c.Neighbour)
	text := fmt.Sprintf("the control channel to %s at %v is down", neighbour, c.Remote)
	h.setAlarm(c.number, Alarm{Kind: ControlChannelDown, Neighbour: neighbour, Text: text}, c.wasUp && !up)
}

func (h lmpHost) LinkChanged(status lmp.LinkStatus) {
	var l *link
	for _, dataLink := range status.DataLinks {
		f := h.fibres[dataLink.ID]
		f.status, l = dataLink, f.link
	}
	l.remote = status.Remote
	l.publish()
}
