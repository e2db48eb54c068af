package drivers_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

type sections struct {
	*controller
	heard chan crossconnect.Section
}

func (c *controller) watchWest() sections {
	s := sections{c, make(chan crossconnect.Section, 256)}
	c.do(func() {
		c.driver.(crossconnect.SectionMonitor).WatchSection("west", func(now crossconnect.Section) { s.heard <- now })
	})
	return s
}

func (s sections) becomes(want crossconnect.Section) {
	s.Helper()
	for {
		select {
		case got := <-s.heard:
			if got == want {
				return
			}
		case <-time.After(patience):
			s.Fatalf("the section never became %+v", want)
		}
	}
}

func (c *controller) hears(want crossconnect.SignalChanged) {
	c.Helper()
	for got := (crossconnect.SignalChanged{}); got != want; {
		got = next[crossconnect.SignalChanged](c)
	}
}

// measures waits until the meters of an input satisfy a test.
func (c *controller) measures(input gmpls.Endpoint, wanted func(crossconnect.Measurement) bool) {
	c.Helper()
	var got crossconnect.Measurement
	poll := time.NewTicker(2 * time.Millisecond)
	defer poll.Stop()
	for deadline, ok := time.Now().Add(patience), false; !ok || !wanted(got); <-poll.C {
		if time.Now().After(deadline) {
			c.Fatalf("the meters of %v show %+v, %v", input, got, ok)
		}
		c.do(func() { got, ok = c.driver.(crossconnect.Meter).Measure(input) })
	}
}

func power(dBm float64) func(crossconnect.Measurement) bool {
	return func(m crossconnect.Measurement) bool { return math.Abs(m.DBm-dBm) < 0.02 }
}

func (b *bench) degrade(loss simhw.Decibels) {
	var err error
	b.do(func() { err = b.fibre.Degrade(simhw.AToB, loss) })
	b.must(err)
}

func TestPowerAndDegradeFollowTheLossOfTheFibre(t *testing.T) {
	overEach(t, func(b *bench, start func() *controller) {
		b.light()
		c := start().synced(nil, nil)
		b.must(c.apply(nil, list{b.add(), b.drop()}))
		c.sees(whole("east"), whole("west"), b.arrival())
		c.measures(b.arrival(), power(-10))
		b.degrade(4)
		c.measures(b.arrival(), power(-14))
		var total simhw.Measurement
		b.do(func() { total, _ = b.hardware.Measure(whole("west")) })
		c.measures(whole("west"), power(total.DBm))
		if _, ok := c.driver.(crossconnect.SectionMonitor); !ok {
			return
		}
		west := c.watchWest()
		west.becomes(crossconnect.Section{})
		b.degrade(6)
		c.hears(crossconnect.SignalChanged{Input: b.arrival(), Condition: gmpls.SignalOK, Degraded: true})
		west.becomes(crossconnect.Section{Degraded: true})
		c.measures(b.arrival(), func(m crossconnect.Measurement) bool {
			return m.PowerOnly && b.lines["west"].Kind() != simhw.TDM || math.Abs(m.ErrorRatio/1e-6-1) < 0.03
		})
		b.do(func() { b.fibre.Repair(simhw.AToB) })
		c.hears(crossconnect.SignalChanged{Input: b.arrival(), Condition: gmpls.SignalOK})
		west.becomes(crossconnect.Section{})
	})
}

func TestAnUnsupervisedFibreIsAsGoodAsItsSignals(t *testing.T) {
	for _, name := range []string{"fixed grid", "fibre"} {
		k := kits[name]
		k.unsupervised = true
		b := benchFor(t, k)
		b.light()
		b.degrade(12)
		c := transports["gNMI"](b)().synced(nil, nil)
		west := c.watchWest()
		west.becomes(crossconnect.Section{})
		b.must(c.apply(nil, list{b.add()}))
		west.becomes(crossconnect.Section{Degraded: true})
		b.do(func() { b.fibre.Cut(simhw.AToB) })
		west.becomes(crossconnect.Section{})
	}
}

func TestErrorCountsMoveWhileNothingElseDoes(t *testing.T) {
	t.Parallel()
	b := benchFor(t, kits["SDH"])
	c := transports["gNMI"](b)().synced(nil, nil)
	b.degrade(10)
	c.measures(whole("west"), func(m crossconnect.Measurement) bool { return m.Errors > 5000 })
}

func TestAWrongTraceBlocksTheLineAndASuccessorLearnsWhatIsExpected(t *testing.T) {
	for way, transport := range transports {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			b := benchFor(t, kits["SDH"])
			b.light()
			start := transport(b)
			c := start().synced(nil, nil)
			set := func(port gmpls.Port, sent, expected string) {
				b.do(func() { c.driver.(crossconnect.Tracer).SetTraces(port, sent, expected) })
			}
			west := c.watchWest()
			set("c1", "refused", "")
			set("east", "A-east", "")
			set("west", "A-west", "A-east")
			b.must(c.apply(nil, list{b.add()}))
			west.becomes(crossconnect.Section{Received: "A-east", Expected: "A-east"})
			c.sees(whole("east"), whole("west"), b.arrival())
			set("east", "a stranger", "")
			c.sees(whole("east"), whole("west"))
			c.stop()
			c = start().synced(list{b.add()}, nil)
			c.watchWest().becomes(crossconnect.Section{Received: "a stranger", Expected: "A-east"})
			set("west", "A-west", "")
			c.sees(whole("east"), whole("west"), b.arrival())
		})
	}
}

func TestADriverClaimsOnlyWhatItsModelsCanSay(t *testing.T) {
	for model, want := range map[string]string{
		"roadm": "true true false", "oxc": "true true false", "tdm": "true true true", "roadm+tdm": "true true true", "profile": "true false false",
	} {
		options := drivers.Options{Model: model, Device: device.Options{Address: "127.0.0.1:1"}} // It is never started.
		if model == "profile" {
			options.Profile = "profile/polatis.yaml"
		}
		d, err := drivers.New(options)
		if err != nil {
			t.Fatal(err)
		}
		_, meter := d.Monitored().(crossconnect.Meter)
		_, monitor := d.Monitored().(crossconnect.SectionMonitor)
		_, tracer := d.Monitored().(crossconnect.Tracer)
		if got := fmt.Sprint(meter, monitor, tracer); got != want {
			t.Errorf("%s is a Meter, a SectionMonitor and a Tracer: %s, want %s", model, got, want)
		}
	}
}

func TestADeviceThatRefusesItsThresholdsStillTellsOfCuts(t *testing.T) {
	b, m := misbehaving(t)
	m.subscribe = func(c *call) error {
		if strings.Contains(c.list.String(), "thresholds") || c.list.GetSubscription()[0].GetMode() == gnmi.SubscriptionMode_SAMPLE {
			return status.Error(codes.InvalidArgument, "no such path")
		}
		return m.Agent.Subscribe(c)
	}
	m.get = func(ctx context.Context, r *gnmi.GetRequest) (*gnmi.GetResponse, error) {
		if strings.Contains(r.String(), "thresholds") {
			return nil, status.Error(codes.InvalidArgument, "no such path")
		}
		return m.Agent.Get(ctx, r)
	}
	c := b.dial(b.serve(m)).synced(nil, nil)
	b.degrade(12)
	c.measures(whole("west"), power(-22))
	c.watchWest().becomes(crossconnect.Section{})
	b.do(func() { b.fibre.Cut(simhw.AToB) })
	c.sees(whole("east"))
}
