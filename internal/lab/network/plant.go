package network

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

// Plant is a lab's switches and fibres, without controllers.
type Plant struct {
	plant  *simhw.Plant
	sites  []*Site
	byID   map[gmpls.NodeID]*Site
	fibres map[*labfile.Link]*simhw.Fibre
	// severed has the directions in which each link is cut.
	severed map[*labfile.Link]simhw.Direction
}

// NewPlant builds the switches of a lab, and lays its fibres.
func NewPlant(lab *labfile.Lab, queue *timer.Queue) (*Plant, error) {
	p := &Plant{
		plant: simhw.NewPlant(queue.NewClock()), byID: map[gmpls.NodeID]*Site{},
		fibres: map[*labfile.Link]*simhw.Fibre{}, severed: map[*labfile.Link]simhw.Direction{},
	}
	for _, described := range lab.Nodes {
		if err := p.addSite(described); err != nil {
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

func (p *Plant) addSite(described *labfile.Node) error {
	config := simhw.SwitchConfig{
		Name: described.Name, SwitchTime: described.SwitchTime, DetectTime: described.DetectTime, Clients: described.Clients,
	}
	if config.Clients == 0 {
		config.Clients = simhw.Unlimited
	}
	hardware, err := p.plant.AddSwitch(config)
	if err != nil {
		return err
	}
	site := &Site{Node: described, Switch: hardware}
	p.byID[site.ID] = site
	p.sites = append(p.sites, site)
	return nil
}

func (p *Plant) lay(link *labfile.Link) error {
	line, err := hardwareLine(link.Line)
	if err != nil {
		return err
	}
	port := gmpls.Port(link.Name)
	a, b := p.byID[link.Ends[0].ID], p.byID[link.Ends[1].ID]
	for _, site := range []*Site{a, b} {
		if err := site.Switch.AddLine(port, line); err != nil {
			return err
		}
		site.links = append(site.links, link)
	}
	p.fibres[link], err = p.plant.Connect(simhw.FibreConfig{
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

// Config describes the site's controller, in virtual and in real time alike. It
// has one control channel to each neighbour, however many links join them.
func (s *Site) Config() node.Config {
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
