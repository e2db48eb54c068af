package rsvp_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

var segmentProtection = rsvp.Protection{Protecting: true, LSP: rsvp.RecoverySharedMesh}

func plainPath(change func(*rsvp.Path)) *rsvp.Path {
	p := &rsvp.Path{Session: session, Hop: rsvp.Hop{Node: transit}, Refresh: 30 * time.Second}
	p.SetRequest(gmpls.Request{Encoding: 8, Switching: 150, Payload: 37, Traffic: tenGig})
	p.Sender = sender
	change(p)
	return p
}

const (
	beforeRoutesHex = sessionHex + hopHex + refreshHex
	senderHex       = templateHex + tspecHex
	secondaryHex    = "0108 c0000202 2000 250c 0002 40200000 00000000 "
)

var secondary = rsvp.Route{rsvp.NodeSubobject(transit), rsvp.ProtectionSubobject(segmentProtection)}

var extensions = []struct {
	name, objects, text string
	body                rsvp.Body
}{
	{
		"RFC 4874 §3.1",
		beforeRoutesHex + "003c e801 0108 c0000202 2001 040c 0000 c0000201 00000005 2208 00010002 0000" +
			"840c 0001 c0000203 00000006 0108 c0000200 1801 0108 c0000202 2002" + requestHex + senderHex,
		"EXCLUDE_ROUTE: exclude node 192.0.2.2, exclude link 192.0.2.1#5, exclude SRLG 65538, avoid node 192.0.2.3, exclude subobject 1",
		plainPath(func(p *rsvp.Path) {
			p.Excluded = []rsvp.Exclusion{
				rsvp.NodeExclusion(transit), rsvp.LinkExclusion(link), rsvp.SRLGExclusion(0x10002),
				{Kind: rsvp.ExcludeNode, Avoid: true, Node: tail, Link: 6},
				{Type: rsvp.SubobjectIPv4, Body: "\xc0\x00\x02\x00\x18\x01"},
				{Type: rsvp.SubobjectIPv4, Body: "\xc0\x00\x02\x02\x20\x02"},
			}
		}),
	},
	{
		"RFC 4872 §15.1",
		beforeRoutesHex + requestHex + "0010 2601 040c 0000 c0000201 00000005" + senderHex,
		"PRIMARY_PATH_ROUTE: 192.0.2.1#5",
		plainPath(func(p *rsvp.Path) { p.Primary = rsvp.Route{rsvp.LinkSubobject(link)} }),
	},
	{
		"RFC 4873 §4.1 and §5.1 in a Path",
		beforeRoutesHex + requestHex + "0018 c801" + secondaryHex + "000c c801 8108 c0000203 2000" + senderHex + "0018 c901" + secondaryHex,
		"SECONDARY_EXPLICIT_ROUTE: 192.0.2.2, protection (shared mesh protection, protecting)",
		plainPath(func(p *rsvp.Path) {
			p.SecondaryRoutes = []rsvp.Route{secondary, {{Type: rsvp.SubobjectIPv4, Loose: true, Node: tail, PrefixLength: 32}}}
			p.SecondaryRecorded = []rsvp.Route{secondary}
		}),
	},
	{
		"RFC 4873 §5.1 in a Resv",
		resvHex + fixedHex + flowspecHex + filterHex + labelHex + "0018 c901" + secondaryHex + "0018 c901" + secondaryHex,
		"SECONDARY_RECORD_ROUTE: 192.0.2.2",
		&rsvp.Resv{
			Session: session, Hop: rsvp.Hop{Node: transit}, Refresh: 30 * time.Second, Style: rsvp.FixedFilter,
			Flows: []rsvp.Flow{{Traffic: tenGig, Sender: sender, Label: channel1, SecondaryRecorded: []rsvp.Route{secondary, secondary}}},
		},
	},
	{
		"RFC 8001 §4",
		beforeRoutesHex + requestHex + "000c c501 00010008 00080000" + senderHex + "0018 1501 220c 0000 00000007 00000008 2208 8000 00000009",
		"RECORD_ROUTE: SRLGs [7 8], upstream SRLGs [9]",
		plainPath(func(p *rsvp.Path) {
			p.LSPAttributes.Flags = rsvp.SRLGCollection
			p.Recorded = append(rsvp.SRLGSubobjects([]gmpls.SRLG{7, 8}, false), rsvp.SRLGSubobjects([]gmpls.SRLG{9}, true)...)
		}),
	},
	{
		"RFC 5063 §4.1",
		beforeRoutesHex + requestHex + senderHex + "0008 2202 24000001",
		"RECOVERY_LABEL: 0x24000001",
		&rsvp.RecoveryPath{Path: *plainPath(func(p *rsvp.Path) { p.RecoveryLabel = channel1 })},
	},
	{
		"RFC 5063 §4.2",
		"000c 1601 00000001 00000002 0008 8601 00000004",
		"CAPABILITY: sends RecoveryPath true, wants RecoveryPath false",
		&rsvp.Hello{Source: 1, Destination: 2, Capability: rsvp.RecoveryPathTransmit},
	},
	{
		"RFC 5063 §4.2, the R bit",
		"000c 1601 00000001 00000002 0008 8601 00000002",
		"CAPABILITY: sends RecoveryPath false, wants RecoveryPath true",
		&rsvp.Hello{Source: 1, Destination: 2, Capability: rsvp.RecoveryPathDesired},
	},
}

func encodedExtensions() (packets [][]byte) {
	for _, e := range extensions {
		packets = append(packets, must(rsvp.Encode(rsvp.Envelope{}, e.body)))
	}
	return packets
}

func TestExtensionsAgainstTheRFCs(t *testing.T) {
	for i, got := range encodedExtensions() {
		e := extensions[i]
		if want := unhex(e.objects); !bytes.Equal(got[8:], want) {
			t.Errorf("%s: encoded as\n%x, want\n%x", e.name, got[8:], want)
		}
		if _, body, err := parse(t, got); err != nil || !reflect.DeepEqual(body, e.body) {
			t.Errorf("%s: parsed as %#v, %v", e.name, body, err)
		}
		objects := must(rsvp.Decode(got)).Objects
		if !slices.ContainsFunc(objects, func(o rsvp.Object) bool { return strings.HasPrefix(o.String(), e.text) }) {
			t.Errorf("%s: shown as %v", e.name, objects)
		}
	}
}

func TestMalformedExtensions(t *testing.T) {
	for objects, want := range map[string]rsvp.Cause{
		"0004 2601":                    rsvp.BadPrimaryPathRoute,
		"0004 c801":                    rsvp.SegmentProtectionFailed,
		"0008 e801 22040000":           rsvp.InconsistentSubobject,
		"0008 e801 04040000":           rsvp.InconsistentSubobject,
		"000c e801 0108 c0000202 2101": rsvp.InconsistentSubobject,
	} {
		_, _, err := parse(t, packet(rsvp.TypePath, pathHex+objects))
		if refusal, ok := errors.AsType[*rsvp.ParseError](err); !ok || refusal.Cause != want || !refusal.Answer {
			t.Errorf("%s: got %v, want %v", objects, err, want)
		}
	}
	for name, body := range map[string]rsvp.Body{
		"empty exclusion": plainPath(func(p *rsvp.Path) { p.Excluded = []rsvp.Exclusion{{}} }),
		"protection too wide": plainPath(func(p *rsvp.Path) {
			p.SecondaryRoutes = []rsvp.Route{{rsvp.ProtectionSubobject(rsvp.Protection{LSP: 0x40})}}
		}),
		"RecoveryPath without its label": &rsvp.RecoveryPath{Path: *plainPath(func(*rsvp.Path) {})},
	} {
		if _, err := rsvp.Encode(rsvp.Envelope{}, body); err == nil {
			t.Errorf("%s was encoded", name)
		}
	}
}

func TestEveryPrimaryRouteCountsRFC4872Section15_1(t *testing.T) {
	_, body, err := parse(t, packet(rsvp.TypePath, pathHex+"000c 2601 0108 c0000202 2000 000c 2601 0108 c0000203 2000"))
	if got := body.(*rsvp.Path).Primary; err != nil || got.String() != "192.0.2.2, 192.0.2.3" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWhatSubobjectsHold(t *testing.T) {
	if got, ok := secondary[1].Protection(); !ok || got != segmentProtection {
		t.Errorf("got %v, %t", got, ok)
	}
	if _, ok := secondary[0].Protection(); ok || secondary[1].SRLGs() != nil {
		t.Error("a subobject was read as one of another type")
	}
	var want, got []gmpls.SRLG
	for srlg := range gmpls.SRLG(63) {
		want = append(want, srlg)
	}
	_, body, err := parse(t, must(rsvp.Encode(rsvp.Envelope{}, plainPath(func(p *rsvp.Path) { p.Recorded = rsvp.SRLGSubobjects(want, true) }))))
	recorded := body.(*rsvp.Path).Recorded
	for _, s := range recorded {
		got = append(got, s.SRLGs()...)
	}
	if err != nil || len(recorded) != 2 || !slices.Equal(got, want) {
		t.Errorf("63 SRLGs came back as %v, %v", recorded, err)
	}
}

func TestTsharkReadsTheExtensions(t *testing.T) {
	packets := encodedExtensions()
	for _, cause := range []rsvp.Cause{
		rsvp.LinkMaintenance, rsvp.NodeMaintenance, rsvp.FlowPreempted, rsvp.RerouteRequest,
		rsvp.RouteBlockedByExclusion, rsvp.LocalNodeInExclusion,
	} {
		packets = append(packets, must(rsvp.Encode(rsvp.Envelope{}, &rsvp.PathErr{Session: session, Error: rsvp.ErrorSpec{Node: tail, Cause: cause}})))
	}
	pcap := testenv.Capture(t, gmpls.RSVP, packets...)
	testenv.WellFormed(t, pcap)
	// tshark knows neither RecoveryPath nor classes 38, 134, 200 and 201.
	got := testenv.Tshark(t, pcap, "-V")
	for _, want := range []string{
		"Link maintenance required (7)", "Node maintenance required (8)", "Flow was preempted (5)",
		"Error code: Reroute (34)", "Route Blocked by Exclude Route (67)", "Local Node in Exclude Route (66)",
		"EXCLUDE ROUTE: IPv4 192.0.2.2, Unnum 192.0.2.1/5, SRLG 65538", "SRLG Collection Flag: Desired", "RECORD ROUTE: SRLG 7, SRLG 9 [D]",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("tshark does not show %q", want)
		}
	}
}
