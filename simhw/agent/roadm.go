package agent

import (
	"errors"
	"fmt"
	"math"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// Optical power in dBm.
const (
	channelOut = 0
	darkness   = -60
)

func openConfig(name, version string) *gnmi.ModelData {
	return &gnmi.ModelData{Name: name, Organization: "OpenConfig working group", Version: version}
}

// roadm is a wavelength router with a channel monitor on each line input.
func roadm(Options) (*model, error) {
	return &model{
		schema: openconfig.ROADM(),
		modules: []*gnmi.ModelData{
			openConfig(openconfig.WavelengthRouter, "1.2.0"), openConfig(openconfig.ChannelMonitor, "0.5.0"),
			openConfig(openconfig.Platform, "0.32.0"), openConfig(openconfig.LineCommon, "0.6.0"), openConfig(openconfig.Transceiver, "1.0.0"),
		},
		list: openconfig.MediaChannels,
		read: readMediaChannel, write: writeMediaChannel, status: putOperStatus, sense: putPorts, kind: simhw.WDM,
	}, nil
}

func readMediaChannel(node *datatree.Node) (*entry, error) {
	channel := openconfig.ReadMediaChannel(node, "config")
	switch {
	case node.Text("config/index") != node.Text("index"):
		return nil, errors.New("config/index must be the same as the key")
	case channel.Source == "" || channel.Dest == "":
		return nil, errors.New("a media channel needs a source and a dest port")
	case channel.Spectrum.IsZero() && node.Text("config/lower-frequency")+node.Text("config/upper-frequency") != "":
		return nil, errors.New("a media channel needs a lower-frequency below its upper-frequency")
	}
	for _, band := range node.Entries(openconfig.PowerProfile) {
		if edges := openconfig.ReadEdges(band); edges.IsZero() || edges != openconfig.ReadEdges(band.Child("config")) || !channel.Spectrum.Contains(edges) {
			return nil, fmt.Errorf("%v must lie within the channel, and have its keys in config", band)
		}
	}
	return &entry{
		node: node, x: channel.CrossConnect(gmpls.Port(channel.Source), gmpls.Port(channel.Dest)),
		enabled: node.Text("config/admin-status") != "DISABLED", managed: channel.Managed,
	}, nil
}

func writeMediaChannel(tree *datatree.Node, x gmpls.CrossConnect, managed bool) *datatree.Node {
	spectrum, err := openconfig.SpectrumOf(x)
	channel := openconfig.MediaChannel{Source: string(x.In.Port), Dest: string(x.Out.Port), Spectrum: spectrum, Managed: managed}
	if err != nil || channel.CrossConnect(x.In.Port, x.Out.Port) != x {
		return nil
	}
	return channel.AddTo(tree)
}

func putOperStatus(node *datatree.Node, e *entry) {
	status := "DOWN"
	if e.enabled {
		status = "UP"
	}
	node.Put("state/oper-status", status)
}

func putPorts(tree *datatree.Node, now snapshot) {
	sent := map[gmpls.Port]float64{}
	for _, x := range now.installed {
		// Clients always send.
		if device.IsClient(x.In.Port) || now.power(x.In) > darkness {
			sent[x.Out.Port] += milliwatts(channelOut)
		}
	}
	for _, port := range now.ports {
		component := makeNamed(tree, openconfig.Components, string(port))
		component.Put(openconfig.OutputPower, dBm(sent[port]))
		if device.IsClient(port) {
			continue
		}
		receiver := now.receivers[port]
		component.Put(openconfig.InputPower, datatree.FormatDecimal(now.power(gmpls.Endpoint{Port: port})))
		putMeter(tree, openconfig.SupervisoryPrefix+string(port), receiver.Supervisory, receiver)
		openconfig.PutWarning(makeNamed(tree, openconfig.Components, monitorOf(port)), receiver.Warning)
		monitor := makeNamed(tree, openconfig.Monitors, monitorOf(port))
		monitor.Put("config/monitor-port", string(port))
		monitor.Put(openconfig.MonitorPort, string(port))
	}
	// A monitor lists the channels that are lit or in use.
	for input, m := range now.meters {
		if spectrum := input.Resource.Spectrum; !spectrum.IsZero() {
			monitor := tree.Make(openconfig.Monitors, monitorOf(input.Port))
			openconfig.MakeBand(monitor, openconfig.MonitorChannels, spectrum, "state").Put("power", datatree.FormatDecimal(m.dBm))
		}
	}
}

// putMeter adds a component that measures one signal.
func putMeter(tree *datatree.Node, name string, dBm float64, receiver simhw.Receiver) {
	component := makeNamed(tree, openconfig.Components, name)
	component.Put(openconfig.InputPower, datatree.FormatDecimal(dBm))
	openconfig.PutWarning(component, receiver.Warning)
}

func makeNamed(tree *datatree.Node, list, name string) *datatree.Node {
	node := tree.Make(list, name)
	node.Put("config/name", name)
	node.Put("state/name", name)
	return node
}

func monitorOf(port gmpls.Port) string { return "OCM-" + string(port) }

func milliwatts(dBm float64) float64 { return math.Pow(10, dBm/10) }

func dBm(milliwatts float64) string {
	return datatree.FormatDecimal(max(10*math.Log10(milliwatts), darkness))
}
