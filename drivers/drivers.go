// Package drivers makes the driver for a switch. The name of a device model and
// its settings go in, and a crossconnect.Driver that speaks gNMI comes out.
package drivers

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/roadm"
)

// Options describe a switch and how to reach it.
type Options struct {
	// Model is one of Models.
	Model string
	// Device has the address, credentials and timeouts.
	Device device.Options
	// Ports has the device's names for our ports, where they differ.
	Ports device.Ports
	// ROADM has the settings of the model "roadm".
	ROADM roadm.Options
}

var models = map[string]func(Options) (device.Model, error){
	"roadm": func(o Options) (device.Model, error) { return roadm.New(o.Ports, o.ROADM) },
}

// Models lists the device models, sorted.
func Models() []string { return slices.Sorted(maps.Keys(models)) }

// New checks the options and returns a driver, which makes no contact until it
// is started.
func New(options Options) (*device.Driver, error) {
	build := models[options.Model]
	if build == nil {
		return nil, fmt.Errorf("there is no device model %q (known: %s)", options.Model, strings.Join(Models(), ", "))
	}
	model, err := build(options)
	if err != nil {
		return nil, err
	}
	return device.New(model, options.Device)
}
