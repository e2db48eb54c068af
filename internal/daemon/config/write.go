package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/filekeys"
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
		pair("drained", c.Settings.Drained), when(c.TestPort != 0, pair("test-port", c.TestPort)), c.fabricLines(), c.layerLines(), c.Security.lines(), c.ospfLines(),
		list("directory", c.Directory, c.directoryLines),
		list("neighbours", c.Settings.Neighbours, c.neighbourLines),
		list("links", c.Settings.Links, c.linkLines),
		list("services", c.Settings.Services, serviceLines),
		section("switch", c.Switch.lines()), items("transponders", c.Transponders, Transponder.lines), section("gnmi", c.GNMI.lines()),
		pair("store", c.Store), pair("http", c.HTTP), pair("capture", c.Capture),
		section("log", slices.Concat(pair("level", strings.ToLower(c.Log.Level.String())), when(c.Log.JSON, pair("format", "json")))))
}

func (c *Config) neighbourLines(name string, n settings.Neighbour) lines {
	authentication, listed := c.Security.Neighbours[n.ID]
	return slices.Concat(pair("name", name), pair("router-id", n.ID), pair("udp", c.Peers[n.ID]),
		pair("area", n.Area), roleLines(n.Client), row("may-call", n.MayCall, scalar), pair("max-lsps", n.MaxLSPs),
		pair("message-rate", n.MessageRate), when(listed, authentication.lines()),
		items("control-channels", n.Channels, func(c settings.Channel) lines {
			return slices.Concat(
				pair("name", c.Name), pair("local-address", c.Local), pair("remote-address", c.Remote), pair("prefix-length", c.PrefixLength),
				pair("interface", c.Interface), pair("mtu", c.MTU), pair("no-ospf", c.NoOSPF), pair("standard-ospf", c.StandardOSPF),
				pair("hello-interval", c.HelloInterval), pair("dead-interval", c.DeadInterval), pair("retransmit-interval", c.RetransmitInterval))
		}))
}

func (c *Config) directoryLines(name string, id gmpls.NodeID) lines {
	// A node with several names has its links under the first.
	links := maps.Clone(c.LinkNames)
	maps.DeleteFunc(links, func(_ string, end gmpls.LinkEnd) bool { return end.Node != id })
	for other, same := range c.Directory {
		if same == id && other < name {
			links = nil
		}
	}
	return slices.Concat(pair("name", name), pair("router-id", id), pair("udp", c.Peers[id]),
		list("links", links, func(name string, end gmpls.LinkEnd) lines {
			return slices.Concat(pair("name", name), pair("id", end.Link))
		}))
}

func (c *Config) fabricLines() lines {
	return slices.Concat(
		pair("convert", c.Fabric.Converts),
		items("port-limits", c.Fabric.Limits, func(l gmpls.PortLimit) lines {
			return slices.Concat(row("ports", l.Ports, scalar), row("reaches", l.Reaches, scalar), row("passes", l.Passes, edges), pair("contending", l.Contending))
		}),
		items("modes", c.Modes, func(m wdm.Mode) lines {
			return slices.Concat(pair("gbps", m.Rate.Gbps()), pair("ghz", gigahertz(m.Width)), pair("reach-km", float64(m.Reach)/float64(filekeys.PerKM)))
		}))
}

func (c *Config) linkLines(name string, l settings.Link) lines {
	return slices.Concat(
		pair("name", name), pair("neighbour", l.Neighbour), pair("id", l.ID), pair("remote-id", l.RemoteID),
		when(!slices.Equal(l.Fibres, []settings.Fibre{{Port: gmpls.Port(name)}}), items("ports", l.Fibres, func(f settings.Fibre) lines {
			return slices.Concat(pair("name", f.Port), pair("id", f.ID), pair("remote-id", f.RemoteID))
		})),
		pair("no-test", l.NoTest), pair("line", l.Line.Name), pair("channels", l.Line.Channels), pair("slots", l.Line.Slots),
		row("reserved", l.Line.Reserved, edges), always("supervisory", l.Supervisory),
		when(l.Protection != 0, pair("protection", settings.ProtectionName(l.Protection))), pair("spare", l.Spare), pair("wait-to-restore", l.WaitToRestore),
		pair("local-address", l.LocalAddress), pair("remote-address", l.RemoteAddress),
		section("line-system", slices.Concat(
			pair("node-id", l.LineSystem.ID), pair("local-address", l.LineSystem.Local), pair("remote-address", l.LineSystem.Remote))),
		when(l.Area != c.Settings.Neighbours[l.Neighbour].Area, always("area", l.Area)),
		pair("metric", l.Metric), pair("delay", l.Delay), row("srlg", l.SRLGs, scalar), colourLines(l.Colours), pair("drained", l.Drained))
}

func serviceLines(name string, o service.Order) lines {
	usual := service.NewOrder("", "")
	return slices.Concat(
		pair("name", name), pair("to", o.To), pair("from-port", o.FromPort), pair("to-port", o.ToPort),
		pair("signal", o.Signal.Type), pair("thz", o.Signal.Centre.THz()), pair("ghz", gigahertz(o.Signal.Width)),
		pair("gbps", o.Signal.Rate.Gbps()), pair("channels", o.Signal.Channels), when(o.OneWay, pair("direction", "one-way")),

		when(o.LeastBlocking, pair("routing", "least-blocking")), row("via", o.Via, scalar), row("standby-via", o.StandbyVia, scalar),
		section("avoid", slices.Concat(
			row("nodes", o.Avoid.Nodes, scalar), row("links", o.Avoid.Links, scalar), row("srlgs", o.Avoid.SRLGs, scalar), colourLines(o.Avoid.Colours))),
		pair("diverse-from", o.DiverseFrom), pair("extra-traffic", o.ExtraTraffic),
		when(o.SetupPriority != usual.SetupPriority, always("setup-priority", int(o.SetupPriority))),
		when(o.HoldPriority != usual.HoldPriority, always("hold-priority", int(o.HoldPriority))),

		pair("class", o.Class), pair("provides", o.Provides),
		pair("protection", o.Protection), pair("group", o.Group), row("segments", o.Segments, func(nodes []string) string { return flow(nodes, scalar) }),
		when(o.NodeDetours, pair("detours", "node")), when(o.LateLabels, pair("labels", "late")),
		pair("restore", o.Restore), pair("preplanned", o.Preplanned), pair("revertive", o.Revertive), pair("hold-off", o.HoldOff),
		when(o.WaitToRestore != usual.WaitToRestore, always("wait-to-restore", o.WaitToRestore)), when(!o.Retry, always("retry", false)),
		when(o.Retune != nil, always("retune", o.Retune != nil && *o.Retune)),
		pair("admin", o.Admin), pair("command", o.Command), pair("reoptimise", o.Reoptimise))
}

func colourLines(colours gmpls.Colours) lines {
	var bits []int
	for bit := range 32 {
		if colours&(1<<bit) != 0 {
			bits = append(bits, bit)
		}
	}
	return row("colours", bits, scalar)
}

func edges(s gmpls.Spectrum) string { return flow([]float64{s.Low.THz(), s.High.THz()}, scalar) }

func gigahertz(f gmpls.Frequency) float64 { return float64(f) / float64(gmpls.GHz) }

func (s Switch) lines() lines {
	d := s.Device
	return slices.Concat(
		pair("model", s.Model), pair("profile", s.Profile), contactLines(d, s.PasswordFile),
		pair("always-sample", d.AlwaysSample), row("former-owners", s.formerOwners(), scalar),
		power("target-power", s.ROADM.TargetPower), power("loss-threshold", cmp.Or(s.ROADM.LossThreshold, s.OXC.LossThreshold)),
		power("dark-reading", cmp.Or(s.ROADM.DarkReading, s.OXC.DarkReading)), pair("ignore-oper-status", s.ROADM.IgnoreOperStatus),
		list("ports", s.Ports, func(name gmpls.Port, p device.Port) lines {
			return slices.Concat(pair("name", name), pair("in", p.In), pair("out", p.Out), pair("monitor", p.Monitor), pair("lldp", p.LLDP))
		}))
}

func contactLines(d device.Options, passwordFile string) lines {
	return slices.Concat(
		pair("address", d.Address), pair("insecure", d.Insecure),
		pair("ca", d.TLS.CA), pair("certificate", d.TLS.Certificate), pair("key", d.TLS.Key), pair("server-name", d.TLS.ServerName),
		pair("fingerprint", d.TLS.Fingerprint), pair("target", d.Target), pair("origin", d.Origin),
		pair("username", d.Username), pair("password-file", passwordFile),
		pair("timeout", d.Timeout), pair("confirm-timeout", d.ConfirmTimeout), pair("sample-interval", d.SampleInterval), pair("max-backoff", d.MaxBackoff))
}

func power(key string, dBm *float64) lines {
	if dBm == nil {
		return nil
	}
	return always(key, *dBm)
}

func (g GNMI) lines() lines {
	return slices.Concat(
		pair("listen", g.Listen), pair("insecure", g.Insecure), pair("certificate", g.CertFile), pair("key", g.KeyFile), pair("client-ca", g.ClientCAFile),
		items("users", g.Users, func(u access.User) lines {
			return slices.Concat(pair("name", u.Name), pair("role", u.Role), pair("password-hash", u.PasswordHash))
		}))
}
