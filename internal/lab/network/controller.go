package network

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/ted"
)

// nodeIDBits is the room that a node ID takes in the number of a random stream.
const nodeIDBits = 32

// process is one life of a site's controller.
type process struct {
	clock *timer.Clock
	// lives counts the starts. Each has its own random numbers, as epochs must differ.
	lives uint64
	// lsps has the service of each LSP that may be withdrawn, as last read.
	lsps map[gmpls.LSPID]string
	ted  *ted.Snapshot
}

// install gives a site a controller that has read its disk, and is yet to start.
func (n *Network) install(site *Site) error {
	config, clock := site.Config(), n.queue.NewClock()
	config.Directory = n.directory
	controller, err := node.New(config, node.World{
		Clock:   clock,
		Rand:    rand.New(rand.NewPCG(n.options.Seed, site.lives<<nodeIDBits|uint64(site.ID))),
		Driver:  sim.New(clock, site.Switch),
		Send:    func(p gmpls.Packet) { n.send(site, p) },
		Observe: func(event node.Event) { n.observe(site, event) },
		Changed: func() {}, // so that withdraw can ask for the LSPs
	})
	if err == nil {
		site.Controller, site.process = controller, process{clock: clock, lives: site.lives + 1, lsps: map[gmpls.LSPID]string{}}
		err = controller.Resume(site.disk.orders, maps.Clone(site.disk.records))
	}
	if err != nil {
		return fmt.Errorf("configuring the controller of %s: %w", site.Name, err)
	}
	return nil
}

func (n *Network) observe(site *Site, event node.Event) {
	switch e := event.(type) {
	case node.ClientAssigned:
		n.plugIn(site, e)
	case node.ServiceChanged:
		n.deleteIfOwed(site, e.Order.Name)
	case node.ServiceSaved:
		if site.disk.records[e.Name] = e.Record; e.Record == nil {
			delete(site.disk.records, e.Name)
		}
	}
	if n.options.Observe != nil {
		n.options.Observe(site, event)
	}
}

func (n *Network) crash(site *Site) {
	if site.Controller == nil {
		return
	}
	site.storeOrders()
	site.clock.Stop()
	site.inbox.empty()
	site.Controller = nil
	if n.options.Stopped != nil {
		n.options.Stopped(site)
	}
}

func (n *Network) restart(site *Site, from labfile.Disk) error {
	if site.powerless {
		return fmt.Errorf("%s has no power", site.Name)
	}
	n.crash(site)
	if err := n.replaceDisk(site, from); err != nil {
		return err
	}
	if err := n.install(site); err != nil {
		return err
	}
	site.Controller.Start()
	return nil
}

func (n *Network) power(site *Site, on bool) error {
	if site.powerless = !on; on {
		site.Switch.PowerOn()
		return n.restart(site, labfile.DiskKept)
	}
	n.crash(site)
	site.loops = nil
	site.Switch.PowerOff()
	return nil
}

// Impaired reports whether a controller is stopped or without its switch, or
// control messages are lost or late, so that a head-end may be unaware of a fault.
func (n *Network) Impaired() bool {
	return n.control.loss > 0 || n.control.mtu > 0 || n.control.delay+n.control.jitter > 0 ||
		slices.ContainsFunc(n.sites, func(s *Site) bool { return s.Controller == nil || s.isolated || !s.Switch.Reachable() })
}

// TEDLinks counts the links that the site could route over: none while it is stopped.
func (s *Site) TEDLinks() int {
	if s.Controller == nil {
		return 0
	}
	return s.Controller.TEDLinks()
}

// Alarms returns those that stand: none while the controller is stopped.
func (s *Site) Alarms() []node.Alarm {
	if s.Controller == nil {
		return nil
	}
	return s.Controller.Alarms()
}

func (s *Site) checkRunning() error {
	if s.Controller == nil {
		return fmt.Errorf("the controller of %s is stopped", s.Name)
	}
	return nil
}

// verify needs only one end, since the other answers in kind.
func (n *Network) verify(link *labfile.Link) (err error) {
	for _, end := range link.Ends {
		site := n.byID[end.ID]
		if err = site.checkRunning(); err == nil {
			return site.Controller.Verify(site.LinkID(link))
		}
	}
	return err
}

// drain reaches a stopped controller through its disk.
func (n *Network) drain(d labfile.Drain) (err error) {
	if d.Node != nil {
		site := n.byID[d.Node.ID]
		if site.disk.drained = !d.Undo; site.Controller != nil {
			site.Controller.Drain(!d.Undo)
		}
		return nil
	}
	for _, end := range d.Link.Ends {
		site := n.byID[end.ID]
		if site.disk.drainedLinks[d.Link] = !d.Undo; site.Controller != nil {
			config := site.Config()
			err = errors.Join(err, site.Controller.Reconfigure(config.Channels, config.Links, config.LineSystems))
		}
	}
	return err
}

func (n *Network) withdraw(w labfile.Withdraw) (err error) {
	s, site := n.services[w.Service], n.byID[w.Node.ID]
	if s == nil {
		return noService(w.Service)
	}
	if err := site.checkRunning(); err != nil {
		return err
	}
	site.catchUp()
	ids := slices.DeleteFunc(slices.SortedFunc(maps.Keys(site.lsps), gmpls.LSPID.Compare), func(id gmpls.LSPID) bool {
		return id.Head != s.From.ID || site.lsps[id] != w.Service
	})
	if len(ids) == 0 {
		return fmt.Errorf("%s cannot withdraw %q, which does not pass it", site.Name, w.Service)
	}
	for _, id := range ids {
		err = errors.Join(err, site.Controller.RequestDeletion(id))
	}
	return err
}
