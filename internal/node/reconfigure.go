package node

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// CheckReconfigure returns the error that Reconfigure would, and changes nothing.
func (n *Node) CheckReconfigure(channels []Channel, links []Link, systems []LineSystem) error {
	_, err := n.draft(channels, links, systems)
	return err
}

// Reconfigure gives the node these control channels, links and line systems in
// place of its own, and touches only what differs.
// A channel is known by its neighbour and addresses, and a link by its ID. What
// carries traffic cannot be removed or rewired.
//
// It fails only where CheckReconfigure does, and then changes nothing.
func (n *Node) Reconfigure(channels []Channel, links []Link, systems []LineSystem) error {
	wanted, err := n.draft(channels, links, systems)
	if err != nil {
		return err
	}
	n.config.Channels, n.config.Links = wanted.config.Channels, wanted.config.Links
	n.noteAdjacency()
	// Removals come first, since they free ports and IDs. The engines have taken
	// the draft, so they refuse none of this.
	return errors.Join(
		n.removeLineSystems(systems), n.removeLinks(wanted), n.changeChannels(channels), n.changeLinks(wanted),
		n.changeLineSystems(wanted.config.LineSystems), n.advertiseFabric(), n.SetKeys(n.config.Keys), n.ospf.SetMinLSInterval(n.floodingPace()))
}

// draft builds the node that the new configuration describes, so that it passes
// the very checks of a start. That node is never started.
func (n *Node) draft(channels []Channel, links []Link, systems []LineSystem) (*Node, error) {
	config := n.config
	config.Channels, config.Links, config.LineSystems = slices.Clone(channels), slices.Clone(links), slices.Clone(systems)
	for i, l := range links {
		if l.Line == nil {
			return nil, fmt.Errorf("link %s has no line", l.Name)
		}
		config.Links[i].Fibres, config.Links[i].SRLGs = slices.Clone(l.Fibres), slices.Clone(l.SRLGs)
	}
	wanted, err := New(config, World{
		Clock: timer.NewQueue(n.world.Clock.Now()).NewClock(), Rand: rand.New(rand.NewPCG(0, 0)), Driver: n.world.Driver,
		Send: func(gmpls.Packet) {}, Observe: func(Event) {},
	})
	if err != nil {
		return nil, err
	}
	for _, l := range n.links {
		if err := l.checkIdle(wanted); err != nil {
			return nil, err
		}
	}
	return wanted, nil
}

// linkWithID returns nil if there is no such link.
func (n *Node) linkWithID(id gmpls.LinkID) *link {
	if i := slices.IndexFunc(n.links, func(l *link) bool { return l.ID == id }); i >= 0 {
		return n.links[i]
	}
	return nil
}

// fibresLost returns the link's fibres that the wanted node does not have as they are.
func (l *link) fibresLost(wanted *Node) []*fibre {
	return slices.DeleteFunc(slices.Clone(l.fibres), func(f *fibre) bool {
		next := wanted.fibres[f.ID]
		return next != nil && next.Fibre == f.Fibre && next.link.wiredLike(l)
	})
}

func (l *link) wiredLike(other *link) bool {
	return l.ID == other.ID && l.RemoteID == other.RemoteID && l.Neighbour == other.Neighbour && l.isOverlay() == other.isOverlay() &&
		sameSpec(l.Line.Spec(), other.Line.Spec()) && l.NoTest == other.NoTest && l.Supervisory == other.Supervisory &&
		l.LocalAddress == other.LocalAddress && l.RemoteAddress == other.RemoteAddress && l.protectedLike(other)
}

func sameSpec(a, b technology.LineSpec) bool {
	if len(a.Reserved)+len(b.Reserved) == 0 {
		a.Reserved = b.Reserved // nil and empty are alike
	}
	return reflect.DeepEqual(a, b)
}

// checkIdle refuses to take traffic away with the fibres that the link would lose.
func (l *link) checkIdle(wanted *Node) error {
	n, lost := l.node, l.fibresLost(wanted)
	lsps, leftovers := 0, false
	var busy []gmpls.Port
	for _, f := range lost {
		count, left := n.signaling.LSPsOn(f.ID), n.hardware.HasLeftovers(f.Port) && (wanted.linkWithID(l.ID) != nil || !l.isAbandoned())
		if lsps, leftovers = lsps+count, leftovers || left; count > 0 || left {
			busy = append(busy, f.Port)
		}
	}
	if len(busy) == 0 {
		return nil
	}
	change := "rewire link " + l.Name
	if wanted.linkWithID(l.ID) == nil {
		change = "remove link " + l.Name
	} else if len(lost) < len(l.fibres) {
		change = fmt.Sprintf("remove or rewire port %s of link %s", busy[0], l.Name)
		lsps, leftovers = n.signaling.LSPsOn(n.ports[busy[0]].ID), n.hardware.HasLeftovers(busy[0])
	}
	return fmt.Errorf("cannot %s: it carries %s", change, describeLoad(lsps, leftovers))
}

func describeLoad(lsps int, leftovers bool) string {
	load := fmt.Sprintf("%d LSPs", lsps)
	if lsps == 1 {
		load = "1 LSP"
	}
	if leftovers {
		load += ", and cross-connects from before the restart that are not yet recovered"
	}
	return load
}

func (n *Node) removeLinks(wanted *Node) (err error) {
	for _, l := range slices.Clone(n.links) {
		lost := l.fibresLost(wanted)
		if len(lost) < len(l.fibres) {
			for _, f := range lost {
				f.remove()
				err = errors.Join(err, n.lmp.RemoveDataLink(f.ID))
			}
			continue
		}
		err = errors.Join(err, n.lmp.RemoveLink(l.ID))
		n.spans.RemoveLink(l.ID)
		l.alarmSpan()
		for _, f := range lost {
			f.remove()
		}
		l.advertise() // With no fibre, that withdraws it and clears its alarm.
		n.links = without(n.links, l)
		n.reviewFailures()
	}
	return err
}

func (f *fibre) remove() {
	n := f.link.node
	f.grace.Stop()
	f.status = lmp.DataLinkStatus{}
	f.publish() // That clears its alarms.
	n.signaling.RemoveDataLink(f.ID)
	n.hardware.RemoveLine(f.Port)
	f.link.fibres = without(f.link.fibres, f)
	delete(n.fibres, f.ID)
	delete(n.ports, f.Port)
}

func (n *Node) changeLinks(wanted *Node) (err error) {
	for _, next := range wanted.links {
		l := n.linkWithID(next.ID)
		isNew := l == nil
		if isNew {
			l = &link{node: n}
			n.links = append(n.links, l)
		}
		l.Link = next.Link
		n.spans.SetTimes(l.ID, l.Delay, l.WaitToRestore)
		for _, config := range next.fibres {
			if n.fibres[config.ID] != nil {
				continue
			}
			l.addFibre(config.Fibre)
			f := n.fibres[config.ID]
			err = errors.Join(err, n.hardware.AddLine(crossconnect.LinePort{Port: f.Port, Line: l.Line}))
			if !config.span().Spare {
				n.signaling.AddDataLink(f.dataLink())
			}
			if !isNew {
				err = errors.Join(err, n.lmp.AddDataLink(l.ID, f.lmpConfig()))
				f.watchLight()
			}
		}
		if isNew {
			err = errors.Join(err, l.protect(), n.lmp.AddLink(l.lmpConfig()))
			for _, f := range l.fibres {
				f.watchLight()
			}
		}
		l.publish()
	}
	return err
}

func (c *channel) is(config Channel) bool {
	return c.Neighbour == config.Neighbour && c.Local == config.Local && c.Remote == config.Remote
}

// routesLike reports whether OSPF would see no difference.
func (c *channel) routesLike(config Channel) bool {
	config.Policy.MaxLSPs, config.Policy.Reaches = c.Policy.MaxLSPs, c.Policy.Reaches
	return reflect.DeepEqual(c.Channel, config)
}

// changeChannels gives LMP the new channels before it takes the old ones, so that
// no link is ever without one.
func (n *Node) changeChannels(wanted []Channel) (err error) {
	gone := slices.DeleteFunc(slices.Clone(n.channels), func(c *channel) bool { return slices.ContainsFunc(wanted, c.is) })
	for _, c := range gone {
		n.retire(c)
		n.ospf.RemoveInterface(ospf.InterfaceID(c.number))
		n.setAlarm(c.number, Alarm{Kind: ControlChannelDown}, false)
	}
	for _, config := range wanted {
		i := slices.IndexFunc(n.channels, func(c *channel) bool { return c.is(config) })
		if i < 0 {
			c := n.addChannel(config)
			n.expectChannel(c)
			err = errors.Join(err, n.addInterface(c), n.lmp.AddChannel(c.lmpConfig()))
		} else if c := n.channels[i]; c.routesLike(config) {
			c.Channel = config
			n.ospf.SetCost(ospf.InterfaceID(c.number), n.costTo(c.Neighbour))
		} else {
			n.ospf.RemoveInterface(ospf.InterfaceID(c.number))
			c.Channel = config
			err = errors.Join(err, n.addInterface(c))
			n.followLMP(c)
		}
	}
	for _, c := range gone {
		err = errors.Join(err, n.lmp.RemoveChannel(lmp.ChannelID(c.number)))
	}
	return err
}
