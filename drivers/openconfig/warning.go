package openconfig

import (
	"math"
	"path"
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
)

// A switch that is transparent to light counts no errors. What it can say of
// signal degrade is the input power at which a component raises a warning.
const (
	thresholdList = "transceiver/thresholds/threshold"
	lowInputPower = "state/input-power-lower"
	warning       = "openconfig-alarm-types:WARNING"
)

// SupervisoryPrefix goes before the name of a ROADM's line input, to name the
// component that measures its supervisory channel.
const SupervisoryPrefix = "OSC-"

func thresholds() *datatree.Schema {
	severity := text("severity")
	return datatree.ReadOnly(datatree.Container(Transceiver+":transceiver", datatree.Container("thresholds",
		datatree.List("threshold", []string{"severity"}, severity, state(severity, datatree.Leaf("input-power-lower", datatree.Decimal))))))
}

// Warnings returns the subtree that ReadWarning needs.
func Warnings() []device.Subtree {
	return []device.Subtree{{Module: Transceiver, Path: path.Join(Components, thresholdList, lowInputPower)}}
}

// ReadWarning returns the power, in dBm, at which a component warns that a signal
// is weak. Without one it returns minus infinity, which no signal reaches.
func ReadWarning(component *datatree.Node) float64 {
	for _, threshold := range component.Entries(thresholdList) {
		if dBm, err := strconv.ParseFloat(threshold.Text(lowInputPower), 64); err == nil && is(threshold.Text("severity"), "WARNING") {
			return dBm
		}
	}
	return math.Inf(-1)
}

// PutWarning is the inverse of ReadWarning.
func PutWarning(component *datatree.Node, dBm float64) {
	threshold := component.Make(thresholdList, warning)
	threshold.Put("state/severity", warning)
	threshold.Put(lowInputPower, datatree.FormatDecimal(dBm))
}
