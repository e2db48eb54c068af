package node

import (
	"fmt"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/lmp"
)

func (n *Node) buildLMP() (err error) {
	// Zero would mean LMP's default.
	config := lmp.Config{Node: n.config.ID, DetectTime: max(n.config.DetectTime, 1), DataChannels: dataChannels{n}}
	config.Identifier = &identifier{node: n}
	if config.LineSystems, err = n.addLineSystems(); err != nil {
		return err
	}
	for _, c := range n.channels {
		config.Channels = append(config.Channels, c.lmpConfig())
	}
	for _, l := range n.links {
		config.Links = append(config.Links, l.lmpConfig())
	}
	tester, _ := n.world.Driver.(crossconnect.TestSender)
	n.lmp, err = lmp.New(config, lmpHost{n, tester}, n.world.Clock, n.world.Rand)
	return err
}

func (c *channel) lmpConfig() lmp.ChannelConfig {
	return lmp.ChannelConfig{ID: lmp.ChannelID(c.number), Neighbour: c.Neighbour}
}

func (f *fibre) lmpConfig() lmp.DataLinkConfig {
	return lmp.DataLinkConfig{ID: f.ID, Remote: f.RemoteID}
}

func (l *link) lmpConfig() lmp.LinkConfig {
	_, canTest := l.node.world.Driver.(crossconnect.TestSender)
	empty := l.Line.Advertise(technology.Unused)
	config := lmp.LinkConfig{
		ID: l.ID, Remote: l.RemoteID, Neighbour: l.Neighbour, Supervisory: l.Supervisory, NoTest: l.NoTest || !canTest,
		Switching: empty.Switching, Encoding: empty.Encoding, Bandwidth: empty.MaxLSPBandwidth[0], Line: l.Line.Spec().Name,
		Trace: l.traceType(), Identify: !l.NoTest && !canTest,
	}
	for _, f := range l.fibres {
		config.DataLinks = append(config.DataLinks, f.lmpConfig())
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

func (h lmpHost) Send(id lmp.ChannelID, message []byte) {
	h.send(gmpls.LMP, h.byNumber[uint32(id)], message)
}

func (h lmpHost) SendTest(port gmpls.InterfaceID, message []byte) {
	h.tester.SendTest(h.fibres[port].Port, message)
}

func (h lmpHost) ChannelChanged(status lmp.ChannelStatus) {
	c := h.byNumber[uint32(status.ID)]
	if status.Gone {
		h.forget(c)
	}
	if c.leaving || h.lineSystemChanged(c, status) {
		return
	}
	if status.InUse {
		h.inUse[c.Neighbour] = c
	}
	if c.follow(status); c.up {
		h.clearMismatch(c)
	}
	h.followLMP(c)
	h.noteAdjacency()
	h.alarmChannel(c, h.network.Name(c.Neighbour))
}

func (c *channel) follow(status lmp.ChannelStatus) {
	c.up = status.State == lmp.ChannelUp
	c.wasUp = c.wasUp || c.up
}

func (n *Node) alarmChannel(c *channel, neighbour string) {
	text := fmt.Sprintf("the control channel to %s at %v is down", neighbour, c.Remote)
	n.setAlarm(c.number, Alarm{Kind: ControlChannelDown, Neighbour: neighbour, Text: text}, (c.wasUp || c.overdue) && !c.up)
}

func (h lmpHost) LinkChanged(status lmp.LinkStatus) {
	var l *link
	for _, dataLink := range status.DataLinks {
		f := h.fibres[dataLink.ID]
		f.status, l = dataLink, f.link
		f.tellSpan()
	}
	l.remote = status.Remote
	l.publish()
}
