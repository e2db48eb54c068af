// Package northbound is a node's gNMI server. It owns the tree of package
// models, as clients see it. The node's changes and clients' requests go in;
// replies, telemetry and changes of settings for the Backend come out.
//
// The node only ever makes a new version of an immutable tree, in which what
// changed is not yet rendered. Each client's own goroutine does the rest, at its
// own pace.
package northbound

import (
	"context"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/proto"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

// Config is what a Server starts from.
type Config struct {
	ID   gmpls.NodeID
	Name string
	// Version is the program's, and Started when it did.
	Version string
	Started time.Time
	// Clients and the next five are those of the node.Config.
	Clients     int
	Fabric      gmpls.Fabric
	Modes       []wdm.Mode
	RemotePorts []gmpls.ClientPort
	Adapters    node.Adapters
	Overlay     bool
	// Directory names nodes, ahead of the names in the TED.
	Directory map[string]gmpls.NodeID
	// Settings is the running configuration. From here on the Server follows it
	// through its own commits and SettingsChanged.
	Settings settings.Settings
}

// Server serves one node. It has no goroutine of its own, and needs no closing.
type Server struct {
	gnmi.UnimplementedGNMIServer
	backend Backend
	view    *view
	// setting is held throughout a Set. It is a channel so that one that waits
	// for it can give up.
	setting chan struct{}
}

// New returns a server for NewGRPCServer.
func New(config Config, backend Backend) *Server {
	return &Server{backend: backend, view: newView(config), setting: make(chan struct{}, 1)}
}

// Publish shows what has changed in the node. Any goroutine may call it, in the
// order of the changes. It renders nothing, and waits for no client.
func (s *Server) Publish(changes node.Changes) { s.view.publish(changes) }

// SettingsChanged shows a change that came by no Commit, as when the node takes
// up a service again from the network. It waits for no client either.
func (s *Server) SettingsChanged(change settings.Change) { s.view.configure(change) }

// Capabilities answers as gNMI §3.2 says.
func (s *Server) Capabilities(context.Context, *gnmi.CapabilityRequest) (*gnmi.CapabilityResponse, error) {
	version, _ := proto.GetExtension(gnmi.File_github_com_openconfig_gnmi_proto_gnmi_gnmi_proto.Options(), gnmi.E_GnmiService).(string)
	response := &gnmi.CapabilityResponse{SupportedEncodings: encodings, GNMIVersion: version}
	for _, name := range modules {
		response.SupportedModels = append(response.SupportedModels,
			&gnmi.ModelData{Name: name, Organization: models.Organization, Version: models.Version})
	}
	return response, nil
}
