package node

import (
	"fmt"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp"
)

func (n *Node) buildLMP() (err error) {
	// Zero would mean LMP's default.
	config := lmp.Config{Node: n.config.ID, DetectTime: max(n.config.DetectTime, 1)}
	for _, c := range n.channels {
		config.Channels = append(config.Channels, lmp.ChannelConfig{ID: lmp.ChannelID(c.number), Neighbour: c.Neighbour})
	}
	tester, canTest := n.world.Driver.(crossconnect.TestSender)
	for _, link := range n.config.Links {
		empty := n.hardware.Capability(link.Port)
		config.Links = append(config.Links, lmp.LinkConfig{
			ID: link.ID, Neighbour: link.Neighbour, Supervisory: link.Supervisory, NoTest: !canTest,
			Switching: empty.Switching, Encoding: empty.Encoding, Bandwidth: empty.MaxLSPBandwidth[0],
			DataLinks: []lmp.DataLinkConfig{{ID: n.links[link.ID].interfaceID()}},
		})
	}
	n.lmp, err = lmp.New(config, lmpHost{n, tester}, n.world.Clock, n.world.Rand)
	return err
}

// lmpHost takes what LMP says.
type lmpHost struct {
	*Node
	tester crossconnect.TestSender
}

func (h lmpHost) Send(id lmp.ChannelID, message []byte) { h.send(gmpls.LMP, h.channels[id-1], message) }

func (h lmpHost) SendTest(port gmpls.InterfaceID, message []byte) {
	h.tester.SendTest(h.links[gmpls.LinkID(port)].Port, message)
}

func (h lmpHost) ChannelChanged(status lmp.ChannelStatus) {
	c, up := h.channels[status.ID-1], status.State == lmp.ChannelUp
	if status.InUse {
		h.inUse[c.Neighbour] = c
	}
	c.wasUp = c.wasUp || up
	neighbour := h.network.Name(c.Neighbour)
	text := fmt.Sprintf("the control channel to %s at %v is down", neighbour, c.Remote)
	h.setAlarm(c.number, Alarm{Kind: ControlChannelDown, Neighbour: neighbour, Text: text}, c.wasUp && !up)
}

func (h lmpHost) LinkChanged(status lmp.LinkStatus) {
	l := h.links[status.ID]
	l.status = status.DataLinks[0]
	l.publish()
}
