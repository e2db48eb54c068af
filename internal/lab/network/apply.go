package network

import (
	"time"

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
	case labfile.Change:
		return n.change(a)
	case labfile.Withdraw:
		return n.withdraw(a)
	case labfile.Verify:
		return n.verify(a.Link)
	case labfile.Drain:
		return n.drain(a)
	case labfile.ByHand:
		if !a.Loop || n.queue.Quiet() { // A setup on its way may have chosen the idle channel.
			return n.Plant.Apply(action)
		}
	case labfile.Crash:
		n.crash(n.byID[a.Node.ID])
	case labfile.Restart:
		return n.restart(n.byID[a.Node.ID], a.Disk)
	case labfile.Backup:
		n.backUp(n.byID[a.Node.ID])
	case labfile.Power:
		return n.power(n.byID[a.Node.ID], a.On)
	case labfile.Isolate:
		n.control.isolate(n.byID[a.Node.ID], !a.Undo)
	case labfile.MendAll:
		return n.mendAll()
	case labfile.DeleteAll:
		return n.deleteAll()
	case labfile.Together:
		return n.applyAll(a)
	default:
		if !n.control.impair(action) {
			return n.Plant.Apply(action)
		}
	}
	return nil
}

func (n *Network) applyAll(actions labfile.Together) error {
	for _, action := range actions {
		if err := n.Apply(action); err != nil {
			return err
		}
	}
	return nil
}

// impair reports whether the action is one that it knows.
func (i *impairments) impair(action labfile.Action) bool {
	switch a := action.(type) {
	case labfile.ControlLoss:
		i.loss = float64(a)
	case labfile.ControlDuplicates:
		i.duplicates = float64(a)
	case labfile.ControlDelay:
		i.delay = time.Duration(a)
	case labfile.ControlJitter:
		i.jitter = time.Duration(a)
	case labfile.ControlMTU:
		i.mtu = int(a)
	case labfile.ControlReach:
		i.neighboursOnly = a == labfile.ReachNeighbours
	default:
		return false
	}
	return true
}

// Apply does something that needs no controller to the switches or the fibres.
func (p *Plant) Apply(action labfile.Action) error {
	switch a := action.(type) {
	case labfile.Cut:
		p.each(a.Fibres, func(f *fibre, d simhw.Direction) {
			f.severed |= d
			f.Cut(d)
		})
	case labfile.Repair:
		p.each(a.Fibres, func(f *fibre, d simhw.Direction) {
			f.severed &^= d
			f.degraded &^= d
			f.Repair(d)
		})
	case labfile.Swap:
		at := p.byID[a.Node.ID].Switch
		return p.plant.Swap(simhw.End{Switch: at, Port: a.Ports[0]}, simhw.End{Switch: at, Port: a.Ports[1]})
	case labfile.Degrade:
		return p.degrade(a)
	default:
		return p.mishap(action)
	}
	return nil
}

func (p *Plant) each(fibres labfile.Fibres, do func(*fibre, simhw.Direction)) {
	for _, link := range fibres.Links {
		for _, port := range link.Ports {
			if fibres.Port == "" || port == fibres.Port {
				do(p.fibres[port], direction(link, fibres.From))
			}
		}
	}
}

// IsCut reports whether any fibre of a link is cut.
func (p *Plant) IsCut(link *labfile.Link) (cut bool) {
	p.each(labfile.Fibres{Links: []*labfile.Link{link}}, func(f *fibre, _ simhw.Direction) { cut = cut || f.severed != 0 })
	return cut
}

func direction(link *labfile.Link, from *labfile.Node) simhw.Direction {
	switch from {
	case link.Ends[0]:
		return simhw.AToB
	case link.Ends[1]:
		return simhw.BToA
	}
	return simhw.Both
}
