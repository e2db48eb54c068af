// Package config owns the daemon's file. YAML goes in, and out comes a Config or
// one error with the line and the cause. A Config can be written back as YAML.
package config

import (
	"log/slog"
	"maps"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Config describes one daemon. An address is host:port, and one to listen on
// may have port 0.
type Config struct {
	Name     string
	RouterID gmpls.NodeID
	// Clients is the number of client ports, or zero for no limit.
	Clients int
	// RemotePorts, if not empty, has the only ones that other nodes' orders may take.
	RemotePorts []gmpls.ClientPort
	Adapters    node.Adapters
	// Overlay is set on a client node, which runs no routing (RFC 4208).
	Overlay bool
	// Fabric is what the switch can join, and Modes what its transceivers can do.
	Fabric gmpls.Fabric
	Modes  []wdm.Mode
	// DetectTime is how long the switch takes to report a loss of signal.
	DetectTime time.Duration
	// TestPort, if not zero, is a client port with a source of light, for verifying links.
	TestPort gmpls.ClientPort
	// Directory names nodes, ahead of the names that OSPF learns.
	Directory map[string]gmpls.NodeID
	// LinkNames has an end of each link, anywhere, that a service may avoid by name.
	LinkNames map[string]gmpls.LinkEnd
	// Settings has the neighbours, links and services that the file gives.
	Settings settings.Settings
	Routing  node.Routing
	Security Security

	// UDP, if set, is where all three protocols are served, in place of raw IP.
	UDP string
	// Peers has the UDP address of nodes among the neighbours and the directory.
	Peers map[gmpls.NodeID]string

	Switch Switch
	// Transponders have the lasers of the client ports that the daemon tunes.
	Transponders []Transponder
	GNMI         GNMI
	// Store is the path of the store, and Capture, if set, that of a pcap file.
	Store, Capture string
	// HTTP, if set, is where metrics and health are served.
	HTTP string
	Log  Log

	// Warnings tell of what Load had to guess.
	Warnings []*textfile.Problem
}

// Switch says which device to drive, and how to reach it.
type Switch struct {
	drivers.Options
	// PasswordFile holds the password, which is never written to the file itself.
	PasswordFile string
}

// GNMI says where the northbound is served, and to whom.
type GNMI struct {
	Listen string
	access.Policy
}

// Log says what is logged, and how.
type Log struct {
	Level slog.Level
	JSON  bool
}

// Names returns the directory with the neighbours that the file gives.
func (c *Config) Names() map[string]gmpls.NodeID {
	names := map[string]gmpls.NodeID{}
	for name, neighbour := range c.Settings.Neighbours {
		names[name] = neighbour.ID
	}
	maps.Copy(names, c.Directory)
	return names
}

// Node describes the controller as the file has it, but for what gNMI may
// change (its channels, its links and whether it is drained) and for its keys.
func (c *Config) Node() node.Config {
	directory := node.NewDirectory(c.Names())
	directory.Links = map[string]gmpls.LinkEnd{}
	for name, link := range c.Settings.Links {
		directory.Links[name] = gmpls.LinkEnd{Node: c.RouterID, Link: link.ID}
	}
	maps.Copy(directory.Links, c.LinkNames)
	return node.Config{
		ID: c.RouterID, Name: c.Name, Clients: c.Clients, Fabric: c.Fabric, Modes: c.Modes, DetectTime: c.DetectTime, Directory: directory,
		RemotePorts: c.RemotePorts, Adapters: c.Adapters, Overlay: c.Overlay, Routing: c.Routing, TestPort: c.TestPort,
	}
}

// DriverOptions returns the options with the password read from its file.
func (s Switch) DriverOptions() (drivers.Options, error) {
	if s.PasswordFile == "" {
		return s.Options, nil
	}
	var err error
	s.Device.Password, err = readSecret(s.PasswordFile, "password")
	return s.Options, err
}

func readSecret(path, what string) (string, error) {
	file, err := textfile.Read(path)
	secret := strings.TrimSpace(file.Text)
	if err == nil && (secret == "" || strings.Contains(secret, "\n")) {
		err = textfile.Position{File: path}.Errorf("the file must hold the %s alone, on one line", what)
	}
	return secret, err
}
