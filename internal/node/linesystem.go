package node

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp"
)

// LineSystem is the optical line system in front of a link, with which the node
// keeps an LMP-WDM session (RFC 4209).
type LineSystem struct {
	Name string
	// ID is the line system's LMP node ID, which no other neighbour has.
	ID            gmpls.NodeID
	Local, Remote netip.Addr
	Link          gmpls.LinkID
}

// delayPerMetre is that of light in a fibre.
const delayPerMetre = 5 * time.Nanosecond

// addLineSystems gives each a control channel that only LMP knows of.
func (n *Node) addLineSystems() (sessions []lmp.LineSystemConfig, _ error) {
	for _, s := range n.config.LineSystems {
		switch {
		case n.linkWithID(s.Link) == nil:
			return nil, fmt.Errorf("line system %s: there is no link with ID %d", s.Name, s.Link)
		case !s.Local.IsValid() || !s.Remote.IsValid() || n.byRemote[s.Remote] != nil:
			return nil, fmt.Errorf("line system %s needs a local address, and a remote one that no other neighbour has", s.Name)
		}
		sessions = append(sessions, n.addLineSystem(s))
	}
	return sessions, nil
}

func (n *Node) addLineSystem(s LineSystem) lmp.LineSystemConfig {
	n.lastNumber++
	c := &channel{Channel: Channel{Neighbour: s.ID, Local: s.Local, Remote: s.Remote}, number: n.lastNumber}
	n.byNumber[c.number], n.byRemote[c.Remote] = c, slices.Insert(n.byRemote[c.Remote], 0, c)
	return lmp.LineSystemConfig{Channel: c.lmpConfig(), Link: s.Link}
}

// meets reports whether two line systems differ at most in name.
func (s LineSystem) meets(other LineSystem) bool {
	other.Name = s.Name
	return s == other
}

func (n *Node) removeLineSystems(wanted []LineSystem) (err error) {
	for _, s := range n.config.LineSystems {
		if !slices.ContainsFunc(wanted, s.meets) {
			c := n.byRemote[s.Remote][0]
			c.leaving = true
			n.setAlarm(c.number, Alarm{Kind: ControlChannelDown}, false)
			err = errors.Join(err, n.lmp.RemoveLineSystem(lmp.ChannelID(c.number)))
		}
	}
	return err
}

func (n *Node) changeLineSystems(wanted []LineSystem) (err error) {
	former := n.config.LineSystems
	n.config.LineSystems = wanted
	for _, s := range wanted {
		if !slices.ContainsFunc(former, s.meets) {
			err = errors.Join(err, n.lmp.AddLineSystem(n.addLineSystem(s)))
		}
	}
	return err
}

// lineSystemChanged follows a control channel, if it leads to a line system.
func (n *Node) lineSystemChanged(c *channel, status lmp.ChannelStatus) bool {
	i := slices.IndexFunc(n.config.LineSystems, func(s LineSystem) bool { return s.ID == c.Neighbour })
	if i < 0 {
		return false
	}
	c.follow(status)
	n.alarmChannel(c, n.config.LineSystems[i].Name)
	return true
}

// Span returns what a line system has said of the fibres behind a port.
func (n *Node) Span(port gmpls.Port) (lmp.Span, bool) {
	if f := n.ports[port]; f != nil {
		return n.lmp.Span(f.ID)
	}
	return lmp.Span{}, false
}

// adoptSpans adds the line system's SRLGs and colours to those that the link is
// configured with, and gives it a delay if it has none. It reports any change.
func (l *link) adoptSpans() bool {
	n := l.node
	i := slices.IndexFunc(n.config.Links, func(other Link) bool { return other.ID == l.ID })
	if i < 0 || len(n.config.LineSystems) == 0 {
		return false
	}
	configured := n.config.Links[i]
	groups, colours, delay := slices.Clone(configured.SRLGs), configured.Colours, configured.Delay
	for _, f := range l.fibres {
		span, _ := n.lmp.Span(f.ID)
		for _, group := range span.SRLGs {
			if !slices.Contains(groups, group) {
				groups = append(groups, group)
			}
		}
		if colours |= span.Colours; configured.Delay == 0 {
			delay = max(delay, time.Duration(span.Metres)*delayPerMetre)
		}
	}
	changed := !slices.Equal(groups, l.SRLGs) || colours != l.Colours || delay != l.Delay
	l.SRLGs, l.Colours, l.Delay = groups, colours, delay
	return changed
}
