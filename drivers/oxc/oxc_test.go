package oxc_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/oxc"
	"github.com/gmplsd/gmplsd/gmpls"
)

func TestADevicesOwnNamesAndHabits(t *testing.T) {
	model, err := oxc.New(device.Ports{"east": {In: "1/1", Out: "1/65"}, "c1": {In: "1/2", Out: "1/66"}, "bare": {In: "7"}}, oxc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	tree := datatree.New(model.Layout().Schema)
	err = tree.Learn(nil, &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(`{"optical-switch": {"port-connections": {"port-connection": [
		{"slot": "1", "port": "1", "config": {"peer-port": "66"}, "state": {"peer-slot": "1", "peer-port": "66"}},
		{"slot": "1", "port": "66", "state": {"peer-slot": "1", "peer-port": "1"}},
		{"slot": "1", "port": "65", "config": {"peer-slot": "1", "peer-port": "9"}}]}},
		"components": {"component": [{"name": "1/1", "port": {"optical-port": {"state": {"input-power": {"instant": "-3.1"}}}}}]}}`)}})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range model.Connections(tree) {
		got = append(got, fmt.Sprint(c.CrossConnect, c.Configured, c.Switched))
	}
	if want := "east → c1 true true; device:1/9 → east true false"; strings.Join(got, "; ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
	signals := model.Signals(tree, nil)
	if signals[gmpls.Endpoint{Port: "east"}] != gmpls.SignalOK || signals[gmpls.Endpoint{Port: "east", Resource: gmpls.WholeFibre}] != gmpls.SignalOK {
		t.Errorf("got the signals %v", signals)
	}
	_, err = model.Create(tree, gmpls.CrossConnect{In: gmpls.Endpoint{Port: "bare"}, Out: gmpls.Endpoint{Port: "c1"}})
	if err == nil || !strings.Contains(err.Error(), `must be slot/port, not "7"`) {
		t.Errorf("got %v", err)
	}
}
