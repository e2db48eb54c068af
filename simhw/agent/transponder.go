package agent

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// Transponders describes a terminal device in front of a switch's first client
// ports. That of c1 has the components OCH-c1 and XCVR-c1, and so on.
type Transponders struct {
	Count int
	// TuneTime is how long a laser is dark after a new frequency or mode, or once
	// it is turned on.
	TuneTime time.Duration
}

// What a simulated transponder can do.
const (
	mostTransponders               = 256
	lowestTuning, highestTuning    = 184 * gmpls.THz, 237 * gmpls.THz
	leastTarget, mostTarget        = -20, 10 // dBm
	highestMode                    = 16
	laserLeaf, operationalModeLeaf = "config/tx-laser", "config/operational-mode"
)

// terminal is the configuration of the transponders. It belongs to the plant's loop.
type terminal struct {
	Transponders
	hardware *simhw.Switch
	schema   *datatree.Schema
	announce func()
	config   *datatree.Node
	// tunings counts the changes of each laser, so that only the last takes effect.
	tunings map[gmpls.Port]int
}

// NewTransponder returns an agent that serves openconfig-terminal-device, with the
// lasers of a switch's clients behind it. They are off until they are configured.
// It shares the switch's power and management network. See New for the rest.
func NewTransponder(hardware *simhw.Switch, run func(work func()) error, transponders Transponders, options Options) (*Agent, error) {
	switch {
	case transponders.Count < 1 || transponders.Count > mostTransponders:
		return nil, fmt.Errorf("a terminal device has 1 to %d transponders, not %d", mostTransponders, transponders.Count)
	case transponders.TuneTime < 0:
		return nil, errors.New("a laser cannot take a negative time to tune")
	case options.Model != "":
		return nil, errors.New("a transponder has no other device model")
	}
	a, err := New(hardware, run, options)
	if err != nil {
		return nil, err
	}
	schema := openconfig.Terminal{}.Layout().Schema
	if err := options.Quirks.checkPaths(schema); err != nil {
		return nil, fmt.Errorf("a quirk of the transponder: %w", err)
	}
	a.model = &models{schema: schema, settable: []string{openconfig.Components}, modules: []*gnmi.ModelData{
		openConfig(openconfig.TerminalDevice, "1.12.0"), openConfig(openconfig.Platform, "0.32.0"), openConfig(openconfig.Transceiver, "1.0.0"),
	}}
	a.store = newStore(hardware, a.model, a.announce)
	a.terminal = &terminal{Transponders: transponders, hardware: hardware, schema: schema, announce: a.announce, tunings: map[gmpls.Port]int{}}
	return a, nil
}

func (t *terminal) ports() (ports []gmpls.Port) {
	for n := range t.Count {
		ports = append(ports, gmpls.ClientPort(n+1).Port())
	}
	return ports
}

func opticalChannel(tree *datatree.Node, port gmpls.Port) *datatree.Node {
	return tree.Child(openconfig.Components, "OCH-"+string(port)).Child(openconfig.OpticalChannel)
}

func lane(tree *datatree.Node, port gmpls.Port) *datatree.Node {
	return tree.Child(openconfig.Components, "XCVR-"+string(port)).Child(openconfig.PhysicalChannels, "0")
}

// configured returns the configuration, which at first is the factory's.
func (t *terminal) configured() *datatree.Node {
	if t.config != nil {
		return t.config
	}
	t.config = datatree.New(t.schema)
	for _, port := range t.ports() {
		och, transceiver := "OCH-"+string(port), "XCVR-"+string(port)
		for _, name := range []string{och, transceiver} {
			t.config.Make(openconfig.Components, name).Put("config/name", name)
		}
		channel := t.config.Make(openconfig.Components, och).Make(openconfig.OpticalChannel)
		channel.Put("config/target-output-power", datatree.FormatDecimal(channelOut))
		channel.Put(operationalModeLeaf, "1")
		physical := t.config.Make(openconfig.Components, transceiver).Make(openconfig.PhysicalChannels, "0")
		physical.Put("config/index", "0")
		physical.Put("config/associated-optical-channel", och)
		physical.Put(laserLeaf, "false")
		_ = t.hardware.SetLaser(port, simhw.Laser{Off: true}) // A transponder may be plugged into nothing.
	}
	return t.config
}

// laserOf returns the laser that a configuration asks for, and its mode.
func laserOf(tree *datatree.Node, port gmpls.Port) (laser simhw.Laser, mode int, err error) {
	och, physical := opticalChannel(tree, port), lane(tree, port)
	if och == nil || physical.Text("config/associated-optical-channel") != "OCH-"+string(port) {
		return laser, 0, fmt.Errorf("the components of %s cannot be removed or rearranged", port)
	}
	mhz, _ := strconv.ParseInt(och.Text("config/frequency"), 10, 64) // Each is zero if it is absent.
	dBm, _ := strconv.ParseFloat(och.Text("config/target-output-power"), 64)
	mode, _ = strconv.Atoi(och.Text(operationalModeLeaf))
	laser = simhw.Laser{Frequency: gmpls.Frequency(mhz) * gmpls.MHz, Off: physical.Text(laserLeaf) != "true" || mhz == 0}
	switch {
	case och.Text("config/frequency") != "" && (laser.Frequency < lowestTuning || laser.Frequency > highestTuning):
		err = fmt.Errorf("%v: the frequency must be from %v to %v", och, lowestTuning, highestTuning)
	case dBm < leastTarget || dBm > mostTarget:
		err = fmt.Errorf("%v: the target power must be from %d to %d dBm", och, leastTarget, mostTarget)
	case mode < 1 || mode > highestMode:
		err = fmt.Errorf("%v: the operational modes are 1 to %d", och, highestMode)
	}
	return laser, mode, err
}

// transact edits a copy of the configuration, and takes it if all is well.
func (t *terminal) transact(edit func(candidate *datatree.Node) error, later func(time.Duration, func())) error {
	before, candidate := t.configured(), datatree.New(t.schema)
	candidate.Graft(before)
	if err := edit(candidate); err != nil {
		return err
	}
	if len(candidate.Entries(openconfig.Components)) > 2*t.Count {
		return status.Error(codes.InvalidArgument, "a component cannot be added")
	}
	for _, port := range t.ports() {
		if _, _, err := laserOf(candidate, port); err != nil {
			return status.Error(codes.InvalidArgument, err.Error())
		}
	}
	t.config = candidate
	for _, port := range t.ports() {
		old, oldMode, _ := laserOf(before, port)
		if laser, mode, _ := laserOf(candidate, port); laser != old || mode != oldMode {
			t.tune(port, laser, later)
		}
	}
	t.announce()
	return nil
}

func (t *terminal) tune(port gmpls.Port, laser simhw.Laser, later func(time.Duration, func())) {
	t.tunings[port]++
	tuning := t.tunings[port]
	_ = t.hardware.SetLaser(port, simhw.Laser{Frequency: laser.Frequency, Off: true}) // As in configured.
	later(t.TuneTime, func() {
		if t.tunings[port] == tuning {
			_ = t.hardware.SetLaser(port, laser)
			t.announce()
		}
	})
}

// render shows the configuration as state at once, as many devices do. Only the
// output power tells that a laser is ready.
func (t *terminal) render() *datatree.Node {
	tree := datatree.New(t.schema)
	tree.Graft(t.configured())
	tree.GraftAsState(t.config)
	for _, port := range t.ports() {
		och, laser := opticalChannel(tree, port), t.hardware.Laser(port)
		power := och.Text("config/target-output-power")
		if laser.Off || power == "" {
			power = datatree.FormatDecimal(darkness)
		}
		och.Put("state/output-power/instant", power)
		for _, x := range t.hardware.CrossConnectsAt(port) {
			if m, _ := t.hardware.Measure(x.In); x.Out.Port == port && x.In.Resource.Spectrum.Centre() == laser.Frequency && m.ErrorRatio > 0 {
				och.Put("state/pre-fec-ber/instant", datatree.FormatRatio(preFEC(m.ErrorRatio)))
			}
		}
	}
	return tree
}

// preFEC gives the error ratio before correction. It is 0.001 on a healthy path,
// and passes 0.01 where the plant's own, which is after correction, says degrade.
func preFEC(ratio float64) float64 {
	const healthy, gain, worst = 1e-3, 1e4, 0.5
	return min(healthy+gain*ratio, worst)
}

// later does work on the plant's loop after a time, unless the plant has stopped.
func (a *Agent) later(wait time.Duration, work func()) {
	if wait == 0 {
		work()
		return
	}
	time.AfterFunc(wait, func() { _ = a.run(work) })
}
