package node

import (
	"iter"
	"reflect"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// declared returns the advertisement of a virtual adjacency, and else nil.
func (c *carried) declared() *ted.Link {
	if c.virtual == nil {
		return nil
	}
	return &ted.Link{Metric: max(c.virtual.Metric, 1), Protection: gmpls.Unprotected}
}

// inherited gives the link the attributes of its LSP's route. A metric of one
// less draws traffic onto it (RFC 4206 §3.1.5).
func (c *carried) inherited(status service.Status) *ted.Link {
	if status.Route == nil || status.State == service.SettingUp {
		return c.advert
	}
	beneath, _ := c.boundary.network.Describe(status.Route)
	beneath.SRLGs = append(beneath.SRLGs, status.SRLGs...)
	link := &ted.Link{Metric: max(beneath.Metric, 2) - 1, Delay: beneath.Delay, SRLGs: beneath.Risks(), Colours: beneath.Colours, Protection: gmpls.Unprotected}
	switch order := status.Order; {
	case order.Protection.Reserved():
		link.Protection = gmpls.SharedProtection
	case order.Protection != "" || order.Class == service.RC1 || order.Class == service.RC2:
		link.Protection = gmpls.DedicatedOnePlusOne
	}
	if c.virtual != nil {
		link.Metric = c.declared().Metric
	}
	return link
}

// mirrored is for the tail-end, which knows of the LSP's route and health only
// what the head-end advertises.
func (c *carried) mirrored() *ted.Link {
	graph := c.boundary.network.ted.Graph()
	arc, advertised := graph.Arc(c.far)
	if !advertised {
		return nil
	}
	theirs := graph.Link(arc.ID)
	return &ted.Link{Metric: theirs.Metric, Delay: theirs.Delay, SRLGs: theirs.SRLGs, Colours: theirs.Colours, Protection: theirs.Protection}
}

// advertise floods the link with these attributes and its present room, or
// withdraws it.
func (c *carried) advertise(attributes *ted.Link) {
	b := c.boundary
	var link *ted.Link
	if attributes != nil && b.inContact {
		link = new(*attributes)
		link.From, link.To, link.Area = gmpls.LinkEnd{Node: b.config.ID, Link: c.port.Link()}, c.far, c.area
		link.Capabilities = []gmpls.Capability{c.room()}
		b.signaling.SetAttributes(link.From.Link, signaling.Attributes{SRLGs: link.SRLGs, Colours: link.Colours, Protection: link.Protection})
	}
	b.noteAdjacency()
	if reflect.DeepEqual(link, c.advert) {
		return
	}
	var err error
	if c.advert = link; link == nil {
		b.ospf.Withdraw(c.port.Link())
	} else {
		err = b.ospf.Advertise(*link)
	}
	b.setAlarm(uint32(c.id()), Alarm{Kind: LinkUnadvertised, Link: c.port.String(), Text: errorText(err)}, err != nil)
}

func (c *carried) room() gmpls.Capability {
	if c.dataLink.Segment == nil {
		return c.boundary.hardware.Capability(c.dataLink.Port)
	}
	return c.dataLink.Line.Advertise(c.besideSegment(!c.empty()))
}

// besideSegment returns uses that leave a line no room but the segment's own,
// and not even that if it is taken (RFC 5150 §4).
func (c *carried) besideSegment(taken bool) iter.Seq[technology.Use] {
	line, segment := c.dataLink.Line, c.dataLink.Segment
	own, _ := line.Fit(segment.Traffic, segment.Labels[gmpls.Output], technology.Unused)
	return func(yield func(technology.Use) bool) {
		for _, label := range line.Free(segment.Traffic, technology.Unused) {
			resource, err := line.Fit(segment.Traffic, label, technology.Unused)
			if err == nil && (taken || !resource.Overlaps(own)) && !yield(technology.Use{Resource: resource, Label: label}) {
				return
			}
		}
	}
}
