package drivers_test

import (
	"fmt"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func vc4(port gmpls.Port, _ int) gmpls.Endpoint {
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Slots: gmpls.SlotRange(1, 3), Container: "vc-4"}}
}

func TestAnAdapterCarriesItsLineOverTheLayerBelow(t *testing.T) {
	for name, layers := range map[string]struct {
		below, above string
		carrier      func(gmpls.Port, int) gmpls.Endpoint
	}{
		"OTN over a wavelength": {"fixed grid", "OTN", at},
		"SDH beside all lines":  {"mixed", "SDH", at},
		"STM-1 over a VC-4":     {"SDH", "SDH", vc4},
		"WDM over a fibre":      {"fibre", "fixed grid", nthFibre},
	} {
		k, inner := kits[layers.below], kits[layers.above].at
		k.adapter, k.at = kits[layers.above].lines["east"], layers.carrier
		for way, transport := range transports {
			t.Run(name+"/"+way, func(t *testing.T) {
				t.Parallel()
				b := benchFor(t, k)
				b.light()
				start := transport(b)
				c := start().synced(nil, nil)
				carriers := list{{In: whole("x1"), Out: k.at("east", 0)}, {In: k.at("west", 0), Out: whole("x2")}}
				clients := list{{In: whole("c1"), Out: inner("x1", 0)}, {In: inner("x2", 0), Out: whole("c3")}, {In: whole("c2"), Out: inner("x2", 1)}}
				b.must(c.apply(nil, carriers))
				c.sees(whole("east"), whole("west"), k.arrival(), whole("x2"))
				b.must(c.apply(nil, clients))
				c.sees(whole("east"), whole("west"), k.arrival(), whole("x2"), inner("x2", 0))
				b.do(func() { b.fibre.Cut(simhw.AToB) })
				c.sees(whole("east"))
				c.stop()

				if b.unmarked {
					c = start().synced(clients, carriers)
				} else {
					c = start().synced(append(clients, carriers...), nil)
				}
				b.must(c.apply(carriers, nil))
				b.holds(clients...)
			})
		}
	}
}

func TestTheAgentRefusesWhatAnAdapterOrATraceCannotBe(t *testing.T) {
	k := kits["SDH"]
	k.adapter = k.lines["east"]
	b := benchFor(t, k)
	a := b.agent(agent.Options{})
	const connection = `{"connections": {"connection": [{"index": 1, "config": {"source": %s, "destination": {"port": "east", "slots": "1-3"}}}]}}`
	for document, want := range map[string]string{
		fmt.Sprintf(connection, `{"port": "x1/line"}`):                           "x1 is switched whole",
		fmt.Sprintf(connection, `{"port": "x1", "slots": "1-3"}`):                "x1 is switched whole",
		`{"traces": {"trace": [{"port": "east", "sent": "a"}, {"port": "x1"}]}}`: `no TDM line port "x1"`,
		`{"traces": {"trace": [{"port": "east", "sent": "0123456789abcdef"}]}}`:  "at most 15",
	} {
		_, err := a.Set(t.Context(), &gnmi.SetRequest{Update: []*gnmi.Update{{
			Path: &gnmi.Path{Elem: datatree.Path("tdm-switch")}, Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(document)}},
		}}})
		b.says(err, want)
	}
	b.do(func() {
		if traces, _ := b.hardware.Traces("east"); traces.Sent != "" || b.hardware.Busy() {
			t.Errorf("a refused Set left the traces %+v, or a batch", traces)
		}
	})
}
