package node

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted"
)

const (
	// idleLife is how long an automatic adjacency is kept with nothing on it.
	idleLife = 5 * time.Minute
	// layerHoldOff is the time that the lower layer has to mend a fault, before
	// the LSPs above hear of it (RFC 4427 §4.16).
	layerHoldOff = 500 * time.Millisecond
	// layerCommits lengthens that by the two commits of a restoration, and by one
	// that each may wait behind. The other switches are taken to be as slow as this one.
	layerCommits = 4
)

// carried is a TE link that an LSP makes: an adjacency, or a segment.
type carried struct {
	boundary *boundary
	port     gmpls.ClientPort
	far      gmpls.LinkEnd
	area     ted.AreaID
	virtual  *VirtualAdjacency
	// ends has the LSPs of its tunnel that are up, or being recovered.
	ends map[gmpls.LSPID]signaling.End
	// service is the name of the one that makes it, if that starts here.
	service string
	since   time.Time
	// dataLink is zero until signalling has it.
	dataLink signaling.DataLink
	// advert is nil while it is not advertised.
	advert *ted.Link

	down          bool
	holdOff, idle *timer.Timer
}

func (b *boundary) carriedAt(port gmpls.ClientPort) *carried {
	if b.carried[port] == nil {
		c := &carried{boundary: b, port: port, ends: map[gmpls.LSPID]signaling.End{}}
		c.holdOff, c.idle = b.world.Clock.NewTimer(b.wake), b.world.Clock.NewTimer(c.expire)
		b.carried[port] = c
	}
	return b.carried[port]
}

func (c *carried) id() gmpls.InterfaceID { return gmpls.InterfaceID(c.port.Link()) }

func (c *carried) automatic() bool { return isAutomatic(c.service) }

func (c *carried) serves(lsp gmpls.LSPID) bool {
	for id := range c.ends { // They are all of one tunnel.
		return id.Tunnel == lsp.Tunnel && id.Head == lsp.Head
	}
	return false
}

func (c *carried) attach(end signaling.End) {
	b := c.boundary
	if len(c.ends) == 0 {
		c.far, c.since, c.service = end.Far, b.world.Clock.Now(), ""
		if end.LSP.Head == b.config.ID {
			c.service = end.Name
		}
		if over := b.linkWithID(end.Over.Link); over != nil && c.virtual == nil {
			c.area = over.Area
		} else if over := b.carried[end.Over.Link.Carrier()]; over != nil && c.virtual == nil {
			c.area = over.area
		}
	}
	c.ends[end.LSP] = end
}

func (c *carried) review() {
	b := c.boundary
	if len(c.ends) == 0 {
		if c.dissolve(); c.virtual == nil {
			return
		}
	}
	if c.dataLink.ID == 0 {
		c.addDataLink()
	}
	state := signaling.DataLinkState{
		Remote: gmpls.InterfaceID(c.far.Link), RemoteLink: c.far.Link, Usable: b.inContact, Virtual: len(c.ends) == 0,
	}
	advert := c.declared()
	if status, starts := b.services.Service(c.service); starts {
		state.Usable = state.Usable && status.State == service.Up
		state.Virtual = c.virtual != nil && b.isPending(c.service) && status.State == service.SettingUp
		state.InputFailed = c.hasFailed(status)
		state.OutputFailed = state.InputFailed
		if advert = c.inherited(status); state.InputFailed {
			advert = nil
		}
		c.follow(status.Order)
	} else if c.service != "" { // It has been deleted.
		state.Usable, advert = false, nil
	} else if len(c.ends) > 0 {
		advert = c.mirrored()
		state.Unconfirmed = advert == nil
	}
	c.advertise(advert)
	b.signaling.SetDataLink(c.id(), state)
}

func (c *carried) addDataLink() {
	c.dataLink = signaling.DataLink{ID: c.id(), Link: c.port.Link(), Neighbour: c.far.Node, Port: lineOf(c.port), Line: c.boundary.Line()}
	for _, end := range c.ends { // A segment has only one LSP.
		if end.Segment != nil {
			c.dataLink.Port, c.dataLink.Line, c.dataLink.Segment = end.Over.Port, end.Over.Line, end.Segment
		}
	}
	c.boundary.signaling.AddDataLink(c.dataLink)
}

// dissolve ends a link whose LSP has gone. Its own LSPs go too, since the next
// to have the adapter may lead anywhere. Their head-ends then ask anew.
func (c *carried) dissolve() {
	b := c.boundary
	if c.since.IsZero() {
		return
	}
	b.signaling.Evict(c.id())
	if c.automatic() && !b.isPending(c.service) { // One that is pending may be trying another pair.
		b.deleteAutomatic(c.service)
	}
	c.holdOff.Stop()
	c.idle.Stop()
	c.service, c.since, c.down = "", time.Time{}, false
	if c.virtual == nil {
		c.advertise(nil)
		b.signaling.RemoveDataLink(c.id())
		delete(b.carried, c.port)
	}
}

// hasFailed gives a service that can recover the time to do so.
func (c *carried) hasFailed(status service.Status) bool {
	order, down := status.Order, status.State == service.Down
	if !down {
		c.holdOff.Stop()
	} else if !c.down && (order.Restore || order.Protection != "" || order.Class != "" && order.Class != service.RC4) {
		c.holdOff.Start(order.HoldOff + layerHoldOff + layerCommits*c.boundary.hardware.Pace().Measured)
	}
	c.down = down
	return down && !c.holdOff.Running()
}

// follow keeps the service in step with what the link carries (RFC 4206 §6.3).
func (c *carried) follow(order service.Order) {
	b, wanted, lit := c.boundary, order, false
	passengers := b.signaling.Passengers(c.id())
	for _, p := range passengers {
		wanted.Restore, wanted.HoldPriority, lit = wanted.Restore || p.Recovers, min(wanted.HoldPriority, p.Hold), lit || p.Lit
		revertFor(&wanted, p)
	}
	switch {
	case order.Provides == gmpls.Stitching:
		b.services.SetIdle(c.service, !lit)
	case !order.Automatic:
		b.services.Promote(c.service, wanted.HoldPriority)
	case len(passengers) > 0 || b.hardware.HasLeftovers(c.dataLink.Port):
		if c.idle.Stop(); !wanted.Equal(order) {
			_ = b.services.Change(wanted) // No such setting is one that is fixed.
		}
	case !c.idle.Running():
		c.idle.StartIdle(idleLife)
	}
}

func (c *carried) empty() bool { return c.boundary.signaling.LSPsOn(c.id()) == 0 }

func (c *carried) expire() {
	if c.empty() {
		c.boundary.deleteAutomatic(c.service)
		c.review()
	}
}

// CarriedLink is the state of a link that an LSP makes, or is to make.
type CarriedLink struct {
	Port gmpls.ClientPort
	Far  gmpls.LinkEnd
	// Service makes it. It starts here if Head is set.
	Service         string
	Head, Automatic bool
	// Virtual is set if it was declared, and Signalled once it has an LSP.
	Virtual, Signalled bool
	// Advert is nil while routing does not know of it.
	Advert *ted.Link
	// Route is known at the head-end.
	Route []gmpls.Hop
	// Carries has the names of its services, in order.
	Carries []string
}

// CarriedLinks returns the adjacencies and segments that end here.
func (n *Node) CarriedLinks() (all []CarriedLink) {
	for _, port := range slices.Sorted(maps.Keys(n.boundary.carried)) {
		c := n.boundary.carried[port]
		link := CarriedLink{Port: port, Far: c.far, Head: c.service != "", Virtual: c.virtual != nil, Signalled: len(c.ends) > 0, Advert: c.advert}
		for _, end := range c.ends { // They all have one name.
			link.Service = cmp.Or(link.Service, end.Name)
		}
		status, _ := n.services.Service(c.service)
		link.Automatic, link.Route = isAutomatic(link.Service), status.Route
		for _, p := range n.signaling.Passengers(c.id()) {
			link.Carries = append(link.Carries, p.Name)
		}
		slices.Sort(link.Carries)
		link.Carries = slices.Compact(link.Carries)
		all = append(all, link)
	}
	return all
}
