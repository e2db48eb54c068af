package sim_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/simhw"
)

var hairpin = []gmpls.CrossConnect{{In: gmpls.Endpoint{Port: "c1"}, Out: gmpls.Endpoint{Port: "c2"}}}

// loopback returns a switch whose ports east and west share a fibre.
func loopback(t *testing.T) (*timer.Queue, *simhw.Switch, *simhw.Fibre) {
	t.Helper()
	queue := timer.NewQueue(time.Unix(0, 0))
	plant := simhw.NewPlant(queue.NewClock())
	s, err := plant.AddSwitch(simhw.SwitchConfig{Name: "A", SwitchTime: 10 * time.Millisecond, DetectTime: 3 * time.Millisecond, Clients: 2})
	if err != nil {
		t.Fatal(err)
	}
	for _, port := range []gmpls.Port{"east", "west"} {
		if err := s.AddLine(port, simhw.Line{Extent: gmpls.Spectrum{Low: 193 * gmpls.THz, High: 194 * gmpls.THz}, Raster: 50 * gmpls.GHz}); err != nil {
			t.Fatal(err)
		}
	}
	fibre, err := plant.Connect(simhw.FibreConfig{
		A: simhw.End{Switch: s, Port: "east"}, B: simhw.End{Switch: s, Port: "west"}, Delay: 2 * time.Millisecond, Supervisory: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	return queue, s, fibre
}

type controller struct {
	*sim.Driver
	clock   *timer.Clock
	reports []string
}

func start(queue *timer.Queue, s *simhw.Switch) *controller {
	c := &controller{clock: queue.NewClock()}
	c.Driver = sim.New(c.clock, s)
	c.Start(func(r crossconnect.Report) {
		c.reports = append(c.reports, fmt.Sprintf("%v %T%v", queue.Elapsed(), r, r))
	})
	return c
}

func (c *controller) expect(t *testing.T, want ...string) {
	t.Helper()
	if !slices.Equal(c.reports, want) {
		t.Errorf("got  %q\nwant %q", c.reports, want)
	}
}

func TestReportsComeInOrderWithTheSwitchsOwnDelays(t *testing.T) {
	queue, s, fibre := loopback(t)
	c := start(queue, s)
	c.Apply(crossconnect.Batch{ID: 1, Add: hairpin})
	c.Apply(crossconnect.Batch{ID: 2, Add: []gmpls.CrossConnect{{In: gmpls.Endpoint{Port: "x"}, Out: hairpin[0].In}}})
	c.SendTest("west", []byte{7})
	fibre.Cut(simhw.AToB)
	c.expect(t)
	queue.Settle(time.Second)
	c.expect(t,
		"0s crossconnect.Synced{[] [] [{east signal OK} {west signal OK}]}",
		"2ms crossconnect.TestReceived{east [7]}",
		"4ms crossconnect.SignalChanged{west signal fail}",
		"10ms crossconnect.Applied{1 <nil>}",
		`10ms crossconnect.Applied{2 switch A refuses x → c1: there is no port "x"}`)
}

func TestASuccessorFindsWhatACrashedControllerSent(t *testing.T) {
	queue, s, fibre := loopback(t)
	crashed := start(queue, s)
	crashed.Apply(crossconnect.Batch{ID: 1, Add: hairpin})
	crashed.clock.Stop()
	fibre.Cut(simhw.BToA)
	successor := start(queue, s)
	successor.Apply(crossconnect.Batch{ID: 1, Remove: hairpin})
	queue.Settle(time.Second)
	crashed.expect(t)
	successor.expect(t,
		"10ms crossconnect.Synced{[c1 → c2] [] [{west signal OK}]}",
		"10ms crossconnect.Applied{1 <nil>}")
}

func TestALossOfPowerIsALossOfContact(t *testing.T) {
	queue, s, _ := loopback(t)
	c := start(queue, s)
	c.Apply(crossconnect.Batch{ID: 1, Add: hairpin})
	queue.Advance(time.Millisecond)
	s.PowerOff()
	queue.Advance(19 * time.Millisecond)
	s.PowerOn()
	c.Apply(crossconnect.Batch{ID: 2, Add: hairpin})
	queue.Advance(10 * time.Millisecond)
	s.Apply(simhw.Batch{Add: hairpin}, nil)
	queue.Settle(time.Second)
	c.expect(t,
		"0s crossconnect.Synced{[] [] [{east signal OK} {west signal OK}]}",
		"1ms crossconnect.Disconnected{the switch has no power}",
		"20ms crossconnect.Synced{[] [] []}",
		"25ms crossconnect.SignalChanged{west signal OK}",
		"25ms crossconnect.SignalChanged{east signal OK}",
		"40ms crossconnect.Synced{[] [c1 → c2] [{east signal OK} {west signal OK}]}")
}

func TestADriverWaitsForPower(t *testing.T) {
	queue, s, fibre := loopback(t)
	fibre.Cut(simhw.Both)
	s.PowerOff()
	c := start(queue, s)
	queue.Advance(time.Second)
	s.PowerOn()
	queue.Settle(time.Second)
	c.expect(t, "1s crossconnect.Synced{[] [] []}")
}
