package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Boundary makes links out of LSPs (RFC 4206, RFC 5150). It does not call back.
type Boundary interface {
	// Line returns the line of the node's adapters, or nil if it has none.
	Line() technology.Line
	// Ports returns those at which an LSP with the role could end.
	Ports(lsp gmpls.LSPID, role gmpls.LinkRole, recovering bool) []gmpls.ClientPort
	// Reserved reports whether the port is kept for a virtual adjacency that the
	// LSP could realise.
	Reserved(lsp gmpls.LSPID, port gmpls.ClientPort) bool
	// Adjoin has an adjacency made, or says why it cannot. RetryWaiting is called
	// when the outcome is known.
	Adjoin(Demand) error
	// EndChanged tells of an LSP that makes a link here, or no longer does.
	EndChanged(End)
}

// Demand is an LSP's need for a new adjacency.
type Demand struct {
	To gmpls.NodeID
	// Virtual, if not zero, is the link that was declared for it.
	Virtual gmpls.LinkID
	Passenger
	Setup gmpls.Priority
	Avoid gmpls.Exclusions
}

// Passenger is an LSP on a link that another LSP makes.
type Passenger struct {
	Name   string
	Hold   gmpls.Priority
	Scheme gmpls.Scheme
	// Recovers is set if it asks for any recovery, and Lit while it has a signal.
	Recovers, Lit bool
	// WaitToRestore counts if it is Revertive.
	Revertive     bool
	WaitToRestore time.Duration
}

// End is this node's end of an LSP that makes a link.
type End struct {
	LSP  gmpls.LSPID
	Name string
	Port gmpls.ClientPort
	// Far is the other end of that link, and Over the link by which the LSP leaves.
	Far  gmpls.LinkEnd
	Over DataLink
	// Segment is set for one that is stitched to.
	Segment *Segment
	Gone    bool
}

// Segment is an LSP whose labels, at its two ends, are lent to one other.
type Segment struct {
	Tunnel  gmpls.Tunnel
	Traffic technology.Traffic
	// Labels are by facing.
	Labels [2]gmpls.Label
}

// role reads the LSP_TUNNEL_INTERFACE_ID object (RFC 6107 §3.1).
func (l *lsp) role() gmpls.LinkRole {
	switch t, ok := l.path.TunnelInterface(); {
	case !ok || l.own.protected != gmpls.LSPID{}:
		return ""
	case t.Stitched || l.path.LSPAttributes.Flags&rsvp.Stitching != 0:
		return gmpls.Stitching
	}
	return gmpls.Adjacency
}

func (l *lsp) endPort() gmpls.ClientPort {
	if l.protected != nil {
		return 0
	}
	return max(l.in.client, l.out.client)
}

func (l *lsp) tunnelInterface(role gmpls.LinkRole) rsvp.Object {
	return rsvp.TunnelInterface{End: gmpls.LinkEnd{Node: l.engine.id, Link: l.endPort().Link()}, Stitched: role == gmpls.Stitching}.Object()
}

// adapterLine returns nil if the node has no adapters.
func (e *Engine) adapterLine() technology.Line {
	if e.boundary == nil {
		return nil
	}
	return e.boundary.Line()
}

// linkPorts returns the ports at which an LSP that makes a link may end.
func (l *lsp) linkPorts(role gmpls.LinkRole, wanted gmpls.ClientPort) ([]gmpls.ClientPort, *refusal) {
	e, line := l.engine, l.engine.adapterLine()
	switch t, _ := l.path.TunnelInterface(); {
	case role == gmpls.Stitching && e.boundary == nil:
		return nil, refuse(rsvp.StitchingUnsupported, nil, "this node does not stitch")
	case role == gmpls.Adjacency && line == nil:
		return nil, refuse(rsvp.HierarchyUnsupported, nil, "this node has no adapters")
	case t.OtherActions != 0 || !l.bidirectional:
		return nil, refuse(rsvp.HierarchyUnsupported, nil, "only a two-way LSP can be a link, and only an advertised TE link")
	case role == gmpls.Adjacency && l.own.line != "" && l.own.line != line.Spec().Name:
		return nil, refuse(rsvp.HierarchyUnsupported, nil, "the adapters here are %s, not %s", line.Spec().Name, l.own.line)
	}
	ports := e.boundary.Ports(l.id, role, l.recovering)
	if e.boundary.Reserved(l.id, wanted) {
		ports = []gmpls.ClientPort{wanted}
	} else if wanted != 0 {
		ports = slices.DeleteFunc(ports, func(port gmpls.ClientPort) bool { return port != wanted })
	}
	if !l.recovering || wanted == 0 {
		ports = l.whichAreOpen(ports)
	}
	if len(ports) == 0 {
		return nil, refuse(rsvp.LSPAdmissionFailure, nil, "no adapter is free")
	}
	return ports, nil
}

// farEnd returns the other end of the link that the LSP makes, once that node
// has agreed to it.
func (l *lsp) farEnd() (gmpls.LinkEnd, bool) {
	switch {
	case l.head == nil:
		t, ok := l.path.TunnelInterface()
		return t.End, ok && t.End.Node == l.id.Head
	case l.resv == nil:
		return gmpls.LinkEnd{Node: l.id.Tunnel.Tail, Link: l.head.request.ToPort.Link()}, l.head.request.ToPort != 0
	}
	t, ok := l.resv.extras.TunnelInterface()
	ready := slices.ContainsFunc(l.resv.recorded, func(s rsvp.Subobject) bool { return s.Attributes()&rsvp.Stitching != 0 })
	return t.End, ok && t.End.Node == l.id.Tunnel.Tail && (ready || l.role() != gmpls.Stitching) // RFC 5150 §5.1.1
}

func (l *lsp) hasFarEnd() bool {
	_, agreed := l.farEnd()
	return agreed
}

// tellEnd follows an LSP's coming up, its recovery and its removal.
func (l *lsp) tellEnd() {
	port := l.endPort()
	if port.Role() == "" || l.alive() && (l.tenure() == gmpls.Standby || l.isDoubtful()) {
		return
	}
	s := l.links()[0]
	end := End{LSP: l.id, Name: printable(l.attribute().Name), Port: port, Over: s.link.DataLink, Gone: !l.alive()}
	if port.Role() == gmpls.Stitching {
		end.Segment = &Segment{Tunnel: l.id.Tunnel, Traffic: l.traffic}
		for _, direction := range l.directions() {
			end.Segment.Labels[l.facing(s, direction)] = s.labels[direction]
		}
	}
	var agreed bool
	if end.Far, agreed = l.farEnd(); agreed || end.Gone {
		l.engine.boundary.EndChanged(end)
	}
}

// mayYetMake reports whether the link is one that an LSP which is still to be
// recovered would make.
func (e *Engine) mayYetMake(link gmpls.LinkID) bool { return link.Carrier() != 0 && e.recovers() }

// stepToAdjacency goes straight to the far boundary, which is the first of the
// onward route (RFC 4206 §6.1).
func (l *lsp) stepToAdjacency(far gmpls.NodeID, onward rsvp.Route) step {
	if len(onward) == 0 {
		onward = rsvp.Route{rsvp.NodeSubobject(far)}
	}
	if onward[0].Loose = false; len(onward) > 1 && names(onward[1], far) {
		onward = onward[1:]
	}
	needsProtection := l.own.cover != 0 && l.passenger().Scheme != ""
	links := l.engine.linksWhere(func(link *dataLink) bool {
		suits := !link.Unconfirmed && (!needsProtection || link.Protection&gmpls.SpanProtected != 0)
		return link.Neighbour == far && link.Link.Carrier() != 0 && !link.Virtual && (suits || l.recovering)
	})
	return step{links: links, onward: onward, adjoins: far}
}

// askForAdjacency follows the refusal, if any, of all the links of a step. If
// the LSP may have a new adjacency, it is to wait for that (RFC 4206 §6.2).
func (l *lsp) askForAdjacency(s step, r *refusal) *refusal {
	demand := Demand{To: s.adjoins, Passenger: l.passenger(), Setup: l.attribute().Setup, Avoid: readExclusions(l.path.Excluded)}
	demand.Avoid.Colours = l.attribute().ExcludeAny
	var virtual *dataLink
	if len(s.links) == 1 && s.links[0].Virtual {
		virtual = s.links[0]
		demand.To, demand.Virtual = virtual.Neighbour, virtual.Link
	}
	switch {
	case demand.To == 0:
		return r
	case l.protected != nil || l.engine.boundary == nil:
		return refuse(rsvp.NoRoute, virtual, "no adjacency has room")
	case l.recovering && l.mayBeLive():
		r = refuse(rsvp.NoRoute, virtual, "the adjacency has yet to be recovered")
		r.premature = true
		return r
	}
	if err := l.engine.boundary.Adjoin(demand); err != nil {
		return refuse(rsvp.NoRoute, virtual, "no adjacency can be made: %v", err)
	}
	r = refuse(rsvp.NoRoute, virtual, "the adjacency is not up yet")
	r.awaited = true
	return r
}

func (l *lsp) passenger() Passenger {
	p := Passenger{
		Name: printable(l.attribute().Name), Hold: l.attribute().Holding, Scheme: schemeOf(l.path), Lit: l.up && !l.deleting(),
		Revertive: l.own.Revertive, WaitToRestore: l.own.WaitToRestore,
	}
	p.Recovers = p.Scheme != "" || l.path.Protection != nil && l.path.Protection.LSP != rsvp.RecoveryNone
	if l.own.cover == gmpls.CoverOnDemand {
		p.Scheme = ""
	}
	return p
}

// Passengers returns the LSPs on a data link.
func (e *Engine) Passengers(id gmpls.InterfaceID) (all []Passenger) {
	for _, link := range e.linksWhere(func(link *dataLink) bool { return link.ID == id }) {
		for _, l := range link.lsps {
			all = append(all, l.passenger())
		}
	}
	return all
}

// Evict removes the LSPs on a data link whose own LSP has gone (RFC 4206 §6.2).
func (e *Engine) Evict(id gmpls.InterfaceID) {
	for _, link := range e.linksWhere(func(link *dataLink) bool { return link.ID == id }) {
		for _, l := range slices.Clone(link.lsps) {
			if l.alive() {
				l.fail(refuse(rsvp.LSPFailure, link, "the LSP that carried it from %v has gone", link.Link.Carrier()))
			}
		}
	}
}

// tenureHere is the LSP's tenure, except at the ends of a segment. There it
// only reserves, and the LSP that is stitched to it connects (RFC 5150 §5.1.2).
func (l *lsp) tenureHere() gmpls.Tenure {
	if l.endPort().Role() == gmpls.Stitching || len(l.ports) > 0 && l.ports[0].Role() == gmpls.Stitching {
		return gmpls.Standby
	}
	return l.tenure()
}

// stitchedTo reports whether the other LSP is a segment that this one takes.
func (l *lsp) stitchedTo(other *lsp) bool {
	return slices.ContainsFunc([]*side{&l.in, &l.out}, func(s *side) bool {
		return s.link != nil && s.link.Segment != nil && s.link.Segment.Tunnel == other.id.Tunnel
	})
}

func (l *lsp) isStitched() bool {
	return l.in.link != nil && l.in.link.Segment != nil || l.out.link != nil && l.out.link.Segment != nil
}

// onSegment returns the label that a side really has for one that a neighbour
// named. Unless a label stays the same throughout, that of the segment's far end
// says nothing here (RFC 5150 §5.1.2).
func (l *lsp) onSegment(s *side, direction gmpls.Direction, label gmpls.Label) gmpls.Label {
	if segment := s.link.Segment; segment != nil && !l.traffic.Continuous() {
		return segment.Labels[l.facing(s, direction)]
	}
	return label
}
