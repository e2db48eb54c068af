package network

import (
	"fmt"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// Apply does something to the network at this instant. It lets no time pass.
func (n *Network) Apply(action labfile.Action) error {
	switch a := action.(type) {
	case labfile.Add:
		return n.add(a)
	case labfile.Delete:
		return n.delete(a.Service)
	case labfile.Together:
		for _, part := range a {
			if err := n.Apply(part); err != nil {
				return err
			}
		}
	default:
		return n.Plant.Apply(action)
	}
	return nil
}

// Apply does something that needs no controller to the switches or the fibres.
func (p *Plant) Apply(action labfile.Action) error {
	switch a := action.(type) {
	case labfile.Cut:
		for _, link := range a.Links {
			p.severed[link] |= direction(link, a.From)
			p.fibres[link].Cut(direction(link, a.From))
		}
	case labfile.Repair:
		for _, link := range a.Links {
			p.severed[link] &^= direction(link, a.From)
			p.fibres[link].Repair(direction(link, a.From))
		}
	default:
		return fmt.Errorf("%T is not something that is done to a network", action)
	}
	return nil
}

// IsCut reports whether either fibre of a link is cut.
func (p *Plant) IsCut(link *labfile.Link) bool { return p.severed[link] != 0 }

func direction(link *labfile.Link, from *labfile.Node) simhw.Direction {
	switch from {
	case link.Ends[0]:
		return simhw.AToB
	case link.Ends[1]:
		return simhw.BToA
	}
	return simhw.Both
}
