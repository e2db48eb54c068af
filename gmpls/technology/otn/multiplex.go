package otn

import (
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

const mostSlots = 80

// numberSet is a set of slots or of port numbers, which count from 1.
type numberSet [mostSlots + 1]bool

// tributary is an ODU that has a port number.
type tributary struct {
	kind kind
	port int
}

// multiplex is what is taken in one direction of a line.
type multiplex struct {
	server      *server
	taken       numberSet
	tributaries []tributary
}

func newMultiplex(s *server, used iter.Seq[technology.Use]) *multiplex {
	m := &multiplex{server: s}
	extent := s.hardwareSlots(s.allSlots())
	last := extent.Len()
	for use := range circuit.Each(used) {
		r := use.Resource
		if r.IsWhole() {
			r.Slots = extent
		}
		for slot := range r.Slots.All() {
			if slot <= last {
				m.taken[(slot-1)%s.slots+1] = true // either half takes a 2.5G slot
			}
		}
		if r.PortNumber != 0 && r.PortNumber <= mostSlots {
			m.tributaries = append(m.tributaries, tributary{kindOf(r.Container), int(r.PortNumber)})
		}
	}
	return m
}

func (m *multiplex) freeSlots() []int {
	free := make([]int, 0, m.server.slots)
	for slot := 1; slot <= m.server.slots; slot++ {
		if !m.taken[slot] {
			free = append(free, slot)
		}
	}
	return free
}

// ports returns the port numbers that an ODU of the kind may not have. That of
// an ODU of unknown kind is barred to all.
func (m *multiplex) ports(k kind) (taken numberSet) {
	rule := m.server.numbering(k)
	for _, t := range m.tributaries {
		if t.kind == unknown || m.server.numbering(t.kind) == rule {
			taken[t.port] = true
		}
	}
	return taken
}

// vacancies yields free places, none of which collide. An ODU may have any
// slots, so no choice strands any, and the lowest come first.
func (m *multiplex) vacancies(k kind, need int) iter.Seq[place] {
	return func(yield func(place) bool) {
		s, free := m.server, m.freeSlots()
		if k == s.kind {
			if len(free) == s.slots {
				yield(place{})
			}
			return
		}
		rule, ports := s.numbering(k), m.ports(k)
		// Keeping clear of ODU2's numbers suits a neighbour that reads table 4
		// to the letter, and costs nothing: each frees seven others.
		for _, t := range m.tributaries {
			ports[t.port] = ports[t.port] || t.kind == odu2 && rule.only == unknown
		}
		for ; need > 0 && len(free) >= need; free = free[need:] {
			port := rule.choose(&ports, (free[0]-1)*rule.highest/s.slots+1)
			if port != 0 && !yield(place{s, gmpls.SlotsOf(free[:need]...), port}) {
				return
			}
		}
	}
}

// choose takes the first free port number from the one wanted, or returns zero.
// Wanting a number by its slots keeps a label the same as others come and go.
func (n numbering) choose(taken *numberSet, wanted int) int {
	for i := range n.highest {
		if port := (wanted-1+i)%n.highest + 1; !taken[port] {
			taken[port] = true
			return port
		}
		if n.bySlot {
			break
		}
	}
	return 0
}
