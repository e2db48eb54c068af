// Package network is a lab's network in one process: a controller and a
// simulated switch for each node, the fibres, and the control network, all on
// one timer queue. Orders, cuts and repairs go in, and the state of controllers
// and plant comes out. Whoever owns the queue decides how time passes.
package network

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

// Options are what a network takes besides its file. The functions may be nil,
// and must not change the network.
type Options struct {
	Seed uint64
	// Observe hears of each event at each node.
	Observe func(*Site, node.Event)
	// Tap sees each packet as it is sent.
	Tap func(gmpls.Packet)
}

// Network is a running network.
type Network struct {
	options Options
	plant   *simhw.Plant
	sites   []*Site
	byID    map[gmpls.NodeID]*Site
	fibres  map[*labfile.Link]*simhw.Fibre
	// severed has the directions in which each link is cut.
	severed map[*labfile.Link]simhw.Direction
	control control
	clients
}

// Site is a node's controller and switch.
type Site struct {
	*labfile.Node
	Controller *node.Node
	Switch     *simhw.Switch

	// links has the link of ID i+1 at index i.
	links []*labfile.Link
	host
}

// New builds the network of a lab, and starts its controllers.
func New(lab *labfile.Lab, queue *timer.Queue, options Options) (*Network, error) {
	n := &Network{
		options: options, plant: simhw.NewPlant(queue.NewClock()), byID: map[gmpls.NodeID]*Site{},
		fibres: map[*labfile.Link]*simhw.Fibre{}, severed: map[*labfile.Link]simhw.Direction{}, clients: newClients(),
	}
	n.control = control{clock: queue.NewClock(), sites: n.byID, tap: options.Tap}
	names := map[string]gmpls.NodeID{}
	for _, described := range lab.Nodes {
		if err := n.addSite(described); err != nil {
			return nil, err
		}
		names[described.Name] = described.ID
	}
	for _, link := range lab.Links {
		if err := n.lay(link); err != nil {
			return nil, fmt.Errorf("laying link %s: %w", link.Name, err)
		}
	}
	directory := node.NewDirectory(names)
	for _, site := range n.sites {
		if err := n.install(site, directory, queue.NewClock()); err != nil {
			return nil, fmt.Errorf("configuring the controller of %s: %w", site.Name, err)
		}
	}
	for _, site := range n.sites {
		site.Controller.Start()
	}
	return n, nil
}

// Sites returns the sites in the order of the file.
func (n *Network) Sites() []*Site { return n.sites }

// Violations returns what the plant has caught so far.
func (n *Network) Violations() []simhw.Violation { return n.plant.Violations() }

func (n *Network) addSite(described *labfile.Node) error {
	config := simhw.SwitchConfig{
		Name: described.Name, SwitchTime: described.SwitchTime, DetectTime: described.DetectTime, Clients: described.Clients,
	}
	if config.Clients == 0 {
		config.Clients = simhw.Unlimited
	}
	hardware, err := n.plant.AddSwitch(config)
	if err != nil {
		return err
	}
	site := &Site{Node: described, Switch: hardware}
	n.control.attach(site)
	n.sites = append(n.sites, site)
	return nil
}

func (n *Network) lay(link *labfile.Link) error {
	line, err := hardwareLine(link.Line)
	if err != nil {
		return err
	}
	port := gmpls.Port(link.Name)
	a, b := n.byID[link.Ends[0].ID], n.byID[link.Ends[1].ID]
	for _, site := range []*Site{a, b} {
		if err := site.Switch.AddLine(port, line); err != nil {
			return err
		}
		site.links = append(site.links, link)
	}
	n.control.join(a, b, link.Delay())
	n.fibres[link], err = n.plant.Connect(simhw.FibreConfig{
		A: simhw.End{Switch: a.Switch, Port: port}, B: simhw.End{Switch: b.Switch, Port: port},
		Delay: link.Delay(), Supervisory: link.Supervisory,
	})
	return err
}

// hardwareLine describes a fixed grid, whose raster is the extent of one channel.
func hardwareLine(line technology.Line) (simhw.Line, error) {
	single, err := node.Technologies.Line(technology.LineSpec{Name: line.Spec().Name, Channels: 1})
	if err != nil {
		return simhw.Line{}, err
	}
	return simhw.Line{Extent: line.Extent().Spectrum, Raster: single.Extent().Spectrum.Width()}, nil
}

func (n *Network) install(site *Site, directory *node.Directory, clock *timer.Clock) (err error) {
	config := site.config()
	config.Directory = directory
	site.Controller, err = node.New(config, node.World{
		Clock:  clock,
		Rand:   rand.New(rand.NewPCG(n.options.Seed, uint64(site.ID))),
		Driver: sim.New(clock, site.Switch),
		Send:   func(p gmpls.Packet) { n.control.send(site, p) },
		Observe: func(event node.Event) {
			if assigned, ok := event.(node.ClientAssigned); ok {
				n.plugIn(site, assigned)
			}
			if n.options.Observe != nil {
				n.options.Observe(site, event)
			}
		},
	})
	return err
}

// config gives the node one control channel to each neighbour, however many
// links join them.
func (s *Site) config() node.Config {
	config := node.Config{ID: s.ID, Name: s.Name, Clients: s.Clients, DetectTime: s.DetectTime}
	reached := map[gmpls.NodeID]bool{}
	for i, link := range s.links {
		far := link.Ends[0].ID
		if far == s.ID {
			far = link.Ends[1].ID
		}
		if !reached[far] {
			reached[far] = true
			config.Channels = append(config.Channels, node.Channel{Neighbour: far, Local: s.ID.Addr(), Remote: far.Addr()})
		}
		config.Links = append(config.Links, node.Link{
			Name: link.Name, ID: gmpls.LinkID(i + 1), Neighbour: far, Line: link.Line, Fibres: []node.Fibre{{Port: gmpls.Port(link.Name)}},
			Supervisory: link.Supervisory, Metric: link.Metric, Delay: link.Delay(), SRLGs: link.SRLGs, Colours: link.Colours,
		})
	}
	return config
}

// Patience is far longer than any sound network of these nodes takes to get quiet.
func (n *Network) Patience() time.Duration {
	var slowest time.Duration
	for _, site := range n.sites {
		slowest = max(slowest, site.SwitchTime+site.DetectTime)
	}
	return 10*time.Minute + 100*slowest
}
