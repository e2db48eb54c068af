package network

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

// Plant is a lab's switches and fibres, without controllers.
type Plant struct {
	plant *simhw.Plant
	sites []*Site
	byID  map[gmpls.NodeID]*Site
	// fibres has each pair by the port that it was laid to.
	fibres map[gmpls.Port]*fibre
}

type fibre struct {
	*simhw.Fibre
	// severed has the directions in which it is cut, and degraded those with added loss.
	severed, degraded simhw.Direction
}

// NewPlant builds the switches of a lab, and lays its fibres.
func NewPlant(lab *labfile.Lab, queue *timer.Queue) (*Plant, error) {
	p := &Plant{
		plant: simhw.NewPlant(queue.NewClock()), byID: map[gmpls.NodeID]*Site{},
		fibres: map[gmpls.Port]*fibre{},
	}
	for _, described := range lab.Nodes {
		if err := p.addSite(described, lab.Modes); err != nil {
			return nil, err
		}
	}
	for _, link := range lab.Links {
		if err := p.lay(link); err != nil {
			return nil, fmt.Errorf("laying link %s: %w", link.Name, err)
		}
	}
	return p, nil
}

// Hardware returns the simulation itself.
func (p *Plant) Hardware() *simhw.Plant { return p.plant }

// Sites returns the sites in the order of the file.
func (p *Plant) Sites() []*Site { return p.sites }

// Violations returns what the plant has caught so far.
func (p *Plant) Violations() []simhw.Violation { return p.plant.Violations() }

func (p *Plant) addSite(described *labfile.Node, modes []wdm.Mode) error {
	config := simhw.SwitchConfig{
		Name: described.Name, SwitchTime: described.SwitchTime, DetectTime: described.DetectTime, Clients: described.Clients,
		Fabric: described.Fabric,
	}
	if config.Clients == 0 {
		config.Clients = simhw.Unlimited
	}
	hardware, err := p.plant.AddSwitch(config)
	if err != nil {
		return err
	}
	if a := described.Adapters; a.Line != nil {
		if _, err := hardware.AddAdapters(sim.Line(a.Line), a.Count); err != nil {
			return err
		}
	}
	site := &Site{Node: described, Switch: hardware, modes: modes, disk: emptyDisk()}
	p.byID[site.ID] = site
	p.sites = append(p.sites, site)
	return nil
}

func (p *Plant) lay(link *labfile.Link) error {
	a, b, line := p.byID[link.Ends[0].ID], p.byID[link.Ends[1].ID], sim.Line(link.Line)
	a.links, b.links = append(a.links, link), append(b.links, link)
	for _, port := range link.Ports {
		if err := errors.Join(a.Switch.AddLine(port, line), b.Switch.AddLine(port, line)); err != nil {
			return err
		}
		laid, err := p.plant.Connect(simhw.FibreConfig{
			A: simhw.End{Switch: a.Switch, Port: port}, B: simhw.End{Switch: b.Switch, Port: port},
			Delay: link.Delay(), Supervisory: link.Supervisory,
		})
		if err != nil {
			return err
		}
		p.fibres[port] = &fibre{Fibre: laid}
	}
	return nil
}

// Directory names every node and every link.
func (p *Plant) Directory() *node.Directory {
	names, links := map[string]gmpls.NodeID{}, map[string]gmpls.LinkEnd{}
	for _, site := range p.sites {
		names[site.Name] = site.ID
		for _, link := range site.links {
			if link.Ends[0] == site.Node {
				links[link.Name] = gmpls.LinkEnd{Node: site.ID, Link: site.LinkID(link)}
			}
		}
	}
	directory := node.NewDirectory(names)
	directory.Links = links
	return directory
}

// LinkID returns the site's ID for one of its links.
func (s *Site) LinkID(link *labfile.Link) gmpls.LinkID {
	return gmpls.LinkID(slices.Index(s.links, link) + 1)
}

// Config describes the site's controller, in virtual and in real time alike. It
// has one control channel to each neighbour, however many links join them.
func (s *Site) Config() node.Config {
	config := node.Config{ID: s.ID, Name: s.Name, Clients: s.Clients, DetectTime: s.DetectTime, Fabric: s.Fabric, Modes: s.modes, Drained: s.disk.drained}
	config.RemotePorts, config.Adapters, config.Overlay = s.RemotePorts, s.Adapters, s.Overlay
	config.Routing.HostnameAcrossAreas = slices.ContainsFunc(s.links, func(link *labfile.Link) bool { return link.Area != 0 })
	// A link's only fibre has the link's ID, so those of bundles come after.
	lastID := gmpls.InterfaceID(len(s.links))
	reached := map[gmpls.NodeID]bool{}
	for i, link := range s.links {
		neighbour := link.Ends[0]
		if neighbour == s.Node {
			neighbour = link.Ends[1]
		}
		far := neighbour.ID
		if !reached[far] {
			reached[far] = true
			config.Channels = append(config.Channels, node.Channel{
				Neighbour: far, Local: s.ID.Addr(), Remote: far.Addr(), Area: link.Area,
				Policy: signaling.Policy{MaxLSPs: neighbour.MaxLSPs, Client: neighbour.Overlay, Reaches: neighbour.MayCall},
			})
		}
		fibres := make([]node.Fibre, len(link.Ports))
		for j, port := range link.Ports {
			if fibres[j].Port = port; len(fibres) > 1 {
				lastID++
				fibres[j].ID = lastID
			}
		}
		config.Links = append(config.Links, node.Link{
			Name: link.Name, ID: gmpls.LinkID(i + 1), Neighbour: far, Line: link.Line, Fibres: fibres,
			Supervisory: link.Supervisory, Area: link.Area, Metric: link.Metric, Delay: link.Delay(), SRLGs: link.SRLGs, Colours: link.Colours,
			Protection: link.Protection, Spare: link.Spare, WaitToRestore: link.WaitToRestore, Drained: s.disk.drainedLinks[link],
		})
		if link.LineSystem {
			config.LineSystems = append(config.LineSystems, s.lineSystem(config.Links[i]))
		}
	}
	return config
}
