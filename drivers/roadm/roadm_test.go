package roadm_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/drivers/roadm"
	"github.com/gmplsd/gmplsd/gmpls"
)

var (
	ports   = device.Ports{"east": {In: "1-IN", Out: "1-OUT", Monitor: "OCM-1"}, "c1": {In: "c2", Out: "DROP-1"}}
	channel = gmpls.Resource{Spectrum: gmpls.Spectrum{Low: 193075 * gmpls.GHz, High: 193125 * gmpls.GHz}}
)

func setUp(t *testing.T, document string) (device.Model, *datatree.Node) {
	t.Helper()
	model, err := roadm.New(ports, roadm.Options{})
	if err != nil {
		t.Fatal(err)
	}
	tree := datatree.New(model.Layout().Schema)
	if err := tree.Learn(nil, &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(document)}}); err != nil {
		t.Fatal(err)
	}
	return model, tree
}

func TestPortsHaveTheDevicesNames(t *testing.T) {
	model, tree := setUp(t, `{}`)
	x := gmpls.CrossConnect{In: gmpls.Endpoint{Port: "c1"}, Out: gmpls.Endpoint{Port: "east", Resource: channel}}
	entry, err := model.Create(tree, x)
	if err != nil || entry.Text("source/config/port-name") != "c2" || entry.Text("dest/config/port-name") != "1-OUT" {
		t.Fatalf("got %v, %v", entry.Value(gnmi.Encoding_JSON), err)
	}
	if got := model.Connections(tree); len(got) != 1 || got[0] != (device.Connection{CrossConnect: x, Entry: entry, Ours: true, Configured: true}) {
		t.Errorf("read back %+v", got)
	}
	x.In.Port = "c2"
	if _, err := model.Create(tree, x); err == nil || !strings.Contains(err.Error(), `"c2" is port c1`) {
		t.Errorf("our c2 would take the light of our c1, and the error is %v", err)
	}
}

func TestOthersChannelsAreReadWithWhatWeDoNotKnow(t *testing.T) {
	model, tree := setUp(t, `{"openconfig-wavelength-router:wavelength-router": {"media-channels": {"channel": [
		{"index": 1, "vendor:extra": [null], "dest": {"config": {"port-name": "1-OUT"}},
		 "config": {"lower-frequency": 193075000, "upper-frequency": "193125000", "super-channel": true}},
		{"index": 3, "source": {"state": {"port-name": "east"}}, "dest": {"state": {"port-name": "DROP-1"}},
		 "state": {"name": "theirs", "lower-frequency": "193075000", "upper-frequency": "193125000"}}]}}}`)
	var got []string
	for _, c := range model.Connections(tree) {
		got = append(got, fmt.Sprint(c.CrossConnect, c.Ours))
	}
	if want := " (193.10 THz / 50 GHz) → east (193.10 THz / 50 GHz) false; device:east (193.10 THz / 50 GHz) → c1 false"; strings.Join(got, "; ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, want := range []string{"2", "4"} {
		entry, _ := model.Create(tree, gmpls.CrossConnect{In: gmpls.Endpoint{Port: "c3"}, Out: gmpls.Endpoint{Port: "c4"}})
		if entry.Text("index") != want {
			t.Errorf("took %v, want index %s", entry, want)
		}
	}
}

func TestALostSignalMustComeBackAboveTheThreshold(t *testing.T) {
	model, tree := setUp(t, `{}`)
	monitor := tree.Make(openconfig.Monitors, "OCM-1")
	monitor.Put(openconfig.MonitorPort, "TAP-7")
	var signals device.Signals
	for _, step := range []struct {
		power string
		want  gmpls.Condition
	}{{"-34.90", gmpls.SignalOK}, {"-35.10", gmpls.SignalFail}, {"-34.90", gmpls.SignalFail}, {"-34.00", gmpls.SignalOK}, {"-35.00", gmpls.SignalOK}} {
		openconfig.MakeBand(monitor, openconfig.MonitorChannels, channel.Spectrum, "state").Put("power", step.power)
		signals = model.Signals(tree, signals)
		if got := signals[gmpls.Endpoint{Port: "east", Resource: channel}]; got != step.want {
			t.Errorf("at %s dBm got %v, want %v", step.power, got, step.want)
		}
	}
}
