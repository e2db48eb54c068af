package signaling_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
)

// RFC 3471 §3.4, RFC 3473 §3.1 and §8.1.2, RFC 3477 §4.2.
func TestTransitSwitchesWhileThePathTravels(t *testing.T) {
	b := newBench(t)
	path := twoWay(west, east, 1, 2)
	b.inject(west, numbered(1), path)
	onward := wantOne[*rsvp.Path](b, east)
	wantEqual(b, "hop", onward.Hop, rsvp.Hop{Node: here, Interface: linkTo(east)})
	wantEqual(b, "route", onward.Explicit, nodes(east))
	wantEqual(b, "labels", []rsvp.Label{onward.SuggestedLabel, onward.UpstreamLabel}, []rsvp.Label{label(2), label(2)})

	b.inject(east, numbered(1), resvFor(onward))
	b.queue.Advance(switchTime - 1)
	wantNone[*rsvp.Resv](b, west)
	b.queue.Advance(1)
	resv := wantOne[*rsvp.Resv](b, west)
	wantEqual(b, "label", resv.Flows[0].Label, label(2))
	wantEqual(b, "returned hop", resv.Hop, rsvp.Hop{Node: here, Handle: 99, Interface: linkFrom(west)})
	b.wantConnected("west>east 2", "east>west 2")

	b.inject(west, numbered(2), tearFor(path))
	wantOne[*rsvp.PathTear](b, east)
	b.wantIdle()
}

func TestBadPathIsRefusedAndLeavesNothing(t *testing.T) {
	self, out := rsvp.NodeSubobject(here), rsvp.LinkSubobject(linkTo(east))
	down := func(channel int) rsvp.Subobject { return rsvp.LabelSubobject(label(channel), false) }
	up := func(channel int) rsvp.Subobject { return rsvp.LabelSubobject(label(channel), true) }
	route := func(s ...rsvp.Subobject) func(*rsvp.Path) { return func(p *rsvp.Path) { p.Explicit = s } }
	loose := rsvp.NodeSubobject(far)
	loose.Loose = true
	for _, c := range []struct {
		name  string
		spoil func(*rsvp.Path)
		want  rsvp.Cause
	}{
		{"RFC 3473 §2.1.1 encoding", func(p *rsvp.Path) { p.LabelRequest.Encoding = gmpls.EncodingSDH }, rsvp.UnsupportedEncoding},
		{"RFC 3473 §2.1.1 switching", func(p *rsvp.Path) { p.LabelRequest.Switching = gmpls.SwitchingTDM }, rsvp.UnsupportedSwitching},
		{"RFC 3473 §2.6.1 empty label set", func(p *rsvp.Path) {
			p.LabelSets = rsvp.LabelSets{rsvp.NewLabelSet(rsvp.ExcludeList, labels...)}
		}, rsvp.BadLabelSet},
		{"RFC 3473 §3.1 upstream label", func(p *rsvp.Path) { p.UpstreamLabel.Value = gmpls.LabelOf(5) }, rsvp.UnacceptableLabel},
		{"RFC 3473 §6.1 link protection", func(p *rsvp.Path) { p.Protection = &rsvp.Protection{Link: 0x10} }, rsvp.UnsupportedLinkProtection},
		{"RFC 3477 §4.1 interface", func(p *rsvp.Path) { p.Hop.Interface.Link = 77 }, rsvp.UnknownInterface},
		{"RFC 3477 §4.1 another's interface", func(p *rsvp.Path) { p.Hop.Interface = linkFrom(north) }, rsvp.UnknownInterface},
		{"RFC 3209 §4.4.4 loop", func(p *rsvp.Path) { p.Recorded = rsvp.Route{rsvp.NodeSubobject(west), out} }, rsvp.RoutingLoop},
		{"RFC 3209 §4.3.4.1 first subobject", route(nodes(east)...), rsvp.BadInitialSubobject},
		{"RFC 3209 §4.3.4.1 strict node", route(nodes(here, far, east)...), rsvp.BadStrictNode},
		{"RFC 3209 §4.3.4.1 loose node", route(self, loose), rsvp.BadLooseNode},
		{"RFC 3209 §4.3.4.1 link to elsewhere", route(out, rsvp.NodeSubobject(north)), rsvp.BadStrictNode},
		{"RFC 3473 §5.1.1 label first", route(down(0), out), rsvp.BadStrictNode},
		{"RFC 3473 §5.1.1 label after a node", route(self, down(0)), rsvp.BadExplicitRoute},
		{"RFC 3473 §5.1.1 two labels one way", route(out, down(0), down(1)), rsvp.BadExplicitRoute},
		{"RFC 3473 §5.1.1 conversion", route(out, up(1)), rsvp.BadExplicitRoute},
		{"RFC 3473 §5.1.1 upstream label of a one-way LSP", func(p *rsvp.Path) {
			p.UpstreamLabel, p.Explicit = rsvp.Label{}, rsvp.Route{out, up(0)}
		}, rsvp.BadExplicitRoute},
		{"RFC 4003 §2.1 client port in transit", route(clientPort(here, 1)), rsvp.BadExplicitRoute},
		{"RFC 2205 §3.10 unknown class", func(p *rsvp.Path) {
			p.Forward = []rsvp.Object{{Class: 100, CType: 1, Body: "abcd"}}
		}, rsvp.CodeUnknownClass.With(100<<8 | 1)},
	} {
		t.Run(c.name, func(t *testing.T) {
			b, path := newBench(t), twoWay(west, east, 1, 0)
			c.spoil(path)
			b.receive(west, path)
			b.wantRefusal(west, c.want)
			wantNone[*rsvp.Path](b, east)
			b.wantIdle()
		})
	}
}

// RFC 3209 §4.3.6.
func TestUnknownSubobjectIsABadExplicitRoute(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 0)
	path.Explicit = slices.Insert(path.Explicit, 1, rsvp.Subobject{Type: 99, Body: "ab"})
	b.receive(west, path)
	b.wantRefusal(west, rsvp.BadExplicitRoute)
}

// RFC 3473 §5.1.1, RFC 3477 §4.
func TestExplicitRouteNamesALinkByEitherEnd(t *testing.T) {
	third := rsvp.LabelSubobject(label(3), false)
	for name, route := range map[string]rsvp.Route{
		"outgoing": {rsvp.LinkSubobject(linkTo(east)), third, rsvp.NodeSubobject(east)},
		"incoming": {rsvp.LinkSubobject(linkTo(west)), rsvp.LinkSubobject(linkFrom(east)), third},
	} {
		t.Run(name, func(t *testing.T) {
			b, path := newBench(t), oneWay(west, east, 1, 0)
			path.Explicit = route
			onward := b.establish(path)
			wantEqual(b, "label set", onward.LabelSets.Filter(labels), labels[3:])
			wantEqual(b, "next node", onward.Explicit[0].Node, east)
			b.wantConnected("west>east 3")
		})
	}
}

// RFC 4003 §2.1 and §2.2.
func TestEgressControlChoosesTheClientPort(t *testing.T) {
	b, path := newBench(t), twoWay(west, here, 1, 1)
	path.Explicit, path.Recorded = rsvp.Route{clientPort(here, 2)}, nodes(west)
	b.receive(west, path)
	recorded := wantOne[*rsvp.Resv](b, west).Flows[0].Recorded
	wantEqual(b, "recorded route", recorded, rsvp.Route{rsvp.LinkSubobject(linkTo(west)), clientPort(here, 2)})
	wantEqual(b, "client port", b.ends[0].Port, 2)

	for _, port := range []gmpls.ClientPort{2, 3} { // in use, and absent
		other := twoWay(north, here, rsvp.TunnelID(port), 1)
		other.Explicit = rsvp.Route{clientPort(here, port)}
		b.receive(north, other)
		b.wantRefusal(north, rsvp.LSPAdmissionFailure)
	}
	b.wantConnected("west>c2 1", "c2>west 1")
}

// RFC 3209 §4.4.3, RFC 3473 §5.2.1.
func TestRouteAndLabelsAreRecorded(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 1)
	path.Recorded, path.SessionAttribute = nodes(west), &rsvp.SessionAttribute{Flags: rsvp.LabelRecordingDesired}
	onward := b.pass(path)
	wantEqual(b, "in the Path", onward.Recorded, rsvp.Route{rsvp.LinkSubobject(linkTo(east)), rsvp.NodeSubobject(west)})
	resv := resvFor(onward)
	resv.Flows[0].Recorded = nodes(east)
	b.receive(east, resv)
	wantEqual(b, "in the Resv", wantOne[*rsvp.Resv](b, west).Flows[0].Recorded, rsvp.Route{
		rsvp.LinkSubobject(linkTo(west)), rsvp.LabelSubobject(label(1), false), rsvp.LabelSubobject(label(1), true), rsvp.NodeSubobject(east),
	})
}

var toForward = rsvp.Object{Class: 240, CType: 1, Body: "keep"}

// RFC 2205 §3.10.
func TestUnknownObjectsAreForwardedOrDroppedByClass(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 0)
	path.Forward = []rsvp.Object{{Class: 170, CType: 1, Body: "drop"}, toForward}
	onward := b.pass(path)
	wantEqual(b, "in the Path", onward.Forward, []rsvp.Object{toForward})
	resv := resvFor(onward)
	resv.Forward = path.Forward
	b.receive(east, resv)
	wantEqual(b, "in the Resv", wantOne[*rsvp.Resv](b, west).Forward, []rsvp.Object{toForward})
}

// RFC 2205 §3.10.
func TestUnknownObjectIsForwardedInAPathTear(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 0)
	b.establish(path)
	tear := tearFor(path)
	tear.Forward = []rsvp.Object{toForward}
	b.receive(west, tear)
	wantEqual(b, "objects", wantOne[*rsvp.PathTear](b, east).Forward, tear.Forward)
}

// RFC 4920 §6.2.
func TestRefusalNamesTheLinkThatIsDown(t *testing.T) {
	b := newBench(t)
	b.setLink(east, signaling.DataLinkState{})
	b.receive(west, twoWay(west, east, 1, 0))
	wantEqual(b, "link", b.wantRefusal(west, rsvp.NoRoute).Error.Interface, linkTo(east))
	b.wantIdle()
}

// RFC 2205 Appendix B.
func TestRefusalByTheHardwareRemovesTheLSPBothWays(t *testing.T) {
	b := newBench(t)
	b.broken = errors.New("stuck mirror")
	b.pass(twoWay(west, east, 1, 0))
	b.wantRefusal(west, rsvp.CodeTrafficControlSystem.With(0))
	wantOne[*rsvp.PathTear](b, east)
	b.wantIdle()
}

// RFC 3473 §4.4.
func TestPathErrRemovesStateOnlyWithItsFlag(t *testing.T) {
	b := newBench(t)
	onward := b.establish(oneWay(west, east, 1, 0))
	spec := rsvp.ErrorSpec{Node: east, Cause: rsvp.NoRoute}
	b.receive(east, errorFor(onward, spec))
	wantEqual(b, "error", wantOne[*rsvp.PathErr](b, west).Error, spec)
	b.wantConnected("west>east 0")

	spec.Flags = rsvp.PathStateRemoved
	b.receive(east, errorFor(onward, spec))
	wantEqual(b, "error", wantOne[*rsvp.PathErr](b, west).Error, spec)
	wantNone[*rsvp.PathTear](b, east)
	b.wantIdle()
}

// RFC 2205 §3.1.8.
func TestResvErrTravelsOnUnlessItDisownsTheLSP(t *testing.T) {
	b, path := newBench(t), oneWay(west, east, 1, 0)
	b.establish(path)
	b.receive(west, resvErrFor(path, rsvp.ErrorSpec{Node: west, Cause: rsvp.BandwidthUnavailable}))
	wantOne[*rsvp.ResvErr](b, east)
	b.wantConnected("west>east 0")
	b.receive(west, resvErrFor(path, rsvp.ErrorSpec{Node: west, Cause: rsvp.NoPathInformation}))
	wantOne[*rsvp.PathTear](b, east)
	b.wantIdle()
}

func TestMessagesFromTheWrongNodeChangeNothing(t *testing.T) {
	b, path := newBench(t), oneWay(west, east, 1, 0)
	onward := b.establish(path)
	moved := resvFor(onward)
	moved.Flows[0].Label = label(1)
	fromAbove := []rsvp.Body{path, tearFor(path), resvErrFor(path, rsvp.ErrorSpec{Node: east, Cause: rsvp.NoPathInformation})}
	fromBelow := []rsvp.Body{
		moved, errorFor(onward, rsvp.ErrorSpec{Node: east, Cause: rsvp.NoRoute, Flags: rsvp.PathStateRemoved}),
		&rsvp.ResvTear{Session: moved.Session, Hop: moved.Hop, Style: moved.Style, Flows: moved.Flows},
	}
	for i := range fromAbove {
		for _, stranger := range []gmpls.NodeID{north, far} {
			b.receive(stranger, fromAbove[i])
			b.receive(stranger, fromBelow[i])
		}
		b.receive(east, fromAbove[i])
		b.receive(west, fromBelow[i])
	}
	b.wantConnected("west>east 0")
	wantNone[*rsvp.PathTear](b, east)
	wantNone[*rsvp.PathErr](b, west)
}
