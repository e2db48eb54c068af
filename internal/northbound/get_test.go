package northbound_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// gNMI §3.2.
func TestCapabilities(t *testing.T) {
	b := newBench(t)
	c := must(b.client.Capabilities(b.ctx, &gnmi.CapabilityRequest{}))
	encodings := []gnmi.Encoding{gnmi.Encoding_JSON, gnmi.Encoding_JSON_IETF, gnmi.Encoding_PROTO}
	if c.GetGNMIVersion() != "0.10.0" || c.GetSupportedModels()[0].GetName() != "gmpls" || !slices.Equal(c.GetSupportedEncodings(), encodings) {
		t.Error(c)
	}
}

func twoServices(t *testing.T) *bench {
	pinned := service.NewOrder("s1", "B")
	pinned.Signal.Centre = 193100 * gmpls.GHz
	b := newBench(t, pinned, service.NewOrder("s2", "C"))
	b.publish("s1", service.Up, "")
	b.publish("s2", service.Blocked, "no route")
	return b
}

// gNMI's path conventions.
func TestGetWithWildcards(t *testing.T) {
	b := twoServices(t)
	for where, want := range map[string]string{
		s1 + "/state/status":                    `"up"`,
		services + "[name=*]/state/status":      `"up" "blocked"`,
		services + "/state/status":              `"up" "blocked"`,
		"/gmpls/*/*[name=s2]/*/to":              `"C" "C"`,
		"/.../reason":                           `"no route"`,
		"/.../.../services/.../.../state/thz":   `"193.1"`,
		s1 + "/config/to/...":                   `"B"`,
		"/gmpls:gmpls/gmpls:node/state/name":    `"A"`,
		services + "[name=nothing]":             "",
		services + "[name=s2]/config/from-port": "",
		"/gmpls/lsps":                           "",
		"/gmpls/te-links":                       "",
	} {
		b.expect(where, want)
	}
}

// gNMI §2.3.1, §2.3.3 and RFC 7951 §4 and §6.1.
func TestGetEncodings(t *testing.T) {
	b := twoServices(t)
	get := func(where string, encoding gnmi.Encoding) []*gnmi.Update {
		return must(b.client.Get(b.ctx, &gnmi.GetRequest{Path: paths(where), Encoding: encoding})).GetNotification()[0].GetUpdate()
	}
	const plain = `{"admin":"up","class":"none","command":"none","detours":"link","direction":"both","extra-traffic":false,"hold-off":"0s",` +
		`"labels":"in-advance","name":"s1","preplanned":false,"priority":4,"protection":"none","provides":"client","reoptimise":0,` +
		`"restore":false,"retry":true,"revertive":false,` +
		`"routing":"shortest","signal":"och","thz":193.1,"to":"B","wait-to-restore":"5m"}`
	if got := string(get(s1+"/config", gnmi.Encoding_JSON)[0].GetVal().GetJsonVal()); got != plain {
		t.Errorf("JSON is %s", got)
	}
	if got := b.get(s1); !strings.HasPrefix(got, `{"gmpls:name":"s1","gmpls:config":{"admin"`) || !strings.Contains(got, `"thz":"193.1"`) {
		t.Errorf("JSON_IETF is %s", got)
	}
	leaves := map[string]*gnmi.TypedValue{}
	for _, u := range get(s1+"/config", gnmi.Encoding_PROTO) {
		leaves[u.GetPath().GetElem()[4].GetName()] = u.GetVal()
	}
	if len(leaves) != 22 || leaves["thz"].GetDoubleVal() != 193.1 || !leaves["retry"].GetBoolVal() || leaves["to"].GetStringVal() != "B" {
		t.Errorf("PROTO is %v", leaves)
	}
}

// gNMI §3.3.1.
func TestGetDataTypes(t *testing.T) {
	b := twoServices(t)
	for kind, want := range map[gnmi.GetRequest_DataType][3]bool{
		gnmi.GetRequest_ALL: {true, true, true}, gnmi.GetRequest_CONFIG: {true, true, false},
		gnmi.GetRequest_STATE: {false, true, true}, gnmi.GetRequest_OPERATIONAL: {false, false, true},
	} {
		text := describe(must(b.client.Get(b.ctx, &gnmi.GetRequest{Type: kind})).GetNotification()[0])
		got := [3]bool{strings.Contains(text, `"config"`), strings.Contains(text, `"to"`), strings.Contains(text, `"status"`)}
		if got != want || !strings.Contains(text, `[{"name":"s1"`) {
			t.Errorf("%v gives %s", kind, text)
		}
	}
}

// gNMI §2.2.2.1, §2.4.1 and §3.3.2.
func TestRepliesAreSpeltAsTheRequest(t *testing.T) {
	b := twoServices(t)
	named := func(p *gnmi.Path, origin, target string) *gnmi.Path {
		p.Origin, p.Target = origin, target
		return p
	}
	for _, c := range []struct{ prefix, path, wantPrefix, wantPath *gnmi.Path }{
		{nil, named(path(s1+"/name"), "openconfig", ""), nil, named(path(s1+"/name"), "openconfig", "")},
		{named(path(s1), "gmpls", "oslo"), path("/name"), named(path(s1), "gmpls", "oslo"), path("/name")},
		{path("/gmpls:gmpls"), path("/gmpls:services/*/name"), path("/gmpls:gmpls"), path("/gmpls:services/service[name=s1]/name")},
		{named(path(services), "", "oslo"), path("/name"), named(path("/gmpls/services"), "", "oslo"), path("/service[name=s1]/name")},
	} {
		response := must(b.client.Get(b.ctx, &gnmi.GetRequest{Prefix: c.prefix, Path: []*gnmi.Path{c.path, c.path}}))
		n := response.GetNotification()[1]
		if !proto.Equal(n.GetPrefix(), c.wantPrefix) || !proto.Equal(n.GetUpdate()[0].GetPath(), c.wantPath) || n.GetTimestamp() == 0 {
			t.Errorf("%v and %v give %v", c.prefix, c.path, n)
		}
	}
}

// gNMI §3.3.4.
func TestGetErrors(t *testing.T) {
	b := twoServices(t)
	for _, c := range []struct {
		request *gnmi.GetRequest
		code    codes.Code
		text    string
	}{
		{&gnmi.GetRequest{Path: paths(s1, services+"[name=s9]")}, codes.NotFound, "[name=s9]"},
		{&gnmi.GetRequest{Path: paths("/gmpls/node/state"), Type: gnmi.GetRequest_CONFIG}, codes.NotFound, "/gmpls/node/state"},
		{&gnmi.GetRequest{Path: paths("/interfaces")}, codes.Unimplemented, "/interfaces"},
		{&gnmi.GetRequest{Path: paths("/other:gmpls")}, codes.Unimplemented, "/other:gmpls"},
		{&gnmi.GetRequest{Path: []*gnmi.Path{{Origin: "cli"}}}, codes.Unimplemented, "origin"},
		{&gnmi.GetRequest{Encoding: gnmi.Encoding_ASCII}, codes.Unimplemented, "unsupported"},
		{&gnmi.GetRequest{UseModels: []*gnmi.ModelData{{Name: "other"}}}, codes.Unimplemented, "use_models"},
		{&gnmi.GetRequest{Extension: []*gnmi_ext.Extension{{}}}, codes.Unimplemented, "extension"},
		{&gnmi.GetRequest{Path: paths(services + "[id=s1]")}, codes.InvalidArgument, "key"},
		{&gnmi.GetRequest{Path: paths(s1 + "[id=1]")}, codes.InvalidArgument, "keys"},
		{&gnmi.GetRequest{Path: []*gnmi.Path{{Elem: []*gnmi.PathElem{{}}}}}, codes.InvalidArgument, "no name"},
		{&gnmi.GetRequest{Path: paths(strings.Repeat("/...", 33))}, codes.InvalidArgument, "32 elements"},
		{&gnmi.GetRequest{Path: []*gnmi.Path{{Element: []string{"gmpls"}}}}, codes.InvalidArgument, "deprecated"},
		{&gnmi.GetRequest{Prefix: &gnmi.Path{Origin: "gmpls"}, Path: []*gnmi.Path{{Origin: "gmpls"}}}, codes.InvalidArgument, "both"},
		{&gnmi.GetRequest{Type: 9}, codes.InvalidArgument, "data type"},
		{&gnmi.GetRequest{Path: slices.Repeat(paths(s1), 257)}, codes.ResourceExhausted, "256 paths"},
	} {
		_, err := b.client.Get(b.ctx, c.request)
		wantStatus(t, err, c.code, c.text)
	}
}
