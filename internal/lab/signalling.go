package lab

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// Signalling is the RSVP traffic about LSPs that followed a step.
type Signalling struct {
	Messages int
	// Nodes sent or were sent one of them, and are in the order of their IDs.
	Nodes []gmpls.NodeID
}

// count leaves out the messages that only keep a session with a neighbour going.
func (s *Signalling) count(p gmpls.Packet) {
	if p.Protocol != gmpls.RSVP {
		return
	}
	switch rsvp.PeekType(p.Payload) {
	case rsvp.TypeHello, rsvp.TypeAck, rsvp.TypeSrefresh:
		return
	}
	s.Messages++
	for _, id := range [...]gmpls.NodeID{gmpls.NodeIDFrom(p.From), gmpls.NodeIDFrom(p.To)} {
		if i, known := slices.BinarySearch(s.Nodes, id); !known {
			s.Nodes = slices.Insert(s.Nodes, i, id)
		}
	}
}
