package lmp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// pairing is one data link in a LinkSummary.
type pairing struct {
	dataLink *dataLink
	far      farEnd
	// overruled is set when the neighbour's own LinkSummary has settled the
	// matter since, so that a late Nack does not undo it.
	overruled bool
}

// summarise sends a LinkSummary if the mapping is not the one last sent, and is
// not being verified (RFC 4204 §4).
func (l *link) summarise(work bool) {
	var pairings []pairing
	for _, d := range filter(l.dataLinks, (*dataLink).wiredWell) {
		pairings = append(pairings, pairing{dataLink: d, far: d.to})
	}
	same := func(a, b pairing) bool { return a.dataLink == b.dataLink && a.far == b.far }
	if l.round.running() || len(pairings) == 0 || slices.EqualFunc(pairings, l.summarised, same) {
		return
	}
	l.summarised = pairings
	te := wire.TELink{Flags: wire.FaultManagement, Local: unnumbered(l.config.ID), Remote: unnumbered(l.remote)}
	if !l.config.NoTest {
		te.Flags |= wire.LinkVerification
	}
	objects := []wire.Object{l.neighbour.ids.next(), te}
	for i, p := range pairings {
		o := p.dataLink.describe()
		if i == 0 && l.config.Identify {
			o.Subobjects = append(o.Subobjects, identifySubobject)
		}
		objects = append(objects, o)
	}
	l.summary.send(work, wire.TypeLinkSummary, objects...)
}

func (d *dataLink) describe() wire.DataLink {
	config := &d.link.config
	o := wire.DataLink{
		Flags: wire.DataLinkPort, Local: unnumbered(d.id), Remote: unnumbered(d.to.port),
		Subobjects: []wire.Subobject{
			wire.SwitchingType{
				Switching: config.Switching, Encoding: config.Encoding,
				MinBandwidth: cmp.Or(config.MinBandwidth, config.Bandwidth), MaxBandwidth: config.Bandwidth,
			},
		},
	}
	if config.Line != "" {
		o.Subobjects = append(o.Subobjects, lineSubobject(config.Line))
	}
	if d.allocated {
		o.Flags |= wire.DataLinkAllocated
	}
	if d.blamed || d.astray || d.receiveFault() {
		o.Flags |= wire.DataLinkFailed
	}
	return o
}

func (l *link) receiveSummaryAnswer(m wire.Message) bool {
	if !l.summary.answered(m) {
		return false
	}
	l.touch()
	reasons, refused := get[wire.LinkSummaryError](m), wire.All[wire.DataLink](m)
	// A Nack that lists data links accepts the others (RFC 4204 §12.6.3).
	refusesAll := m.Type == wire.TypeLinkSummaryNack &&
		(len(refused) == 0 || reasons&(wire.SummaryBadTELink|wire.SummaryUnknownTELink) != 0)
	for _, p := range l.summarised {
		d := p.dataLink
		listed := slices.ContainsFunc(refused, func(o wire.DataLink) bool { return o.Local == unnumbered(d.id) })
		switch {
		case p.overruled:
		case refusesAll || listed:
			d.disagree()
			d.refusal = reasons.String()
		default:
			d.agree(evRcvAck)
		}
	}
	return true
}

func (d *dataLink) agree(event linkEvent) {
	d.agreed, d.difference, d.refusal = true, "", ""
	d.link.handle(event)
}

// disagree has a mapping that was agreed verified again (RFC 4204 §4).
func (d *dataLink) disagree() {
	if d.agreed {
		d.agreed = false
		d.wantTest(dueIfFree, true)
	}
}

func (n *neighbour) receiveSummary(c *channel, m wire.Message) bool {
	te, known := wire.Find[wire.TELink](m)
	l, id := n.link(te.Remote), get[wire.MessageID](m)
	var reasons wire.LinkSummaryError
	var refused []wire.Object
	switch {
	case !known:
		reasons = wire.SummaryUnknownTELink
	case l == nil || te.Local.Number == 0:
		reasons = wire.SummaryBadTELink
	case !l.lastSummary.advance(id) && id != l.lastSummary.id:
		return false // out of order (RFC 4204 §7)
	default:
		n.noteSupport(m)
		reasons, refused = l.correlate(te, m)
	}
	if reasons == 0 {
		c.send(wire.TypeLinkSummaryAck, acknowledge(m))
	} else {
		c.send(wire.TypeLinkSummaryNack, append([]wire.Object{acknowledge(m), reasons}, refused...)...)
	}
	return true
}

// correlate compares the neighbour's view of the link with this node's, and
// returns the contents of a Nack if they differ.
func (l *link) correlate(te wire.TELink, m wire.Message) (reasons wire.LinkSummaryError, refused []wire.Object) {
	l.touch()
	l.noFaultManagement = te.Flags&wire.FaultManagement == 0
	for _, o := range wire.All[wire.Unknown](m) {
		if o.Class == wire.ClassDataLink {
			reasons, refused = reasons|wire.SummaryUnknownDataLink, append(refused, o)
		}
	}
	for _, o := range wire.All[wire.DataLink](m) {
		d := l.engine.dataLinkByID[gmpls.InterfaceID(o.Remote.Number)]
		if d == nil || d.link != l || o.Local.Number == 0 {
			reasons, refused = reasons|wire.SummaryBadDataLink, append(refused, o)
		} else if !d.correlate(te, o) {
			reasons, refused = reasons|wire.SummaryUnacceptable, append(refused, o)
		}
	}
	return reasons, refused
}

func (d *dataLink) correlate(te wire.TELink, o wire.DataLink) bool {
	l, far := d.link, farEnd{gmpls.LinkID(te.Local.Number), gmpls.InterfaceID(o.Local.Number)}
	tested := te.Flags&wire.LinkVerification != 0
	if tested {
		d.inherit(far, o.Flags)
	} else {
		d.inheritIdentity(far)
	}
	l.chooseRemote()
	d.difference = cmp.Or(l.differences(o.Subobjects), l.lineDifference(o.Subobjects))
	switch {
	case !tested && !l.config.NoTest:
		d.difference = "Test messages are on here and off there"
	case l.config.NoTest && d.to != far && !d.learnsMapping():
		d.difference = fmt.Sprintf("it is configured here to meet %v, and %v claims it there", d.to, far)
	}
	if d.difference != "" || !d.wiredWell() || d.to != far {
		d.disagree()
		return false
	}
	d.agree(evSumAck)
	for i := range l.summarised {
		if l.summarised[i].dataLink == d {
			l.summarised[i].overruled = true
		}
	}
	return true
}

// inherit takes the mapping from a neighbour that has verified it, unless this
// node knows better. That is how a restarted node recovers (RFC 4204 §8).
func (d *dataLink) inherit(far farEnd, flags wire.DataLinkFlags) {
	if d.mapped() || d.disproved || d.outgoingEnd().known() && d.outgoingEnd() != far || d.from.known() && d.from != far {
		return
	}
	d.remap(func() { d.to, d.from = far, far })
	if d.source == MappingUnknown {
		d.source = MappingInherited
	}
	d.verified = d.verified || flags&wire.DataLinkFailed == 0
	d.allocatedThere = flags&wire.DataLinkAllocated != 0
}

// differences says how the neighbour's properties differ, if none of the
// capabilities that it lists matches.
func (l *link) differences(properties []wire.Subobject) string {
	var found []string
	for _, property := range properties {
		there, ok := property.(wire.SwitchingType)
		if !ok {
			continue
		}
		here := &l.config
		found = nil
		if here.Switching != there.Switching {
			found = append(found, fmt.Sprintf("switching is %v here and %v there", here.Switching, there.Switching))
		}
		if here.Encoding != there.Encoding {
			found = append(found, fmt.Sprintf("encoding is %v here and %v there", here.Encoding, there.Encoding))
		}
		if here.Bandwidth != there.MaxBandwidth {
			found = append(found, fmt.Sprintf("bandwidth is %s here and %s there", gigabits(here.Bandwidth), gigabits(there.MaxBandwidth)))
		}
		if found == nil {
			break
		}
	}
	return strings.Join(found, "; ")
}

func gigabits(b gmpls.Bandwidth) string { return fmt.Sprintf("%.7g Gbit/s", float64(b)*8/1e9) }

// LMP has no property for a grid, so the line's name travels in a subobject for
// private use (RFC 4204 §16), after a tag that tells it from anyone else's.
const (
	lineSubobjectType = 248
	lineTag           = "line="
	maxLineName       = 32
)

func lineSubobject(name string) wire.UnknownSubobject {
	body := []byte(lineTag + name)
	for len(body)%4 != 2 {
		body = append(body, 0)
	}
	return wire.UnknownSubobject{Type: lineSubobjectType, Body: body}
}

func (l *link) lineDifference(properties []wire.Subobject) string {
	for _, property := range properties {
		o, _ := property.(wire.UnknownSubobject)
		there, tagged := strings.CutPrefix(strings.TrimRight(string(o.Body), "\x00"), lineTag)
		if here := l.config.Line; o.Type == lineSubobjectType && tagged && here != "" && here != there {
			return fmt.Sprintf("the line is %q here and %q there", here, there)
		}
	}
	return ""
}
