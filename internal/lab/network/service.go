package network

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

// Service is an order, and the client equipment at its two ends.
type Service struct {
	Order    service.Order
	From, To *Site

	plant *simhw.Plant
	// signals has what the head-end's client sends, then what the tail-end's
	// does, if anything. They are unique to the order, though its name is not.
	signals [2]simhw.SignalID
}

// Signals returns what the head-end's client sends, then what the tail-end's does.
func (s *Service) Signals() [2]simhw.SignalID { return s.signals }

// clients keeps track of whose equipment is where.
type clients struct {
	services map[string]*Service
	// latest outlives a delete, since the far end may hear of the service later.
	latest map[orderKey]*Service
	// owed has the deletions that a head-end without its disk could not take, and
	// untold those that it took, but may have had no way to tell a neighbour of.
	untold map[*Site][]string
	owed   map[orderKey]bool
	orders int
}

type orderKey struct {
	head gmpls.NodeID
	name string
}

func newClients() clients {
	return clients{services: map[string]*Service{}, latest: map[orderKey]*Service{}, owed: map[orderKey]bool{}, untold: map[*Site][]string{}}
}

// Service returns the service of that name, or nil.
func (n *Network) Service(name string) *Service { return n.services[name] }

// Services returns the services by name.
func (n *Network) Services() []*Service {
	all := make([]*Service, 0, len(n.services))
	for _, name := range slices.Sorted(maps.Keys(n.services)) {
		all = append(all, n.services[name])
	}
	return all
}

func (n *Network) add(add labfile.Add) error {
	name := add.Order.Name
	if n.services[name] != nil {
		return fmt.Errorf("there is already a service named %q", name)
	}
	if err := n.byID[add.From.ID].checkRunning(); err != nil {
		return err
	}
	n.orders++
	delete(n.owed, orderKey{add.From.ID, name})
	s := &Service{Order: add.Order, From: n.byID[add.From.ID], To: n.byID[add.To.ID], plant: n.plant}
	for end, site := range s.senders() {
		s.signals[end] = simhw.SignalID(fmt.Sprintf("%s from %s (order %d)", name, site.Name, n.orders))
	}
	n.services[name], n.latest[orderKey{s.From.ID, name}] = s, s
	if err := s.From.Controller.Order(add.Order); err != nil {
		delete(n.services, name)
		return err
	}
	return nil
}

func (n *Network) delete(name string) error {
	s := n.services[name]
	if s == nil {
		return noService(name)
	}
	if err := s.From.checkRunning(); err != nil {
		return err
	}
	if err := s.From.Controller.CheckDelete(name); err != nil {
		return err
	}
	delete(n.services, name)
	for _, signal := range s.signals {
		n.plant.Forget(signal)
	}
	if _, known := s.From.Controller.Service(name); !known {
		n.owed[orderKey{s.From.ID, name}] = true
		return nil
	}
	n.untold[s.From] = append(n.untold[s.From], name)
	return s.From.Controller.Delete(name)
}

// oweAgain has the operator repeat the deletions of which only a lost disk knew.
func (n *Network) oweAgain(site *Site) {
	for _, name := range n.untold[site] {
		if _, stored := site.disk.records[name]; stored && n.services[name] == nil {
			n.owed[orderKey{site.ID, name}] = true
		}
	}
	delete(n.untold, site)
}

// deleteIfOwed deletes a service again that its head-end has found in the network.
func (n *Network) deleteIfOwed(site *Site, name string) {
	if key := (orderKey{site.ID, name}); n.owed[key] {
		site.clock.After(0, func() {
			if n.owed[key] && site.Controller.Delete(name) == nil {
				delete(n.owed, key)
			}
		})
	}
}

func (n *Network) change(change labfile.Change) error {
	s := n.services[change.Service]
	if s == nil {
		return noService(change.Service)
	}
	order := s.Order
	if err := cmp.Or(s.From.checkRunning(), change.Amend(&order)); err != nil {
		return err
	}
	if err := s.From.Controller.Change(order); err != nil {
		return err
	}
	s.Order = order
	return nil
}

func noService(name string) error { return fmt.Errorf("there is no service named %q", name) }

// plugIn does what a technician would on hearing which port a service has got.
// If it cannot, the port stays empty, and the plant reports any light on it. A
// port that the service had before keeps its client, as light may still be on its way.
func (n *Network) plugIn(site *Site, assigned node.ClientAssigned) {
	s := n.latest[orderKey{assigned.Head, assigned.Service}]
	if s == nil || site != s.From && site != s.To {
		return
	}
	end := 0
	if site == s.To {
		end = 1
	}
	_ = n.plant.Attach(site.Switch, assigned.Port, simhw.Client{Sends: s.signals[end], Expects: s.signals[1-end]})
}

func (s *Service) senders() []*Site {
	if s.Order.OneWay {
		return []*Site{s.From}
	}
	return []*Site{s.From, s.To}
}

// Status returns what the head-end believes, or nothing if it is not Known.
func (s *Service) Status() service.Status {
	status, _ := s.status()
	return status
}

// Known reports whether the head-end runs, and has not lost the service with its disk.
func (s *Service) Known() bool {
	_, known := s.status()
	return known
}

func (s *Service) status() (service.Status, bool) {
	if s.From.Controller == nil {
		return service.Status{}, false
	}
	return s.From.Controller.Service(s.Order.Name)
}

// Lit reports whether each of the service's signals really arrives.
func (s *Service) Lit() bool {
	if s.Order.Provides != "" { // It has no signal but those of the services that it carries.
		return s.Status().State == service.Up
	}
	return s.plant.Arrives(s.signals[0]) && (s.Order.OneWay || s.plant.Arrives(s.signals[1]))
}

// Outages returns the ended gaps at the tail-end's receiver, and at the head-end's.
func (s *Service) Outages() [2][]time.Duration {
	return [2][]time.Duration{s.plant.Outages(s.signals[0]), s.plant.Outages(s.signals[1])}
}

// Link returns the link that a hop crosses, or nil for one that an LSP makes or
// that the head-end does not see.
func (n *Network) Link(hop gmpls.Hop) *labfile.Link {
	if links := n.byID[hop.From.Node].links; !hop.Open() && int(hop.From.Link) <= len(links) {
		return links[hop.From.Link-1]
	}
	return nil
}

// hopName joins with a tilde two nodes that no fibre is known to join.
func (n *Network) hopName(hop gmpls.Hop) string {
	if link := n.Link(hop); link != nil {
		return link.Name
	}
	return n.byID[hop.From.Node].Name + "~" + n.byID[hop.To.Node].Name
}

// Route names the links and the nodes of a route.
func (n *Network) Route(hops []gmpls.Hop) (links, nodes []string) {
	links = make([]string, 0, len(hops))
	for i, hop := range hops {
		if i == 0 {
			nodes = append(nodes, n.byID[hop.From.Node].Name)
		}
		links, nodes = append(links, n.hopName(hop)), append(nodes, n.byID[hop.To.Node].Name)
	}
	return links, nodes
}

// Sent returns what the head-end's switch really makes of its client's signal:
// the outputs that the client port feeds.
func (s *Service) Sent() []gmpls.Endpoint {
	var outputs []gmpls.Endpoint
	port := s.Status().FromPort.Port()
	for _, x := range s.From.Switch.Installed() {
		if x.In.Port == port {
			outputs = append(outputs, x.Out)
		}
	}
	return outputs
}
