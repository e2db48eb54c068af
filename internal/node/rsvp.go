package node

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
)

func (n *Node) buildSignaling() {
	config := signaling.Config{ID: n.config.ID, Switch: n.hardware}
	for _, link := range n.config.Links {
		config.Links = append(config.Links, signaling.DataLink{
			ID: n.links[link.ID].interfaceID(), Link: link.ID, Neighbour: link.Neighbour, Port: link.Port, Line: link.Line,
		})
	}
	n.signaling = signaling.New(config, signalingHost{n}, n.world.Clock, n.world.Rand)
}

// signalingHost takes what RSVP-TE says.
type signalingHost struct{ *Node }

func (h signalingHost) Send(to gmpls.NodeID, message []byte) {
	if c := h.inUse[to]; c != nil {
		h.send(gmpls.RSVP, c, message)
		return
	}
	h.world.Send(gmpls.Packet{Protocol: gmpls.RSVP, From: h.config.ID.Addr(), To: to.Addr(), Payload: message})
}

func (h signalingHost) Report(report gmpls.LSPReport) { h.services.HandleReport(report) }

func (h signalingHost) Terminated(t signaling.Termination) {
	h.world.Observe(ClientAssigned{Port: t.Port, Service: t.Name, Head: t.LSP.Head, OneWay: !t.Bidirectional})
}

func (h signalingHost) NeighbourChanged(gmpls.NodeID, bool) {}
