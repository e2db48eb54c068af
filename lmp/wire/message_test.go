package wire

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

func unhex(tb testing.TB, text string) []byte {
	tb.Helper()
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

func marshal(tb testing.TB, m Message) []byte {
	tb.Helper()
	b, err := m.Marshal()
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

func message(t Type, objects ...Object) Message { return Message{Type: t, Objects: objects} }

var (
	seven, nine = ID{Number: 7}, ID{Number: 9}
	v4          = ID{Addr: netip.MustParseAddr("192.0.2.1")}
	v6          = ID{Addr: netip.MustParseAddr("2001:db8::1")}
	pace        = HelloConfig{true, 150, 500}
	offer       = BeginVerify{false, VerifyAllLinks | VerifyPorts, 100, 3, gmpls.EncodingLambda, TransportPayload, 1.25e9, 5}
	port        = DataLink{false, DataLinkPort | DataLinkFailed, seven, nine, []Subobject{
		SwitchingType{gmpls.SwitchingLambda, gmpls.EncodingLambda, 1, 1.25e9}, Wavelength(6),
	}}
	span = DataLink{false, 0, seven, nine, []Subobject{
		LinkGroup(1), SRLGs{5, 6}, BEREstimate(13), OpticalProtection(gmpls.DedicatedOnePlusOne), SpanLength(100000), AdminGroup(3),
	}}
	channels = DataLink{false, 0, seven, nine, []Subobject{DataChannel{true, gmpls.LabelOf(0x24000001)}, DataChannel{false, "\xab\xcd"}}}
	j0       = Trace{TraceSDHSection, "abcde"}
	states   = ChannelStatus{{seven, true, false, SignalFail}, {nine, false, true, SignalOK}}
)

// everyType has a valid message of each type, in order.
var everyType = []Message{
	message(TypeConfig, LocalCCID(1), MessageID(3), LocalNodeID(0xc0000201), pace),
	message(TypeConfigAck, LocalCCID(1), LocalNodeID(4), RemoteCCID(2), MessageIDAck(3), RemoteNodeID(5)),
	message(TypeConfigNack, LocalCCID(1), LocalNodeID(4), RemoteCCID(2), MessageIDAck(3), RemoteNodeID(5), pace),
	message(TypeHello, LocalCCID(1), Hello{2, 1}),
	message(TypeBeginVerify, LocalLinkID{seven}, MessageID(3), offer),
	message(TypeBeginVerifyAck, MessageIDAck(3), BeginVerifyAck{false, 500, TransportPayload}, VerifyID(8)),
	message(TypeBeginVerifyNack, MessageIDAck(3), VerifyUnwilling),
	message(TypeEndVerify, MessageID(3), VerifyID(8)),
	message(TypeEndVerifyAck, MessageIDAck(3), VerifyID(8)),
	message(TypeTest, LocalInterfaceID{seven}, VerifyID(8)),
	message(TypeTestStatusSuccess, LocalLinkID{v4}, MessageID(3), LocalInterfaceID{seven}, RemoteInterfaceID{nine}, VerifyID(8)),
	message(TypeTestStatusFailure, MessageID(3), VerifyID(8)),
	message(TypeTestStatusAck, MessageIDAck(3), VerifyID(8)),
	message(TypeLinkSummary, MessageID(3), TELink{false, FaultManagement, seven, nine}, port),
	message(TypeLinkSummaryAck, MessageIDAck(3)),
	message(TypeLinkSummaryNack, MessageIDAck(3), SummaryUnacceptable),
	message(TypeChannelStatus, LocalLinkID{seven}, MessageID(3), states),
	message(TypeChannelStatusAck, MessageIDAck(3)),
	message(TypeChannelStatusRequest, LocalLinkID{seven}, MessageID(3)),
	message(TypeChannelStatusResponse, MessageIDAck(3), states),
	message(TypeTraceMonitor, MessageID(3), LocalInterfaceID{seven}, j0),
	message(TypeTraceMonitorAck, MessageIDAck(3)),
	message(TypeTraceMonitorNack, MessageIDAck(3), TraceInvalid),
	message(TypeTraceMismatch, MessageID(3), LocalInterfaceID{seven}),
	message(TypeTraceMismatchAck, MessageIDAck(3)),
	message(TypeTraceRequest, MessageID(3), LocalInterfaceID{seven}, TraceRequest(TraceSDHSection)),
	message(TypeTraceReport, MessageIDAck(3), j0),
	message(TypeTraceRequestNack, MessageIDAck(3), TraceUnsupported),
	message(TypeInsertTrace, MessageID(3), LocalInterfaceID{seven}, j0),
	message(TypeInsertTraceAck, MessageIDAck(3)),
	message(TypeInsertTraceNack, MessageIDAck(3), TraceInvalid),
	message(TypeConfirmStatus, LocalLinkID{seven}, MessageID(3), channels),
	message(TypeConfirmStatusAck, MessageIDAck(3), channels),
	message(TypeConfirmStatusNack, MessageIDAck(3), ConfirmUnwilling),
}

func TestSection13ObjectBytes(t *testing.T) {
	const six = " 20010db8 00000000 00000000 00000001 "
	for text, o := range map[string]Object{
		"01010008 00000001":                  LocalCCID(1),
		"02010008 00000002":                  RemoteCCID(2),
		"01020008 c0000201":                  LocalNodeID(0xc0000201),
		"02020008 c0000202":                  RemoteNodeID(0xc0000202),
		"01030008 c0000201":                  LocalLinkID{v4},
		"02030008 c0000201":                  RemoteLinkID{v4},
		"03030014" + six:                     LocalLinkID{v6},
		"04030014" + six:                     RemoteLinkID{v6},
		"05030008 00000007":                  LocalLinkID{seven},
		"06030008 00000007":                  RemoteLinkID{seven},
		"01040008 c0000201":                  LocalInterfaceID{v4},
		"02040008 c0000201":                  RemoteInterfaceID{v4},
		"03040014" + six:                     LocalInterfaceID{v6},
		"04040014" + six:                     RemoteInterfaceID{v6},
		"05040008 00000007":                  LocalInterfaceID{seven},
		"06040008 00000007":                  RemoteInterfaceID{seven},
		"01050008 00000003":                  MessageID(3),
		"02050008 00000003":                  MessageIDAck(3),
		"81060008 009601f4":                  pace,
		"01090008 01f48000":                  BeginVerifyAck{false, 500, TransportPayload},
		"010a0008 00000008":                  VerifyID(8),
		"010e0008 c0000201":                  ChannelStatusRequest{v4},
		"020e0014" + six:                     ChannelStatusRequest{v6},
		"01140008 00000012":                  VerifyUnwilling | VerifyUnknownCType,
		"02140008 00000024":                  SummaryBadTELink | SummaryUnknownDataLink,
		"87630006 abcd":                      Unknown{99, 7, true, []byte{0xab, 0xcd}},
		"01150010 00040005 6162636465000000": Trace{TraceSDHSection, "abcde"},
		"01160008 00010000":                  TraceRequest(TraceSONETSection),
		"03140008 00000002":                  TraceInvalid,
		"04140008 00000002":                  ConfirmUnwilling,
		"02060008 c0000000":                  WDMConfig{true, true},
		"02060008 80000000":                  WDMConfig{true, false},
		"040d000c ffffffff c0000002":         GroupStatus{{ID{Number: uint32(EveryLink)}, true, true, SignalDegrade}},
		"030c003c 00000000 00000007 00000009 03080000 00000001 040c0000 00000005 00000006 05040d00 06040010 07080000 000186a0 08080000 00000003": span,
		"030c0020 00000000 00000007 00000009 09080001 24000001 09060000 abcd0000":                                                                channels,
		"03060008 01020304": Unknown{ClassConfig, 3, false, []byte{1, 2, 3, 4}},

		"0107000c 00000002 00000001":                            Hello{2, 1},
		"01080018 00030064 00000003 08008000 4e9502f9 00000005": offer,
		"010b0010 01000000 c0000201 c0000201":                   TELink{false, FaultManagement, v4, v4},
		"020b0028 02000000" + six + six:                         TELink{false, LinkVerification, v6, v6},
		"830b0010 00000000 00000007 00000009":                   TELink{true, 0, seven, nine},
		"010c0014 02000000 c0000201 c0000201 0a04abcd":          DataLink{false, DataLinkAllocated, v4, v4, []Subobject{UnknownSubobject{10, []byte{0xab, 0xcd}}}},
		"020c0028 00000000" + six + six:                         DataLink{Local: v6, Remote: v6},
		"010d000c c0000201 c0000002":                            ChannelStatus{{v4, true, true, SignalDegrade}},
		"020d0018" + six + "00000001":                           ChannelStatus{{v6, false, false, SignalOK}},
		"030d0014 00000007 80000003 00000009 40000001":          states,
		"030e000c 00000007 00000009":                            ChannelStatusRequest{seven, nine},

		"030c0024 05000000 00000007 00000009 010c9608 3f800000 4e9502f9 02080000 00000006": port,
	} {
		body := unhex(t, text)
		want := append([]byte{0x10, 0, 2, 14, 0, byte(8 + len(body)), 0, 0}, body...)
		m := Message{TypeLinkSummary, Restart, []Object{o}}
		if got := marshal(t, m); !bytes.Equal(got, want) {
			t.Errorf("%v encodes as %x, want %x", o, got, want)
		}
		if got, err := Parse(want); err != nil || !reflect.DeepEqual(got, m) {
			t.Errorf("%x parses as %v, %v; want %v", want, got, err, m)
		}
	}
}

func TestSection12EveryMandatoryObjectIsRequired(t *testing.T) {
	for i, m := range everyType {
		if err := m.Validate(); err != nil || PeekType(marshal(t, m)) != Type(i+1) {
			t.Errorf("type %d, %v: %v", i+1, m, err)
		}
		for j := range m.Objects {
			less := message(m.Type, append(m.Objects[:j:j], m.Objects[j+1:]...)...)
			if less.Validate() == nil {
				t.Errorf("%v is valid without %v", m.Type, m.Objects[j])
			}
		}
	}
}

func TestInvalidMessagesParseButDoNotValidate(t *testing.T) {
	for want, m := range map[string]Message{
		"type 35 is unknown":       message(35),
		"not allowed in channel 0": message(TypeHello, LocalCCID(0), Hello{1, 0}),
		"not allowed in tx 0":      message(TypeHello, LocalCCID(1), Hello{}),
		"not allowed in link 0":    message(TypeChannelStatusRequest, LocalLinkID{}, MessageID(1)),
		"more than one message ID": message(TypeLinkSummaryAck, MessageIDAck(1), MessageID(2)),
	} {
		got, err := Parse(marshal(t, m))
		if err != nil || !strings.Contains(fmt.Sprint(got.Validate()), want) {
			t.Errorf("%v: parsing gives %v and validation %v; want %q", m, err, got.Validate(), want)
		}
	}
}

func TestMalformedBytesAreRefused(t *testing.T) {
	for name, text := range map[string]string{
		"short header":          "10000004 00",
		"version":               "20000004 00080000",
		"length below header":   "10000004 00040000",
		"length beyond the end": "10000004 00100000",
		"part of an object":     "10000004 000a0000 0101",
		"object of length zero": "10000004 000c0000 01630000",
		"object beyond the end": "10000004 000c0000 01630008",
		"short object":          "10000004 000c0000 01010004",
		"long object":           "10000004 00140000 0101000c 00000001 00000000",
		"half a status":         "10000011 00100000 030d0008 00000001",
		"empty subobject":       "1000000e 001c0000 030c0014 00000000 00000001 00000002 09000000",
		"short subobject":       "1000000e 001c0000 030c0014 00000000 00000001 00000002 01040000",
		"subobject too long":    "1000000e 001c0000 030c0014 00000000 00000001 00000002 09080000",
	} {
		if m, err := Parse(unhex(t, text)); err == nil {
			t.Errorf("%s parses as %v", name, m)
		}
	}
}

func TestMarshalRefusesWhatTheFormatCannotHold(t *testing.T) {
	for _, o := range []Object{
		TELink{Local: v4, Remote: seven},
		DataLink{Local: v6, Remote: v4},
		DataLink{Subobjects: []Subobject{UnknownSubobject{9, []byte{1}}}},
		ChannelStatus{{Interface: v4}, {Interface: seven}},
		ChannelStatus{{Signal: 1 << 30}},
		ChannelStatusRequest{v4, v6},
		Unknown{CType: 128},
		Unknown{Body: make([]byte, 65530)},
	} {
		if _, err := message(TypeLinkSummary, o).Marshal(); err == nil {
			t.Errorf("%v was encoded", o)
		}
	}
}

func TestSection12_4HelloBytes(t *testing.T) {
	m, want := HelloMessage{ControlChannelDown, 1, Hello{2, 3}}, unhex(t, "10000104 001c0000 01010008 00000001 0107000c 00000002 00000003")
	if got, ok := ParseHello(want); !ok || got != m || !bytes.Equal(m.Marshal(), want) {
		t.Errorf("parsed %v, %v; encoded %x", got, ok, m.Marshal())
	}
}

func TestString(t *testing.T) {
	m := Message{TypeChannelStatus, Restart, []Object{LocalLinkID{v4}, MessageID(3), states}}
	const want = "ChannelStatus [restart]: link 192.0.2.1, id 3, status [(7 rx fail active) (9 tx OK)]"
	if got := m.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func BenchmarkCodec(b *testing.B) {
	summary := everyType[TypeLinkSummary-1]
	encoded := marshal(b, summary)
	b.Run("ParseLinkSummary", func(b *testing.B) {
		for b.Loop() {
			_, _ = Parse(encoded)
		}
	})
	b.Run("MarshalLinkSummary", func(b *testing.B) {
		for b.Loop() {
			_, _ = summary.Marshal()
		}
	})
	b.Run("HelloRoundTrip", func(b *testing.B) {
		for b.Loop() {
			ParseHello(HelloMessage{0, 1, Hello{2, 1}}.Marshal())
		}
	})
}
