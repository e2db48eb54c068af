package northbound_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/crossconnect/span"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/settings"
)

const linkAB = "/gmpls/te-links/te-link[name=A-B]"

func withModes(t *testing.T) *bench {
	return serve(t, northbound.Config{
		ID: idA, Modes: []wdm.Mode{{Rate: 400 * gmpls.Gbps, Width: 75 * gmpls.GHz, Reach: 3 * time.Millisecond}},
		Fabric: gmpls.Fabric{Limits: []gmpls.PortLimit{{Ports: []gmpls.Port{"c1"}, Passes: []gmpls.Spectrum{{Low: 191_300_000, High: 192_000_000}}}}},
	}, northbound.Options{Access: access.Policy{Insecure: true}})
}

func TestEveryKindOfOrderReachesTheBackendAndReadsBack(t *testing.T) {
	type o = service.Order
	given := fieldsGiven{"Order.Automatic": true} // Only a head-end orders such a service.
	for text, edit := range map[string]func(*o){
		`{"config": {"ghz": 37.5}}`:                         func(o *o) { o.Signal.Width = 37_500 },
		`{"config": {"gbps": 400}}`:                         func(o *o) { o.Signal.Rate = 400_000 },
		`{"config": {"signal": "oduflex", "gbps": 2.499}}`:  func(o *o) { o.Signal = gmpls.Signal{Type: "oduflex", Rate: 2499} },
		`{"config": {"signal": "waveband", "channels": 4}}`: func(o *o) { o.Signal = gmpls.Signal{Type: "waveband", Channels: 4} },
		`{"config": {"signal": "vc-4-7v", "priority": 0}}`:  func(o *o) { o.Signal.Type, o.SetupPriority, o.HoldPriority = "vc-4-7v", 0, 0 },
		`{"config": {"priority": 6, "hold-priority": 1}}`:   func(o *o) { o.SetupPriority, o.HoldPriority = 6, 1 },
		`{"config": {"routing": "least-blocking", "via": ["Z", "B"], "diverse-from": "s0", "extra-traffic": true}}`: func(o *o) {
			o.LeastBlocking, o.Via, o.DiverseFrom, o.ExtraTraffic = true, []string{"Z", "B"}, "s0", true
		},
		`{"config": {"avoid": {"nodes": ["Z", "D"], "links": ["A-B"], "srlgs": [7], "colours": [1]}}}`: func(o *o) {
			o.Avoid = service.Avoid{Nodes: []string{"Z", "D"}, Links: []string{"A-B"}, SRLGs: []gmpls.SRLG{7}, Colours: 2}
		},
		`{"config": {"protection": "1+1", "standby-via": ["D"], "command": "force"}}`: func(o *o) {
			o.Protection, o.StandbyVia, o.Command = gmpls.OnePlusOne, []string{"D"}, gmpls.Force
		},
		`{"config": {"protection": "1+1-bidirectional"}}`:             func(o *o) { o.Protection = gmpls.OnePlusOneBidirectional },
		`{"config": {"protection": "1:n", "group": "g"}}`:             func(o *o) { o.Protection, o.Group = gmpls.OneForN, "g" },
		`{"config": {"protection": "shared-mesh", "labels": "late"}}`: func(o *o) { o.Protection, o.LateLabels = gmpls.SharedMesh, true },
		`{"config": {"protection": "segment", "detours": "node"}}`:    func(o *o) { o.Protection, o.NodeDetours = gmpls.Segment, true },
		`{"config": {"protection": "segment"}, "segments": {"segment": [
			{"index": 10, "config": {"nodes": ["B", "Y", "C"]}}, {"index": 9, "config": {"nodes": ["A", "X", "B"]}}]}}`: func(o *o) {
			o.Protection, o.Segments = gmpls.Segment, [][]string{{"A", "X", "B"}, {"B", "Y", "C"}}
		},
		`{"config": {"protection": "span", "restore": true, "preplanned": true, "admin": "testing", "reoptimise": 3, "retune": false}}`: func(o *o) {
			o.Retune = new(false)
			o.Protection, o.Restore, o.Preplanned, o.Admin, o.Reoptimise = gmpls.Span, true, true, gmpls.AdminTesting, 3
		},
		`{"config": {"class": "rc1", "wait-to-restore": "1s"}}`: func(o *o) { o.Class, o.WaitToRestore = service.RC1, time.Second },
		`{"config": {"provides": "adjacency"}}`:                 func(o *o) { o.Provides = gmpls.Adjacency },
		`{"config": {"provides": "segment"}}`:                   func(o *o) { o.Provides = gmpls.Stitching },
		`{"config": ` + everyServiceKey + `}`: func(o *o) {
			o.FromPort, o.ToPort, o.Signal.Centre, o.OneWay, o.Retry = 2, 3, 193_100_000, true, false
			o.Restore, o.Revertive, o.WaitToRestore, o.HoldOff = true, true, 90*time.Minute, 2500*time.Millisecond
		},
	} {
		b, other, want := withModes(t), withModes(t), service.NewOrder("s1", "C")
		edit(&want)
		b.update(s1+"/config/to", `"C"`, s1, text)
		saved := must(b.client.Get(b.ctx, &gnmi.GetRequest{Type: gnmi.GetRequest_CONFIG, Encoding: gnmi.Encoding_JSON_IETF}))
		other.set(&gnmi.SetRequest{Replace: saved.GetNotification()[0].GetUpdate()})
		for _, got := range []*o{b.taken()[0].Services["s1"], other.taken()[0].Services["s1"]} {
			if !reflect.DeepEqual(*got, want) {
				t.Errorf("%s gave %+v", text, *got)
			}
		}
		given.note(reflect.ValueOf(want))
	}
	given.check(t)
}

func TestSettingsThatMakeNoSenseAreRefused(t *testing.T) {
	b := newBench(t, service.NewOrder("s1", "C"))
	b.update("/gmpls", everyNetworkKey)
	for _, c := range [][3]string{
		// ygot's own reader would take each of these two for the other.
		{s1 + "/config/protection", `"m:n"`, "is not one of"},
		{linkAB + "/config/protection", `"1:n"`, "is not one of"},
		{s1 + "/config/protection", `"1:n"`, "needs a group"},
		{s1 + "/config/command", `"force"`, "need a protecting route"},
		{s1 + "/config/gbps", `400`, "mode"},
		{s1 + "/config/setup-priority", `1`, "cannot be higher"},
		{linkAB + "/config/protection", `"m:n"`, "at least one spare"},
		{linkAB + "/config/reserved", `["191.5"]`, "a range in THz"},
		{linkAB + "/config/reserved", `["191.5-191.3"]`, "191.5"},
		{linkAB + "/ports/port[name=A-B/2]/config/position", `1`, "both have the position 1"},
		{"/gmpls/node/config/request-deletion", `["x"]`, `no LSP "x"`},
	} {
		_, err := b.client.Set(b.ctx, &gnmi.SetRequest{Update: values(c[0], c[1])})
		wantStatus(t, err, codes.InvalidArgument, c[2])
	}
}

func TestAPriorityOverridesOnlyWhatWasNotGiven(t *testing.T) {
	b := newBench(t, service.NewOrder("s1", "C"))
	b.update(s1+"/config/setup-priority", "6")
	b.update(s1+"/config/priority", "2")
	if o := b.taken()[1].Services["s1"]; o.SetupPriority != 6 || o.HoldPriority != 2 {
		t.Errorf("the priorities are %d and %d", o.SetupPriority, o.HoldPriority)
	}
}

// The node would take another order of the ports or the ranges for a rewiring.
func TestDrainingALinkChangesNothingElse(t *testing.T) {
	link := settings.NewLink("A-B", "B", 1)
	link.Line = technology.LineSpec{Name: "flexgrid", Slots: 99, Reserved: []gmpls.Spectrum{{Low: 192_006_250, High: 192_100_000}, {Low: 191_300_000, High: 191_500_000}}}
	link.Fibres = []settings.Fibre{{Port: "west", ID: 5}, {Port: "north", ID: 6}, {Port: "east", ID: 4}}
	link.Protection, link.Spare, link.WaitToRestore = gmpls.SharedProtection, 1, time.Minute
	b := newBench(t)
	b.update("/gmpls", everyNetworkKey)
	b.server.SettingsChanged(settings.Change{Links: map[string]*settings.Link{"A-B": &link}})
	b.update(linkAB+"/config/drained", "true")
	if link.Drained = true; !reflect.DeepEqual(*b.taken()[1].Links["A-B"], link) {
		t.Errorf("the link became %s", b.get(linkAB))
	}

	b.server.Publish(node.Changes{Adjacency: &node.Adjacency{Links: []node.LinkStatus{{
		Link:  node.Link{Name: "A-B", Protection: link.Protection},
		Ports: []node.PortStatus{{Port: "east", Span: span.Status{Spare: true, Carries: "west"}}, {Port: "west"}},
	}}}})
	b.expect(linkAB+"/.../role", `"spare" "working"`)
	b.expect(linkAB+"/.../carries", `"west"`)
}

func TestTheNode(t *testing.T) {
	b := withModes(t)
	b.expect("/gmpls/node/modes/mode/state", `{"gmpls:gbps":"400.0","gmpls:ghz":"75.0","gmpls:index":1,"gmpls:reach-km":600}`)
	b.expect("/gmpls/node/port-limits/.../passes", `["191.3-192"]`)
	b.update("/gmpls/node/config/drained", "true")
	b.update(s1+"/config/to", `"C"`)
	b.expect("/gmpls/node/*/drained", "true true")
	b.set(&gnmi.SetRequest{Delete: paths("/gmpls/node")})
	b.expect("/gmpls/node/*/drained", "false false")
	if c := b.taken(); !*c[0].Drained || c[1].Drained != nil || *c[2].Drained {
		t.Errorf("committed %+v", c)
	}

	b.with(func() {
		b.power = []device.Reading{{At: gmpls.Endpoint{Port: "A-B"}, DBm: -3.14159}, {At: gmpls.Endpoint{Port: "dark"}, DBm: math.Inf(-1)}}
	})
	b.expect("/gmpls/optical-power/reading/state", `{"gmpls:facing":"input","gmpls:id":"input:A-B","gmpls:port":"A-B","gmpls:power":"-3.14"}`)
}

func TestRoomIsInEachTechnologysTerms(t *testing.T) {
	slots := func(container gmpls.SignalType, n int) gmpls.Resource {
		return gmpls.Resource{Slots: gmpls.SlotRange(1, n), Container: container, PortNumber: 1}
	}
	b := newBench(t)
	b.update("/gmpls", everyNetworkKey)
	for line, c := range map[string]struct {
		used gmpls.Resource
		want map[string]string
	}{
		"flexgrid": {gmpls.Resource{Spectrum: gmpls.Spectrum{Low: 191_350_000, High: 191_425_000}},
			map[string]string{"free-slots": "378", "total-slots": "384", "widest-free": `"4700.0"`, "free-channels": ""}},
		"cwdm":      {want: map[string]string{"free-channels": "18", "slot": ""}},
		"stm-16":    {slots("vc-4", 3), map[string]string{"slot": `"vc-4"`, "free-slots": "15", "total-slots": "16"}},
		"oc-12":     {slots("vc-3", 1), map[string]string{"slot": `"sts-1"`, "free-slots": "11", "total-slots": "12"}},
		"otu2":      {slots("odu1", 2), map[string]string{"slot": `"odu0"`, "free-slots": "6", "total-slots": "8", "fits": `["odu0","odu1"]`}},
		"otu2-2.5g": {want: map[string]string{"slot": `"odu1"`, "free-slots": "4"}},
		"fibre":     {want: map[string]string{"fits": `["fibre"]`}},
	} {
		capability := must(node.Technologies.Line(technology.LineSpec{Name: line})).Advertise(func(yield func(technology.Use) bool) {
			_ = c.used.IsWhole() || yield(technology.Use{Resource: c.used})
		})
		b.server.Publish(node.Changes{Adjacency: &node.Adjacency{Links: []node.LinkStatus{{
			Link: node.Link{Name: "A-B"}, Ports: []node.PortStatus{{Port: "A-B/1", Capability: capability}},
		}}}})
		for leaf, want := range c.want {
			if got := b.get(linkAB + "/ports/port/state/" + leaf); got != want {
				t.Errorf("%s: %s is %s, want %s", line, leaf, got, want)
			}
		}
	}
}

func TestAContainerTakesThePlaceOfAnother(t *testing.T) {
	b := newBench(t)
	at := func(container gmpls.SignalType) gmpls.Endpoint {
		return gmpls.Endpoint{Port: "A-B", Resource: gmpls.Resource{Slots: gmpls.SlotsOf(2, 4), Container: container, PortNumber: 3}}
	}
	for range 20 { // The changes are a map, in any order.
		b.server.Publish(node.Changes{CrossConnects: map[gmpls.Endpoint]*node.CrossConnect{
			at("oduflex"): nil, at("odu1"): {Entry: crossconnect.Entry{CrossConnect: gmpls.CrossConnect{Out: at("odu1")}}},
		}})
		b.expect("/gmpls/cross-connects/cross-connect[id=A-B@2,4]/out/state",
			`{"gmpls:channel":"slots 2,4","gmpls:container":"odu1","gmpls:id":"A-B@2,4","gmpls:port":"A-B","gmpls:port-number":3,"gmpls:slots":[2,4]}`)
	}
}

// RFC 8001 §5.1: each node records the SRLGs of the link that leaves it.
func TestRecordedSRLGsFollowTheirNode(t *testing.T) {
	for _, s := range lit(t).sites {
		for index, want := range []string{"[7]", "[7]", ""} {
			s.expect(fmt.Sprintf("/gmpls/lsps/lsp/recorded-route/*[index=%d]/state/srlgs", index+1), want)
		}
	}
}

func TestOperationalDataLeavesOutAllThatIsConfigured(t *testing.T) {
	b := newBench(t)
	b.update(s1+"/config", `{"to": "C", "avoid": {"nodes": ["B"]}}`)
	b.expect(s1+"/*/avoid/nodes", `["B"] ["B"]`)
	_, err := b.client.Get(b.ctx, &gnmi.GetRequest{Type: gnmi.GetRequest_OPERATIONAL, Path: paths(s1 + "/*/avoid")})
	wantStatus(t, err, codes.NotFound, "nothing there")
}

// The live lab orders through ygot, as a program that uses the bindings would.
func TestAnOrderThatYgotWritesIsRead(t *testing.T) {
	want := service.NewOrder("s1", "C")
	want.Protection, want.Group, want.Via, want.Avoid.Nodes = gmpls.OneForN, "g", []string{"B"}, []string{"D"}
	binding := render.Service(want, nil, nil)
	binding.Name = &want.Name
	b := newBench(t)
	b.update(s1, string(must(ygot.Marshal7951(binding, &ygot.RFC7951JSONConfig{PreferShadowPath: true}))))
	if got := b.taken()[0].Services["s1"]; !reflect.DeepEqual(*got, want) {
		t.Errorf("got %+v", got)
	}
}
