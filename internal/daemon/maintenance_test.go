package daemon

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"github.com/openconfig/ygot/ygot"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
)

const s1 = "/gmpls/services/service[name=s1]"

func (s *site) try(path, value string, extensions ...*gnmi_ext.Extension) error {
	_, err := s.client.Set(s.Context(), &gnmi.SetRequest{Extension: extensions, Update: []*gnmi.Update{
		{Path: must(ygot.StringToStructuredPath(path)), Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(value)}}},
	}})
	return err
}

func (s *site) set(path, value string) {
	s.Helper()
	if err := s.try(path, value); err != nil {
		s.Fatal(err)
	}
}

func wantCode(t *testing.T, err error, code codes.Code, text string) {
	t.Helper()
	if status.Code(err) != code || !strings.Contains(status.Convert(err).Message(), text) {
		t.Errorf("got %v, want %v with %q", err, code, text)
	}
}

func TestADrainedNodeStaysSoThroughARestart(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 3)
	a, transit := b.sites[0], b.sites[1]
	transit.set("/gmpls/node/config/drained", "true")
	transit.restart()
	if got := transit.get("/gmpls/node/state/drained"); got != "true" {
		t.Errorf("drained is %s", got)
	}
	until(t, "the links are back", func() bool { return transit.get("/gmpls/ted/state/usable-links") == "2" })
	check(a.order("s1", "C"))
	a.awaitS1("blocked")
	transit.set("/gmpls/node/config/drained", "false")
	a.awaitS1("up")
	if transit.restart(); transit.get("/gmpls/node/state/drained") != "false" {
		t.Error("it is drained again")
	}
}

// RFC 3473 §7.3.
func TestATransitOrEgressNodeAsksForDeletion(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 3)
	for _, s := range b.sites[1:] {
		b.lightUp()
		until(t, "the LSP shows", func() bool { return s.get("/gmpls/lsps/lsp/state/status") == `"up"` })
		s.set("/gmpls/node/config/request-deletion", "["+s.get("/gmpls/lsps/lsp/id")+"]")
		b.sites[0].awaitS1("down")
		until(t, "the switches are empty", func() bool { return b.crossConnects() == 0 })
		if got := s.get("/gmpls/node/config/request-deletion"); got != "" {
			t.Errorf("the command reads %s", got)
		}
		check(b.sites[0].delete("s1"))
	}
}

func TestTheFileCannotChangeAnythingThatIsFixed(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	a := b.sites[0]
	b.lightUp()
	a.stop()
	for _, key := range []string{
		"from-port: c2", "to-port: c2", "thz: 193.1", "direction: one-way", "signal: vc-4",
	} {
		a.writeUDPFile("services: [{name: s1, to: B, " + key + "}]\n")
		if err := a.tryStart(); err == nil || !strings.Contains(err.Error(), `service "s1" has been up`) {
			t.Fatalf("%s: got %v", key, err)
		}
	}
	b.wantUnbrokenLight()
}

func TestLocalisationWaitsForASampledSwitch(t *testing.T) {
	for interval, want := range map[time.Duration]time.Duration{0: 1001 * time.Millisecond, 20 * time.Millisecond: 21 * time.Millisecond} {
		driver := must(drivers.New(drivers.Options{Model: "roadm", Device: device.Options{Address: "127.0.0.1:1", SampleInterval: interval}}))
		d := Daemon{config: config.Config{DetectTime: time.Millisecond}, device: driver}
		if got := d.detectTime(); got != want {
			t.Errorf("with an interval of %v it waits %v", interval, got)
		}
	}
}

func TestASwitchThatCannotBridgeRefusesAllRecoveryButRestoration(t *testing.T) {
	t.Parallel()
	b := oxcs.onUDP(t, 2)
	a := b.sites[0]
	a.set(s1, `{"config": {"to": "B", "signal": "fibre"}}`)
	a.awaitS1("up")
	until(t, "the light arrives", b.lit)
	for path, value := range map[string]string{
		s1 + "/config/reoptimise":                 "1",
		"/gmpls/services/service[name=s2]/config": `{"to": "B", "signal": "fibre", "protection": "1+1"}`,
	} {
		wantCode(t, a.try(path, value), codes.InvalidArgument, "the switch of A cannot bridge")
	}
	a.set(s1+"/config/restore", "true")
	a.stop()
	a.writeUDPFile("services: [{name: s2, to: B, signal: fibre, protection: 1+1}]\n")
	for _, err := range []error{a.tryStart(), Check(*must(config.Load(a.path("gmplsd.yaml"))))} {
		wantCode(t, err, codes.Unknown, "cannot bridge")
	}
	b.wantUnbrokenLight()
}

func TestOpticalPowerReachesGNMI(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	b.lightUp()
	until(t, "the channel's power shows", func() bool {
		text := b.sites[1].get("/gmpls/optical-power/reading[id=input:A-B@191325000-191375000]/state/power")
		dBm, err := strconv.ParseFloat(strings.Trim(text, `"`), 64)
		return err == nil && dBm > -30
	})
}

func TestTheFilesModesAndFabricReachTheNode(t *testing.T) {
	t.Parallel()
	a := onUDP(t, 2).sites[0]
	a.writeUDPFile("convert: true\nmodes: [{gbps: 400, ghz: 75, reach-km: 600}]\n")
	a.restart()
	a.set(s1, `{"config": {"to": "B", "gbps": 400}}`)
	a.restart()
	a.wantServices("s1>B")
	until(t, "the converters are advertised", func() bool {
		return a.get("/gmpls/ted/nodes/node[router-id=10.0.0.1]/state/converts") == "true"
	})
}
