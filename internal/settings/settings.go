// Package settings is the plain form of all that an operator can configure in a
// running node: services, neighbours and TE links. The daemon's file, its store
// and gNMI all yield it. It is checked here as a whole, and comes out as the
// channels and links of a node.Config, or as JSON for the store.
package settings

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/node"
)

// MaxServices limits the services that start at one node. It is below the number
// of RSVP's tunnel IDs, so they could all go to one place.
const MaxServices = 60_000

// Settings is a whole configuration. Each map is keyed by its entries' names,
// and nobody changes one that has been passed on.
type Settings struct {
	Services map[string]service.Order
	Network
	// Drained moves every LSP that only passes through off the node.
	Drained bool
}

// Network is what a node is joined to.
type Network struct {
	Neighbours map[string]Neighbour
	Links      map[string]Link
}

// Change is the difference between two configurations. An entry is new or
// replaces the one of its name, and a nil entry removes it.
type Change struct {
	Services   map[string]*service.Order
	Neighbours map[string]*Neighbour
	Links      map[string]*Link
	// Drained is nil if that stays as it is.
	Drained *bool

	// Verify names links whose fibres are to be verified now, and Release has
	// LSPs whose head-ends are to be asked to delete them. They are commands, and
	// no part of any configuration.
	Verify  []string
	Release []gmpls.LSPID
}

// ChangesNetwork reports whether any neighbour or link changes.
func (c Change) ChangesNetwork() bool { return len(c.Neighbours)+len(c.Links) > 0 }

// IsEmpty reports whether there is nothing to do.
func (c Change) IsEmpty() bool {
	return len(c.Services)+len(c.Verify)+len(c.Release) == 0 && c.Drained == nil && !c.ChangesNetwork()
}

// With returns the settings after a change. It copies only the maps that change.
func (s Settings) With(c Change) Settings {
	return Settings{patched(s.Services, c.Services), s.Network.With(c), *cmp.Or(c.Drained, &s.Drained)}
}

// With returns the network after a change.
func (n Network) With(c Change) Network {
	return Network{patched(n.Neighbours, c.Neighbours), patched(n.Links, c.Links)}
}

// AsChange returns the change that adds all of the settings.
func (s Settings) AsChange() Change {
	return Change{Services: pointers(s.Services), Neighbours: pointers(s.Neighbours), Links: pointers(s.Links), Drained: &s.Drained}
}

// Orders returns the services, by name.
func (s Settings) Orders() []service.Order { return byName(s.Services) }

// Validate checks all that can be checked without the node, whose router ID is
// self and whose transceivers have the modes.
func (s Settings) Validate(self gmpls.NodeID, modes ...wdm.Mode) error {
	if err := CheckServiceCount(len(s.Services)); err != nil {
		return err
	}
	validate := func(o service.Order) error { return ValidateService(o, modes...) }
	return cmp.Or(
		validateAll("service", s.Services, func(o service.Order) string { return o.Name }, validate),
		ValidateGroups(s.Services), s.Network.Validate(self))
}

// CheckServiceCount returns an error for more than MaxServices.
func CheckServiceCount(count int) error {
	if count > MaxServices {
		return fmt.Errorf("at most %d services can start at one node, and this would make %d", MaxServices, count)
	}
	return nil
}

// ValidateService checks one order, for a node whose transceivers have the modes.
func ValidateService(order service.Order, modes ...wdm.Mode) error {
	if err := cmp.Or(order.Validate(), validateName(order.Name)); err != nil {
		return err
	}
	_, err := node.TechnologiesWith(modes).Traffic(order.Signal)
	return err
}

// Configure fills in a node's channels, links and line systems, in the
// order of their names. The node's ID must be set.
func (n Network) Configure(config *node.Config) error {
	if err := n.Validate(config.ID); err != nil {
		return err
	}
	config.Channels, config.Links, config.LineSystems = nil, nil, nil
	for _, neighbour := range byName(n.Neighbours) {
		for _, c := range neighbour.Channels {
			config.Channels = append(config.Channels, c.forNode(neighbour))
		}
	}
	for _, l := range byName(n.Links) {
		link, err := l.forNode(n.Neighbours[l.Neighbour].ID)
		if err != nil {
			return err
		}
		config.Links = append(config.Links, link)
		if s := l.LineSystem; s.ID != 0 {
			config.LineSystems = append(config.LineSystems, node.LineSystem{
				Name: "the line system of " + l.Name, ID: s.ID, Local: s.Local, Remote: s.Remote, Link: l.ID,
			})
		}
	}
	return nil
}

func patched[V any](entries map[string]V, changes map[string]*V) map[string]V {
	if len(changes) == 0 {
		return entries
	}
	result := maps.Clone(entries)
	if result == nil {
		result = map[string]V{}
	}
	for name, entry := range changes {
		if entry == nil {
			delete(result, name)
		} else {
			result[name] = *entry
		}
	}
	return result
}

func pointers[V any](entries map[string]V) map[string]*V {
	result := make(map[string]*V, len(entries))
	for name, entry := range entries {
		result[name] = &entry
	}
	return result
}

func byName[V any](entries map[string]V) []V {
	sorted := make([]V, 0, len(entries))
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		sorted = append(sorted, entries[name])
	}
	return sorted
}
