package signaling_test

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

func label(channel int) rsvp.Label { return rsvp.Generalised(labels[channel]) }

func nodes(ids ...gmpls.NodeID) (route rsvp.Route) {
	for _, id := range ids {
		route = append(route, rsvp.NodeSubobject(id))
	}
	return route
}

func clientPort(node gmpls.NodeID, port gmpls.ClientPort) rsvp.Subobject {
	return rsvp.LinkSubobject(gmpls.LinkEnd{Node: node, Link: port.LinkID()})
}

// oneWay is the Path of a neighbour's LSP that ends here or at the next node,
// and suggests the channel.
func oneWay(from, to gmpls.NodeID, tunnel rsvp.TunnelID, channel int) *rsvp.Path {
	path := &rsvp.Path{
		Session: rsvp.Session{Endpoint: to, Tunnel: tunnel, Extended: from},
		Hop:     rsvp.Hop{Node: from, Handle: 99, Interface: linkFrom(from)}, Refresh: 30 * time.Second, Explicit: nodes(here, to),
	}
	path.Sender, path.SuggestedLabel = rsvp.Sender{Node: from, LSP: 1}, label(channel)
	path.SetRequest(traffic.Request())
	return path
}

func twoWay(from, to gmpls.NodeID, tunnel rsvp.TunnelID, channel int) *rsvp.Path {
	path := oneWay(from, to, tunnel, channel)
	path.UpstreamLabel = label(channel)
	return path
}

// resvFor answers a Path that the engine sent, with the label that it suggested.
func resvFor(path *rsvp.Path) *rsvp.Resv {
	hop := path.Hop
	hop.Node = path.Session.Endpoint
	return &rsvp.Resv{
		Session: path.Session, Hop: hop, Refresh: path.Refresh, Style: rsvp.SharedExplicit,
		Flows: []rsvp.Flow{{Traffic: path.Traffic, Sender: path.Sender, Label: path.SuggestedLabel}},
	}
}

func senderOf(path *rsvp.Path) rsvp.SenderDescriptor {
	return rsvp.SenderDescriptor{Sender: path.Sender, Traffic: path.Traffic}
}

func tearFor(path *rsvp.Path) *rsvp.PathTear {
	return &rsvp.PathTear{Session: path.Session, Hop: path.Hop, SenderDescriptor: senderOf(path)}
}

func errorFor(path *rsvp.Path, spec rsvp.ErrorSpec) *rsvp.PathErr {
	return &rsvp.PathErr{Session: path.Session, Error: spec, SenderDescriptor: senderOf(path)}
}

func resvErrFor(path *rsvp.Path, spec rsvp.ErrorSpec) *rsvp.ResvErr {
	return &rsvp.ResvErr{Session: path.Session, Hop: path.Hop, Error: spec, Style: rsvp.SharedExplicit, Flows: resvFor(path).Flows}
}

// pass sends a Path through the engine, and returns it as the next node gets it.
func (b *bench) pass(path *rsvp.Path) *rsvp.Path {
	b.Helper()
	b.receive(path.Hop.Node, path)
	return wantOne[*rsvp.Path](b, path.Session.Endpoint)
}

// establish is pass, and then brings the LSP up.
func (b *bench) establish(path *rsvp.Path) *rsvp.Path {
	b.Helper()
	onward := b.pass(path)
	b.receive(path.Session.Endpoint, resvFor(onward))
	wantOne[*rsvp.Resv](b, path.Hop.Node)
	return onward
}

var beyond = gmpls.Hop{From: gmpls.LinkEnd{Node: east, Link: 40}, To: gmpls.LinkEnd{Node: far, Link: 41}}

// originate starts a two-way LSP on channel 0 through a neighbour, to far if
// that is east, and returns its Path.
func (b *bench) originate(through gmpls.NodeID) (gmpls.LSPID, *rsvp.Path) {
	b.Helper()
	route := []gmpls.Hop{{From: linkTo(through), To: linkFrom(through)}}
	if through == east {
		route = append(route, beyond)
	}
	id := gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: route[len(route)-1].To.Node, ID: 1, Extended: here}, Head: here, Instance: 1}
	b.engine.Setup(gmpls.LSPRequest{
		ID: id, Name: "s1", Signal: traffic.Request(), Bidirectional: true, Route: route, Labels: labels[:1], ToPort: 2,
		Settings: gmpls.LSPSettings{Restorable: true},
	})
	b.queue.Advance(moment)
	return id, wantOne[*rsvp.Path](b, through)
}

func (b *bench) wantWithdrawnBy(node gmpls.NodeID) {
	b.Helper()
	if r := b.wantReport(gmpls.LSPGone).Refusal; r == nil || r.Cause != gmpls.CauseWithdrawn || r.At.Node != node {
		b.Errorf("the refusal is %+v, want a withdrawal by %v", r, node)
	}
}
