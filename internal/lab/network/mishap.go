package network

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

const rebootTime = time.Second

// mishaps is what has been done to a site's switch, and not undone.
type mishaps struct {
	// powerless is not set by a reboot, which leaves the controller its power.
	powerless bool
	loops     []gmpls.CrossConnect
}

// mishap does something to a switch.
func (p *Plant) mishap(action labfile.Action) error {
	switch a := action.(type) {
	case labfile.Refuse:
		p.byID[a.Node.ID].Switch.Refuse(!a.Undo)
	case labfile.Lag:
		p.byID[a.Node.ID].Switch.Lag(a.By)
	case labfile.LoseReplies:
		p.byID[a.Node.ID].Switch.LoseReplies(a.Count)
	case labfile.Disconnect:
		p.byID[a.Node.ID].Switch.SetReachable(a.Undo)
	case labfile.Reboot:
		site := p.byID[a.Node.ID]
		site.loops = nil
		site.Switch.Reboot(rebootTime)
	case labfile.ByHand:
		if a.Loop {
			p.loop(p.byID[a.Node.ID], a.Port)
			return nil
		}
		return p.byID[a.Node.ID].removeByHand(func(x gmpls.CrossConnect) bool { return x.Out.Port == a.Port })
	case labfile.Unloop:
		site := p.byID[a.Node.ID]
		return site.removeByHand(site.Switch.MadeByHand)
	default:
		return fmt.Errorf("%T is not something that is done to a network", action)
	}
	return nil
}

func (s *Site) removeByHand(goes func(gmpls.CrossConnect) bool) error {
	s.loops = slices.DeleteFunc(s.loops, goes)
	going := slices.DeleteFunc(s.Switch.Installed(), func(x gmpls.CrossConnect) bool { return !goes(x) })
	if len(going) == 0 {
		return nil
	}
	return s.Switch.ChangeByHand(going, nil)
}

// loop does as a careful technician would, since a loop in a signal's way sends
// it to a wrong client through no fault of the controllers'. So it takes a
// channel that neither end uses, and none while a switch is at work or a
// service lacks a cross-connect that it may get back.
func (p *Plant) loop(site *Site, port gmpls.Port) {
	link := site.links[slices.IndexFunc(site.links, func(l *labfile.Link) bool { return slices.Contains(l.Ports, port) })]
	var taken []gmpls.CrossConnect
	for _, end := range link.Ends {
		hardware := p.byID[end.ID].Switch
		if hardware.Busy() || !hardware.Powered() {
			return
		}
		taken = append(taken, hardware.Installed()...)
	}
	for _, resource := range channels(link.Line) {
		end := gmpls.Endpoint{Port: port, Resource: resource}
		loop := gmpls.CrossConnect{In: end, Out: end}
		inUse := slices.ContainsFunc(taken, func(x gmpls.CrossConnect) bool { return x.In.Overlaps(end) || x.Out.Overlaps(end) })
		if !inUse && site.Switch.ChangeByHand(nil, []gmpls.CrossConnect{loop}) == nil {
			site.loops = append(site.loops, loop)
			return
		}
	}
}

// channels returns the places on a line for the first signal that fits it.
func channels(line technology.Line) (resources []gmpls.Resource) {
	nothing := slices.Values([]technology.Use{})
	for _, signal := range node.Technologies.Signals() {
		forms, _ := node.Technologies.Traffic(gmpls.Signal{Type: signal}) // One that needs a size has none.
		for _, traffic := range forms {
			if _, size := traffic.Room(line.Advertise(nothing), 0); size == 0 {
				continue
			}
			for _, label := range line.Free(traffic, nothing) {
				if resource, err := line.Fit(traffic, label, nothing); err == nil {
					resources = append(resources, resource)
				}
			}
			return resources
		}
	}
	return nil
}

// LostLoops returns the loops made by hand that a controller has removed.
func (s *Site) LostLoops() []gmpls.CrossConnect {
	return slices.DeleteFunc(slices.Clone(s.loops), s.Switch.MadeByHand)
}

// Damaged reports whether any fibre is cut or degraded, or any switch is off.
func (p *Plant) Damaged() bool {
	for _, f := range p.fibres {
		if f.severed|f.degraded != 0 {
			return true
		}
	}
	return slices.ContainsFunc(p.sites, func(s *Site) bool { return !s.Switch.Powered() })
}

func (n *Network) mendAll() (err error) {
	n.control.impairments = impairments{}
	for _, site := range n.sites {
		n.control.isolate(site, false)
		err = errors.Join(err, n.Apply(labfile.Together{
			labfile.Repair{Fibres: labfile.Fibres{Links: site.links}}, labfile.Unloop{Node: site.Node},
			labfile.Refuse{Node: site.Node, Undo: true}, labfile.Disconnect{Node: site.Node, Undo: true},
			labfile.Lag{Node: site.Node}, labfile.LoseReplies{Node: site.Node},
		}))
		if site.Controller == nil {
			err = errors.Join(err, n.power(site, true))
		}
		if site.disk.drained {
			err = errors.Join(err, n.drain(labfile.Drain{Node: site.Node, Undo: true}))
		}
		for _, link := range site.links {
			if site.disk.drainedLinks[link] {
				err = errors.Join(err, n.drain(labfile.Drain{Link: link, Undo: true}))
			}
		}
	}
	return err
}

func (n *Network) deleteAll() (err error) {
	for _, s := range n.Services() {
		if s.Order.Provides == "" {
			err = errors.Join(err, n.delete(s.Order.Name))
		} else {
			n.deleteOnceEmpty(s)
		}
	}
	return err
}

func (n *Network) deleteOnceEmpty(s *Service) {
	if name := s.Order.Name; n.services[name] == s && n.delete(name) != nil {
		n.queue.NewClock().NewTimer(func() { n.deleteOnceEmpty(s) }).StartIdle(time.Second)
	}
}

func (p *Plant) degrade(d labfile.Degrade) (err error) {
	p.each(d.Fibres, func(f *fibre, direction simhw.Direction) {
		f.degraded |= direction
		err = errors.Join(err, f.Degrade(direction, simhw.Decibels(d.DB)))
	})
	return err
}
