package config

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
)

// Transponder is a terminal device that has the lasers of some client ports.
type Transponder struct {
	Device device.Options
	// PasswordFile holds the password, as a switch's does.
	PasswordFile string
	Channels     map[gmpls.Port]device.OpticalChannel
}

// Open reads the files that it names, and makes no contact.
func (t Transponder) Open() (_ *device.Transponder, err error) {
	if t.PasswordFile != "" {
		if t.Device.Password, err = readSecret(t.PasswordFile, "password"); err != nil {
			return nil, fmt.Errorf("the transponder at %s: %w", t.Device.Address, err)
		}
	}
	opened, err := device.NewTransponder(openconfig.Terminal{}, t.Device, t.Channels)
	if err != nil {
		return nil, fmt.Errorf("the transponder at %s: %w", t.Device.Address, err)
	}
	return opened, nil
}

func (r *reader) transponder(v *document.Value) error {
	const what = "a transponder"
	t := Transponder{Channels: map[gmpls.Port]device.OpticalChannel{}}
	if password := v.Get("password"); password != nil {
		return password.Errorf(`a transponder's password belongs in a file of its own: give "password-file"`)
	}
	keys := r.contactKeys(&t.Device, &t.PasswordFile)
	keys["channels"] = func(v *document.Value) error {
		return v.Each(func(v *document.Value) error { return r.opticalChannel(v, t.Channels) })
	}
	err := cmp.Or(v.Mapping(what, keys), v.Require(what, "address", "channels"))
	r.Transponders = append(r.Transponders, t)
	return err
}

func (r *reader) opticalChannel(v *document.Value, into map[gmpls.Port]device.OpticalChannel) error {
	const what = "a transponder's channel"
	var name string
	c := device.OpticalChannel{}
	setMode := func(width gmpls.Frequency, v *document.Value) error {
		mode, err := document.Whole(0, math.MaxUint16)(v)
		if _, given := c.Modes[width]; given {
			return v.Errorf("a slot of %v already has an operational mode", width)
		} else if c.Modes == nil {
			c.Modes = map[gmpls.Frequency]uint16{}
		}
		c.Modes[width] = uint16(mode)
		return err
	}
	err := v.Mapping(what, document.Keys{
		"port":             document.Into(&name, document.Name),
		"optical-channel":  document.Into(&c.Name, document.Name),
		"target-power":     document.Into(&c.TargetPower, readPower),
		"degrade-ber":      document.Into(&c.DegradeRatio, document.Number(1e-15, 0.5, nil)),
		"operational-mode": func(v *document.Value) error { return setMode(0, v) },
		"modes": func(v *document.Value) error {
			return v.Each(func(v *document.Value) error { return slotMode(v, setMode) })
		},
	})
	if err = cmp.Or(err, v.Require(what, "port", "optical-channel")); err != nil {
		return err
	}
	port, err := gmpls.ParseClientPort(name)
	if err != nil {
		return v.Errorf("%v", err)
	} else if r.Clients > 0 && int(port) > r.Clients {
		return v.Errorf("there is no client port %v: the last is c%d", port, r.Clients)
	}
	into[port.Port()] = c
	return r.claim(v, "the transponder of", name)
}

func slotMode(v *document.Value, set func(gmpls.Frequency, *document.Value) error) error {
	const what = "a transponder's mode"
	var ghz float64
	err := v.Mapping(what, document.Keys{"ghz": document.Into(&ghz, document.Number(12.5, 5000, document.Units{"ghz": 1})), "operational-mode": readLater})
	if err = cmp.Or(err, v.Require(what, "ghz", "operational-mode")); err != nil {
		return err
	}
	return set(gmpls.FromTHz(ghz/1000), v.Get("operational-mode"))
}

func (t Transponder) lines() lines {
	return slices.Concat(contactLines(t.Device, t.PasswordFile), list("channels", t.Channels, func(port gmpls.Port, c device.OpticalChannel) lines {
		usual, given := c.Modes[0]
		byWidth := maps.Clone(c.Modes)
		delete(byWidth, 0)
		return slices.Concat(pair("port", port), pair("optical-channel", c.Name), power("target-power", c.TargetPower),
			pair("degrade-ber", c.DegradeRatio), when(given, always("operational-mode", usual)),
			list("modes", byWidth, func(width gmpls.Frequency, mode uint16) lines {
				return slices.Concat(always("ghz", gigahertz(width)), always("operational-mode", mode))
			}))
	}))
}
