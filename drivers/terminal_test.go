package drivers_test

import (
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

var setting = device.LaserSetting{Frequency: gmpls.FromTHz(193.1), Sends: true, TargetPower: new(-1.5), Mode: new(uint16(3))}

func (b *bench) yanglintTerminal(kind, document string) error {
	return b.yanglintWith(testenv.Shared(b, "yang/openconfig"), kind, document,
		openconfig.TerminalDevice, openconfig.Platform, openconfig.Transceiver, "openconfig-transport-types")
}

func terminalTree(b *bench, document string) *datatree.Node {
	tree := datatree.New(openconfig.Terminal{}.Layout().Schema)
	b.must(tree.Learn(nil, &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(document)}}))
	return tree
}

func TestTheTransponderIsValidAtBothEnds(t *testing.T) {
	b, _ := misbehaving(t)
	b.light()
	a, err := agent.NewTransponder(b.hardware, b.loop.Call, agent.Transponders{Count: 4}, agent.Options{})
	b.must(err)
	get := func(kind gnmi.GetRequest_DataType) string {
		reply, err := a.Get(t.Context(), &gnmi.GetRequest{Type: kind, Encoding: gnmi.Encoding_JSON_IETF})
		b.must(err)
		return string(reply.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal())
	}
	set := &gnmi.SetRequest{}
	for _, channel := range []string{"OCH-c1", "OCH-c3"} {
		for _, leaf := range (openconfig.Terminal{}).Tune(terminalTree(b, get(gnmi.GetRequest_ALL)), channel, setting) {
			set.Update = append(set.Update, &gnmi.Update{Path: &gnmi.Path{Elem: leaf.Path()}, Val: leaf.Value(gnmi.Encoding_JSON_IETF)})
		}
	}
	_, err = a.Set(t.Context(), set)
	b.must(err)
	b.switchDirectly(simhw.Batch{Add: list{add, drop}})
	b.dial(b.serve(b.mock())).synced(nil, list{add, drop}).sees(whole("east"), whole("west"), at("west", 0))
	config, all := get(gnmi.GetRequest_CONFIG), get(gnmi.GetRequest_ALL)
	for _, want := range []string{`"frequency":"193100000"`, `"target-output-power":"-1.50"`, `"operational-mode":3`, `"tx-laser":true`, `"pre-fec-ber":{"instant":"0.001`} {
		if !strings.Contains(all, want) {
			t.Errorf("%s lacks %s", all, want)
		}
	}
	b.must(b.yanglintTerminal("config", config))
	b.must(b.yanglintTerminal("get", all))
	b.says(b.yanglintTerminal("config", strings.Replace(config, `"tx-laser"`, `"nonesuch"`, 1)), "nonesuch")
}

// This device is written from the YANG, and has no physical channels.
func TestALaserIsSwitchedByItsLogicalChannel(t *testing.T) {
	const document = `{
"openconfig-platform:components": {"component": [{"name": "och 1/1", "config": {"name": "och 1/1"}, "openconfig-terminal-device:optical-channel": {
  "config": {"frequency": "193100000", "operational-mode": 3, "target-output-power": "-1.5"}, "state": {"frequency": "193100000"}}}]},
"openconfig-terminal-device:terminal-device": {"logical-channels": {"channel": [{"index": 7, "config": {"index": 7, "admin-state": "DISABLED"},
  "otn": {"state": {"pre-fec-ber": {"instant": "0.00025"}}},
  "logical-channel-assignments": {"assignment": [{"index": 1, "config": {"index": 1, "assignment-type": "OPTICAL_CHANNEL", "optical-channel": "och 1/1"}}]}}]}}}`
	b, _ := misbehaving(t)
	tree := terminalTree(b, document)
	if l := (openconfig.Terminal{}).Lasers(tree)["och 1/1"]; l.Frequency != setting.Frequency || !l.Dark || l.ErrorRatio == nil || *l.ErrorRatio != 2.5e-4 {
		t.Errorf("got %+v", l)
	}
	const want = "/terminal-device/logical-channels/channel[index=7]/config/admin-state"
	if leaves := (openconfig.Terminal{}).Tune(tree, "och 1/1", setting); len(leaves) != 1 || leaves[0].String() != want {
		t.Errorf("got %v, want just %s", leaves, want)
	}
	b.must(b.yanglintTerminal("get", document))
}
