package profile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
)

// longestSwitchTime is far beyond that of any optical switch.
const longestSwitchTime = time.Minute

// Load reads a profile from a file.
func Load(path string) (*Profile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("reading the profile: %w", err)
	}
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if err = cmp.Or(err, file.Close()); err != nil {
		return nil, fmt.Errorf("reading the profile: %w", err)
	}
	return Parse(path, data)
}

// Parse reads a profile. Its error gives the file's name, the line and the cause.
func Parse(file string, data []byte) (*Profile, error) {
	p := &Profile{}
	root, err := parseYAML(data)
	if err == nil {
		err = p.read(root)
	}
	if at := (*problem)(nil); errors.As(err, &at) && at.line > 0 {
		return nil, fmt.Errorf("%s:%d: %w", file, at.line, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return p, nil
}

func (p *Profile) read(root *value) error {
	keys, err := root.mapping([]string{"cross-connects", "signals"})
	if err != nil {
		return err
	}
	if err := p.readConnections(keys["cross-connects"]); err != nil {
		return err
	}
	p.schema = p.connections.schema
	for _, item := range keys["signals"].items() {
		s, err := p.readSensor(item)
		if err != nil {
			return err
		}
		if p.schema, err = datatree.Merge(p.schema, s.schema); err != nil {
			return item.errorf("%v", err)
		}
		p.sensors = append(p.sensors, s)
	}
	if len(p.sensors) == 0 {
		return keys["signals"].errorf("signals needs at least one list, or no fault could be seen")
	}
	return nil
}

var edges = []string{lowerMHz, upperMHz, lowerGHz, upperGHz}

func (p *Profile) readConnections(v *value) error {
	keys, err := v.mapping([]string{"list", "keys", "config"}, "state", "types", "switch-time")
	if err != nil {
		return err
	}
	variables := append([]string{input, output, index, name}, edges...)
	l := newListReader(keys)
	p.config, p.state = l.bindings(keys["config"], variables, input, output), l.bindings(keys["state"], variables)
	if p.connections, err = l.table(p.config); err != nil {
		return err
	}
	switch {
	case !p.keyed(input) && !p.keyed(output) && !p.keyed(index) && !p.keyed(name):
		return keys["keys"].errorf("one of the keys must be %s, %s, %s or %s", input, output, index, name)
	case p.state.hasSpectrum() && !p.config.hasSpectrum():
		return keys["state"].errorf("state has frequencies, and config has none")
	}
	if given := keys["switch-time"]; given != nil {
		p.switchTime, err = time.ParseDuration(strings.ToLower(strings.ReplaceAll(given.text, " ", "")))
		if err != nil || p.switchTime < 0 || p.switchTime > longestSwitchTime {
			return given.errorf("switch-time must be a time such as 50ms, up to %v, not %.60q", longestSwitchTime, given.text)
		}
	} else if len(p.state) == 0 {
		return v.errorf(`cross-connects needs "state" or "switch-time", to tell when the device has switched`)
	}
	return nil
}

func (p *Profile) readSensor(v *value) (s sensor, err error) {
	keys, err := v.mapping([]string{"list", "keys", "state"}, "types", "loss-threshold")
	if err != nil {
		return s, err
	}
	l := newListReader(keys)
	s.state = l.bindings(keys["state"], append([]string{input, power}, edges...), input)
	if s.table, err = l.table(s.state); err != nil {
		return s, err
	}
	given := keys["loss-threshold"]
	switch {
	case !s.state.has(power) && !slices.ContainsFunc(s.state, func(b binding) bool { return !b.isVariable() }):
		return s, keys["state"].errorf("state needs a leaf that is %s, or one with the value that means a signal", power)
	case s.state.hasSpectrum() && !p.config.hasSpectrum():
		return s, keys["state"].errorf("these signals have frequencies, and the cross-connects have none")
	case given == nil:
		s.threshold, err = device.NewThreshold(nil)
		return s, err
	case !s.state.has(power):
		return s, given.errorf("loss-threshold needs a leaf that is %s", power)
	}
	dBm, err := strconv.ParseFloat(strings.TrimSpace(strings.NewReplacer("dbm", "", "−", "-").Replace(strings.ToLower(given.text))), 64)
	if err != nil {
		return s, given.errorf("loss-threshold must be a power such as -35.5, in dBm, not %.60q", given.text)
	}
	if s.threshold, err = device.NewThreshold(&dBm); err != nil {
		return s, given.errorf("%v", err)
	}
	return s, nil
}
