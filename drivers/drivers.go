// Package drivers makes the driver for a switch. The name of a device model and
// its settings go in, and a crossconnect.Driver that speaks gNMI comes out.
package drivers

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/oxc"
	"github.com/gmplsd/gmplsd/drivers/profile"
	"github.com/gmplsd/gmplsd/drivers/roadm"
	"github.com/gmplsd/gmplsd/drivers/tdm"
)

// Options describe a switch and how to reach it.
type Options struct {
	// Model is one of Models or, for a device that has several, a combination
	// such as "roadm+tdm".
	Model string
	// Device has the address, credentials and timeouts.
	Device device.Options
	// Ports has the device's names for our ports, where they differ.
	Ports device.Ports
	// ROADM has the settings of the model "roadm".
	ROADM roadm.Options
	// OXC has the settings of the model "oxc".
	OXC oxc.Options
	// Profile is the path of the file that describes the model "profile".
	Profile string
}

var models = map[string]func(Options) (device.Model, error){
	"roadm": func(o Options) (device.Model, error) { return roadm.New(o.Ports, o.ROADM) },
	"oxc":   func(o Options) (device.Model, error) { return oxc.New(o.Ports, o.OXC) },
	"tdm":   func(o Options) (device.Model, error) { return tdm.New(o.Ports) },
	"profile": func(o Options) (device.Model, error) {
		if o.Profile == "" {
			return nil, errors.New("the model profile needs the file that describes the device")
		}
		described, err := profile.Load(o.Profile)
		if err != nil {
			return nil, err
		}
		return profile.New(described, o.Ports)
	},
}

// Models lists the device models, sorted.
func Models() []string { return slices.Sorted(maps.Keys(models)) }

// Split returns the Models that a name such as "roadm+tdm" combines.
func Split(model string) ([]string, error) {
	names := strings.Split(model, "+")
	for i := range names {
		switch names[i] = strings.TrimSpace(names[i]); {
		case models[names[i]] == nil:
			return nil, fmt.Errorf("there is no device model %q (known: %s; join several with +)", names[i], strings.Join(Models(), ", "))
		case slices.Contains(names[:i], names[i]):
			return nil, fmt.Errorf("the device model %s is named twice", names[i])
		}
	}
	return names, nil
}

// New checks the options and returns a driver, which makes no contact until it
// is started.
func New(options Options) (*device.Driver, error) {
	names, err := Split(options.Model)
	if err != nil {
		return nil, err
	}
	given := map[string]bool{"roadm": options.ROADM != roadm.Options{}, "oxc": options.OXC != oxc.Options{}, "profile": options.Profile != ""}
	for _, name := range Models() {
		if given[name] && !slices.Contains(names, name) {
			return nil, fmt.Errorf("there are settings for the model %s, but the device is %s", name, strings.Join(names, "+"))
		}
	}
	parts := make([]device.Model, len(names))
	for i, name := range names {
		if parts[i], err = models[name](options); err != nil {
			return nil, err
		}
	}
	model, err := device.Combine(parts...)
	if err != nil {
		return nil, err
	}
	return device.New(model, options.Device)
}
