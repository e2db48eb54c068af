package rsvp

import "fmt"

// ErrorCode is the broad reason for an error (RFC 2205 Appendix B).
type ErrorCode uint8

// The error codes of RFC 2205, RFC 3209 §7.3 and RFC 5710 §4.
const (
	CodeConfirmation           ErrorCode = 0
	CodeAdmissionControl       ErrorCode = 1
	CodePolicyControl          ErrorCode = 2
	CodeNoPath                 ErrorCode = 3
	CodeNoSender               ErrorCode = 4
	CodeConflictingStyle       ErrorCode = 5
	CodeUnknownStyle           ErrorCode = 6
	CodeConflictingDestPorts   ErrorCode = 7
	CodeConflictingSenderPorts ErrorCode = 8
	CodePreempted              ErrorCode = 12
	CodeUnknownClass           ErrorCode = 13
	CodeUnknownCType           ErrorCode = 14
	CodeTrafficControl         ErrorCode = 21
	CodeTrafficControlSystem   ErrorCode = 22
	CodeSystem                 ErrorCode = 23
	CodeRouting                ErrorCode = 24
	CodeNotify                 ErrorCode = 25
	CodeReroute                ErrorCode = 34
)

var codeNames = map[ErrorCode]string{
	CodeConfirmation: "confirmation", CodeAdmissionControl: "admission control failure",
	CodePolicyControl: "policy control failure", CodeNoPath: "no path information",
	CodeNoSender: "no sender information", CodeConflictingStyle: "conflicting reservation style",
	CodeUnknownStyle: "unknown reservation style", CodeConflictingDestPorts: "conflicting destination ports",
	CodeConflictingSenderPorts: "conflicting sender ports", CodePreempted: "service pre-empted",
	CodeUnknownClass: "unknown object class", CodeUnknownCType: "unknown object C-Type",
	CodeTrafficControl: "traffic control error", CodeTrafficControlSystem: "traffic control system error",
	CodeSystem: "RSVP system error", CodeRouting: "routing problem", CodeNotify: "notify error",
	CodeReroute: "re-route", CodeAlarms: "alarms", CodeHierarchy: "LSP hierarchy issue",
}

func (c ErrorCode) String() string { return nameOr(codeNames[c], "error code", int(c)) }

// With returns the cause that has this code and the value.
func (c ErrorCode) With(value uint16) Cause { return Cause(c)<<16 | Cause(value) }

// Cause is an error code together with its error value, which means nothing
// without it.
type Cause uint32

const (
	admission = Cause(CodeAdmissionControl) << 16
	policy    = Cause(CodePolicyControl) << 16
	control   = Cause(CodeTrafficControl) << 16
	routing   = Cause(CodeRouting) << 16
	notify    = Cause(CodeNotify) << 16
)

// The causes of RFC 2205 Appendix B.
const (
	Confirmation         = Cause(CodeConfirmation) << 16
	NoPathInformation    = Cause(CodeNoPath) << 16
	NoSenderInformation  = Cause(CodeNoSender) << 16
	UnknownStyle         = Cause(CodeUnknownStyle) << 16
	ServicePreempted     = Cause(CodePreempted) << 16
	DelayBoundNotMet     = admission | 1
	BandwidthUnavailable = admission | 2
	MTUTooLarge          = admission | 3
	ServiceConflict      = control | 1
	ServiceUnsupported   = control | 2
	BadFlowspec          = control | 3
	BadTspec             = control | 4
	BadAdspec            = control | 5
)

// The causes of RFC 3209 §7.3.
const (
	BadExplicitRoute       = routing | 1
	BadStrictNode          = routing | 2
	BadLooseNode           = routing | 3
	BadInitialSubobject    = routing | 4
	NoRoute                = routing | 5
	UnacceptableLabel      = routing | 6
	RoutingLoop            = routing | 7
	NonRSVPRouter          = routing | 8
	LabelAllocationFailure = routing | 9
	UnsupportedPayload     = routing | 10
	RecordRouteTooLarge    = notify | 1
	RecordRouteNotice      = notify | 2
	LocallyRepaired        = notify | 3
)

// The causes of RFC 3473 §13.1 and RFC 3477 §4.1.
const (
	BadLabelSet               = routing | 11
	UnsupportedSwitching      = routing | 12
	UnsupportedEncoding       = routing | 14
	UnsupportedLinkProtection = routing | 15
	UnknownInterface          = routing | 16
	ControlChannelActive      = notify | 4
	ControlChannelDegraded    = notify | 5
)

// The causes of RFC 4872 §19, RFC 4873 §9.5 and RFC 4920 §8.1.
const (
	LSPAdmissionFailure           = admission | 4
	BadAssociationType            = admission | 5
	HardPreempted                 = policy | 20
	UnsupportedLSPProtection      = routing | 17
	ProtectionNotApplicable       = routing | 18
	BadPrimaryPathRoute           = routing | 19
	PrimaryPathRouteNotApplicable = routing | 20
	SegmentProtectionFailed       = routing | 21
	ReroutingLimitExceeded        = routing | 22
	LSPFailure                    = notify | 9
	LSPRecovered                  = notify | 10
	LSPLocallyFailed              = notify | 11
)

// The causes of RFC 4874 §8.3 and RFC 8001 §8.3.
const (
	UnsupportedExclusion        = routing | 64
	InconsistentSubobject       = routing | 65
	LocalNodeInExclusion        = routing | 66
	RouteBlockedByExclusion     = routing | 67
	ExclusionTooComplex         = routing | 68
	ExplicitExclusionTooComplex = routing | 69
	SRLGRecordingRejected       = policy | 21
)

// The causes that move an LSP or take its resources: pre-emption (RFC 3209
// §4.7.3, with the value of RFC 2750), maintenance (RFC 5817 §4.2, with the
// values of RFC 4736), RFC 5710 §4 and RFC 9270 §7.
const (
	FlowPreempted              = policy | 5
	LinkMaintenance            = notify | 7
	NodeMaintenance            = notify | 8
	RerouteRequest             = Cause(CodeReroute) << 16
	SharedResourcesUnavailable = notify | 17
	SharedResourcesAvailable   = notify | 18
)

var causeNames = map[Cause]string{
	DelayBoundNotMet:              "delay bound cannot be met",
	BandwidthUnavailable:          "requested bandwidth unavailable",
	MTUTooLarge:                   "MTU larger than the interface's",
	ServiceConflict:               "service conflict",
	ServiceUnsupported:            "service unsupported",
	BadFlowspec:                   "bad FLOWSPEC value",
	BadTspec:                      "bad SENDER_TSPEC value",
	BadAdspec:                     "bad ADSPEC value",
	BadExplicitRoute:              "bad explicit route",
	BadStrictNode:                 "bad strict node",
	BadLooseNode:                  "bad loose node",
	BadInitialSubobject:           "bad initial subobject",
	NoRoute:                       "no route to the destination",
	UnacceptableLabel:             "unacceptable label",
	RoutingLoop:                   "routing loop",
	NonRSVPRouter:                 "router without RSVP on the path",
	LabelAllocationFailure:        "label allocation failure",
	UnsupportedPayload:            "unsupported payload",
	RecordRouteTooLarge:           "recorded route too large for the MTU",
	RecordRouteNotice:             "recorded route notification",
	LocallyRepaired:               "tunnel locally repaired",
	BadLabelSet:                   "no usable label in the label set",
	UnsupportedSwitching:          "unsupported switching type",
	UnsupportedEncoding:           "unsupported encoding",
	UnsupportedLinkProtection:     "unsupported link protection",
	UnknownInterface:              "unknown interface index",
	ControlChannelActive:          "control channel active",
	ControlChannelDegraded:        "control channel degraded",
	LSPAdmissionFailure:           "LSP admission failure",
	BadAssociationType:            "bad association type",
	HardPreempted:                 "hard pre-empted",
	UnsupportedLSPProtection:      "unsupported LSP protection",
	ProtectionNotApplicable:       "PROTECTION not applicable",
	BadPrimaryPathRoute:           "bad PRIMARY_PATH_ROUTE",
	PrimaryPathRouteNotApplicable: "PRIMARY_PATH_ROUTE not applicable",
	SegmentProtectionFailed:       "segment protection failed",
	ReroutingLimitExceeded:        "re-routing limit exceeded",
	LSPFailure:                    "LSP failure",
	LSPRecovered:                  "LSP recovered",
	LSPLocallyFailed:              "LSP locally failed",
	UnsupportedExclusion:          "unsupported exclude route subobject",
	InconsistentSubobject:         "inconsistent subobject",
	LocalNodeInExclusion:          "local node in the exclude route",
	RouteBlockedByExclusion:       "route blocked by the exclude route",
	ExclusionTooComplex:           "exclude route too complex",
	ExplicitExclusionTooComplex:   "explicit exclusion too complex",
	SRLGRecordingRejected:         "SRLG recording rejected",
	FlowPreempted:                 "flow pre-empted",
	LinkMaintenance:               "link maintenance required",
	NodeMaintenance:               "node maintenance required",
	RerouteRequest:                "re-route requested",
	SharedResourcesUnavailable:    "shared resources unavailable",
	SharedResourcesAvailable:      "shared resources available",
}

// Code returns the error code.
func (c Cause) Code() ErrorCode { return ErrorCode(c >> 16) }

// Value returns the error value.
func (c Cause) Value() uint16 { return uint16(c) }

// String gives the most exact name that the cause has, such as "bad strict node".
func (c Cause) String() string {
	if name, ok := causeNames[c]; ok {
		return name
	}
	if code := c.Code(); code == CodeUnknownClass || code == CodeUnknownCType {
		return fmt.Sprintf("%v (%v, C-Type %d)", code, Class(c>>8), uint8(c))
	}
	return c.Code().String() + when(c.Value() != 0, " (value %d)", c.Value())
}
