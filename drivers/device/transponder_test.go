package device_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/test/bufconn"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

const tuneTime = 20 * time.Second

var firstChannel = gmpls.FromTHz(191.35)

// transponders gives port c1 of some nodes a transponder.
type transponders struct {
	at      []string
	quirks  agent.Quirks
	channel device.OpticalChannel
	dial    map[string]*bufconn.Listener
	agents  map[string]*agent.Agent
}

func (with *transponders) equip(r *ring, site *network.Site, driver *device.Driver) {
	if !slices.Contains(with.at, site.Name) {
		return
	}
	if with.dial == nil {
		with.dial, with.agents = map[string]*bufconn.Listener{}, map[string]*agent.Agent{}
	}
	if with.dial[site.Name] == nil {
		a, err := agent.NewTransponder(site.Switch, r.loop.Call, agent.Transponders{Count: 1, TuneTime: tuneTime}, agent.Options{Quirks: with.quirks})
		r.must(err)
		listener := bufconn.Listen(1 << 16)
		go func() { _ = a.Serve(listener) }()
		r.Cleanup(a.Close)
		with.dial[site.Name], with.agents[site.Name] = listener, a
	}
	options := device.Options{Address: "transponder:1", Insecure: true, Target: with.quirks.Target}
	options.DialWith(with.dial[site.Name].DialContext)
	with.channel.Name = "OCH-c1"
	t, err := device.NewTransponder(openconfig.Terminal{}, options, map[gmpls.Port]device.OpticalChannel{"c1": with.channel})
	r.must(err)
	r.must(driver.AddTransponder(t))
}

func (r *ring) status() service.Status {
	s, _ := r.nodes["A"].Service("s1")
	return s
}

// light orders s1, and fails if it is said to be up before both lasers give light.
func (r *ring) light(shape func(*service.Order)) {
	r.order(shape)
	r.until("s1 is up", 5*time.Minute, func() bool { return r.status().State == service.Up })
	r.until("its light has arrived", time.Second, r.allLit)
}

func (r *ring) wantLasers(want simhw.Laser) {
	r.Helper()
	r.until("both lasers are as they should be", time.Minute, func() bool {
		return r.sites["A"].Switch.Laser("c1") == want && r.sites["C"].Switch.Laser("c1") == want
	})
}

func (r *ring) transponderAlarm(at, text string) bool {
	return slices.ContainsFunc(r.nodes[at].Alarms(), func(a node.Alarm) bool { return a.Kind == node.TransponderFault && strings.Contains(a.Text, text) })
}

// block takes the first channel on the protecting route.
func (r *ring) block() {
	rival := service.NewOrder("rival", "D")
	rival.Signal.Centre, rival.FromPort = firstChannel, 9
	var err error
	r.do(func() { err = r.nodes["A"].Order(rival) })
	r.must(err)
	r.until("the rival is up", time.Minute, r.allUp)
}

func restorable(o *service.Order) { o.Restore = true }

func TestALaserIsTunedRetunedAndTurnedOff(t *testing.T) {
	dialect := agent.Quirks{}
	for _, quirk := range []string{"target=box", "set-time=2s"} {
		if err := dialect.Set(quirk); err != nil {
			t.Fatal(err)
		}
	}
	for name, quirks := range map[string]agent.Quirks{"plain": {}, "particular": dialect} {
		t.Run(name, func(t *testing.T) {
			onEquippedRing(t, (&transponders{at: []string{"A", "C"}, quirks: quirks}).equip, func(r *ring) {
				r.light(restorable)
				r.wantLasers(simhw.Laser{Frequency: firstChannel})
				r.block()
				r.cut("B-C")
				r.until("s1 is restored", 5*time.Minute, r.allUp)
				var now gmpls.Frequency
				if r.do(func() { now = r.sites["A"].Switch.Laser("c1").Frequency }); now == firstChannel {
					t.Error("the laser is still on the rival's frequency")
				}
				r.do(func() { _ = r.nodes["A"].Delete("s1") })
				r.wantLasers(simhw.Laser{Frequency: now, Off: true})
			})
		})
	}
}

func TestOneEndWithoutATransponderKeepsTheFrequency(t *testing.T) {
	for _, end := range []string{"A", "C"} {
		onEquippedRing(t, (&transponders{at: []string{end}}).equip, func(r *ring) {
			r.light(func(o *service.Order) { o.Restore, o.Retune = true, new(true) })
			r.block()
			r.cut("B-C")
			r.until("s1 says why it waits", time.Minute, func() bool {
				return strings.Contains(r.status().Reason, "no route has 191.35 THz free, and an end cannot tune its client's laser")
			})
		})
	}
}

func TestARefusedSettingFailsTheSetupAndLeavesNothing(t *testing.T) {
	with := &transponders{at: []string{"C"}, channel: device.OpticalChannel{Modes: map[gmpls.Frequency]uint16{50 * gmpls.GHz: 99}}}
	onEquippedRing(t, with.equip, func(r *ring) {
		r.order(func(o *service.Order) { o.Retry = false })
		r.until("s1 is blocked, with no cross-connect left", time.Minute, func() bool {
			return r.status().State == service.Blocked && strings.Contains(r.status().Reason, "the operational modes are 1 to 16") && len(r.installed()) == 0
		})
	})
}

func TestASilentTransponderIsAnAlarmAndDelaysNoRecovery(t *testing.T) {
	with := &transponders{at: []string{"A", "C"}}
	onEquippedRing(t, with.equip, func(r *ring) {
		r.light(restorable)
		with.agents["C"].Close()
		r.until("C raises the alarm", time.Minute, func() bool { return r.transponderAlarm("C", "out of reach") })
		r.cut("B-C")
		r.until("s1 is restored on its frequency", 3*time.Second, r.allUp)
	})
}

func TestTheErrorRatioMovesASelector(t *testing.T) {
	// The switch itself calls nothing degraded before 10 dB.
	with := &transponders{at: []string{"A", "C"}, channel: device.OpticalChannel{DegradeRatio: 2e-3}}
	onEquippedRing(t, with.equip, func(r *ring) {
		r.light(func(o *service.Order) { o.Protection = gmpls.OnePlusOne })
		onStandby := func() bool { return r.status().Route[0].To.Node == r.sites["D"].ID }
		degrade := func(dB float64) {
			r.apply(labfile.Degrade{Fibres: labfile.Fibres{Links: r.lab.Links[1:2]}, DB: dB})
			time.Sleep(time.Minute)
		}
		degrade(5)
		r.until("a slight loss has moved nothing", 0, func() bool { return !onStandby() })
		r.apply(labfile.Repair{Fibres: labfile.Fibres{Links: r.lab.Links[1:2]}})
		degrade(9.5)
		r.until("the tail-end has left the route with errors", 0, func() bool { return onStandby() && r.allUp() })
	})
}

func TestARestartWritesOnlyWhatHasDrifted(t *testing.T) {
	with := &transponders{at: []string{"A", "C"}, channel: device.OpticalChannel{TargetPower: new(-1.5), Modes: map[gmpls.Frequency]uint16{0: 3}}}
	onEquippedRing(t, with.equip, func(r *ring) {
		r.light(restorable)
		restart := func() {
			r.drivers["C"].Close()
			r.do(r.clocks["C"].Stop)
			r.addController(r.sites["C"], 0)
			time.Sleep(3 * time.Minute)
			r.until("s1 is up", 0, func() bool { return r.allUp() && r.status().Retunable && !r.transponderAlarm("C", "") })
		}
		outages := func() (n int) {
			r.do(func() { n = len(r.plant.Hardware().Outages("s1>")) + len(r.plant.Hardware().Outages("s1<")) })
			return n
		}
		if restart(); outages() != 0 {
			t.Errorf("the restart cost %d outages", outages())
		}
		with.channel.Modes = map[gmpls.Frequency]uint16{0: 4}
		if restart(); outages() != 1 {
			t.Errorf("a new mode, for which the laser goes dark, cost %d outages", outages())
		}
	})
}
