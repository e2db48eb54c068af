package live

import (
	"crypto/tls"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/gmplsd/gmplsd/internal/daemon"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/node"
)

func TestExportedFilesLoadAndAgreeWithEachOther(t *testing.T) {
	const text = `
nodes: [{name: A, clients: 4, switch-time: 1m}]
links:
  - {ends: [../x, A]}
  - {ends: [A, a], km: 120, srlg: [7], colours: [3], line: dwdm-100, channels: 8, supervisory: false}`
	options := ExportOptions{Dir: filepath.Join(t.TempDir(), "new"), FirstPort: 20000}
	exported, err := Export(parse(t, text), options)
	must(t, err)
	var names []string
	var configs []*config.Config
	for _, e := range exported {
		c, err := config.Load(e.File)
		must(t, err)
		names, configs = append(names, filepath.Base(e.File)), append(configs, c)
	}
	if want := []string{"A.yaml", "___x.yaml", "a.10.0.0.3.yaml"}; !slices.Equal(names, want) {
		t.Errorf("got the files %q, want %q", names, want)
	}
	a, far := configs[0], configs[2]
	if l := far.Settings.Links["A-a"]; l.ID != 1 || l.RemoteID != 2 || l.Neighbour != "A" || l.Metric != 120 || l.Line.Channels != 8 || l.Colours != 8 || l.Supervisory {
		t.Errorf("got the link %+v", l)
	}
	if a.Clients != 4 || a.Peers[far.RouterID] != "127.0.0.1:20004" || far.UDP != "127.0.0.1:20004" || a.Switch.Device.ConfirmTimeout.Minutes() != 2 {
		t.Errorf("got the configuration %+v", a)
	}
	wantMode(t, 0o600, a.GNMI.KeyFile)

	must(t, os.Remove(exported[0].File))
	_, err = Export(parse(t, text), options)
	wantError(t, err, "___x.yaml exists")
	must(t, checkFree(exported[0].File))
	options.FirstPort = 65531
	_, err = Export(parse(t, text), options)
	wantError(t, err, "from 1 to 65530")
}

func TestASettingThatTheFileWouldLoseIsRefused(t *testing.T) {
	c := &config.Config{Name: "A", RouterID: 1}
	must(t, checkComplete(c, node.Config{Name: "A", ID: 1}))
	wantError(t, checkComplete(c, node.Config{Name: "A", ID: 1, Routing: node.Routing{MaxLSAs: 1}}), "only in virtual time")
}

func TestALineSystemIsRefusedInRealTime(t *testing.T) {
	_, err := Export(parse(t, "links: [{ends: [A, B], line-system: true}]"), ExportOptions{Dir: t.TempDir(), FirstPort: 20000})
	wantError(t, err, "link A-B has a line system, which is simulated only in virtual time")
}

func TestAnExportedDaemonDrivesALoneSwitchThatRefusesStrangers(t *testing.T) {
	t.Parallel()
	file, dir := parse(t, ring), t.TempDir()
	exported, err := Export(file, ExportOptions{Dir: dir, FirstPort: 20000})
	must(t, err)
	s, err := ServeSwitch(file, SwitchOptions{Node: "B", Listen: anyPort, Credentials: new(credentialsOf("B.switch").in(dir))})
	must(t, err)
	t.Cleanup(func() { must(t, s.Stop()) })
	if want := []string{"A-B", "B-C"}; !slices.Equal(s.Lines, want) {
		t.Errorf("got the lines %q, want %q", s.Lines, want)
	}

	c, err := config.Load(exported[1].File)
	must(t, err)
	// The neighbours' ports are not this test's to send to.
	c.Settings.Neighbours, c.Settings.Links, c.Peers = nil, nil, nil
	c.UDP, c.GNMI.Listen, c.Switch.Device.Address = anyPort, anyPort, s.Address
	d, err := daemon.Start(t.Context(), *c, daemon.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, d.Stop()) })
	until(t, "the daemon has its switch", func() (inContact bool) {
		must(t, d.Inspect(func(n *node.Node) { inContact = n.Adjacency().InContact }))
		return inContact
	})

	trusted, err := operatorCredentials.in(dir).config()
	must(t, err)
	for name, transport := range map[string]credentials.TransportCredentials{
		"plain text": insecure.NewCredentials(), "no certificate": credentials.NewTLS(&tls.Config{RootCAs: trusted.RootCAs}), operatorName: credentials.NewTLS(trusted),
	} {
		for _, address := range []string{s.Address, d.Addresses().GNMI} {
			conn, err := grpc.NewClient(address, grpc.WithTransportCredentials(transport))
			must(t, err)
			if _, err := gnmi.NewGNMIClient(conn).Capabilities(t.Context(), &gnmi.CapabilityRequest{}); (err == nil) != (name == operatorName) {
				t.Errorf("%s at %s: got %v", name, address, err)
			}
			must(t, conn.Close())
		}
	}
}
