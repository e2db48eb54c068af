package lmp

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// DataChannels tells the engine about the channels inside its data links, for
// the two ends to compare (RFC 5818). Its methods must not call the engine.
type DataChannels interface {
	// InUse returns the labels of the port's channels that are taken, in either
	// direction, or false if that is not known now.
	InUse(port gmpls.InterfaceID) ([]gmpls.Label, bool)
	// Name describes a channel to an operator, or returns false if the port has
	// none with that label.
	Name(port gmpls.InterfaceID, label gmpls.Label) (string, bool)
}

const (
	// confirmDelay gathers the reasons for a confirmation.
	confirmDelay = time.Second
	// maxNamed is the most channels in each half of a mismatch's text.
	maxNamed = 8
)

// confirmation compares the channels of a data link with the neighbour's
// (RFC 5818 §6). Each end asks about those that it has in use, which between them
// covers every mismatch. The ends also differ while an LSP is set up or torn down,
// so a mismatch stands only if it is found again after VerifyRetry.
type confirmation struct {
	question *outbox
	timer    *timer.Timer
	due      time.Time
	// doubts has the channels to ask about whether or not they are in use.
	doubts map[gmpls.Label]doubt
	text   string
}

type doubt struct {
	// since is when an answer first differed, and zero if only a question has.
	since     time.Time
	inUseHere bool
}

// ChannelsChanged says that what is in use on a port may have changed, so that a
// mismatch which stands there is looked at again.
func (e *Engine) ChannelsChanged(port gmpls.InterfaceID) {
	if d := e.dataLinkByID[port]; d != nil && d.confirmation.text != "" {
		d.confirmWithin(confirmDelay)
	}
}

func (d *dataLink) confirmWithin(wait time.Duration) {
	e, c := d.link.engine, &d.confirmation
	if due := e.clock.Now().Add(wait); e.config.DataChannels != nil && (!c.timer.Running() || due.Before(c.due)) {
		c.due = due
		c.timer.StartIdle(wait)
	}
}

func (c *confirmation) stop() {
	c.question.cancel()
	c.timer.Stop()
}

func (d *dataLink) confirm() {
	l, e, c := d.link, d.link.engine, &d.confirmation
	inUse, known := e.config.DataChannels.InUse(d.id)
	if !known || !d.wiredWell() || !d.agreed {
		d.confirmWithin(e.config.VerifyRetry)
		return
	}
	d.confirmWithin(e.config.ConfirmPeriod)
	asked := slices.AppendSeq(slices.Clone(inUse), maps.Keys(c.doubts))
	slices.Sort(asked)
	if asked = slices.Compact(asked); len(asked) > 0 {
		c.question.send(false, wire.TypeConfirmStatus, l.localID(), l.neighbour.ids.next(), d.listChannels(asked, setOf(inUse)))
	}
}

func setOf(labels []gmpls.Label) map[gmpls.Label]bool {
	set := make(map[gmpls.Label]bool, len(labels))
	for _, label := range labels {
		set[label] = true
	}
	return set
}

func (d *dataLink) listChannels(labels []gmpls.Label, inUse map[gmpls.Label]bool) wire.DataLink {
	o := wire.DataLink{Flags: wire.DataLinkPort, Local: unnumbered(d.id), Remote: unnumbered(d.to.port)}
	for _, label := range labels {
		o.Subobjects = append(o.Subobjects, wire.DataChannel{InUse: inUse[label], Label: label})
	}
	return o
}

// channelsIn returns the data link that an object is about, and its channels.
func (n *neighbour) channelsIn(o wire.DataLink) (*dataLink, []wire.DataChannel) {
	d := n.engine.dataLinkByID[gmpls.InterfaceID(o.Remote.Number)]
	if d == nil || d.link.neighbour != n || !d.wiredWell() || o.Local != unnumbered(d.to.port) {
		return nil, nil
	}
	var channels []wire.DataChannel
	for _, s := range o.Subobjects {
		if channel, ok := s.(wire.DataChannel); ok {
			channels = append(channels, channel)
		}
	}
	return d, channels
}

func (n *neighbour) receiveConfirm(c *channel, m wire.Message) {
	source, answer := n.engine.config.DataChannels, []wire.Object{acknowledge(m)}
	if source == nil {
		c.send(wire.TypeConfirmStatusNack, acknowledge(m), wire.ConfirmUnsupported)
		return
	}
	for _, o := range wire.All[wire.DataLink](m) {
		if d, channels := n.channelsIn(o); len(channels) > 0 {
			if inUse, known := source.InUse(d.id); known {
				answer = append(answer, d.answerConfirm(channels, setOf(inUse)))
			}
		}
	}
	if len(answer) == 1 {
		c.send(wire.TypeConfirmStatusNack, acknowledge(m), wire.ConfirmUnwilling)
	} else {
		c.send(wire.TypeConfirmStatusAck, answer...)
	}
}

// answerConfirm takes a question, which may be old, only as a reason to ask too.
func (d *dataLink) answerConfirm(there []wire.DataChannel, inUse map[gmpls.Label]bool) wire.DataLink {
	doubts := d.confirmation.doubts
	labels := make([]gmpls.Label, len(there))
	for i, channel := range there {
		labels[i] = channel.Label
		_, doubted := doubts[channel.Label]
		_, exists := d.link.engine.config.DataChannels.Name(d.id, channel.Label)
		if differs := channel.InUse != inUse[channel.Label]; exists && differs != doubted {
			if differs {
				doubts[channel.Label] = doubt{}
			}
			d.confirmWithin(confirmDelay)
		}
	}
	return d.listChannels(labels, inUse)
}

func (d *dataLink) receiveConfirmAnswer(m wire.Message) bool {
	if !d.confirmation.question.answered(m) {
		return false
	}
	config := &d.link.engine.config
	inUse, known := config.DataChannels.InUse(d.id)
	if !known || get[wire.ConfirmError](m) == wire.ConfirmUnwilling {
		d.confirmWithin(config.VerifyRetry)
		return true
	}
	for _, o := range wire.All[wire.DataLink](m) {
		if about, channels := d.link.neighbour.channelsIn(o); about == d {
			d.compareChannels(channels, setOf(inUse))
		}
	}
	return true
}

func (d *dataLink) compareChannels(there []wire.DataChannel, inUse map[gmpls.Label]bool) {
	e, c := d.link.engine, &d.confirmation
	now := e.clock.Now()
	var onlyHere, onlyThere []string
	for _, channel := range there {
		here := inUse[channel.Label]
		name, exists := e.config.DataChannels.Name(d.id, channel.Label)
		if !exists || here == channel.InUse {
			delete(c.doubts, channel.Label)
			continue
		}
		found := c.doubts[channel.Label]
		if found.since.IsZero() || found.inUseHere != here {
			found = doubt{now, here}
		}
		c.doubts[channel.Label] = found
		switch wait := e.config.VerifyRetry - now.Sub(found.since); {
		case wait > 0:
			d.confirmWithin(wait)
		case here:
			onlyHere = append(onlyHere, name)
		default:
			onlyThere = append(onlyThere, name)
		}
	}
	parts := slices.Concat(nameChannels("in use here but free at the neighbour", onlyHere), nameChannels("free here but in use at the neighbour", onlyThere))
	c.text = strings.Join(parts, "; ")
	d.link.touch()
}

func nameChannels(what string, names []string) []string {
	if len(names) == 0 {
		return nil
	}
	text := what + ": " + strings.Join(names[:min(len(names), maxNamed)], ", ")
	if more := len(names) - maxNamed; more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return []string{text}
}
