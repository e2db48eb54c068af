package rsvp

import (
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ErrorFlags qualify an error.
type ErrorFlags uint8

// The flags of RFC 2205 §A.5 and RFC 3473 §4.4.
const (
	InPlace          ErrorFlags = 0x01
	NotGuilty        ErrorFlags = 0x02
	PathStateRemoved ErrorFlags = 0x04
)

func (f ErrorFlags) String() string {
	return flagNames(uint32(f), flagName{uint32(InPlace), "in place"}, flagName{uint32(NotGuilty), "not guilty"},
		flagName{uint32(PathStateRemoved), "path state removed"})
}

// ErrorSpec is an ERROR_SPEC (RFC 2205 §A.5). With any field after Cause it
// takes the IF_ID form, whose TLVs locate the fault (RFC 4920 §6.2).
type ErrorSpec struct {
	// Node found the error.
	Node  gmpls.NodeID
	Flags ErrorFlags
	Cause Cause

	// Interface is the link at fault, and the labels are those at fault on it.
	Interface                      gmpls.LinkEnd
	DownstreamLabel, UpstreamLabel gmpls.Label
	// FailedNode is the NODE_ID TLV.
	FailedNode gmpls.NodeID
	// ExcludedNodes and ExcludedLinks were tried already, and are unusable.
	// RFC 4920 names each such link by its downstream end.
	ExcludedNodes []gmpls.NodeID
	ExcludedLinks []gmpls.LinkEnd
	// Text is the error string of RFC 4783 §3.1.1. It is a stranger's, and may
	// hold any bytes.
	Text string
	// Other are the remaining TLVs. They include a list of exclusions that
	// names anything by an interface address.
	Other TLVs
}

func (e ErrorSpec) String() string {
	return phrase(fmt.Sprintf("%v (%d/%d) at %v", e.Cause, e.Cause.Code(), e.Cause.Value(), e.Node), e.Flags.String(),
		when(e.Interface != gmpls.LinkEnd{}, "interface %v", e.Interface),
		when(e.DownstreamLabel != "", "downstream label %v", e.DownstreamLabel),
		when(e.UpstreamLabel != "", "upstream label %v", e.UpstreamLabel),
		when(e.FailedNode != 0, "node %v", e.FailedNode),
		when(len(e.ExcludedNodes) > 0, "excluded nodes %v", e.ExcludedNodes),
		when(len(e.ExcludedLinks) > 0, "excluded links %v", e.ExcludedLinks),
		when(e.Text != "", "%q", e.Text), e.Other.String())
}

func parseErrorSpec(o Object) (ErrorSpec, error) {
	tlvs, err := interfaceTLVs(o)
	if err != nil {
		return ErrorSpec{}, err
	}
	e := ErrorSpec{Node: nodeAt(o.Body, 0), Flags: ErrorFlags(o.Body[4]), Cause: ErrorCode(o.Body[5]).With(uint16At(o.Body, 6))}
	e.Other = tlvs.without(e.take)
	return e, nil
}

func (e *ErrorSpec) take(t TLVType, value string) bool {
	switch t {
	case TLVInterfaceIndex:
		return takeLinkEnd(&e.Interface, value)
	case TLVDownstreamLabel:
		return take(&e.DownstreamLabel, gmpls.Label(value))
	case TLVUpstreamLabel:
		return take(&e.UpstreamLabel, gmpls.Label(value))
	case TLVNodeID:
		return takeNode(&e.FailedNode, value)
	case TLVNodeExclusions:
		return takeExclusions(&e.ExcludedNodes, TLVs(value), TLVNodeID, takeNode)
	case TLVLinkExclusions:
		return takeExclusions(&e.ExcludedLinks, TLVs(value), TLVInterfaceIndex, takeLinkEnd)
	case TLVErrorString:
		return take(&e.Text, strings.TrimRight(value, "\x00"))
	}
	return false
}

// takeExclusions adds a list to the field if every member has the wanted type.
func takeExclusions[T any](field *[]T, list TLVs, want TLVType, takeOne func(*T, string) bool) bool {
	if list == "" || list.check() != nil {
		return false
	}
	var members []T
	for t, value := range list.All() {
		var member T
		if t != want || !takeOne(&member, value) {
			return false
		}
		members = append(members, member)
	}
	*field = append(*field, members...)
	return true
}

func (w *writer) errorSpec(e *ErrorSpec) {
	if e.Cause>>24 != 0 {
		w.failf("cause %#x is not an error code and value", uint32(e.Cause))
	}
	start := w.begin(ClassErrorSpec, cTypeInterfaceID)
	w.words(uint32(e.Node), uint32(e.Flags)<<24|uint32(e.Cause))
	if e.Interface != (gmpls.LinkEnd{}) {
		w.interfaceTLV(e.Interface)
	}
	if e.DownstreamLabel != "" {
		w.tlv(TLVDownstreamLabel, string(e.DownstreamLabel))
	}
	if e.UpstreamLabel != "" {
		w.tlv(TLVUpstreamLabel, string(e.UpstreamLabel))
	}
	if e.FailedNode != 0 {
		w.wordsTLV(TLVNodeID, uint32(e.FailedNode))
	}
	w.exclusions(e)
	if e.Text != "" {
		// Unlike the others, this TLV's length counts its padding.
		text := w.beginTLV(TLVErrorString)
		w.paddedText(e.Text)
		w.endTLV(text)
	}
	w.tlvs(e.Other)
	w.endInterfaceTLVs(start)
}

func (w *writer) exclusions(e *ErrorSpec) {
	if len(e.ExcludedNodes) > 0 {
		list := w.beginTLV(TLVNodeExclusions)
		for _, node := range e.ExcludedNodes {
			w.wordsTLV(TLVNodeID, uint32(node))
		}
		w.endTLV(list)
	}
	if len(e.ExcludedLinks) > 0 {
		list := w.beginTLV(TLVLinkExclusions)
		for _, link := range e.ExcludedLinks {
			w.interfaceTLV(link)
		}
		w.endTLV(list)
	}
}
