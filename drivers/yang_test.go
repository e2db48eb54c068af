package drivers_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/drivers/tdm"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/simhw"
)

const alarmTypes = "openconfig-alarm-types"

// yanglint holds a document against the real models, as "config" or "data".
func (b *bench) yanglint(kind, document string) error {
	return b.yanglintWith(testenv.Shared(b, "yang/openconfig"), kind, document,
		openconfig.WavelengthRouter, openconfig.ChannelMonitor, openconfig.Platform, openconfig.LineCommon, openconfig.Transceiver, alarmTypes)
}

func (b *bench) yanglintWith(models, kind, document string, modules ...string) error {
	file := filepath.Join(b.TempDir(), "document.json")
	b.must(os.WriteFile(file, []byte(document), 0o600))
	arguments := []string{"-p", models, "-t", kind, "-e"}
	for _, module := range modules {
		arguments = append(arguments, filepath.Join(models, module+".yang"))
	}
	if output, err := exec.Command(testenv.Tool(b, "yanglint"), append(arguments, file)...).CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s\n%s", err, output, document)
	}
	return nil
}

func TestBothEndsAreValidAgainstTheRealModels(t *testing.T) {
	b, m := misbehaving(t)
	b.light()
	b.switchDirectly(simhw.Batch{Add: list{through}})
	sets := make(chan *gnmi.SetRequest, 1)
	m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
		sets <- r
		return m.Agent.Set(ctx, r)
	}
	options := b.serve(m)
	options.ROADM.TargetPower = new(-1.5)
	c := b.dial(options).synced(nil, list{through})
	b.must(c.apply(nil, list{add, drop, hairpin}))
	c.sees(whole("east"), whole("west"), at("west", 0))

	get := func(kind gnmi.GetRequest_DataType, path []*gnmi.PathElem) string {
		reply, err := m.Agent.Get(t.Context(), &gnmi.GetRequest{Path: []*gnmi.Path{{Elem: path}}, Type: kind, Encoding: gnmi.Encoding_JSON_IETF})
		b.must(err)
		return string(reply.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal())
	}
	var entries []string
	for i, update := range (<-sets).GetReplace() {
		// Index 1 is that of the channel made by hand.
		if got, want := datatree.Format(update.GetPath().GetElem()), fmt.Sprintf("/wavelength-router/media-channels/channel[index=%d]", i+2); got != want {
			t.Errorf("the driver wrote %s, want %s", got, want)
		}
		entries = append(entries, string(update.GetVal().GetJsonIetfVal()))
	}
	sent := fmt.Sprintf(`{"openconfig-platform:components": %s, "openconfig-wavelength-router:wavelength-router": {"media-channels": {"channel": [%s]}}}`,
		get(gnmi.GetRequest_CONFIG, datatree.Path("components")), strings.Join(entries, ","))
	for _, want := range []string{`"lower-frequency":"193075000"`, `"upper-frequency":"193125000"`, `"target-power":"-1.50"`, `"name":"gmplsd-2"`} {
		if !strings.Contains(entries[0], want) {
			t.Errorf("%s lacks %s", entries[0], want)
		}
	}
	b.must(b.yanglint("config", sent))
	b.must(b.yanglint("config", get(gnmi.GetRequest_CONFIG, nil)))
	b.must(b.yanglint("data", get(gnmi.GetRequest_ALL, nil)))
	b.says(b.yanglint("config", strings.Replace(sent, `"port-name":"c1"`, `"port-name":"c9"`, 1)), "leafref")
}

// The agent keeps a Set's values as they came, and takes nothing else. So its
// configuration is what the driver sent.
func TestTheOtherModelsAreValidAtBothEnds(t *testing.T) {
	for name, c := range map[string]struct {
		folder      string
		modules     []string
		sent, wrong string
	}{
		"fibre": {
			"yang/openconfig", []string{openconfig.OpticalSwitch, openconfig.Platform, openconfig.LineCommon, openconfig.Transceiver, alarmTypes},
			`{"openconfig-optical-switch:slot":"in","openconfig-optical-switch:port":"c1","openconfig-optical-switch:config":` +
				`{"slot":"in","port":"c1","peer-slot":"out","peer-port":"east"}}`, `"peer-slot"`,
		},
		"Polatis": {"yang/polatis", []string{"optical-switch@2018-03-22"}, `{"optical-switch:ingress":11,"optical-switch:egress":101}`, `"egress"`},
		"SDH": {
			"", []string{tdm.Module},
			`{"gmplsd-tdm-switch:index":1,"gmplsd-tdm-switch:config":{"owner":"gmplsd","source":{"port":"c1"},` +
				`"destination":{"slots":"2","container":"vc-12","group":7,"unit":3,"port":"east"}}}`, `"unit"`,
		},
		"OTN": {
			"", []string{tdm.Module},
			`{"gmplsd-tdm-switch:index":1,"gmplsd-tdm-switch:config":{"owner":"gmplsd","source":{"port":"c1"},` +
				`"destination":{"slots":"1-2,41","container":"oduflex","port-number":1,"port":"east"}}}`, `"port-number"`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, folder := benchFor(t, kits[name]), "tdm"
			if c.folder != "" {
				folder = testenv.Shared(b, c.folder)
			}
			m, sets := b.mock(), make(chan *gnmi.SetRequest, 1)
			m.set = func(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
				sets <- r
				return m.Agent.Set(ctx, r)
			}
			b.light()
			controller := b.dial(b.serve(m)).synced(nil, nil)
			b.must(controller.apply(nil, list{b.add(), b.drop(), b.through(), hairpin}))
			controller.sees(whole("east"), whole("west"), b.arrival())
			if sent := string((<-sets).GetReplace()[0].GetVal().GetJsonIetfVal()); sent != c.sent {
				t.Errorf("the driver sent %s\nwant %s", sent, c.sent)
			}
			if tracer, ok := controller.driver.(crossconnect.Tracer); ok {
				sections := controller.watchWest()
				tracer.SetTraces("east", "A-east", "")
				<-sets
				tracer.SetTraces("west", "A-west", "A-east")
				sections.becomes(crossconnect.Section{Received: "A-east", Expected: "A-east"})
			}
			get := func(kind gnmi.GetRequest_DataType) string {
				reply, err := m.Agent.Get(t.Context(), &gnmi.GetRequest{Type: kind, Encoding: gnmi.Encoding_JSON_IETF})
				b.must(err)
				return string(reply.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal())
			}
			config := get(gnmi.GetRequest_CONFIG)
			b.must(b.yanglintWith(folder, "config", config, c.modules...))
			b.must(b.yanglintWith(folder, "get", get(gnmi.GetRequest_ALL), c.modules...))
			b.says(b.yanglintWith(folder, "config", strings.Replace(config, c.wrong, `"nonesuch"`, 1), c.modules...), "nonesuch")
		})
	}
}
