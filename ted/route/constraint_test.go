package route_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/route"
)

// change alters what one end advertises.
func (n *network) change(end gmpls.LinkEnd, alter func(*ted.Link)) {
	link, _ := n.db.Link(end)
	alter(&link)
	n.db.Update(ted.Key{Advertiser: end.Node, Instance: uint32(end.Link)}, link)
}

func (n *network) inDuct(srlg gmpls.SRLG, ends ...gmpls.LinkEnd) {
	for _, end := range ends {
		n.change(end, func(l *ted.Link) { l.SRLGs = append(slices.Clip(l.SRLGs), srlg) })
	}
}

// mode is a channel with a reach, which takes so many channels' spectrum.
type mode struct {
	technology.Traffic
	reach    time.Duration
	channels gmpls.Frequency
}

func (m mode) Reach() time.Duration { return m.reach }

func (m mode) Spectrum(label gmpls.Label) (gmpls.Spectrum, bool) {
	p, ok := m.Position(label)
	low := gmpls.Frequency(p) * 50 * gmpls.GHz
	return gmpls.Spectrum{Low: low, High: low + m.channels*50*gmpls.GHz}, ok
}

func TestTheFirstModeThatReachesWins(t *testing.T) {
	n := newNetwork(t)
	n.join(oslo, berlin, 1, "dwdm-50", all)
	n.join(berlin, rome, 1, "dwdm-50", all)
	r := n.request()
	short, long := mode{r.Traffic[0], time.Millisecond, 1}, mode{r.Traffic[0], 2 * time.Millisecond, 2}
	r.Traffic = []technology.Traffic{short}
	n.want(r, "every route is beyond the signal's reach of 200 km (the best is 400 km long)")
	n.join(oslo, rome, 3, "dwdm-50", only())
	n.want(r, "no channel is free end to end within the signal's reach (Oslo-Rome has 0 of 96)")
	n.join(oslo, rome, 3, "dwdm-50", all)
	n.want(r, "Rome 191.35 THz / 50 GHz")
	r.Traffic = []technology.Traffic{short, long}
	if found := n.want(r, "Berlin Rome 191.35 THz / 50 GHz"); found.Traffic != long {
		t.Errorf("the least metric is for the long mode, not %v", found.Traffic)
	}
	direct := n.join(oslo, rome, 2, "dwdm-50", all)
	if found := n.want(r, "Rome 191.35 THz / 50 GHz"); found.Traffic != short || found.Hops[0].From != direct {
		t.Errorf("of equals the first should win, not %+v", found)
	}
}

func TestATakenLabelTakesThoseThatOverlapIt(t *testing.T) {
	n := newNetwork(t)
	link, r := n.join(oslo, rome, 1, "dwdm-50", all), n.request()
	r.Traffic = []technology.Traffic{mode{r.Traffic[0], time.Second, 2}}
	r.Taken = []route.Channel{{Link: link, Label: r.Traffic[0].Label(1)}}
	n.want(r, "Rome 191.50 THz / 50 GHz")
}

func TestEachConstraintHasItsSentence(t *testing.T) {
	n := newNetwork(t)
	first, last := n.join(oslo, berlin, 1, "dwdm-50", all), n.join(berlin, rome, 1, "dwdm-50", all)
	n.join(berlin, paris, 1, "dwdm-50", all)
	r := n.request()
	r.Via = []gmpls.NodeID{paris}
	n.want(r, "no usable links lead there through Paris without a loop")
	r.Via = []gmpls.NodeID{berlin, paris, berlin}
	n.want(r, "Berlin would be passed twice")
	r.Via, r.AvoidNodes = []gmpls.NodeID{berlin}, []gmpls.NodeID{berlin}
	n.want(r, "Berlin cannot be both passed and avoided")

	r = n.request()
	r.Protection = gmpls.SpanProtected
	for _, end := range []gmpls.LinkEnd{first, {Node: berlin, Link: first.Link}} {
		n.change(end, func(l *ted.Link) { l.Protection = gmpls.DedicatedOneToOne })
	}
	n.want(r, "no route has the link protection that is asked for all the way (Berlin-Rome lacks it)")
	r.To = berlin
	n.want(r, "Berlin 191.35 THz / 50 GHz")

	n.db.SetFabric(berlin, ted.Fabric{Matrix: []ted.Junction{{In: ted.LinkSet{{First: 2, Last: 3}}, Out: ted.LinkSet{{First: 1, Last: 3}}}}})
	n.want(n.request(), "the ports of Berlin cannot be joined as it needs, or pass no channel that is free")
	n.db.SetFabric(berlin, ted.Fabric{})
	n.change(last, func(l *ted.Link) { l.Metric = gmpls.MetricDrained })
	n.want(n.request(), "Berlin-Rome is drained, and no other route will do")
}

func TestAConverterIsUsedOnlyWhereNeeded(t *testing.T) {
	n := newNetwork(t)
	n.db.SetFabric(berlin, ted.Fabric{Converts: true})
	n.join(oslo, berlin, 1, "dwdm-50", only(0, 1))
	n.join(berlin, rome, 1, "dwdm-50", only(70))
	found := n.want(n.request(), "Berlin Rome 191.35 THz / 50 GHz")
	if a, b := found.Hops[0].Label, found.Hops[1].Label; a != found.Traffic.Label(0) || b != found.Traffic.Label(70) {
		t.Errorf("the hops have %v and %v", a, b)
	}
	n.join(berlin, rome, 1, "dwdm-50", only(1))
	if found = n.want(n.request(), "Berlin Rome 191.40 THz / 50 GHz"); found.Hops[0].Label != "" {
		t.Errorf("a route that does not convert has %v on a hop", found.Hops[0].Label)
	}
}

func TestLeastBlockingFillsGapsAndSpreadsLoad(t *testing.T) {
	n := newNetwork(t)
	n.join(oslo, rome, 1, "dwdm-50", only(0, 1, 2, 9))
	r := n.request()
	r.Traffic, r.LeastBlocking = []technology.Traffic{mode{r.Traffic[0], time.Second, 2}}, true
	found := n.want(r, "Rome 191.80 THz / 50 GHz")
	if last := found.Labels[3]; last != found.Traffic.Label(1) {
		t.Errorf("the label that splits a block should come last, not %v", last)
	}
	n.join(oslo, berlin, 500, "dwdm-50", func(p int) bool { return p != 1 })
	n.join(berlin, rome, 500, "dwdm-50", func(p int) bool { return p != 1 })
	n.want(r, "Berlin Rome 191.35 THz / 50 GHz")
}

func TestDescribeRemembersTheRisksOfACutLink(t *testing.T) {
	n := newNetwork(t)
	first, last := n.join(oslo, berlin, 3, "dwdm-50", all), n.join(berlin, rome, 4, "dwdm-50", all)
	far := gmpls.LinkEnd{Node: rome, Link: last.Link}
	n.inDuct(9, first, last)
	n.inDuct(7, far)
	hops := n.want(n.request(), "Berlin Rome 191.35 THz / 50 GHz").Hops
	want := route.Route{Hops: hops, Metric: 7, Delay: 2 * time.Millisecond, SRLGs: []gmpls.SRLG{7, 9}}
	for i, cut := range []gmpls.LinkEnd{{}, far, last} {
		n.db.Remove(ted.Key{Advertiser: cut.Node, Instance: uint32(cut.Link)})
		if got, whole := n.finder.Describe(hops); !reflect.DeepEqual(got, want) || whole != (i == 0) {
			t.Errorf("with %d ends withdrawn: got %+v, %v", i, got, whole)
		}
	}
	n.change(first, func(l *ted.Link) { l.Metric = gmpls.MetricDrained })
	if _, whole := n.finder.Describe(hops[:1]); whole {
		t.Error("a drained link counts as whole")
	}
}

// wantPair checks the nodes that the two routes pass, or the error.
func (n *network) wantPair(want string) {
	n.tb.Helper()
	working, protecting, err := n.finder.FindPair(n.request(), n.request())
	var got []string
	for _, hop := range slices.Concat(working.Hops, protecting.Hops) {
		got = append(got, n.db.Name(hop.To.Node))
	}
	if err != nil {
		got = []string{strings.TrimPrefix(err.Error(), "no disjoint routes from Oslo to Rome: ")}
	}
	if strings.Join(got, " ") != want {
		n.tb.Errorf("got %q, want %q", got, want)
	}
}

func TestAPairGetsRoundTheTrapOrSaysWhatStandsInTheWay(t *testing.T) {
	n := newNetwork(t)
	first := n.join(oslo, berlin, 1, "dwdm-50", all)
	n.join(berlin, paris, 1, "dwdm-50", all)
	last := n.join(paris, rome, 1, "dwdm-50", all)
	n.wantPair("every route that has room crosses Oslo-Berlin")
	north := n.join(oslo, paris, 5, "dwdm-50", only(0))
	n.wantPair("every route that has room passes through Paris")
	n.join(berlin, rome, 6, "dwdm-50", only(0, 1))
	n.wantPair("Paris Rome Berlin Rome")
	n.inDuct(8, first, last)
	n.wantPair("any two routes that have room share a link, a node or an SRLG, such as one of [8]")
	n.inDuct(7, first, north)
	n.wantPair("every route that has room shares the risk of SRLG 7")
}
