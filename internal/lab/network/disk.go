package network

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// disk is what a controller finds when it starts.
type disk struct {
	orders       []service.Order
	records      map[string][]byte
	drained      bool
	drainedLinks map[*labfile.Link]bool
}

func emptyDisk() disk {
	return disk{records: map[string][]byte{}, drainedLinks: map[*labfile.Link]bool{}}
}

func (d disk) clone() disk {
	return disk{slices.Clone(d.orders), maps.Clone(d.records), d.drained, maps.Clone(d.drainedLinks)}
}

// backup is a copy of a disk, and the services that its node then headed.
type backup struct {
	disk     disk
	services map[*Service]service.Order
}

// storeOrders keeps every order, since a daemon stores one before it acts on it.
func (s *Site) storeOrders() {
	s.disk.orders = nil
	for _, status := range s.Controller.Services() {
		s.disk.orders = append(s.disk.orders, status.Order)
	}
}

func (n *Network) backUp(site *Site) {
	if site.Controller != nil {
		site.storeOrders()
	}
	site.backup = &backup{site.disk.clone(), map[*Service]service.Order{}}
	for _, s := range n.services {
		if s.From == site {
			site.backup.services[s] = s.Order
		}
	}
}

// replaceDisk gives a stopped controller an empty disk or an old one.
func (n *Network) replaceDisk(site *Site, with labfile.Disk) error {
	switch {
	case with == labfile.DiskKept:
		return nil
	case with == labfile.DiskOld && site.backup == nil:
		return fmt.Errorf("there is no old copy of the disk of %s", site.Name)
	}
	n.oweAgain(site)
	if site.disk = emptyDisk(); with == labfile.DiskOld {
		site.disk = site.backup.disk.clone()
		for s, order := range site.backup.services {
			n.revive(s, order)
		}
	}
	return nil
}

// revive undoes the deletion of a service that an old disk still has. If another
// head-end has taken its name since, the operator deletes it again.
func (n *Network) revive(s *Service, order service.Order) {
	key := orderKey{s.From.ID, order.Name}
	switch current := n.services[order.Name]; {
	case current == nil:
		s.Order = order
		n.services[order.Name], n.latest[key] = s, s
		delete(n.owed, key)
		n.listenAgain(s)
	case current.From != s.From:
		n.owed[key] = true
	}
}

// listenAgain has the clients that are still plugged in count the service's
// signals once more, as its LSP may have outlived the deletion.
func (n *Network) listenAgain(s *Service) {
	for end, site := range []*Site{s.From, s.To} {
		client := simhw.Client{Sends: s.signals[end], Expects: s.signals[1-end]}
		for _, name := range site.Switch.Ports() {
			if port, err := gmpls.ParseClientPort(string(name)); err == nil && site.Switch.Client(name) == client {
				_ = n.plant.Attach(site.Switch, port, client) // The port exists, as it has a client.
			}
		}
	}
}
