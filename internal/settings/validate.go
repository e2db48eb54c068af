package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

const maxName = 255

// Validate checks each neighbour and link, and that they fit together in the
// node whose router ID is self.
func (n Network) Validate(self gmpls.NodeID) error {
	return cmp.Or(
		validateAll("neighbour", n.Neighbours, func(n Neighbour) string { return n.Name }, Neighbour.validate),
		validateAll("link", n.Links, func(l Link) string { return l.Name }, Link.validate),
		n.validateNeighbours(self), n.validateLinks())
}

func (n Network) validateNeighbours(self gmpls.NodeID) error {
	ids, remotes := owners[gmpls.NodeID]{}, owners[netip.Addr]{}
	for _, neighbour := range byName(n.Neighbours) {
		if neighbour.ID == self {
			return fmt.Errorf("neighbour %q: %v is this node's own router ID", neighbour.Name, self)
		}
		if err := ids.claim("neighbours", neighbour.Name, "router ID", neighbour.ID); err != nil {
			return err
		}
		ends := owners[string]{}
		for _, c := range neighbour.Channels {
			if err := ends.claim("control channels", c.Name, "addresses", c.Local.String()+" and "+c.Remote.String()); err != nil {
				return fmt.Errorf("neighbour %q: %w", neighbour.Name, err)
			}
			if remotes[c.Remote] == neighbour.Name {
				continue
			}
			if err := remotes.claim("neighbours", neighbour.Name, "address", c.Remote); err != nil {
				return err
			}
		}
	}
	for _, l := range byName(n.Links) {
		s, name := l.LineSystem, "the line system of "+l.Name
		if s.ID == 0 {
			continue
		}
		if s.ID == self {
			return fmt.Errorf("%s: %v is this node's own router ID", name, self)
		}
		if err := cmp.Or(ids.claim("neighbours", name, "ID", s.ID), remotes.claim("neighbours", name, "address", s.Remote)); err != nil {
			return err
		}
	}
	return nil
}

func (n Network) validateLinks() error {
	addresses := owners[netip.Addr]{}
	ids, ports, interfaces := owners[gmpls.LinkID]{}, owners[gmpls.Port]{}, owners[gmpls.InterfaceID]{}
	for _, l := range byName(n.Links) {
		if _, ok := n.Neighbours[l.Neighbour]; !ok {
			return fmt.Errorf("link %q: there is no neighbour %q", l.Name, l.Neighbour)
		}
		err := ids.claim("links", l.Name, "ID", l.ID)
		if l.LocalAddress.IsValid() {
			err = cmp.Or(err, addresses.claim("links", l.Name, "address", l.LocalAddress), addresses.claim("links", l.Name, "address", l.RemoteAddress))
		}
		for _, f := range l.fibres() {
			err = cmp.Or(err, ports.claim("links", l.Name, "port", f.Port), interfaces.claim("ports", string(f.Port), "ID", f.ID))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ValidateGroups holds the orders against each other. The node can hold each
// only against those that it already has.
func ValidateGroups(orders map[string]service.Order) error {
	firsts := map[string]service.Order{}
	for _, o := range byName(orders) {
		switch first, ok := firsts[o.Group]; {
		case o.Group == "":
		case !ok:
			firsts[o.Group] = o
		case o.To != first.To || o.Signal != first.Signal || o.OneWay != first.OneWay:
			return fmt.Errorf("services %q and %q are both in group %q, so they must have the same ends, signal and direction", first.Name, o.Name, o.Group)
		}
	}
	return nil
}

// owners has the name of whoever holds each of some things that cannot be shared.
type owners[K comparable] map[K]string

func (o owners[K]) claim(kind, name, what string, key K) error {
	if other, taken := o[key]; taken {
		return fmt.Errorf("%s %q and %q both have the %s %v", kind, other, name, what, key)
	}
	o[key] = name
	return nil
}

func validateAll[V any](kind string, entries map[string]V, nameOf func(V) string, validate func(V) error) error {
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		if own := nameOf(entries[name]); own != name {
			return fmt.Errorf("%s %q is listed as %q", kind, own, name)
		}
		if err := cmp.Or(validateName(name), validate(entries[name])); err != nil {
			return fmt.Errorf("%s %q: %w", kind, name, err)
		}
	}
	return nil
}

func validateName(name string) error {
	switch {
	case name == "":
		return errors.New("it needs a name")
	case name == "*":
		return errors.New("the name * is gNMI's wildcard")
	case len(name) > maxName:
		return fmt.Errorf("a name may be %d bytes long, and this one has %d", maxName, len(name))
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the name %q is not printable text", name)
	}
	return nil
}
