package node

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
)

func (n *Node) buildSignaling() {
	config := signaling.Config{ID: n.config.ID, Switch: n.hardware, Heard: n.hearOfSpan, RemotePorts: n.config.RemotePorts}
	config.Identities, config.RecoveryChanged = n.identity, n.recoveryChanged
	config.Pace = func() (limit, measured time.Duration) {
		pace := n.hardware.Pace()
		return pace.Limit, pace.Measured
	}
	config.Lasers = n.hardware
	config.Removed = func(sentence string) { n.world.Observe(Removed{sentence}) }
	if !n.config.Overlay {
		config.Router, config.Boundary = n.network, n.boundary
	}
	for _, l := range n.links {
		for _, f := range l.fibres {
			if !f.span().Spare {
				config.Links = append(config.Links, f.dataLink())
			}
		}
	}
	if n.world.Changed != nil {
		config.LSPChanged = n.noteLSP
	}
	n.signaling = signaling.New(config, signalingHost{n}, n.world.Clock, n.world.Rand)
}

func (f *fibre) dataLink() signaling.DataLink {
	return signaling.DataLink{
		ID: f.ID, Link: f.link.ID, Neighbour: f.link.Neighbour, Port: f.Port, Line: f.link.Line,
		LocalAddress: f.link.LocalAddress, RemoteAddress: f.link.RemoteAddress,
	}
}

// signalingHost takes what RSVP-TE says.
type signalingHost struct{ *Node }

func (h signalingHost) Send(to gmpls.NodeID, message []byte, repeat bool) {
	if signed := h.integrity.Sign(to, message); signed != nil {
		h.sendRSVP(to, signed, repeat)
	}
}

func (n *Node) sendRSVP(to gmpls.NodeID, message []byte, repeat bool) {
	if c := n.inUse[to]; c != nil {
		if repeat {
			c = n.nextChannel(c)
		}
		n.send(gmpls.RSVP, c, message)
		return
	}
	n.world.Send(gmpls.Packet{Protocol: gmpls.RSVP, From: n.config.ID.Addr(), To: to.Addr(), Payload: message})
}

func (h signalingHost) Report(report gmpls.LSPReport) { h.services.HandleReport(report) }

func (h signalingHost) Found(request gmpls.LSPRequest, deleting bool) {
	h.services.HandleFound(request, deleting)
}

func (h signalingHost) Terminated(t signaling.Termination) {
	h.world.Observe(ClientAssigned{Port: t.Port, Service: t.Name, Head: t.LSP.Head, OneWay: !t.Bidirectional})
}

func (h signalingHost) Forgotten(id gmpls.LSPID) { h.services.HandleForgotten(id) }

func (h signalingHost) Recovered() {
	h.services.Recovered()
	h.boundary.wake()
	h.noteAdjacency()
}

func (h signalingHost) NeighbourChanged(gmpls.NodeID, bool) { h.noteAdjacency() }
