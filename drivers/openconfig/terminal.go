package openconfig

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// TerminalDevice is the module of transponders.
const TerminalDevice = "openconfig-terminal-device"

// The parts of a terminal device: two under a component, and a list of its own.
const (
	OpticalChannel   = "optical-channel"
	PhysicalChannels = "transceiver/physical-channels/channel"
	logicalChannels  = "terminal-device/logical-channels/channel"
	assignments      = "logical-channel-assignments/assignment"
)

// leastOutput is the power, in dBm, below which a laser gives no light.
const leastOutput = -30

// Terminal is the device.TransponderModel for openconfig-terminal-device.
type Terminal struct{}

// terminalSchema is shared, since nodes can be copied only between trees of one schema.
var terminalSchema = newTerminalSchema()

func newTerminalSchema() *datatree.Schema {
	name, index := text("name"), datatree.Leaf("index", datatree.Uint32)
	errorRatio := datatree.Container("pre-fec-ber", datatree.Leaf("instant", datatree.Ratio))
	tuning := []*datatree.Schema{
		datatree.Leaf("frequency", datatree.Uint64), datatree.Leaf("target-output-power", datatree.Decimal), datatree.Leaf("operational-mode", datatree.Uint32),
	}
	lane := []*datatree.Schema{index, text("associated-optical-channel"), datatree.Leaf("tx-laser", datatree.Boolean)}
	admin, assigned := text("admin-state", "ENABLED", "DISABLED", "MAINT"), text(OpticalChannel)
	return datatree.Container("",
		datatree.Container(Platform+":components", datatree.List("component", []string{"name"}, name, config(name), state(name),
			datatree.Container(TerminalDevice+":"+OpticalChannel, config(tuning...),
				state(tuning...).With(datatree.Container("output-power", datatree.Leaf("instant", datatree.Decimal)), errorRatio)),
			datatree.Container(Transceiver+":transceiver", datatree.Container("physical-channels",
				datatree.List("channel", []string{"index"}, index, config(lane...), state(lane...)))))),
		datatree.Container(TerminalDevice+":terminal-device", datatree.Container("logical-channels",
			datatree.List("channel", []string{"index"}, index, config(index, admin), state(index, admin),
				datatree.Container("otn", state(errorRatio)),
				datatree.Container("logical-channel-assignments",
					datatree.List("assignment", []string{"index"}, index, config(index, assigned), state(index, assigned)))))))
}

// Layout needs only the optical channels.
func (Terminal) Layout() device.Layout {
	return device.Layout{
		Schema:      terminalSchema,
		Connections: []device.Subtree{{Module: TerminalDevice, Path: Components + "/" + OpticalChannel}},
		Extras:      []device.Subtree{{Module: Transceiver, Path: Components + "/" + PhysicalChannels}, {Module: TerminalDevice, Path: logicalChannels}},
	}
}

// either reads a leaf from the state of a node, or else from its configuration.
func either(node *datatree.Node, leaf string) string {
	return cmp.Or(node.Text("state/"+leaf), node.Text("config/"+leaf))
}

// laneOf returns the transceiver's physical channel that has the laser, or nil.
func laneOf(tree *datatree.Node, channel string) *datatree.Node {
	for _, lane := range tree.Entries(Components + "/" + PhysicalChannels) {
		if either(lane, "associated-optical-channel") == channel {
			return lane
		}
	}
	return nil
}

// logicalOf returns the logical channel that is assigned to an optical one, or nil.
func logicalOf(tree *datatree.Node, channel string) *datatree.Node {
	for _, logical := range tree.Entries(logicalChannels) {
		for _, assignment := range logical.Entries(assignments) {
			if either(assignment, OpticalChannel) == channel {
				return logical
			}
		}
	}
	return nil
}

// Lasers takes the error ratio from the optical channel, or else from its OTN layer.
func (Terminal) Lasers(tree *datatree.Node) map[string]device.Laser {
	lasers := map[string]device.Laser{}
	for _, component := range tree.Entries(Components) {
		name, och := component.Text("name"), component.Child(OpticalChannel)
		if och == nil {
			continue
		}
		var l device.Laser
		if mhz, err := strconv.ParseInt(och.Text("state/frequency"), 10, 64); err == nil {
			l.Frequency = gmpls.Frequency(mhz) * gmpls.MHz
		}
		if mode, err := strconv.ParseUint(och.Text("state/operational-mode"), 10, 16); err == nil {
			l.Mode = new(uint16(mode))
		}
		lane, logical := laneOf(tree, name), logicalOf(tree, name)
		if lane != nil {
			l.Switch, l.Dark = fmt.Sprintf("tx-laser of %v", lane), either(lane, "tx-laser") == "false"
		} else if logical != nil {
			l.Switch, l.Dark = fmt.Sprintf("admin-state of %v", logical), either(logical, "admin-state") == "DISABLED"
		}
		if dBm, err := strconv.ParseFloat(och.Text("state/output-power/instant"), 64); err == nil && dBm < leastOutput {
			l.Dark = true
		}
		if ratio, err := strconv.ParseFloat(cmp.Or(och.Text("state/pre-fec-ber/instant"), logical.Text("otn/state/pre-fec-ber/instant")), 64); err == nil {
			l.ErrorRatio = &ratio
		}
		lasers[name] = l
	}
	return lasers
}

// Tune turns a laser on and off by its tx-laser. Failing that it uses the
// admin-state of the logical channel, which a receiver needs enabled too.
func (Terminal) Tune(tree *datatree.Node, channel string, to device.LaserSetting) (leaves []*datatree.Node) {
	put := func(node *datatree.Node, leaf, value string) {
		if cmp.Or(node.Text("config/"+leaf), node.Text("state/"+leaf)) != value {
			copied := datatree.New(terminalSchema).Graft(node)
			copied.Put("config/"+leaf, value)
			leaves = append(leaves, copied.Child("config/"+leaf))
		}
	}
	och, inUse := tree.Child(Components, channel).Child(OpticalChannel), to.Frequency != 0
	if och == nil {
		return nil
	}
	if inUse {
		put(och, "frequency", megahertz(to.Frequency))
	}
	if to.TargetPower != nil {
		put(och, "target-output-power", datatree.FormatDecimal(*to.TargetPower))
	}
	if to.Mode != nil {
		put(och, "operational-mode", strconv.Itoa(int(*to.Mode)))
	}
	switch lane, logical := laneOf(tree, channel), logicalOf(tree, channel); {
	case lane != nil:
		put(lane, "tx-laser", strconv.FormatBool(to.Sends))
	case logical != nil && inUse:
		put(logical, "admin-state", "ENABLED")
	case logical != nil:
		put(logical, "admin-state", "DISABLED")
	}
	return leaves
}
