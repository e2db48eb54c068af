// Package network is a lab's network in one process: a controller and a
// simulated switch for each node, the fibres, and the control network, all on
// one timer queue. Orders, cuts and repairs go in, and the state of controllers
// and plant comes out. Whoever owns the queue decides how time passes.
package network

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/simhw"
)

// Options are what a network takes besides its file. The functions may be nil,
// and must not change the network.
type Options struct {
	Seed uint64
	// Observe hears of each event at each node.
	Observe func(*Site, node.Event)
	// Stopped hears that a controller has stopped.
	Stopped func(*Site)
	// Tap sees each packet as it is sent.
	Tap func(gmpls.Packet)
}

// Network is a running network.
type Network struct {
	*Plant
	options   Options
	queue     *timer.Queue
	directory *node.Directory
	control   control
	clients
}

// Site is a node's switch and, in a Network, its controller.
type Site struct {
	*labfile.Node
	// Controller is nil while it is stopped.
	Controller *node.Node
	Switch     *simhw.Switch

	// links has the link of ID i+1 at index i.
	links []*labfile.Link
	modes []wdm.Mode
	disk  disk
	// backup is nil until the disk is first copied.
	backup *backup
	// lineSystems has those in front of its links, by address.
	lineSystems map[netip.Addr]*lmp.Terminal
	mishaps
	process
	host
}

// New builds the network of a lab, and starts its controllers.
func New(lab *labfile.Lab, queue *timer.Queue, options Options) (*Network, error) {
	plant, err := NewPlant(lab, queue)
	if err != nil {
		return nil, err
	}
	n := &Network{Plant: plant, options: options, queue: queue, directory: plant.Directory(), clients: newClients()}
	n.control = control{clock: queue.NewClock(), sites: n.byID, tap: options.Tap, random: rand.New(rand.NewPCG(options.Seed, 0))}
	for _, site := range n.sites {
		n.control.attach(site)
	}
	for _, link := range lab.Links {
		n.control.join(n.byID[link.Ends[0].ID], n.byID[link.Ends[1].ID], link.Delay())
	}
	for _, site := range n.sites {
		if err := n.startLineSystems(site); err != nil {
			return nil, err
		}
		if err := n.install(site); err != nil {
			return nil, err
		}
	}
	for _, site := range n.sites {
		site.Controller.Start()
	}
	return n, nil
}

// Patience is far longer than any sound network of these nodes takes to get quiet.
func (n *Network) Patience() time.Duration {
	var slowest time.Duration
	for _, site := range n.sites {
		slowest = max(slowest, site.SwitchTime+site.DetectTime)
	}
	return 10*time.Minute + 100*slowest
}
