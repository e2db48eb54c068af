package signaling_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/sdh"
)

// RFC 3209 §4.7.3.
func TestPreemptionTakesTheLowestAndOnlyWhenItMust(t *testing.T) {
	b := newBench(t)
	for channel, holding := range []gmpls.Priority{5, 7, 2} {
		b.establish(ranked(oneWay(north, east, rsvp.TunnelID(channel), channel), holding, holding))
	}
	b.establish(ranked(oneWay(west, east, 1, 0), 2, 2))
	wantNone[*rsvp.PathErr](b, north)
	for i, victim := range []rsvp.TunnelID{1, 0} {
		b.establish(ranked(oneWay(west, east, rsvp.TunnelID(2+i), 0), 2, 2))
		wantEqual(b, "victim", b.wantRefusal(north, rsvp.FlowPreempted).Session.Tunnel, victim)
		wantOne[*rsvp.PathTear](b, east)
	}
	b.receive(west, ranked(oneWay(west, east, 4, 0), 2, 2))
	b.wantRefusal(west, rsvp.BadLabelSet)
	b.wantConnected("west>east 0", "west>east 1", "north>east 2", "west>east 3")
}

func TestPreemptionTakesTheFewest(t *testing.T) {
	b := newBench(t)
	for _, path := range []*rsvp.Path{oneWay(west, north, 1, 0), oneWay(north, east, 2, 0), oneWay(west, east, 3, 1)} {
		b.establish(ranked(path, 7, 7))
	}
	path := ranked(oneWay(west, east, 4, 0), 1, 1)
	path.SuggestedLabel, path.LabelSets = rsvp.Label{}, rsvp.Including(labels[:2])
	b.establish(path)
	b.wantConnected("west>north 0", "north>east 0", "west>east 1")
}

// RFC 6383 §3.
func TestPreemptorWaitsUntilTheNextNodeKnowsOfItsVictim(t *testing.T) {
	b := newBench(t)
	b.establish(ranked(twoWay(north, east, 1, 0), 7, 7))
	b.deaf = true
	b.receive(west, only(ranked(twoWay(west, east, 2, 0), 0, 0)))
	b.wantConnected()
	wantNone[*rsvp.Path](b, east)
	b.deaf = false
	b.queue.Advance(10 * moment)
	wantOne[*rsvp.Path](b, east)
	b.wantConnected("west>east 0", "east>west 0")
}

// RFC 4201 §2.3.
func TestFreeComponentComesBeforePreemption(t *testing.T) {
	b := site{bundled: true}.start(t)
	b.establish(ranked(oneWay(north, east, 1, 0), 7, 7))
	b.establish(only(ranked(oneWay(west, east, 2, 0), 0, 0)))
	b.wantConnected("north>east 0", "west>east2 0")
}

func refusalByEast(path *rsvp.Path) *rsvp.PathErr {
	return errorFor(path, rsvp.ErrorSpec{Node: east, Flags: rsvp.PathStateRemoved, Cause: rsvp.UnacceptableLabel, Interface: linkFrom(east)})
}

// RFC 4201 §2.3.
func TestEachComponentIsTriedBeforeTheRefusalIsPassedOn(t *testing.T) {
	b := site{bundled: true}.start(t)
	b.receive(east, refusalByEast(b.pass(twoWay(west, east, 1, 0))))
	second := wantOne[*rsvp.Path](b, east)
	wantEqual(b, "component", second.Hop.Interface.Link, secondComponent)
	b.wantConnected("west>east2 0", "east2>west 0")
	wantNone[*rsvp.PathErr](b, west)
	b.receive(east, refusalByEast(second))
	wantOne[*rsvp.PathErr](b, west)
	b.wantIdle()
}

// RFC 4201 §2.3.2.
func TestRefusalMayNameTheComponent(t *testing.T) {
	b := site{bundled: true}.start(t)
	path := b.pass(twoWay(west, east, 1, 0))
	refusal := refusalByEast(path)
	refusal.Error.Cause, refusal.Error.Interface = rsvp.UnknownInterface, path.Hop.Interface
	b.receive(east, refusal)
	wantEqual(b, "component", wantOne[*rsvp.Path](b, east).Hop.Interface.Link, secondComponent)
}

// RFC 2961 §4.5.
func TestDuplicateRefusalDoesNotCostTheNextComponent(t *testing.T) {
	b := site{bundled: true}.start(t)
	refusal := refusalByEast(b.pass(twoWay(west, east, 1, 0)))
	b.receive(east, refusal)
	b.inject(east, numbered(b.number), refusal)
	b.receive(east, resvFor(wantOne[*rsvp.Path](b, east)))
	b.wantConnected("west>east2 0", "east2>west 0")
}

// RFC 3473 §2.3.1.
func TestLabelThatChangesLaterIsPassedUpstream(t *testing.T) {
	b := newBench(t)
	resv := resvFor(b.establish(oneWay(west, east, 1, 0)))
	resv.Flows[0].Label = label(3)
	b.receive(east, resv)
	wantEqual(b, "label", wantOne[*rsvp.Resv](b, west).Flows[0].Label, label(3))
	wantEqual(b, "expecting", b.hardware.Status("west").Expecting, true)
}

// RFC 6163 §3.6.
func TestConverterIsUsedOnlyWhereNeededOrAskedFor(t *testing.T) {
	b := site{fabric: gmpls.Fabric{Converts: true}}.start(t)
	b.establish(oneWay(north, east, 1, 0))
	want := func(path *rsvp.Path, in, out int) {
		t.Helper()
		b.establish(path)
		status, _ := b.engine.LSP(idOf(path))
		wantEqual(b, "labels", []gmpls.Label{status.In.Label, status.Out.Label}, []gmpls.Label{labels[in], labels[out]})
	}
	want(oneWay(west, east, 1, 0), 1, 1)
	want(only(oneWay(west, east, 2, 0)), 0, 2)
	asked := oneWay(west, north, 3, 2)
	asked.Explicit = rsvp.Route{rsvp.LinkSubobject(linkTo(north)), rsvp.LabelSubobject(label(3), false)}
	want(asked, 2, 3)
}

func coloured(port gmpls.Port, channel int) gmpls.PortLimit {
	return gmpls.PortLimit{Ports: []gmpls.Port{port}, Passes: []gmpls.Spectrum{must(line.Fit(traffic, labels[channel], nil)).Spectrum}}
}

// RFC 7579 §2.1 and §2.2.
func TestTailEndObeysItsPortLimits(t *testing.T) {
	for name, c := range map[string]struct {
		limits []gmpls.PortLimit
		want   []string
	}{
		"directional": {[]gmpls.PortLimit{{Ports: []gmpls.Port{"c1"}, Reaches: []gmpls.Port{"north"}}}, []string{"west>c2 0", "north>c1 0"}},
		"coloured":    {[]gmpls.PortLimit{coloured("c1", 2), coloured("c2", 0)}, []string{"west>c2 0", "north>c1 2"}},
		"contending":  {[]gmpls.PortLimit{{Ports: []gmpls.Port{"c1", "c2"}, Contending: true}}, []string{"west>c1 0", "north>c2 1"}},
	} {
		t.Run(name, func(t *testing.T) {
			b := site{fabric: gmpls.Fabric{Limits: c.limits}}.start(t)
			b.receive(west, oneWay(west, here, 1, 0))
			b.receive(north, oneWay(north, here, 1, 0))
			b.wantConnected(c.want...)
		})
	}
}

// RFC 7579 §2.1.
func TestPortsThatTheFabricCannotJoinAreRefused(t *testing.T) {
	b := site{fabric: gmpls.Fabric{Limits: []gmpls.PortLimit{{Ports: []gmpls.Port{"west"}, Reaches: []gmpls.Port{"north"}}}}}.start(t)
	b.receive(west, oneWay(west, east, 1, 0))
	wantEqual(b, "acceptable", b.wantRefusal(west, rsvp.BadLabelSet).Acceptable, nil)
	b.wantIdle()
}

// RFC 7579 §2.2, RFC 3473 §2.6.1.
func TestHeadEndOffersOnlyWhatItsClientPortPasses(t *testing.T) {
	b := site{fabric: gmpls.Fabric{Limits: []gmpls.PortLimit{coloured("c1", 0), coloured("c2", 1)}}}.start(t)
	request := requestThrough(north)
	request.Bidirectional, request.Labels = false, labels
	b.engine.Setup(request)
	wantEqual(b, "label set", wantOne[*rsvp.Path](b, north).LabelSets.Filter(labels), labels[:1])
}

var stm16 = must(sdh.Technology{}.Line(technology.LineSpec{Name: "stm-16"}))

// timeslots is a one-way Path for a SONET/SDH signal, which suggests no label.
func timeslots(signal gmpls.SignalType) *rsvp.Path {
	path := oneWay(west, east, 1, 0)
	path.SetRequest(must(sdh.Technology{}.Traffic(gmpls.Signal{Type: signal}))[0].Request())
	path.SuggestedLabel = rsvp.Label{}
	return path
}

// RFC 4606 §3.
func TestMembersOfAVirtualConcatenationKeepTheirOrder(t *testing.T) {
	b, path := site{line: stm16}.start(t), timeslots("vc-4-3v")
	path.SuggestedLabel = rsvp.Generalised(gmpls.LabelOf(1<<16, 2<<16, 3<<16))
	resv := resvFor(b.pass(path))
	resv.Flows[0].Label = rsvp.Generalised(gmpls.LabelOf(9<<16, 4<<16, 7<<16))
	b.receive(east, resv)
	slots := map[int]int{}
	for x := range b.installed {
		slots[x.In.Resource.Slots.First()] = x.Out.Resource.Slots.First()
	}
	wantEqual(b, "slots", slots, map[int]int{1: 25, 4: 10, 7: 19})
	b = b.restart()
	b.receive(east, handedBack(&rsvp.Path{
		Session: path.Session, Hop: resv.Hop, Refresh: path.Refresh, LabelRequest: path.LabelRequest,
		SenderDescriptor: rsvp.SenderDescriptor{Sender: path.Sender, Traffic: path.Traffic, SuggestedLabel: resv.Flows[0].Label},
	}, east))
	b.establish(replayed(path))
	b.wantUntouched()
	b.receive(west, tearFor(path))
	b.wantIdle()
}

// RFC 4606 §3.
func TestLabelWithTheWrongMembersIsRefused(t *testing.T) {
	for _, wrong := range []gmpls.Label{gmpls.LabelOf(1 << 16), gmpls.LabelOf(2<<16, 2<<16), gmpls.LabelOf(1<<16, 17<<16)} {
		b := site{line: stm16}.start(t)
		resv := resvFor(b.pass(timeslots("vc-4-2v")))
		resv.Flows[0].Label = rsvp.Generalised(wrong)
		b.receive(east, resv)
		wantOne[*rsvp.ResvErr](b, east)
		wantOne[*rsvp.PathErr](b, west)
		b.wantIdle()
	}
}

// RFC 4606 §2.2.
func TestMalformedTrafficIsToldFromUnsupported(t *testing.T) {
	b, path := site{line: stm16}.start(t), timeslots("vc-4-17v")
	b.receive(west, path)
	b.wantRefusal(west, rsvp.ServiceUnsupported)
	path.Traffic.Encoded = path.Traffic.Encoded[:6] + "\x00\x00" + path.Traffic.Encoded[8:] // the multiplier
	b.receive(west, path)
	b.wantRefusal(west, rsvp.BadTspec)
}
