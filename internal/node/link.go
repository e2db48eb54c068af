package node

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/ted"
)

// link joins what the engines know of one TE link.
type link struct {
	Link
	node   *Node
	fibres []*fibre
	// remote is the neighbour's ID for the link, once LMP knows it.
	remote gmpls.LinkID
	// reaches is set while an overlay link is usable.
	reaches bool
}

// degradePenalty is added to the metric of a link whose every fibre is degraded,
// so that a new route takes it only for want of any other.
const degradePenalty gmpls.Metric = 1 << 24

func (n *Node) addLinks() error {
	for _, config := range n.config.Links {
		if _, err := n.addLink(config); err != nil {
			return err
		}
	}
	return nil
}

func (n *Node) addLink(config Link) (*link, error) {
	switch same := slices.IndexFunc(n.links, func(l *link) bool { return l.ID == config.ID }); {
	case config.ID == 0 || config.ID > gmpls.MaxLinkID:
		return nil, fmt.Errorf("link %s: its ID must be from 1 to %d", config.Name, gmpls.MaxLinkID)
	case same >= 0:
		return nil, fmt.Errorf("links %s and %s have the same ID", n.links[same].Name, config.Name)
	case n.inUse[config.Neighbour] == nil:
		return nil, fmt.Errorf("link %s: there is no control channel to %s", config.Name, n.network.Name(config.Neighbour))
	case len(config.Fibres) == 0:
		return nil, fmt.Errorf("link %s has no port", config.Name)
	}
	l := &link{Link: config, node: n}
	for _, f := range config.Fibres {
		if len(config.Fibres) == 1 {
			f.ID, f.RemoteID = cmp.Or(f.ID, gmpls.InterfaceID(l.ID)), cmp.Or(f.RemoteID, gmpls.InterfaceID(l.RemoteID))
		}
		if f.ID == 0 || n.fibres[f.ID] != nil {
			return nil, fmt.Errorf("link %s: port %s needs an interface ID of its own", l.Name, f.Port)
		}
		l.addFibre(f)
	}
	n.links = append(n.links, l)
	return l, nil
}

// publish passes LMP's verdict on to routing, signalling and the operator.
func (l *link) publish() {
	l.advertise()
	l.node.signaling.SetAttributes(l.ID, signaling.Attributes{
		SRLGs: l.SRLGs, Colours: l.Colours, Protection: l.protection(), Drained: l.drained(), NodeDrained: l.node.config.Drained,
		Policy: l.node.policy(l.Neighbour),
	})
	for _, f := range l.fibres {
		f.publish()
	}
	l.alarmSpan()
	l.node.reviewFailures()
	l.node.noteAdjacency()
}

func (l *link) drained() bool { return l.Drained || l.node.config.Drained }

// advertise floods the link with its present room, or withdraws it.
func (l *link) advertise() {
	n := l.node
	advert := ted.Link{
		From: gmpls.LinkEnd{Node: n.config.ID, Link: l.ID}, To: gmpls.LinkEnd{Node: l.Neighbour, Link: l.remote},
		Area: l.Area, Metric: l.Metric, Colours: l.Colours, Protection: l.protection(), Delay: l.Delay, SRLGs: l.SRLGs,
		LocalAddress: l.LocalAddress, RemoteAddress: l.RemoteAddress,
	}
	if slices.ContainsFunc(l.fibres, func(f *fibre) bool { return f.span().Exposed && f.usable() }) {
		advert.Protection = gmpls.Unprotected
	}
	if l.drained() {
		advert.Metric = gmpls.MetricDrained
	} else if !slices.ContainsFunc(l.fibres, (*fibre).clean) {
		advert.Metric = min(l.Metric, gmpls.MetricDrained-1-degradePenalty) + degradePenalty
	}
	l.addRoom(&advert)
	advert.Restrictions = l.restrictions()
	var err error
	switch {
	case l.isOverlay():
		l.keepToOurselves(advert)
	case len(advert.Capabilities) == 0:
		n.ospf.Withdraw(l.ID)
	default:
		advert.Adaptation = n.boundary.adaptation(advert.Capabilities[0])
		err = n.ospf.Advertise(advert)
	}
	n.setAlarm(uint32(l.ID), Alarm{Kind: LinkUnadvertised, Link: l.Name, Text: errorText(err)}, err != nil)
}

// addRoom gives a bundle a descriptor for each state that its usable fibres are
// in, since a service must fit on one of them (RFC 4201 §4).
func (l *link) addRoom(advert *ted.Link) {
	add := func(list *[]gmpls.Capability, c gmpls.Capability) {
		if !slices.ContainsFunc(*list, c.Equal) {
			*list = append(*list, c)
		}
	}
	anyReserved := false
	for _, f := range l.fibres {
		if !f.usable() {
			continue
		}
		room := f.room()
		anyReserved = anyReserved || room.reserved
		add(&advert.Capabilities, room.free)
		add(&advert.Lendable, room.lendable)
		add(&advert.Shareable, room.shareable)
	}
	if !anyReserved {
		advert.Lendable, advert.Shareable = nil, nil
	}
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
