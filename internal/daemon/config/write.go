package config

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Marshal returns the file that Load would read as the Config, with its paths as
// they are. It is an error if the file would be refused, or would lose a setting.
func (c *Config) Marshal() ([]byte, error) {
	text := strings.Join(c.lines(), "\n") + "\n"
	back, _, err := parse(textfile.File{Name: c.Name + ".yaml", Text: text})
	if err == nil {
		err = cmp.Or(
			sameEntries("neighbour", c.Settings.Neighbours, back.Settings.Neighbours),
			sameEntries("link", c.Settings.Links, back.Settings.Links),
			sameEntries("service", c.Settings.Services, back.Settings.Services))
	}
	if err != nil {
		return nil, fmt.Errorf("writing the configuration of %s: %w", c.Name, err)
	}
	return []byte(text), nil
}

func sameEntries[E settings.Entry](kind string, given, read map[string]E) error {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		before, _ := settings.Marshal(given[name])
		if after, _ := settings.Marshal(read[name]); string(before) != string(after) {
			return fmt.Errorf("%s %q has a setting that the file cannot hold", kind, name)
		}
	}
	return nil
}

func (c *Config) lines() lines {
	return slices.Concat(
		pair("name", c.Name), pair("router-id", c.RouterID), pair("clients", c.Clients), always("detect-time", c.DetectTime), pair("udp", c.UDP),
		list("directory", c.Directory, func(name string, id gmpls.NodeID) lines {
			return slices.Concat(pair("name", name), pair("router-id", id), pair("udp", c.Peers[id]))
		}),
		list("neighbours", c.Settings.Neighbours, c.neighbourLines),
		list("links", c.Settings.Links, linkLines),
		list("services", c.Settings.Services, serviceLines),
		section("switch", c.Switch.lines()), section("gnmi", c.GNMI.lines()),
		pair("store", c.Store), pair("http", c.HTTP), pair("capture", c.Capture),
		section("log", slices.Concat(pair("level", strings.ToLower(c.Log.Level.String())), when(c.Log.JSON, pair("format", "json")))))
}

func (c *Config) neighbourLines(name string, n settings.Neighbour) lines {
	return slices.Concat(pair("name", name), pair("router-id", n.ID), pair("udp", c.Peers[n.ID]),
		items("control-channels", n.Channels, func(c settings.Channel) lines {
			return slices.Concat(
				pair("name", c.Name), pair("local-address", c.Local), pair("remote-address", c.Remote), pair("prefix-length", c.PrefixLength),
				pair("interface", c.Interface), pair("mtu", c.MTU), pair("standard-ospf", c.StandardOSPF),
				pair("hello-interval", c.HelloInterval), pair("dead-interval", c.DeadInterval), pair("retransmit-interval", c.RetransmitInterval))
		}))
}

func linkLines(name string, l settings.Link) lines {
	var colours []int
	for bit := range 32 {
		if l.Colours&(1<<bit) != 0 {
			colours = append(colours, bit)
		}
	}
	return slices.Concat(
		pair("name", name), pair("neighbour", l.Neighbour), pair("id", l.ID), pair("remote-id", l.RemoteID),
		when(!slices.Equal(l.Fibres, []settings.Fibre{{Port: gmpls.Port(name)}}), items("ports", l.Fibres, func(f settings.Fibre) lines {
			return slices.Concat(pair("name", f.Port), pair("id", f.ID), pair("remote-id", f.RemoteID))
		})),
		pair("no-test", l.NoTest), pair("line", l.Line.Name), pair("channels", l.Line.Channels), always("supervisory", l.Supervisory),
		pair("metric", l.Metric), pair("delay", l.Delay), numbers("srlg", l.SRLGs), numbers("colours", colours))
}

func serviceLines(name string, o service.Order) lines {
	return slices.Concat(
		pair("name", name), pair("to", o.To), pair("from-port", o.FromPort), pair("to-port", o.ToPort),
		pair("signal", o.Signal.Type), pair("thz", o.Signal.Centre.THz()), when(o.OneWay, pair("direction", "one-way")),
		pair("restore", o.Restore), pair("revertive", o.Revertive), pair("hold-off", o.HoldOff),
		when(o.WaitToRestore != service.NewOrder("", "").WaitToRestore, always("wait-to-restore", o.WaitToRestore)),
		when(!o.Retry, always("retry", false)))
}

func (s Switch) lines() lines {
	d := s.Device
	power := func(key string, dBm *float64) lines {
		if dBm == nil {
			return nil
		}
		return always(key, *dBm)
	}
	return slices.Concat(
		pair("model", s.Model), pair("profile", s.Profile), pair("address", d.Address), pair("insecure", d.Insecure),
		pair("ca", d.TLS.CA), pair("certificate", d.TLS.Certificate), pair("key", d.TLS.Key), pair("server-name", d.TLS.ServerName),
		pair("username", d.Username), pair("password-file", s.PasswordFile),
		pair("timeout", d.Timeout), pair("confirm-timeout", d.ConfirmTimeout), pair("sample-interval", d.SampleInterval), pair("max-backoff", d.MaxBackoff),
		power("target-power", s.ROADM.TargetPower), power("loss-threshold", cmp.Or(s.ROADM.LossThreshold, s.OXC.LossThreshold)),
		pair("ignore-oper-status", s.ROADM.IgnoreOperStatus),
		list("ports", s.Ports, func(name gmpls.Port, p device.Port) lines {
			return slices.Concat(pair("name", name), pair("in", p.In), pair("out", p.Out), pair("monitor", p.Monitor))
		}))
}

func (g GNMI) lines() lines {
	return slices.Concat(
		pair("listen", g.Listen), pair("insecure", g.Insecure), pair("certificate", g.CertFile), pair("key", g.KeyFile), pair("client-ca", g.ClientCAFile),
		items("users", g.Users, func(u access.User) lines {
			return slices.Concat(pair("name", u.Name), pair("role", u.Role), pair("password-hash", u.PasswordHash))
		}))
}

// lines is a part of a YAML file.
type lines []string

// plain matches what YAML takes as it stands.
var plain = regexp.MustCompile(`^(-\d|[\pL\d/])([-\pL\d./_]|:\d)*$`)

func always[T comparable](key string, value T) lines {
	text := fmt.Sprint(value)
	if !plain.MatchString(text) {
		text = strconv.Quote(text)
	}
	return lines{key + ": " + text}
}

// pair leaves out a zero value.
func pair[T comparable](key string, value T) lines {
	return when(value != *new(T), always(key, value))
}

func when(wanted bool, l lines) lines {
	if !wanted {
		return nil
	}
	return l
}

func numbers[T ~int | ~uint32](key string, values []T) lines {
	return when(len(values) > 0, lines{key + ": " + strings.ReplaceAll(fmt.Sprintf("%d", values), " ", ", ")})
}

func section(key string, body lines) lines {
	return when(len(body) > 0, append(lines{key + ":"}, indent(body, "  ")...))
}

func indent(body lines, first string) (indented lines) {
	for _, line := range body {
		indented, first = append(indented, first+line), "  "
	}
	return indented
}

func items[T any](key string, values []T, write func(T) lines) lines {
	var body lines
	for _, value := range values {
		body = append(body, indent(write(value), "- ")...)
	}
	return section(key, body)
}

func list[K cmp.Ordered, V any](key string, entries map[K]V, write func(K, V) lines) lines {
	return items(key, slices.Sorted(maps.Keys(entries)), func(name K) lines { return write(name, entries[name]) })
}
