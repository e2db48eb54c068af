// Package northbound is a node's gNMI server. It owns the tree of package
// models, as clients see it. The node's changes and clients' requests go in;
// replies, telemetry and changes of settings for the Backend come out.
package northbound

import (
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// Config is what a Server starts from.
type Config struct {
	ID   gmpls.NodeID
	Name string
	// Version is the program's, and Started when it did.
	Version string
	Started time.Time
	// Directory names nodes, ahead of the names in the TED.
	Directory map[string]gmpls.NodeID
	// Settings is the running configuration. From here on the Server follows it
	// through its own commits and SettingsChanged.
	Settings settings.Settings
}

// Server serves one node. It has no goroutine of its own, and needs no closing.
type Server struct {
	gnmi.UnimplementedGNMIServer
}

// New returns a server for NewGRPCServer.
func New(config Config, backend Backend) *Server { return &Server{} }

// Publish shows what has changed in the node. Any goroutine may call it, in the
// order of the changes. It renders nothing, and waits for no client.
func (s *Server) Publish(changes node.Changes) {}

// SettingsChanged shows a change that came by no Commit, as when the node takes
// up a service again from the network. It waits for no client either.
func (s *Server) SettingsChanged(change settings.Change) {}
