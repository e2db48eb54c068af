package northbound_test

import (
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// fieldsGiven says of each field of our own types, at any depth, whether some
// example has had a value in it.
type fieldsGiven map[string]bool

func (g fieldsGiven) note(value reflect.Value) {
	switch kind := value.Kind(); {
	case kind == reflect.Map || kind == reflect.Slice:
		for _, item := range value.Seq2() {
			g.note(item)
		}
	case kind == reflect.Struct && strings.Contains(value.Type().PkgPath(), "gmplsd"):
		for field, inner := range value.Fields() {
			name := value.Type().Name() + "." + field.Name
			g[name] = g[name] || !inner.IsZero()
			g.note(inner)
		}
	}
}

func (g fieldsGiven) check(t *testing.T) {
	t.Helper()
	for name, given := range g {
		if !given {
			t.Errorf("no example sets %s: give it a leaf and an example, or a Set of its entry will lose it", name)
		}
	}
}

func everySetting() settings.Settings {
	address := netip.MustParseAddr
	return settings.Settings{Drained: true, Network: settings.Network{
		Neighbours: map[string]settings.Neighbour{
			"B": {Name: "B", ID: idB, Area: 3, MaxLSPs: 9, MessageRate: 500, Channels: []settings.Channel{{
				Name: "1", Local: address("10.0.0.1"), Remote: address("10.0.0.2"), PrefixLength: 30, Interface: "eth1", MTU: 9000,
				StandardOSPF: true, HelloInterval: time.Second, DeadInterval: 4 * time.Second, RetransmitInterval: 2 * time.Second,
			}}},
			"C": {Name: "C", ID: idC, Client: true, MayCall: []gmpls.NodeID{idC + 2, idC + 1}, Channels: []settings.Channel{{
				Name: "1", Local: address("10.0.1.1"), Remote: address("10.0.1.2"), NoOSPF: true,
			}}},
		},
		Links: map[string]settings.Link{
			"A-B": {
				Name: "A-B", Neighbour: "B", ID: 1, RemoteID: 2, Line: technology.LineSpec{Name: "dwdm-100", Channels: 8}, NoTest: true,
				Fibres:     []settings.Fibre{{Port: "z", ID: 11, RemoteID: 21}, {Port: "a", ID: 12, RemoteID: 22}},
				Protection: gmpls.SharedProtection, Spare: 1, WaitToRestore: time.Minute, Supervisory: true,
				Area: 3, Metric: 7, Delay: time.Millisecond, SRLGs: []gmpls.SRLG{7, 9}, Colours: 5, Drained: true,
			},
			"A-C": {
				Name: "A-C", Neighbour: "C", ID: 2, Fibres: []settings.Fibre{{Port: "A-C"}}, Metric: 1,
				Line:         technology.LineSpec{Name: "flexgrid", Slots: 64, Reserved: []gmpls.Spectrum{{Low: 191_400_000, High: 191_500_000}}},
				LocalAddress: address("10.9.0.1"), RemoteAddress: address("10.9.0.2"),
				LineSystem: settings.LineSystem{ID: idC + 9, Local: address("10.8.0.1"), Remote: address("10.8.0.2")},
			},
		},
	}}
}

// A Set builds an entry from its leaves alone, so a setting without one is lost.
func TestEveryFieldOfTheSettingsHasALeaf(t *testing.T) {
	want, given := everySetting(), fieldsGiven{"Settings.Services": true} // Orders have a test of their own.
	given.note(reflect.ValueOf(want))
	given.check(t)

	b := serve(t, northbound.Config{ID: idA, Settings: want}, northbound.Options{Access: access.Policy{Insecure: true}})
	saved, other := must(b.client.Get(b.ctx, &gnmi.GetRequest{Type: gnmi.GetRequest_CONFIG, Encoding: gnmi.Encoding_JSON_IETF})), newBench(t)
	other.set(&gnmi.SetRequest{Replace: saved.GetNotification()[0].GetUpdate()})
	if got := (settings.Settings{}).With(other.taken()[0]); !reflect.DeepEqual(got, want) {
		t.Errorf("the leaves give\n%+v\nand not\n%+v", got, want)
	}
}

func TestAreasAndPolicy(t *testing.T) {
	const link, neighbour = "/gmpls/te-links/te-link[name=A-B]", "/gmpls/lmp/neighbours/neighbour"
	b := serve(t, northbound.Config{ID: idA, Settings: everySetting()}, northbound.Options{Access: access.Policy{Insecure: true}})
	b.update(link+"/config/area", `"258"`, neighbour+"[name=B]/config/area", `"0.0.1.2"`)
	b.expect("/gmpls/.../config/area", `"0.0.1.2" "0.0.0.0" "0.0.1.2" "0.0.0.0"`)
	for _, bad := range []struct{ where, value, text string }{
		{link + "/config/area", `"west"`, "not an area"},
		{link + "/config/area", `"4294967296"`, "not an area"},
		{link + "/config/area", `"0.0.0.256"`, "not an area"},
		{link + "/config/line-system/node-id", `"192.0.2.77"`, "line system needs"},
		{neighbour + "[name=B]/config/may-call", `["192.0.2.9"]`, "only a client"},
		{neighbour + "[name=C]/control-channels/control-channel[name=1]/config/mtu", "9000", "only a name and addresses"},
	} {
		_, err := b.client.Set(b.ctx, &gnmi.SetRequest{Update: values(bad.where, bad.value)})
		wantStatus(t, err, codes.InvalidArgument, bad.text)
	}
}
