package live

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// slowSwitch is a switch time that comes near the driver's default patience.
const slowSwitch = 15 * time.Second

func (m *member) configFile() string { return m.stem + ".yaml" }
func (m *member) storeFile() string  { return m.stem + ".db" }
func (m *member) logFile() string    { return m.stem + ".log" }

// configurations returns each daemon's file. They describe the controllers that
// the lab runs in virtual time, and name other files by relative paths.
func configurations(plant *network.Plant, members []*member, insecure bool) ([]file, error) {
	r := roster{
		nodes: map[gmpls.NodeID]node.Config{}, directory: map[string]gmpls.NodeID{}, peers: map[gmpls.NodeID]string{},
		links: plant.Directory().Links,
	}
	for _, m := range members {
		r.nodes[m.ID], r.directory[m.Name], r.peers[m.ID] = m.Config(), m.ID, m.udp
	}
	files := make([]file, len(members))
	for i, m := range members {
		c := r.daemon(m, insecure)
		if err := checkComplete(c, r.nodes[m.ID]); err != nil {
			return nil, fmt.Errorf("node %s: %w", m.Name, err)
		}
		text, err := c.Marshal()
		if err != nil {
			return nil, err
		}
		files[i] = file{name: m.configFile(), data: text}
	}
	return files, nil
}

// roster is what every daemon is told of the others.
type roster struct {
	nodes     map[gmpls.NodeID]node.Config
	directory map[string]gmpls.NodeID
	peers     map[gmpls.NodeID]string
	links     map[string]gmpls.LinkEnd
}

func (r roster) daemon(m *member, insecure bool) *config.Config {
	n := r.nodes[m.ID]
	c := &config.Config{
		Name: n.Name, RouterID: n.ID, Clients: n.Clients, Fabric: n.Fabric, Modes: n.Modes, DetectTime: n.DetectTime,
		Directory: r.directory, LinkNames: r.links, UDP: m.udp, Peers: r.peers, Store: m.storeFile(),
		RemotePorts: n.RemotePorts, Adapters: n.Adapters, Overlay: n.Overlay, Routing: n.Routing,
	}
	c.Settings.Network, c.TestPort = r.adjacency(n), testPort(m)
	c.Switch.Model, c.Switch.Device.Address, c.GNMI.Listen = agent.ModelOf(m.Site.Switch), m.Endpoint.Switch, m.GNMI
	c.Switch.Device.SampleInterval = 10 * time.Millisecond // It bounds how soon a fault is localised.
	c.Switch.Device.Target, c.Switch.Device.Origin = m.quirks.Target, m.quirks.Origin
	if commit := m.SwitchTime + m.quirks.SetTime; commit > slowSwitch {
		c.Switch.Device.ConfirmTimeout = 2 * commit
	}
	if insecure {
		c.Switch.Device.Insecure, c.GNMI.Insecure = true, true
		c.Transponders = m.transponderConfig(c.Switch.Device)
		return c
	}
	own := nodeCredentials(m)
	c.Switch.Device.TLS = device.TLS{CA: own.CA, Certificate: own.Certificate, Key: own.Key}
	c.Transponders = m.transponderConfig(c.Switch.Device)
	c.GNMI.Policy = access.Policy{
		CertFile: own.Certificate, KeyFile: own.Key, ClientCAFile: own.CA,
		Users: []access.User{{Name: operatorName, Role: access.ReadWrite}},
	}
	return c
}

// testPort is for optical links that have no supervisory channel, and so no LLDP.
// The plant gives light to any client port that is used.
func testPort(m *member) gmpls.ClientPort {
	n := m.Config()
	needsLight := func(l node.Link) bool {
		line, _ := m.Site.Switch.Line(l.Fibres[0].Port)
		return !l.Supervisory && line.Kind() != simhw.TDM
	}
	if n.Clients > 0 || len(n.Fabric.Limits) > 0 || !slices.ContainsFunc(n.Links, needsLight) {
		return 0
	}
	return math.MaxUint16
}

func (r roster) adjacency(n node.Config) settings.Network {
	all := settings.Network{Neighbours: map[string]settings.Neighbour{}, Links: map[string]settings.Link{}}
	for _, c := range n.Channels {
		name := r.nodes[c.Neighbour].Name
		channels := all.Neighbours[name].Channels
		all.Neighbours[name] = settings.Neighbour{
			Name: name, ID: c.Neighbour, Area: c.Area, Client: c.Policy.Client, MayCall: c.Policy.Reaches, MaxLSPs: c.Policy.MaxLSPs,
			Channels: append(channels, settings.Channel{
				Name: strconv.Itoa(len(channels) + 1), Local: c.Local, Remote: c.Remote, PrefixLength: c.PrefixLength, MTU: c.MTU,
			}),
		}
	}
	for _, link := range n.Links {
		all.Links[link.Name] = r.link(link)
	}
	return all
}

// link adds the far end's IDs, so that a swap is an alarm and is not merely learned.
// A link has the same name at both ends, and its fibres the same order.
func (r roster) link(l node.Link) settings.Link {
	neighbour := r.nodes[l.Neighbour]
	far := neighbour.Links[slices.IndexFunc(neighbour.Links, func(far node.Link) bool { return far.Name == l.Name })]
	link := settings.Link{
		Name: l.Name, Neighbour: neighbour.Name, ID: l.ID, RemoteID: far.ID, Line: l.Line.Spec(), NoTest: l.NoTest,
		Supervisory: l.Supervisory, Metric: l.Metric, Delay: l.Delay, SRLGs: l.SRLGs, Colours: l.Colours,
		Protection: l.Protection, Spare: l.Spare, WaitToRestore: l.WaitToRestore, Area: l.Area,
	}
	for i, f := range l.Fibres {
		link.Fibres = append(link.Fibres, settings.Fibre{Port: f.Port, ID: f.ID, RemoteID: far.Fibres[i].ID})
	}
	return link
}

// checkComplete refuses a node that would silently be another in real time than
// it is in virtual time.
func checkComplete(c *config.Config, want node.Config) error {
	if len(want.LineSystems) > 0 {
		return fmt.Errorf("link %s has a line system, which is simulated only in virtual time", want.LineSystems[0].Name)
	}
	got := c.Node()
	got.TestPort = 0 // In virtual time a switch carries Test messages.
	if err := c.Settings.Configure(&got); err != nil {
		return err
	}
	if !reflect.DeepEqual(essence(got), essence(want)) {
		return errors.New("it has a setting that the daemon's file cannot hold, so it runs only in virtual time")
	}
	return nil
}

// essence leaves out order, names, defaults and what is said of the far end. Lines are
// left to Marshal, which checks their descriptions.
func essence(n node.Config) node.Config {
	n.Directory = nil
	n.Channels = slices.SortedStableFunc(slices.Values(n.Channels), func(a, b node.Channel) int { return cmp.Compare(a.Neighbour, b.Neighbour) })
	for i := range n.Channels {
		n.Channels[i].OSPF = cmp.Or(n.Channels[i].OSPF, ospf.FastTimers().Interface)
	}
	n.Links = slices.SortedFunc(slices.Values(n.Links), func(a, b node.Link) int { return strings.Compare(a.Name, b.Name) })
	for i := range n.Links {
		l := &n.Links[i]
		l.RemoteID, l.Line, l.Fibres = 0, nil, slices.Clone(l.Fibres)
		for j := range l.Fibres {
			f := &l.Fibres[j]
			f.ID, f.RemoteID = cmp.Or(f.ID, gmpls.InterfaceID(l.ID)), 0
		}
	}
	return n
}
