package rsvp_test

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

const (
	head    gmpls.NodeID = 0xc0000201
	transit gmpls.NodeID = 0xc0000202
	tail    gmpls.NodeID = 0xc0000203
)

var (
	session  = rsvp.Session{Endpoint: tail, Tunnel: 7, Extended: head}
	sender   = rsvp.Sender{Node: head, LSP: 9}
	link     = gmpls.LinkEnd{Node: head, Link: 5}
	tenGig   = gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: 1.25e9}
	channel1 = rsvp.Generalised(channel(1))
	channel2 = rsvp.Generalised(channel(2))
)

// channel returns a label of the 50 GHz grid (RFC 6205 §3.2).
func channel(n int) gmpls.Label { return gmpls.LabelOf(0x24000000 | uint32(uint16(n))) }

// Objects worked out from the RFCs' figures.
const (
	sessionHex  = "0010 0107 c0000203 0000 0007 c0000201 "
	hopHex      = "000c 0301 c0000202 00000000 "
	refreshHex  = "0008 0501 00007530 "
	requestHex  = "0008 1304 08 96 0025 "
	templateHex = "000c 0b07 c0000201 0000 0009 "
	filterHex   = "000c 0a07 c0000201 0000 0009 "
	filter2Hex  = "000c 0a07 c0000201 0000 000a "
	bucketHex   = "7f000005 4e9502f9 3f800000 4e9502f9 00000001 00000001 "
	tspecHex    = "0024 0c02 00000007 01000006 " + bucketHex
	flowspecHex = "0024 0902 00000007 05000006 " + bucketHex
	labelHex    = "0008 1002 24000001 "
	fixedHex    = "0008 0801 0000000a "
	sharedHex   = "0008 0801 00000012 "
	pathHex     = sessionHex + hopHex + refreshHex + requestHex + templateHex + tspecHex
	resvHex     = sessionHex + hopHex + refreshHex
)

// examples has every message and every typed object, beside its bytes.
var examples = []struct {
	name     string
	envelope rsvp.Envelope
	body     rsvp.Body
	objects  string
}{
	{
		"RFC 3473 §10.1 Path",
		rsvp.Envelope{
			Flags: rsvp.RefreshReduction, SendTTL: 255, ID: &rsvp.MessageID{Epoch: 0xabcdef, Number: 3}, AckDesired: true,
			Acks: []rsvp.MessageID{{Epoch: 1, Number: 2}}, Nacks: []rsvp.MessageID{{Epoch: 4, Number: 5}},
		},
		&rsvp.Path{
			Session: session, Hop: rsvp.Hop{Node: head, Handle: 6, Interface: link}, Refresh: 30 * time.Second,
			Explicit: rsvp.Route{
				rsvp.LinkSubobject(link), rsvp.LabelSubobject(channel1, false), rsvp.LabelSubobject(channel2, true),
				{Type: rsvp.SubobjectIPv4, Loose: true, Node: tail, PrefixLength: 32}, {Type: 32, Body: "\xfc\x00"},
			},
			LabelRequest: rsvp.LabelRequest{Encoding: gmpls.EncodingLambda, Switching: gmpls.SwitchingLambda, Payload: 37},
			Protection: &rsvp.Protection{
				Protecting: true, Operational: true, LSP: rsvp.RecoveryOnePlusOneBidirectional, Link: gmpls.Unprotected,
				Required: true, Segment: rsvp.RecoveryOneForN,
			},
			LabelSets: rsvp.LabelSets{
				rsvp.NewLabelSet(rsvp.IncludeList, channel(1), channel(2)), rsvp.NewLabelSet(rsvp.ExcludeRange, channel(3), channel(4)),
			},
			SessionAttribute: &rsvp.SessionAttribute{Setup: 4, Holding: 3, Flags: rsvp.LabelRecordingDesired | rsvp.SharedExplicitDesired, Name: "hello"},
			LSPAttributes:    rsvp.LSPAttributes{Flags: rsvp.EndToEndRerouting},
			NotifyRequests:   []gmpls.NodeID{head},
			AdminStatus:      rsvp.AdminReflect | rsvp.AdminDeleting,
			Associations:     []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: 8, Source: head}},
			Extras:           rsvp.Extras{Forward: []rsvp.Object{{Class: 252, CType: 1, Body: "abcd"}}},
			SenderDescriptor: rsvp.SenderDescriptor{
				Sender: sender, Traffic: tenGig, SuggestedLabel: channel1, RecoveryLabel: channel1, UpstreamLabel: channel2,
				Recorded: rsvp.Route{
					{Type: rsvp.SubobjectUnnumbered, Node: head, Link: 5, Flags: rsvp.LocalProtectionInUse},
					{Type: rsvp.SubobjectLabel, Label: channel2, Upstream: true, Flags: rsvp.GlobalLabel},
					{Type: rsvp.SubobjectIPv4, Node: head, PrefixLength: 32, Flags: rsvp.LocalProtectionAvailable},
				},
			},
		},
		"000c 1801 00000001 00000002  000c 1802 00000004 00000005  000c 1701 01abcdef 00000003" +
			sessionHex + "0018 0303 c0000201 00000006 0003000c c0000201 00000005" + refreshHex +
			"002c 1401 040c0000 c0000201 00000005  03080002 24000001  03088002 24000002  8108 c0000203 2000  2004fc00" +
			requestHex + "000c 2502 50100002 40040000" +
			"0010 2401 00000002 24000001 24000002  0010 2401 03000002 24000003 24000004" +
			"0010 cf07 04030605 68656c6c 6f000000  000c c501 00010008 80000000" +
			"0008 c301 c0000201  0008 c401 80000001  000c c701 00010008 c0000201  0008 fc01 61626364" +
			templateHex + tspecHex + "0020 1501 040c0200 c0000201 00000005  03088102 24000002  0108 c0000201 2001" +
			"0008 8102 24000001  0008 2202 24000001  0008 2302 24000002",
	},
	{
		"RFC 3209 §4.2.1 and §4.7.2 Path, RFC 3473 §2.4 and §6", rsvp.Envelope{},
		&rsvp.Path{
			Session: session, Hop: rsvp.Hop{Node: transit}, Refresh: 30 * time.Second,
			LabelRequest:     rsvp.LabelRequest{Encoding: gmpls.EncodingPacket, Switching: gmpls.SwitchingPacket, Payload: 0x800, MPLS: true},
			Protection:       &rsvp.Protection{LinkOnly: true, Secondary: true, Link: 0x10},
			SessionAttribute: &rsvp.SessionAttribute{Setup: 7, Name: "four", ExcludeAny: 1, IncludeAny: 2, IncludeAll: 3},
			SenderDescriptor: rsvp.SenderDescriptor{
				Sender: sender, Traffic: gmpls.TrafficParameters{Format: 4, Encoded: string(gmpls.LabelOf(6<<24, 1, 0, 0))},
				UpstreamLabel: rsvp.Label{Type: rsvp.LabelWaveband, Value: gmpls.LabelOf(1, 2, 3)},
			},
		},
		sessionHex + hopHex + refreshHex + "0008 1301 00000800  0008 2501 80000010" +
			"0018 cf01 00000001 00000002 00000003 07000004 666f7572" + templateHex +
			"0014 0c04 06000000 00000001 00000000 00000000  0010 2303 00000001 00000002 00000003",
	},
	{
		"RFC 3209 §3.2 shared explicit Resv", rsvp.Envelope{},
		&rsvp.Resv{
			Session: session, Hop: rsvp.Hop{Node: transit}, Refresh: 30 * time.Second, Confirm: tail,
			NotifyRequests: []gmpls.NodeID{tail}, AdminStatus: rsvp.AdminDown, Style: rsvp.SharedExplicit,
			Flows: []rsvp.Flow{
				{Traffic: tenGig, Sender: sender, Label: channel1, Recorded: rsvp.Route{rsvp.NodeSubobject(tail)}},
				{Traffic: tenGig, Sender: rsvp.Sender{Node: head, LSP: 10}, Label: rsvp.Label{Type: rsvp.LabelMPLS, Value: gmpls.LabelOf(16)}},
			},
		},
		resvHex + "0008 0f01 c0000203  0008 c301 c0000203  0008 c401 00000002" + sharedHex + flowspecHex +
			filterHex + labelHex + "000c 1501 0108 c0000203 2000" + filter2Hex + "0008 1001 00000010",
	},
	{
		"RFC 4920 §6.2 PathErr", rsvp.Envelope{},
		&rsvp.PathErr{
			Session: session,
			Error: rsvp.ErrorSpec{
				Node: transit, Flags: rsvp.PathStateRemoved, Cause: rsvp.UnacceptableLabel, Interface: link,
				DownstreamLabel: channel(1), UpstreamLabel: channel(2), FailedNode: tail, Text: "taken",
				ExcludedNodes: []gmpls.NodeID{tail}, ExcludedLinks: []gmpls.LinkEnd{link},
				Other: rsvp.TLVs("").With(rsvp.TLVReportingNodeID, "\xc0\x00\x02\x02"),
			},
			Acceptable:       rsvp.Including(gmpls.LabelSet{channel(3)}),
			SenderDescriptor: rsvp.SenderDescriptor{Sender: sender, Traffic: tenGig},
		},
		sessionHex + "0060 0603 c0000202 04180006  0003000c c0000201 00000005  00060008 24000001  00070008 24000002" +
			"00080008 c0000203  001a000c 00080008 c0000203  001b0010 0003000c c0000201 00000005" +
			"0204000c 74616b65 6e000000  00150008 c0000202  000c 8201 00000002 24000003" + templateHex + tspecHex,
	},
	{
		"RFC 2205 §3.1.8 ResvErr", rsvp.Envelope{},
		&rsvp.ResvErr{
			Session: session, Hop: rsvp.Hop{Node: transit}, Error: rsvp.ErrorSpec{Node: transit, Cause: rsvp.NoPathInformation},
			Style: rsvp.FixedFilter, Flows: []rsvp.Flow{{Traffic: tenGig, Sender: sender}},
		},
		sessionHex + hopHex + "000c 0601 c0000202 00030000" + fixedHex + flowspecHex + filterHex,
	},
	{
		"RFC 2205 §3.1.5 PathTear", rsvp.Envelope{},
		&rsvp.PathTear{Session: session, Hop: rsvp.Hop{Node: transit}, SenderDescriptor: rsvp.SenderDescriptor{Sender: sender, Traffic: tenGig}},
		sessionHex + hopHex + templateHex + tspecHex,
	},
	{
		"RFC 2205 §3.1.6 ResvTear", rsvp.Envelope{},
		&rsvp.ResvTear{Session: session, Hop: rsvp.Hop{Node: transit}, Style: rsvp.FixedFilter, Flows: []rsvp.Flow{{Sender: sender}}},
		sessionHex + hopHex + fixedHex + filterHex,
	},
	{
		"RFC 2205 §3.1.9 ResvConf", rsvp.Envelope{},
		&rsvp.ResvConf{
			Session: session, Error: rsvp.ErrorSpec{Node: head}, Confirm: tail,
			Style: rsvp.FixedFilter, Flows: []rsvp.Flow{{Traffic: tenGig, Sender: sender}},
		},
		sessionHex + "000c 0601 c0000201 00000000  0008 0f01 c0000203" + fixedHex + flowspecHex + filterHex,
	},
	{
		"RFC 3473 §4.3.1 Notify", rsvp.Envelope{},
		&rsvp.Notify{
			Error: rsvp.ErrorSpec{Node: transit, Cause: rsvp.LSPLocallyFailed},
			Sessions: []rsvp.NotifySession{
				{Session: session, AdminStatus: rsvp.AdminLockout, SenderDescriptor: rsvp.SenderDescriptor{Sender: sender, Traffic: tenGig}},
				{Session: session, Flows: []rsvp.Flow{{Traffic: tenGig, Sender: sender}}},
				{Session: session, SenderDescriptor: rsvp.SenderDescriptor{Sender: sender, Traffic: tenGig}},
			},
		},
		"000c 0601 c0000202 0019000b" + sessionHex + "0008 c401 00000020" + templateHex + tspecHex +
			sessionHex + flowspecHex + filterHex + sessionHex + templateHex + tspecHex,
	},
	{
		"RFC 3473 §9.1 Hello", rsvp.Envelope{SendTTL: 1},
		&rsvp.Hello{Ack: true, Source: 1, Destination: 2, Restart: &rsvp.RestartCap{Restart: rsvp.Indefinite, Recovery: time.Second}},
		"000c 1602 00000001 00000002  000c 8301 ffffffff 000003e8",
	},
	{"RFC 2961 §4.4 Ack", rsvp.Envelope{Acks: []rsvp.MessageID{{Epoch: 1, Number: 2}}}, &rsvp.Ack{}, "000c 1801 00000001 00000002"},
	{
		"RFC 2961 §5.2 Srefresh", rsvp.Envelope{},
		&rsvp.Srefresh{Lists: []rsvp.MessageIDList{{Epoch: 1, Numbers: []uint32{2, 3}}}},
		"0010 1901 00000001 00000002 00000003",
	},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unhex(text string) []byte { return must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))) }

// packet puts a header without a checksum before the objects.
func packet(t rsvp.MessageType, objects string) []byte {
	body := unhex(objects)
	length := 8 + len(body)
	return append([]byte{0x10, byte(t), 0, 0, 0, 0, byte(length >> 8), byte(length)}, body...)
}

func parse(tb testing.TB, data []byte) (rsvp.Envelope, rsvp.Body, error) {
	tb.Helper()
	m, err := rsvp.Decode(data)
	if err != nil {
		tb.Fatal(err)
	}
	return rsvp.Parse(m)
}

func encodedExamples() [][]byte {
	var packets [][]byte
	for _, e := range examples {
		packets = append(packets, must(rsvp.Encode(e.envelope, e.body)))
	}
	return packets
}

func bundle(packets ...[]byte) []byte {
	m := rsvp.Message{Type: rsvp.TypeBundle}
	for _, p := range packets {
		m.Bundled = append(m.Bundled, must(rsvp.Decode(p)))
	}
	return must(m.Encode())
}
