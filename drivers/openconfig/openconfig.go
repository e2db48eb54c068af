// Package openconfig describes the parts of the OpenConfig optical models that
// the drivers and the simulated switch's agent use. It owns their paths and
// types, and the way in which a cross-connect is written in them.
package openconfig

import "github.com/gmplsd/gmplsd/drivers/datatree"

// The modules.
const (
	WavelengthRouter = "openconfig-wavelength-router"
	ChannelMonitor   = "openconfig-channel-monitor"
	Platform         = "openconfig-platform"
	Transceiver      = "openconfig-platform-transceiver"
	LineCommon       = "openconfig-transport-line-common"
)

// The lists, and the leaves under their entries that give optical power.
const (
	MediaChannels = "wavelength-router/media-channels/channel"
	PowerProfile  = "spectrum-power-profile/distribution"

	Components  = "components/component"
	InputPower  = "port/optical-port/state/input-power/instant"
	OutputPower = "port/optical-port/state/output-power/instant"

	Monitors        = "channel-monitors/channel-monitor"
	MonitorPort     = "state/monitor-port"
	MonitorChannels = "channels/channel"
	ChannelPower    = "state/power"
)

// ROADM returns the schema of a wavelength router with its ports and monitors.
func ROADM() *datatree.Schema {
	return datatree.Container("", mediaChannels(), components(), monitors())
}

var edgeKeys = []string{"lower-frequency", "upper-frequency"}

func edges(more ...*datatree.Schema) []*datatree.Schema {
	return append([]*datatree.Schema{datatree.Leaf(edgeKeys[0], datatree.Uint64), datatree.Leaf(edgeKeys[1], datatree.Uint64)}, more...)
}

func config(leaves ...*datatree.Schema) *datatree.Schema {
	return datatree.Container("config", leaves...)
}

func state(leaves ...*datatree.Schema) *datatree.Schema {
	return datatree.ReadOnly(datatree.Container("state", leaves...))
}

func text(name string, choices ...string) *datatree.Schema {
	return datatree.Leaf(name, datatree.String, choices...)
}

func mediaChannels() *datatree.Schema {
	index, port := datatree.Leaf("index", datatree.Uint32), text("port-name")
	name, admin := text("name"), text("admin-status", "ENABLED", "DISABLED")
	power := edges(datatree.Leaf("target-power", datatree.Decimal))
	return datatree.Container(WavelengthRouter+":wavelength-router", datatree.Container("media-channels",
		datatree.List("channel", []string{"index"}, index,
			config(edges(index, name, admin)...),
			state(edges(index, name, admin, text("oper-status"))...),
			datatree.Container("source", config(port), state(port)),
			datatree.Container("dest", config(port), state(port)),
			datatree.Container("spectrum-power-profile",
				datatree.List("distribution", edgeKeys, edges(config(power...), state(power...))...)))))
}

func components() *datatree.Schema {
	name, instant := text("name"), datatree.Leaf("instant", datatree.Decimal)
	return datatree.Container(Platform+":components",
		datatree.List("component", []string{"name"}, name, config(name), state(name, text("oper-status")), thresholds(),
			datatree.Container("port", datatree.Container(LineCommon+":optical-port",
				state(datatree.Container("input-power", instant), datatree.Container("output-power", instant))))))
}

func monitors() *datatree.Schema {
	name, port := text("name"), text("monitor-port")
	channel := datatree.List("channel", edgeKeys, edges(state(edges(datatree.Leaf("power", datatree.Decimal))...))...)
	return datatree.Container(ChannelMonitor+":channel-monitors",
		datatree.List("channel-monitor", []string{"name"}, name, config(name, port), state(name, port),
			datatree.Container("channels", datatree.ReadOnly(channel))))
}
