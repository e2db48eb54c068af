package config

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
)

func (r *reader) device(v *document.Value) error {
	s, d := &r.Switch, &r.Switch.Device
	if password := v.Get("password"); password != nil {
		return password.Errorf(`the switch's password belongs in a file of its own: give "password-file"`)
	}
	keys := r.contactKeys(d, &s.PasswordFile)
	maps.Copy(keys, document.Keys{
		"model":         document.Into(&s.Model, readModel),
		"profile":       document.Into(&s.Profile, r.path),
		"former-owners": func(v *document.Value) error { return v.Each(r.formerOwner) },
		"ports":         func(v *document.Value) error { return v.Each(r.devicePort) },

		"always-sample": document.Into(&d.AlwaysSample, document.Bool),

		"target-power":       document.Into(&s.ROADM.TargetPower, readPower),
		"loss-threshold":     document.Into(&s.ROADM.LossThreshold, readPower),
		"dark-reading":       document.Into(&s.ROADM.DarkReading, readPower),
		"ignore-oper-status": document.Into(&s.ROADM.IgnoreOperStatus, document.Bool),
	})
	err := v.Mapping("switch", keys)
	// One threshold and one dark reading serve both of the models that read optical power.
	if models := strings.Split(s.Model, "+"); slices.Contains(models, "oxc") {
		if s.OXC.LossThreshold, s.OXC.DarkReading = s.ROADM.LossThreshold, s.ROADM.DarkReading; !slices.Contains(models, "roadm") {
			s.ROADM.LossThreshold, s.ROADM.DarkReading = nil, nil
		}
	}
	return cmp.Or(err, v.Require("switch", "model", "address"))
}

// contactKeys say how to reach a device of any kind.
func (r *reader) contactKeys(d *device.Options, passwordFile *string) document.Keys {
	readWait := document.Duration(time.Hour)
	return document.Keys{
		"address":         document.Into(&d.Address, readRemote),
		"insecure":        document.Into(&d.Insecure, document.Bool),
		"ca":              document.Into(&d.TLS.CA, r.path),
		"certificate":     document.Into(&d.TLS.Certificate, r.path),
		"key":             document.Into(&d.TLS.Key, r.path),
		"server-name":     document.Into(&d.TLS.ServerName, document.Name),
		"fingerprint":     document.Into(&d.TLS.Fingerprint, document.Text),
		"target":          document.Into(&d.Target, document.Text),
		"origin":          document.Into(&d.Origin, document.Text),
		"username":        document.Into(&d.Username, document.Name),
		"password-file":   document.Into(passwordFile, r.path),
		"timeout":         document.Into(&d.Timeout, readWait),
		"confirm-timeout": document.Into(&d.ConfirmTimeout, readWait),
		"sample-interval": document.Into(&d.SampleInterval, readWait),
		"max-backoff":     document.Into(&d.MaxBackoff, readWait),
	}
}

// readModel reads one device model, or several joined by +.
func readModel(v *document.Value) (string, error) {
	word, err := document.Word(v)
	if err != nil || !strings.Contains(word, "+") {
		return document.Keyword(drivers.Models())(v)
	}
	models, err := drivers.Split(word)
	if err != nil {
		return "", v.Errorf("%v", err)
	}
	return strings.Join(models, "+"), nil
}

// unnamedOwner stands among the former owners for the marks that name no node.
const unnamedOwner = "unnamed"

func (r *reader) formerOwner(v *document.Value) error {
	word, err := document.Word(v)
	if err != nil {
		return err
	}
	owner := &r.Switch.Device.Owner
	owner.Former = cmp.Or(owner.Former, &device.FormerOwners{})
	if word == unnamedOwner {
		owner.Former.Unnamed = true
		return nil
	}
	id, err := gmpls.ParseNodeID(word)
	if err != nil {
		return v.Errorf("a former owner is a router ID or the word %s, not %q", unnamedOwner, word)
	}
	owner.Former.IDs = append(owner.Former.IDs, id)
	return nil
}

func (s Switch) formerOwners() (words []string) {
	if former := s.Device.Owner.Former; former != nil {
		for _, id := range former.IDs {
			words = append(words, id.String())
		}
		if former.Unnamed {
			words = append(words, unnamedOwner)
		}
	}
	return words
}

// LedgerSuffix is added to the path of the store, for the list of cross-connects
// in a switch that keeps no marks.
const LedgerSuffix = ".made"

// DriverOptions returns those of the switch, with this node as their owner.
func (c *Config) DriverOptions() (drivers.Options, error) {
	options, err := c.Switch.DriverOptions()
	options.Device.Owner.ID, options.Device.Owner.Name = c.RouterID, c.Name
	if c.Store != "" {
		options.Device.Ledger = c.Store + LedgerSuffix
	}
	return options, err
}

func (r *reader) devicePort(v *document.Value) error {
	const what = "a port of the switch"
	var name string
	var port device.Port
	err := v.Mapping(what, document.Keys{
		"name":    document.Into(&name, document.Name),
		"in":      document.Into(&port.In, document.Name),
		"out":     document.Into(&port.Out, document.Name),
		"lldp":    document.Into(&port.LLDP, document.Name),
		"monitor": document.Into(&port.Monitor, document.Name),
	})
	if r.Switch.Ports == nil {
		r.Switch.Ports = device.Ports{}
	}
	r.Switch.Ports[gmpls.Port(name)] = port
	return cmp.Or(err, v.Require(what, "name"), r.claim(v, "port", name))
}

func readPower(v *document.Value) (*float64, error) {
	dBm, err := document.Number(-60, 30, document.Units{"dbm": 1})(v)
	return &dBm, err
}
