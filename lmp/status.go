package lmp

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ChannelStatus is the status of a control channel.
type ChannelStatus struct {
	ID        ChannelID
	Neighbour gmpls.NodeID
	State     ChannelState
	// InUse is set for exactly one of the channels that are up to a neighbour.
	InUse bool
	// Gone is set in the last report of a channel that was removed.
	Gone bool
}

// LinkStatus is the status of a TE link.
type LinkStatus struct {
	ID        gmpls.LinkID
	Neighbour gmpls.NodeID
	// Remote is the neighbour's ID for the link, or zero until it is known.
	Remote    gmpls.LinkID
	State     LinkState
	DataLinks []DataLinkStatus
}

// DataLinkStatus is the status of a data link.
type DataLinkStatus struct {
	ID gmpls.InterfaceID
	// RemoteLink and RemoteInterface are where the fibres lead, or zero.
	RemoteLink      gmpls.LinkID
	RemoteInterface gmpls.InterfaceID
	Mapping         MappingSource
	// VerifiedBy says how a port of a link with Identify has been verified. If it
	// has not been, NotVerified says why.
	VerifiedBy  Method
	NotVerified string

	Transmit, Receive DataLinkState
	Allocated         bool

	// TransmitFault and ReceiveFault say that a fault is localised to the
	// outgoing or the incoming fibre. Only these concern existing services.
	TransmitFault, ReceiveFault bool
	// TransmitDegraded and ReceiveDegraded say the same of a signal degrade, which
	// leaves the data link usable.
	TransmitDegraded, ReceiveDegraded bool

	// ExpectedTrace is the trail trace that should arrive, if that is known.
	// Misconnected says that the faults come from a wrong trace at either end, or
	// from fibres that were moved while they had services.
	ExpectedTrace string
	Misconnected  bool
	// ChannelMismatch names the channels that only one end has in use, if any.
	ChannelMismatch string

	// Usable says that the data link may take new services. If it may not,
	// Problem gives the gravest cause, and Reason explains it to an operator.
	Usable  bool
	Problem Problem
	Reason  string
}

// MappingSource says how the far end of a data link is known.
type MappingSource string

// The sources of a mapping.
const (
	MappingUnknown    MappingSource = ""
	MappingTested     MappingSource = "tested"
	MappingConfigured MappingSource = "configured"
	// MappingInherited comes from the neighbour after a restart (RFC 4204 §8).
	MappingInherited MappingSource = "inherited"
)

// Problem is a cause that keeps a data link from new services.
type Problem string

// The problems, gravest first. The last three also occur for a moment in
// normal operation.
const (
	NoProblem           Problem = ""
	ProblemMiswired     Problem = "miswired"
	ProblemFault        Problem = "fault"
	ProblemMismatch     Problem = "mismatch"
	ProblemNoChannel    Problem = "no-control-channel"
	ProblemUnverified   Problem = "unverified"
	ProblemUncorrelated Problem = "uncorrelated"
)

// Channels returns the status of every control channel to a node, in the order added.
func (e *Engine) Channels() []ChannelStatus {
	return statuses(filter(e.channels, func(c *channel) bool { return c.neighbour.wdm == nil }), (*channel).status)
}

// Links returns the status of every TE link, in the order added.
func (e *Engine) Links() []LinkStatus { return statuses(e.links, (*link).status) }

// Link returns the status of a TE link, if there is such a link.
func (e *Engine) Link(id gmpls.LinkID) (LinkStatus, bool) {
	if l := e.linkByID[id]; l != nil {
		return l.status(), true
	}
	return LinkStatus{}, false
}

// DataLink returns the status of a data link, if there is such a data link.
func (e *Engine) DataLink(id gmpls.InterfaceID) (DataLinkStatus, bool) {
	if d := e.dataLinkByID[id]; d != nil {
		return d.status(), true
	}
	return DataLinkStatus{}, false
}

func statuses[T, Status any](all []T, status func(T) Status) []Status {
	result := make([]Status, len(all))
	for i, item := range all {
		result[i] = status(item)
	}
	return result
}

func (c *channel) status() ChannelStatus {
	return ChannelStatus{
		ID: c.id, Neighbour: c.neighbour.id, State: c.state, InUse: c.neighbour.inUse == c,
		Gone: c.removed && c.state == ChannelDown,
	}
}

func (c *channel) report() {
	if now := c.status(); now != c.reported {
		if c.reported = now; now.Gone {
			c.forget()
		}
		c.engine.host.ChannelChanged(now)
	}
}

func (l *link) status() LinkStatus {
	return LinkStatus{
		ID: l.config.ID, Neighbour: l.neighbour.id, Remote: l.remote, State: l.state,
		DataLinks: statuses(l.dataLinks, (*dataLink).status),
	}
}

func (l *link) report() {
	now, was := l.status(), l.reported
	// Routine tests move the states to and fro, and all else that moves them
	// shows in another field.
	same := func(a, b DataLinkStatus) bool {
		a.Transmit, a.Receive = b.Transmit, b.Receive
		return a == b
	}
	if l.spansChanged || now.Remote != was.Remote || now.State != was.State || !slices.EqualFunc(now.DataLinks, was.DataLinks, same) {
		l.reported, l.spansChanged = now, false
		now.DataLinks = slices.Clone(now.DataLinks)
		l.engine.host.LinkChanged(now)
	}
}

func (d *dataLink) status() DataLinkStatus {
	far, found := d.outgoingEnd(), d.finding()
	moved := d.moved() || found.verdict == crossed
	s := DataLinkStatus{
		ID: d.id, RemoteLink: far.link, RemoteInterface: far.port,
		Transmit: d.transmit, Receive: d.receive, Allocated: d.allocated,
		TransmitFault: d.transmitFailed() || d.trail.refuted || moved, ReceiveFault: d.receiveFailed() || d.trail.wrong() || moved,
		ExpectedTrace: d.trail.Expected, Misconnected: d.trail.refuted || d.trail.wrong() || moved, ChannelMismatch: d.confirmation.text,
	}
	s.TransmitDegraded, s.ReceiveDegraded = d.transmitDegraded() && !s.TransmitFault, d.receiveDegraded() && !s.ReceiveFault
	if far.known() {
		s.Mapping = d.source
	}
	if s.NotVerified = found.text; found.verdict == verified {
		s.VerifiedBy = found.method
	}
	s.Problem, s.Reason = d.problem()
	s.Usable = s.Problem == NoProblem
	return s
}

func (d *dataLink) problem() (Problem, string) {
	l := d.link
	if reason := cmp.Or(d.trail.misconnection(), d.misidentification(), d.miswiring()); reason != "" {
		return ProblemMiswired, reason
	}
	switch {
	case d.transmitFailed() && d.receiveFailed():
		return ProblemFault, "both fibres have failed"
	case d.transmitFailed():
		return ProblemFault, "the fibre to the neighbour has failed"
	case d.receiveFailed():
		return ProblemFault, "the fibre from the neighbour has failed"
	case d.difference != "":
		return ProblemMismatch, "the two ends disagree: " + d.difference
	case !l.neighbour.up():
		return ProblemNoChannel, "no control channel to the neighbour is up"
	case d.astrayAgain && d.receiving == LightOK:
		return ProblemMiswired, "there is light at both ends, but our Test messages do not reach the neighbour: the fibres lead elsewhere"
	case d.astray:
		return ProblemUnverified, "the neighbour receives light but not our Test messages, so the fibre may lead elsewhere"
	case d.whyUnidentified() != "":
		return ProblemUnverified, d.whyUnidentified()
	case d.doubted():
		return ProblemUnverified, "a Test message has timed out, and is being repeated"
	case d.blamedThere:
		return ProblemUnverified, "light arrives, but the neighbour has not confirmed that it is its own"
	case !d.verified && l.round.refusal != "":
		return ProblemUnverified, "the neighbour refuses to verify the link: " + l.round.refusal
	case !d.verified || !d.mapped():
		return ProblemUnverified, "the fibres are not yet verified in both directions"
	case d.refusal != "":
		return ProblemUncorrelated, "the neighbour does not accept this end's mapping or properties: " + d.refusal
	case !d.agreed:
		return ProblemUncorrelated, "the neighbour has not yet confirmed the mapping and the properties"
	}
	return NoProblem, ""
}

// miswiring says how the fibres are known to be wrongly connected, if they are.
func (d *dataLink) miswiring() string {
	l, far := d.link, d.outgoingEnd()
	switch {
	case d.stranger != 0:
		return fmt.Sprintf("the fibre comes from %v, and should come from %v", d.stranger, l.neighbour.id)
	case !far.known():
		return ""
	case d.moved():
		return fmt.Sprintf("the fibres have been moved: their services are on the neighbour's interface %d; put them back, or remove the services", d.serves)
	case far != d.incomingEnd():
		return fmt.Sprintf("the outgoing fibre meets %v, but the incoming one %v", d.to, d.from)
	case d.expected != 0 && far.port != d.expected:
		return fmt.Sprintf("the fibres meet %v, but are configured to meet interface %d", far, d.expected)
	case l.config.Remote != 0 && far.link != l.remote:
		return fmt.Sprintf("the fibres meet %v, but are configured to meet link %d", far, l.remote)
	case d.mapped() && far.link != l.remote:
		return fmt.Sprintf("the fibres meet %v, but the rest of the bundle meets link %d", far, l.remote)
	}
	return ""
}
