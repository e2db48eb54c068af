package wire

import "strconv"

// Type is a message type.
type Type uint8

// The message types (RFC 4204 §12.1, RFC 4207 §6, RFC 5818 §8.1).
const (
	TypeConfig Type = iota + 1
	TypeConfigAck
	TypeConfigNack
	TypeHello
	TypeBeginVerify
	TypeBeginVerifyAck
	TypeBeginVerifyNack
	TypeEndVerify
	TypeEndVerifyAck
	TypeTest
	TypeTestStatusSuccess
	TypeTestStatusFailure
	TypeTestStatusAck
	TypeLinkSummary
	TypeLinkSummaryAck
	TypeLinkSummaryNack
	TypeChannelStatus
	TypeChannelStatusAck
	TypeChannelStatusRequest
	TypeChannelStatusResponse
	TypeTraceMonitor
	TypeTraceMonitorAck
	TypeTraceMonitorNack
	TypeTraceMismatch
	TypeTraceMismatchAck
	TypeTraceRequest
	TypeTraceReport
	TypeTraceRequestNack
	TypeInsertTrace
	TypeInsertTraceAck
	TypeInsertTraceNack
	TypeConfirmStatus
	TypeConfirmStatusAck
	TypeConfirmStatusNack
)

// grammar gives each type's name and its mandatory objects (RFC 4204 §12.3 to §12.7,
// RFC 4207 §4.1, RFC 5818 §5.1).
var grammar = [...]struct {
	name  string
	needs []need
}{
	TypeConfig:                {"Config", []need{localCCID, messageID, localNodeID, config}},
	TypeConfigAck:             {"ConfigAck", []need{localCCID, localNodeID, remoteCCID, messageIDAck, remoteNodeID}},
	TypeConfigNack:            {"ConfigNack", []need{localCCID, localNodeID, remoteCCID, messageIDAck, remoteNodeID, config}},
	TypeHello:                 {"Hello", []need{localCCID, hello}},
	TypeBeginVerify:           {"BeginVerify", []need{localLinkID, messageID, beginVerify}},
	TypeBeginVerifyAck:        {"BeginVerifyAck", []need{messageIDAck, beginVerifyAck, verifyID}},
	TypeBeginVerifyNack:       {"BeginVerifyNack", []need{messageIDAck, errorCode}},
	TypeEndVerify:             {"EndVerify", []need{messageID, verifyID}},
	TypeEndVerifyAck:          {"EndVerifyAck", []need{messageIDAck, verifyID}},
	TypeTest:                  {"Test", []need{localInterfaceID, verifyID}},
	TypeTestStatusSuccess:     {"TestStatusSuccess", []need{localLinkID, messageID, localInterfaceID, remoteInterfaceID, verifyID}},
	TypeTestStatusFailure:     {"TestStatusFailure", []need{messageID, verifyID}},
	TypeTestStatusAck:         {"TestStatusAck", []need{messageIDAck, verifyID}},
	TypeLinkSummary:           {"LinkSummary", []need{messageID, teLink, dataLink}},
	TypeLinkSummaryAck:        {"LinkSummaryAck", []need{messageIDAck}},
	TypeLinkSummaryNack:       {"LinkSummaryNack", []need{messageIDAck, errorCode}},
	TypeChannelStatus:         {"ChannelStatus", []need{localLinkID, messageID, channelStatus}},
	TypeChannelStatusAck:      {"ChannelStatusAck", []need{messageIDAck}},
	TypeChannelStatusRequest:  {"ChannelStatusRequest", []need{localLinkID, messageID}},
	TypeChannelStatusResponse: {"ChannelStatusResponse", []need{messageIDAck, channelStatus}},
	TypeTraceMonitor:          {"TraceMonitor", []need{messageID, localInterfaceID, trace}},
	TypeTraceMonitorAck:       {"TraceMonitorAck", []need{messageIDAck}},
	TypeTraceMonitorNack:      {"TraceMonitorNack", []need{messageIDAck, errorCode}},
	TypeTraceMismatch:         {"TraceMismatch", []need{messageID, localInterfaceID}},
	TypeTraceMismatchAck:      {"TraceMismatchAck", []need{messageIDAck}},
	TypeTraceRequest:          {"TraceReq", []need{messageID, localInterfaceID, traceRequest}},
	TypeTraceReport:           {"TraceReport", []need{messageIDAck, trace}},
	TypeTraceRequestNack:      {"TraceReqNack", []need{messageIDAck, errorCode}},
	TypeInsertTrace:           {"InsertTrace", []need{messageID, localInterfaceID, trace}},
	TypeInsertTraceAck:        {"InsertTraceAck", []need{messageIDAck}},
	TypeInsertTraceNack:       {"InsertTraceNack", []need{messageIDAck, errorCode}},
	TypeConfirmStatus:         {"ConfirmDataChannelStatus", []need{localLinkID, messageID, dataLink}},
	TypeConfirmStatusAck:      {"ConfirmDataChannelStatusAck", []need{messageIDAck, dataLink}},
	TypeConfirmStatusNack:     {"ConfirmDataChannelStatusNack", []need{messageIDAck, errorCode}},
}

func (t Type) known() bool { return t != 0 && int(t) < len(grammar) }

func (t Type) String() string {
	if !t.known() {
		return "message type " + strconv.Itoa(int(t))
	}
	return grammar[t].name
}

// PeekType returns the type of an encoded message without parsing it, or zero
// if the bytes do not begin with an LMP header.
func PeekType(b []byte) Type {
	if len(b) < headerLength || b[0]>>4 != version {
		return 0
	}
	return Type(b[3])
}
