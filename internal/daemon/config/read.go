package config

import (
	"cmp"
	"log/slog"
	"math"
	"path/filepath"
	"time"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const defaultDetectTime = 3 * time.Millisecond

type reader struct {
	*Config
	// folder is what relative paths start from.
	folder string
	// lines has the line of each named entry, by its kind and name.
	lines map[[2]string]int
}

// Load reads a file, and checks the certificates and the secrets that it
// names. It opens no socket, and not the store. Its error is a *textfile.Problem.
func Load(path string) (*Config, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	c, root, err := parse(file)
	if err != nil {
		return nil, err
	}
	if err := c.Switch.check(); err != nil {
		return nil, root.Get("switch").Errorf("switch: %v", err)
	}
	for _, t := range c.Transponders {
		if _, err := t.Open(); err != nil {
			return nil, root.Get("transponders").Errorf("%v", err)
		}
	}
	if _, err := c.Security.Keys(); err != nil {
		return nil, root.Get("key-chains").Errorf("%v", err)
	}
	if _, err := access.New(c.GNMI.Policy); err != nil {
		return nil, root.Get("gnmi").Errorf("gnmi: %v", err)
	}
	c.Warnings = file.Warnings
	return c, nil
}

func (s Switch) check() error {
	options, err := s.DriverOptions()
	if err != nil {
		return err
	}
	driver, err := drivers.New(options)
	if err == nil {
		driver.Close()
	}
	return err
}

func parse(file textfile.File) (*Config, *document.Value, error) {
	defer file.LimitGarbage()()
	root, err := document.Parse(file)
	if err != nil {
		return nil, nil, err
	}
	c := &Config{DetectTime: defaultDetectTime, Directory: map[string]gmpls.NodeID{}, Peers: map[gmpls.NodeID]string{}}
	c.LinkNames = map[string]gmpls.LinkEnd{}
	c.Security = Security{Chains: map[string][]Key{}, Neighbours: map[gmpls.NodeID]Authentication{}, Interfaces: map[string]string{}}
	c.Settings.Services = map[string]service.Order{}
	c.Settings.Network = settings.Network{Neighbours: map[string]settings.Neighbour{}, Links: map[string]settings.Link{}}
	r := &reader{Config: c, folder: filepath.Dir(file.Name), lines: map[[2]string]int{}}
	return c, root, r.read(root)
}

func (r *reader) read(root *document.Value) error {
	const what = "the configuration"
	keys := document.Keys{
		"name":        document.Into(&r.Name, document.Name),
		"router-id":   document.Into(&r.RouterID, readRouterID),
		"clients":     document.Into(&r.Clients, document.Whole(1, math.MaxUint16)),
		"test-port":   document.Into(&r.TestPort, readTestPort),
		"detect-time": document.Into(&r.DetectTime, document.Duration(time.Minute)),
		"convert":     document.Into(&r.Fabric.Converts, document.Bool),
		"modes":       document.Into(&r.Modes, filekeys.Modes),
		"drained":     document.Into(&r.Settings.Drained, document.Bool),
		"role":        document.Into(&r.Overlay, filekeys.Role),
		"adapters":    document.Into(&r.Adapters, filekeys.Adapters),
		"udp":         document.Into(&r.UDP, readListen),
		"switch":      r.device,
		"gnmi":        r.gnmi,
		"store":       document.Into(&r.Store, r.path),
		"http":        document.Into(&r.HTTP, readListen),
		"log":         r.log,
		"capture":     document.Into(&r.Capture, r.path),
	}
	each := func(read func(*document.Value) error) func(*document.Value) error {
		return func(v *document.Value) error { return v.Each(read) }
	}
	// Each part may refer to all that comes before it here, wherever the file has it.
	parts := []struct {
		key  string
		read func(*document.Value) error
	}{
		{"key-chains", each(r.keyChain)}, {"authentication", document.Into(&r.Security.Default, r.authentication)}, {"ospf", r.ospf},
		{"directory", each(r.directoryEntry)}, {"neighbours", each(r.neighbour)}, {"neighbours", each(r.mayCall)},
		{"links", each(r.link)}, {"virtual-adjacencies", each(r.virtualAdjacency)}, {"services", each(r.service)},
		{"remote-ports", r.remotePorts}, {"port-limits", r.portLimits}, {"transponders", each(r.transponder)},
	}
	for _, part := range parts {
		keys[part.key] = readLater
	}
	if err := cmp.Or(root.Mapping(what, keys), root.Require(what, "name", "router-id", "switch", "gnmi", "store")); err != nil {
		return err
	}
	if r.Capture == r.Store {
		return root.Get("capture").Errorf("the capture would overwrite the store")
	}
	for _, part := range parts {
		if v := root.Get(part.key); v != nil {
			if err := part.read(v); err != nil {
				return err
			}
		}
	}
	return nil
}

// readLater accepts a key whose value refers to what may not have been read yet.
func readLater(*document.Value) error { return nil }

// portLimits knows the ports of the file's links, and those of the switch.
func (r *reader) portLimits(v *document.Value) (err error) {
	known := filekeys.Ports{Node: r.Name, Clients: r.Clients}
	for port := range r.Switch.Ports {
		known.AddLink(string(port), port)
	}
	for name, link := range r.Settings.Links {
		var ports []gmpls.Port
		for _, f := range link.Fibres {
			ports = append(ports, f.Port)
		}
		known.AddLink(name, ports...)
	}
	r.Fabric.Limits, err = known.Limits(v)
	return err
}

// claim refuses a second entry of one name.
func (r *reader) claim(v *document.Value, kind, name string) error {
	if line := r.lines[[2]string{kind, name}]; line != 0 {
		return v.Errorf("%s %q is already listed on line %d", kind, name, line)
	}
	r.lines[[2]string{kind, name}] = v.Line
	return nil
}

func (r *reader) path(v *document.Value) (string, error) {
	path, err := document.Text(v)
	if err != nil || filepath.IsAbs(path) {
		return filepath.Clean(path), err
	}
	return filepath.Join(r.folder, path), nil
}

func (r *reader) log(v *document.Value) error {
	var level, format string
	err := v.Mapping("log", document.Keys{
		"level":  document.Into(&level, document.Keyword([]string{"debug", "info", "warn", "error"})),
		"format": document.Into(&format, document.Keyword([]string{"text", "json"})),
	})
	if err != nil {
		return err
	}
	r.Log.JSON = format == "json"
	return r.Log.Level.UnmarshalText([]byte(cmp.Or(level, slog.LevelInfo.String())))
}

func (r *reader) gnmi(v *document.Value) error {
	g := &r.GNMI
	err := v.Mapping("gnmi", document.Keys{
		"listen":      document.Into(&g.Listen, readListen),
		"insecure":    document.Into(&g.Insecure, document.Bool),
		"certificate": document.Into(&g.CertFile, r.path),
		"key":         document.Into(&g.KeyFile, r.path),
		"client-ca":   document.Into(&g.ClientCAFile, r.path),
		"users":       document.Into(&g.Users, document.ListOf(r.user)),
	})
	return cmp.Or(err, v.Require("gnmi", "listen"))
}

func (r *reader) user(v *document.Value) (access.User, error) {
	var user access.User
	var role string
	if password := v.Get("password"); password != nil {
		return user, password.Errorf(`a password is never stored: give "password-hash", from gmplsd hash-password`)
	}
	err := v.Mapping("a user", document.Keys{
		"name":          document.Into(&user.Name, document.Name),
		"role":          document.Into(&role, document.Keyword([]string{string(access.ReadOnly), string(access.ReadWrite)})),
		"password-hash": document.Into(&user.PasswordHash, document.Text),
	})
	user.Role = access.Role(role)
	if err = cmp.Or(err, v.Require("a user", "name", "role"), r.claim(v, "user", user.Name)); err != nil || user.PasswordHash == "" {
		return user, err
	}
	if _, err := access.New(access.Policy{Insecure: true, Users: []access.User{user}}); err != nil {
		return user, v.Get("password-hash").Errorf("%v", err)
	}
	return user, nil
}

func readTestPort(v *document.Value) (gmpls.ClientPort, error) {
	name, err := document.Word(v)
	if err != nil {
		return 0, err
	}
	port, err := gmpls.ParseClientPort(name)
	if err != nil || port.Role() != "" {
		return 0, v.Errorf("test-port must be a client port, such as c48, not %s", textfile.Quote(name))
	}
	return port, nil
}
