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
	*Plant
	options Options
	control control
	clients
}

// Site is a node's switch and, in a Network, its controller.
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
	plant, err := NewPlant(lab, queue)
	if err != nil {
		return nil, err
	}
	n := &Network{Plant: plant, options: options, clients: newClients()}
	n.control = control{clock: queue.NewClock(), sites: n.byID, tap: options.Tap}
	names := map[string]gmpls.NodeID{}
	for _, site := range n.sites {
		n.control.attach(site)
		names[site.Name] = site.ID
	}
	for _, link := range lab.Links {
		n.control.join(n.byID[link.Ends[0].ID], n.byID[link.Ends[1].ID], link.Delay())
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

func (n *Network) install(site *Site, directory *node.Directory, clock *timer.Clock) (err error) {
	config := site.Config()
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

// Patience is far longer than any sound network of these nodes takes to get quiet.
func (n *Network) Patience() time.Duration {
	var slowest time.Duration
	for _, site := range n.sites {
		slowest = max(slowest, site.SwitchTime+site.DetectTime)
	}
	return 10*time.Minute + 100*slowest
}
