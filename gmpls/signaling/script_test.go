package signaling_test

import (
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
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

// requestThrough asks for a two-way LSP on channel 0 through a neighbour, to
// far if that is east.
func requestThrough(neighbour gmpls.NodeID) gmpls.LSPRequest {
	route := []gmpls.Hop{{From: linkTo(neighbour), To: linkFrom(neighbour)}}
	if neighbour == east {
		route = append(route, beyond)
	}
	return gmpls.LSPRequest{
		ID:   gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: route[len(route)-1].To.Node, ID: 1, Extended: here}, Head: here, Instance: 1},
		Name: "s1", Signal: traffic.Request(), Bidirectional: true, Route: route, Labels: labels[:1], ToPort: 2,
		SetupPriority: gmpls.DefaultPriority, HoldPriority: gmpls.DefaultPriority, Settings: gmpls.LSPSettings{Restorable: true},
	}
}

// originate starts that LSP, and returns its Path.
func (b *bench) originate(through gmpls.NodeID) (gmpls.LSPID, *rsvp.Path) {
	b.Helper()
	request := requestThrough(through)
	b.engine.Setup(request)
	b.queue.Advance(moment)
	return request.ID, wantOne[*rsvp.Path](b, through)
}

func (b *bench) wantWithdrawnBy(node gmpls.NodeID) {
	b.Helper()
	if r := b.wantReport(gmpls.LSPGone).Refusal; r == nil || r.Cause != gmpls.CauseWithdrawn || r.At.Node != node {
		b.Errorf("the refusal is %+v, want a withdrawal by %v", r, node)
	}
}

func idOf(path *rsvp.Path) gmpls.LSPID {
	s := path.Session
	return gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: s.Endpoint, ID: uint16(s.Tunnel), Extended: s.Extended}, Head: path.Sender.Node, Instance: uint16(path.Sender.LSP)}
}

// only keeps a Path to the label that it suggests.
func only(path *rsvp.Path) *rsvp.Path {
	path.LabelSets = rsvp.Including(gmpls.LabelSet{path.SuggestedLabel.Value})
	return path
}

func ranked(path *rsvp.Path, setup, holding gmpls.Priority) *rsvp.Path {
	path.SessionAttribute = &rsvp.SessionAttribute{Setup: setup, Holding: holding}
	return path
}

func loosely(node gmpls.NodeID) rsvp.Subobject {
	s := rsvp.NodeSubobject(node)
	s.Loose = true
	return s
}

// private writes the vendor-private object of docs/extensions.md.
func private(t rsvp.TLVType, value string) []rsvp.Object {
	return []rsvp.Object{{Class: 252, CType: 1, Body: "\x00\x00\x7e\xd9" + string(rsvp.TLVs("").With(t, value))}}
}

// light has a channel from a neighbour come on or go dark.
func (b *bench) light(from gmpls.NodeID, channel int, condition gmpls.Condition) {
	input := gmpls.Endpoint{Port: ports[from], Resource: must(line.Fit(traffic, labels[channel], nil))}
	b.hardware.Handle(crossconnect.SignalChanged{Input: input, Condition: condition})
	b.queue.Advance(moment)
}

// idle lets time pass while every neighbour says Hello.
func (b *bench) idle(d time.Duration) {
	for ; d > 0; d -= 5 * time.Second {
		for _, n := range neighbours {
			b.inject(n, rsvp.Envelope{}, &rsvp.Hello{Source: 1, Destination: b.instance, Restart: &rsvp.RestartCap{Restart: time.Minute}})
		}
		b.queue.Advance(min(d, 5*time.Second))
	}
}

// latest takes all messages of one type to one node, and returns the last.
func latest[T rsvp.Body](b *bench, to gmpls.NodeID) T {
	b.Helper()
	found := drain[T](b, to)
	if len(found) == 0 {
		b.Fatalf("%v was sent no %T", to, *new(T))
	}
	return found[len(found)-1].body.(T)
}
