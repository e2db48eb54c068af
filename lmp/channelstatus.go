package lmp

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// A data link has two entries in CHANNEL_STATUS (RFC 4204 §13.13). The receive
// entry says what arrives: nothing (fail), light (OK or degrade, and active), or
// that none is looked for (OK and not active, §6.5). The transmit entry is the
// verdict on the outgoing fibre.

// The fibres of a pair.
const (
	outward = iota
	inward
)

// heard orders the neighbour's entries about one fibre (RFC 4204 §7).
type heard struct {
	latest
	// sinceRequest is set by a ChannelStatus that may be newer than the awaited
	// response, which has no message ID of its own to tell by.
	sinceRequest bool
}

// nothingHeard is where a fibre starts that is new or newly mapped. A request
// follows, so what is older than the neighbour's last message would only mislead.
func (n *neighbour) nothingHeard() heard { return heard{latest: n.lastStatus} }

func entries(dataLinks []*dataLink) wire.ChannelStatus {
	var all wire.ChannelStatus
	for _, d := range dataLinks {
		id := unnumbered(d.id)
		all = append(all, wire.Status{
			Interface: id, Active: d.lost || d.receiving != LightUnknown, Signal: signal(d.lost || d.receiving == LightLost, d.receivesPoorly()),
		})
		// A restarted node has no verdict yet, and must not clear the one it gave.
		if failed := d.blamed || d.astray; failed || d.verified {
			all = append(all, wire.Status{Interface: id, Transmit: true, Active: failed || d.quality.blamed, Signal: signal(failed, d.quality.blamed)})
		}
	}
	return all
}

func signal(failed, degraded bool) wire.Signal {
	switch {
	case failed:
		return wire.SignalFail
	case degraded:
		return wire.SignalDegrade
	}
	return wire.SignalOK
}

// publish tells the neighbour of any change in status, and asks for its own if
// that is in doubt. Neither makes sense to it before some fibre is known.
func (l *link) publish() {
	if l.noFaultManagement || !slices.ContainsFunc(l.dataLinks, func(d *dataLink) bool { return d.outgoingEnd().known() }) {
		l.notice.cancel()
		l.request.cancel()
		l.published = nil
		return
	}
	ids := &l.neighbour.ids
	if now := entries(l.dataLinks); !slices.Equal(now, l.published) {
		l.published = now
		l.notice.send(true, wire.TypeChannelStatus, l.localID(), ids.next(), now)
	}
	if l.requestDue {
		l.requestDue, l.askedAt = false, l.engine.clock.Now()
		for _, d := range l.dataLinks {
			d.heard[outward].sinceRequest, d.heard[inward].sinceRequest = false, false
		}
		l.request.send(true, wire.TypeChannelStatusRequest, l.localID(), ids.next())
	}
}

// concerns returns the fibre that an entry is about, if it is one of this data
// link's. Interface zero stands for all of the neighbour's link.
func (d *dataLink) concerns(s wire.Status, remote gmpls.LinkID) (fibre int, ok bool) {
	fibre, far := outward, d.outgoingEnd()
	if s.Transmit {
		fibre, far = inward, d.incomingEnd()
	}
	return fibre, far.known() && (s.Interface == unnumbered(far.port) || s.Interface.IsZero() && far.link == remote)
}

func (d *dataLink) apply(s wire.Status) {
	failed, degraded := s.Signal == wire.SignalFail, s.Signal == wire.SignalDegrade
	if !s.Transmit {
		d.qualityReported(degraded)
	}
	switch {
	case s.Transmit:
		d.blamedThere, d.quality.blamedThere = failed, degraded
	case failed:
		d.lightReported(LightLost)
	case s.Active || degraded:
		d.lightReported(LightOK)
	default:
		d.lightReported(LightUnknown)
	}
	d.trail.askIfRefuted()
	d.link.touch()
}

// statusIn spells out the empty list, which fails the whole link (RFC 4204 §12.7.1).
func statusIn(m wire.Message) wire.ChannelStatus {
	if all := get[wire.ChannelStatus](m); len(all) > 0 {
		return all
	}
	return wire.ChannelStatus{{Signal: wire.SignalFail}}
}

// receiveChannelStatus acknowledges even what it cannot place, since this node
// asks again when it learns a mapping.
func (n *neighbour) receiveChannelStatus(c *channel, m wire.Message) bool {
	c.send(wire.TypeChannelStatusAck, acknowledge(m))
	if _, listed := wire.Find[wire.ChannelStatus](m); !listed {
		return false // Only a line system has link groups.
	}
	remote, id := get[wire.LocalLinkID](m).ID, get[wire.MessageID](m)
	n.lastStatus.advance(id)
	links, all := n.linksTo(remote), statusIn(m)
	for _, l := range links {
		for _, d := range l.dataLinks {
			for _, s := range all {
				if fibre, ok := d.concerns(s, gmpls.LinkID(remote.Number)); ok && d.heard[fibre].advance(id) {
					d.heard[fibre].sinceRequest = true
					d.apply(s)
				}
			}
		}
	}
	return len(links) > 0
}

// receiveStatusRequest answers for the whole TE link, which covers any list of
// its data links. If it cannot tell which link is meant, it answers for all.
func (n *neighbour) receiveStatusRequest(c *channel, m wire.Message) {
	links := n.linksTo(get[wire.LocalLinkID](m).ID)
	if i := slices.IndexFunc(links, (*link).mayYetSeeLight); i >= 0 {
		links[i].respondLater(c, m)
	} else {
		n.respond(c, m)
	}
}

func (l *link) mayYetSeeLight() bool {
	return !l.config.Supervisory && slices.ContainsFunc(l.dataLinks, func(d *dataLink) bool { return d.receiving == LightLost || d.receivesPoorly() })
}

// question is a ChannelStatusRequest that awaits its response.
type question struct {
	channel *channel
	message wire.Message
}

// respondLater first gives the switch time to notice any light that arrived
// before the request. The neighbour will blame its fibre if the answer is
// darkness, and cannot know how slow this node is.
func (l *link) respondLater(c *channel, m wire.Message) {
	switch id, held := get[wire.MessageID](m), get[wire.MessageID](l.question.message); {
	case !l.responseTimer.Running() || before(held, id):
		l.question = question{c, m}
		l.responseTimer.Start(l.engine.config.DetectTime)
	case id == held:
		l.question.channel = c
	}
}

func (l *link) respondNow() {
	if q := l.question; q.channel.negotiated() {
		l.neighbour.respond(q.channel, q.message)
	}
}

func (n *neighbour) respond(c *channel, m wire.Message) {
	var asked []*dataLink
	for _, l := range n.linksTo(get[wire.LocalLinkID](m).ID) {
		asked = append(asked, l.dataLinks...)
	}
	if asked == nil {
		asked = n.dataLinks
	}
	c.send(wire.TypeChannelStatusResponse, acknowledge(m), entries(asked))
}

func (l *link) receiveStatusResponse(m wire.Message) bool {
	if !l.request.answered(m) {
		return false
	}
	l.touch()
	all := get[wire.ChannelStatus](m)
	for _, d := range l.dataLinks {
		var mentioned [2]bool
		for _, s := range all {
			if fibre, ok := d.concerns(s, l.remote); ok {
				mentioned[fibre] = true
				if !d.heard[fibre].sinceRequest {
					d.apply(s)
				}
			}
		}
		switch {
		case d.heard[outward].sinceRequest:
		case !mentioned[outward]:
			d.lightReported(LightUnknown)
			d.qualityReported(false)
		case d.quality.poorThere:
			d.quality.confirmed = !l.askedAt.Before(d.verdictDue())
		case d.seenThere == LightLost:
			d.darknessConfirmed()
		}
	}
	return true
}
