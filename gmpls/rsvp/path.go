package rsvp

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// SenderDescriptor names an LSP and describes its traffic (RFC 3473 §10.1).
type SenderDescriptor struct {
	Sender Sender
	// Traffic is the SENDER_TSPEC.
	Traffic  gmpls.TrafficParameters
	Bucket   TokenBucket
	Adspec   Object
	Recorded Route
	// An LSP with an UpstreamLabel is bidirectional.
	SuggestedLabel, RecoveryLabel, UpstreamLabel Label
	// SecondaryRecorded are the routes of recovery segments (RFC 4873 §5).
	SecondaryRecorded []Route
}

func (d *SenderDescriptor) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSenderTemplate:
		once(p, o, &d.Sender, parseSender)
	case ClassSenderTspec:
		if t, err := parseTraffic(o); p.first(o) && p.accept(o, err) {
			d.Traffic, d.Bucket = t.TrafficParameters, t.bucket
		}
	case ClassAdspec:
		once(p, o, &d.Adspec, asBytes)
	case ClassRecordRoute:
		once(p, o, &d.Recorded, parseRoute)
	case ClassSecondaryRecordRoute:
		eachRoute(p, o, &d.SecondaryRecorded)
	case ClassSuggestedLabel:
		// Errors in a suggestion are ignored (RFC 3473 §2.5).
		if label, err := parseLabel(o); p.first(o) && err == nil {
			d.SuggestedLabel = label
		}
	case ClassRecoveryLabel:
		once(p, o, &d.RecoveryLabel, parseLabel)
	case ClassUpstreamLabel:
		once(p, o, &d.UpstreamLabel, parseLabel)
	default:
		return false
	}
	return true
}

func (d *SenderDescriptor) write(w *writer) {
	w.sender(ClassSenderTemplate, d.Sender)
	w.traffic(ClassSenderTspec, traffic{d.Traffic, d.Bucket})
	w.optional(d.Adspec)
	w.route(ClassRecordRoute, d.Recorded)
	w.label(ClassSuggestedLabel, d.SuggestedLabel)
	w.label(ClassRecoveryLabel, d.RecoveryLabel)
	w.label(ClassUpstreamLabel, d.UpstreamLabel)
	w.routes(ClassSecondaryRecordRoute, d.SecondaryRecorded)
}

// Path asks for an LSP, or refreshes it (RFC 3473 §10.1, RFC 4872 §17, RFC
// 4873 §7, RFC 5420 §9).
type Path struct {
	Session Session
	Hop     Hop
	// Refresh is the refresh period of TIME_VALUES.
	Refresh          time.Duration
	Explicit         Route
	Excluded         []Exclusion
	LabelRequest     LabelRequest
	Protection       *Protection
	LabelSets        LabelSets
	SessionAttribute *SessionAttribute
	LSPAttributes    LSPAttributes
	// NotifyRequests are the nodes to tell of a failure. The first counts here,
	// and the rest are for nodes beyond a recovery segment (RFC 4873).
	NotifyRequests []gmpls.NodeID
	AdminStatus    AdminStatus
	Associations   []Association
	// Primary is the route of the LSP that a secondary one protects (RFC 4872
	// §15). Several are read as one, end to end, since all of their risks count.
	Primary Route
	// SecondaryRoutes ask for recovery segments (RFC 4873 §4).
	SecondaryRoutes []Route
	Extras
	SenderDescriptor
}

// Type returns TypePath.
func (*Path) Type() MessageType { return TypePath }

// Request returns what the label request and the SENDER_TSPEC ask for together.
func (m *Path) Request() gmpls.Request {
	r := m.LabelRequest
	return gmpls.Request{Encoding: r.Encoding, Switching: r.Switching, Payload: r.Payload, Traffic: m.Traffic}
}

// SetRequest sets the label request and the SENDER_TSPEC.
func (m *Path) SetRequest(r gmpls.Request) {
	m.LabelRequest = LabelRequest{Encoding: r.Encoding, Switching: r.Switching, Payload: r.Payload}
	m.Traffic = r.Traffic
}

func (m *Path) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassHop:
		once(p, o, &m.Hop, parseHop)
	case ClassTimeValues:
		once(p, o, &m.Refresh, parseRefresh)
	case ClassExplicitRoute:
		once(p, o, &m.Explicit, parseRoute)
	case ClassLabelRequest:
		once(p, o, &m.LabelRequest, parseLabelRequest)
	case ClassProtection:
		once(p, o, &m.Protection, parseProtection)
	case ClassLabelSet:
		each(p, o, &m.LabelSets, parseLabelSet)
	case ClassSessionAttribute:
		once(p, o, &m.SessionAttribute, parseSessionAttribute)
	case ClassLSPAttributes:
		if m.LSPAttributes != (LSPAttributes{}) {
			return m.Extras.read(o) // Later ones are passed on (RFC 5420 §9).
		}
		into(p, o, &m.LSPAttributes, parseLSPAttributes)
	case ClassNotifyRequest:
		each(p, o, &m.NotifyRequests, parseAddress)
	case ClassAdminStatus:
		once(p, o, &m.AdminStatus, parseAdminStatus)
	case ClassAssociation:
		each(p, o, &m.Associations, parseAssociation)
	case ClassPrimaryPathRoute:
		if route, err := parseRoute(o); p.accept(o, err) {
			m.Primary = append(m.Primary, route...)
		}
	case ClassSecondaryExplicitRoute:
		eachRoute(p, o, &m.SecondaryRoutes)
	case ClassExcludeRoute:
		if all, err := parseExclusions(o); p.accept(o, err) {
			m.Excluded = append(m.Excluded, all...)
		}
	default:
		return m.SenderDescriptor.read(p, o) || m.Extras.read(o)
	}
	return true
}

func (m *Path) write(w *writer) {
	w.session(m.Session)
	w.hop(m.Hop)
	w.refresh(m.Refresh)
	w.route(ClassExplicitRoute, m.Explicit)
	w.excludeRoute(m.Excluded)
	w.labelRequest(m.LabelRequest)
	w.protection(m.Protection)
	w.labelSets(ClassLabelSet, m.LabelSets)
	w.sessionAttribute(m.SessionAttribute)
	w.lspAttributes(m.LSPAttributes)
	w.addresses(ClassNotifyRequest, m.NotifyRequests...)
	w.adminStatus(m.AdminStatus)
	w.associations(m.Associations)
	w.route(ClassPrimaryPathRoute, m.Primary)
	w.routes(ClassSecondaryExplicitRoute, m.SecondaryRoutes)
	m.Extras.write(w)
	m.SenderDescriptor.write(w)
}

// PathErr reports an error towards the head-end (RFC 3473 §10.1).
type PathErr struct {
	Session    Session
	Error      ErrorSpec
	Acceptable LabelSets
	Extras
	SenderDescriptor
}

// Type returns TypePathErr.
func (*PathErr) Type() MessageType { return TypePathErr }

func (m *PathErr) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassErrorSpec:
		once(p, o, &m.Error, parseErrorSpec)
	case ClassAcceptableLabelSet:
		each(p, o, &m.Acceptable, parseLabelSet)
	default:
		return m.SenderDescriptor.read(p, o) || m.Extras.read(o)
	}
	return true
}

func (m *PathErr) write(w *writer) {
	w.session(m.Session)
	w.errorSpec(&m.Error)
	w.labelSets(ClassAcceptableLabelSet, m.Acceptable)
	m.Extras.write(w)
	m.SenderDescriptor.write(w)
}

// PathTear removes an LSP (RFC 2205 §3.1.5).
type PathTear struct {
	Session Session
	Hop     Hop
	Extras
	SenderDescriptor
}

// Type returns TypePathTear.
func (*PathTear) Type() MessageType { return TypePathTear }

func (m *PathTear) read(p *parser, o Object) bool {
	switch o.Class {
	case ClassSession:
		once(p, o, &m.Session, parseSession)
	case ClassHop:
		once(p, o, &m.Hop, parseHop)
	case ClassSenderTspec, ClassAdspec:
		// These must be ignored (RFC 2205 §3.1.5), so a fault in one is too.
		m.SenderDescriptor.read(&parser{seen: p.seen}, o)
	default:
		return m.SenderDescriptor.read(p, o) || m.Extras.read(o)
	}
	return true
}

func (m *PathTear) write(w *writer) {
	w.session(m.Session)
	w.hop(m.Hop)
	m.Extras.write(w)
	m.SenderDescriptor.write(w)
}

// RecoveryPath hands a Path back to the node that sent it and has since
// restarted (RFC 5063 §4.1).
type RecoveryPath struct{ Path }

// Type returns TypeRecoveryPath.
func (*RecoveryPath) Type() MessageType { return TypeRecoveryPath }
