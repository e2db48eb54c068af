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
		text := fmt.Sprint(r)
		if synced, ok := r.(crossconnect.Synced); ok {
			text = fmt.Sprintf("{%v %v %v}", synced.Installed, synced.Foreign, synced.Signals)
		}
		c.reports = append(c.reports, fmt.Sprintf("%v %T%s", queue.Elapsed(), r, text))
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
		"0s crossconnect.Synced{[] [] [{east signal OK false} {west signal OK false}]}",
		"2ms crossconnect.TestReceived{east [7]}",
		"4ms crossconnect.SignalChanged{west signal fail false}",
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
		"10ms crossconnect.Synced{[c1 → c2] [] [{west signal OK false}]}",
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
		"0s crossconnect.Synced{[] [] [{east signal OK false} {west signal OK false}]}",
		"1ms crossconnect.Disconnected{the switch has no power}",
		"20ms crossconnect.Synced{[] [] []}",
		"25ms crossconnect.SignalChanged{west signal OK false}",
		"25ms crossconnect.SignalChanged{east signal OK false}",
		"40ms crossconnect.Synced{[] [c1 → c2] [{east signal OK false} {west signal OK false}]}")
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

func TestALateSwitchKeepsItsBatchesInOrder(t *testing.T) {
	queue, s, fibre := loopback(t)
	fibre.Cut(simhw.Both)
	queue.Settle(time.Second)
	c := start(queue, s)
	s.Lag(time.Second)
	c.Apply(crossconnect.Batch{ID: 1, Add: hairpin})
	s.Lag(0)
	c.Apply(crossconnect.Batch{ID: 2, Remove: hairpin})
	queue.Settle(time.Minute)
	c.expect(t, "4ms crossconnect.Synced{[] [] []}", "1.014s crossconnect.Applied{1 <nil>}", "1.014s crossconnect.Applied{2 <nil>}")
}

func TestEachFaultEndsInAReadingOfTheSwitch(t *testing.T) {
	back := []gmpls.CrossConnect{{In: hairpin[0].Out, Out: hairpin[0].In}}
	for name, test := range map[string]struct {
		fault func(*timer.Queue, *simhw.Switch, *controller) error
		want  []string
	}{
		"a lost reply": {func(_ *timer.Queue, s *simhw.Switch, _ *controller) error {
			s.LoseReplies(1)
			return nil
		}, []string{"1.014s crossconnect.Disconnected{the switch did not reply}", "1.014s crossconnect.Synced{[c1 → c2] [] []}"}},
		"a connection that drops under a batch": {func(q *timer.Queue, s *simhw.Switch, c *controller) error {
			s.SetReachable(false)
			q.Advance(time.Millisecond)
			c.Apply(crossconnect.Batch{ID: 2, Remove: hairpin})
			s.SetReachable(true)
			return nil
		}, []string{"4ms crossconnect.Disconnected{the switch has dropped the connection}", "15ms crossconnect.Synced{[c1 → c2] [] []}"}},
		"a reboot": {func(q *timer.Queue, s *simhw.Switch, _ *controller) error {
			q.Settle(time.Second)
			s.Reboot(time.Second)
			return nil
		}, []string{"14ms crossconnect.Applied{1 <nil>}", "14ms crossconnect.Disconnected{the switch has no power}", "1.014s crossconnect.Synced{[] [] []}"}},
		"a change by hand": {func(q *timer.Queue, s *simhw.Switch, _ *controller) error {
			q.Settle(time.Second)
			return s.ChangeByHand(hairpin, back)
		}, []string{"14ms crossconnect.Applied{1 <nil>}", "14ms crossconnect.Synced{[] [c2 → c1] []}"}},
	} {
		t.Run(name, func(t *testing.T) {
			queue, s, fibre := loopback(t)
			fibre.Cut(simhw.Both)
			queue.Settle(time.Second)
			c := start(queue, s)
			queue.Settle(time.Second)
			c.reports = nil
			c.Apply(crossconnect.Batch{ID: 1, Add: hairpin})
			if err := test.fault(queue, s, c); err != nil {
				t.Fatal(err)
			}
			queue.Settle(time.Minute)
			c.expect(t, test.want...)
		})
	}
}

func TestADriverThatStartsOutOfReachSaysSo(t *testing.T) {
	queue, s, _ := loopback(t)
	s.SetReachable(false)
	c := start(queue, s)
	c.Apply(crossconnect.Batch{ID: 1, Add: hairpin})
	queue.Advance(time.Second)
	if _, ok := c.Measure(gmpls.Endpoint{Port: "east"}); ok {
		t.Error("a switch that is out of reach was measured")
	}
	s.SetReachable(true)
	queue.Settle(time.Second)
	c.expect(t, "0s crossconnect.Disconnected{the switch has dropped the connection}",
		"1s crossconnect.Synced{[] [] [{east signal OK false} {west signal OK false}]}")
}
