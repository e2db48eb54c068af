package route_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/route"
)

const (
	oslo gmpls.NodeID = 1 + iota
	berlin
	paris
	rome
)

// network fills a database. A link has the same identifier at both ends.
type network struct {
	tb     testing.TB
	db     *ted.Database
	finder *route.Finder
	links  gmpls.LinkID
}

func newNetwork(tb testing.TB) *network {
	db := ted.New(oslo)
	for i, name := range []string{"Oslo", "Berlin", "Paris", "Rome"} {
		db.SetName(oslo+gmpls.NodeID(i), name)
	}
	return &network{tb: tb, db: db, finder: route.New(db)}
}

func channels(tb testing.TB, thz float64) []technology.Traffic {
	tb.Helper()
	forms, err := wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel, Centre: gmpls.FromTHz(thz)})
	if err != nil {
		tb.Fatal(err)
	}
	return forms
}

// join adds a link, and returns its end at a.
func (n *network) join(a, b gmpls.NodeID, metric gmpls.Metric, line string, free func(int) bool) gmpls.LinkEnd {
	n.links++
	near, far := gmpls.LinkEnd{Node: a, Link: n.links}, gmpls.LinkEnd{Node: b, Link: n.links}
	n.advertise(near, far, metric, line, free)
	n.advertise(far, near, metric, line, free)
	return near
}

func (n *network) advertise(from, to gmpls.LinkEnd, metric gmpls.Metric, name string, free func(int) bool) {
	line, err := wdm.Technology{}.Line(technology.LineSpec{Name: name})
	if err != nil {
		n.tb.Fatal(err)
	}
	var used []technology.Use
	for _, traffic := range channels(n.tb, 0) {
		for i, label := range line.Free(traffic, nil) {
			if !free(i) {
				resource, _ := line.Fit(traffic, label, nil)
				used = append(used, technology.Use{Resource: resource})
			}
		}
	}
	n.db.SetReachable(from.Node, true)
	n.db.Update(ted.Key{Advertiser: from.Node, Instance: uint32(from.Link)}, ted.Link{
		From: from, To: to, Metric: metric, Delay: time.Millisecond,
		Capabilities: []gmpls.Capability{line.Advertise(slices.Values(used))},
	})
}

func all(int) bool { return true }

func only(positions ...int) func(int) bool {
	return func(p int) bool { return slices.Contains(positions, p) }
}

func (n *network) request() route.Request {
	return route.Request{From: oslo, To: rome, Traffic: channels(n.tb, 0), Bidirectional: true}
}

// want checks the nodes that the route passes and its first label, or the error.
func (n *network) want(r route.Request, want string) route.Route {
	n.tb.Helper()
	found, err := n.finder.Find(r)
	var got string
	if err != nil {
		got = strings.TrimPrefix(err.Error(), "no route from Oslo to Rome: ")
	} else {
		for _, hop := range found.Hops {
			got += n.db.Name(hop.To.Node) + " "
		}
		got += found.Traffic.Describe(found.Labels[0])
	}
	if got != want {
		n.tb.Errorf("got %q, want %q", got, want)
	}
	return found
}

func TestALongerWayToATransitNodeMayHaveTheOnlyChannel(t *testing.T) {
	n := newNetwork(t)
	n.join(oslo, berlin, 1, "dwdm-50", only(0))
	n.join(oslo, paris, 5, "dwdm-50", all)
	n.join(paris, berlin, 5, "dwdm-50", all)
	n.join(berlin, rome, 1, "dwdm-50", only(70, 95))
	found := n.want(n.request(), "Paris Berlin Rome 194.85 THz / 50 GHz")
	if found.Metric != 11 || found.Delay != 3*time.Millisecond || len(found.Labels) != 2 {
		t.Errorf("got %+v", found)
	}
}

func TestTheBestGridWins(t *testing.T) {
	n := newNetwork(t)
	n.join(oslo, rome, 9, "dwdm-50", all)
	n.join(oslo, rome, 9, "dwdm-100", all)
	n.want(n.request(), "Rome 191.35 THz / 50 GHz")
	n.join(oslo, rome, 8, "dwdm-100", all)
	n.want(n.request(), "Rome 191.40 THz / 100 GHz")
}

func TestReuseBreaksATieAndLeadsTheLabels(t *testing.T) {
	n := newNetwork(t)
	n.join(oslo, rome, 2, "dwdm-50", all)
	held := n.join(oslo, berlin, 1, "dwdm-50", only(0))
	n.join(berlin, rome, 1, "dwdm-50", all)
	r := n.request()
	n.want(r, "Rome 191.35 THz / 50 GHz")
	r.Reusable = []route.Channel{{Link: held, Label: r.Traffic[0].Label(5)}}
	n.want(r, "Berlin Rome 191.60 THz / 50 GHz")
}

func TestMetricsDoNotWrapRound(t *testing.T) {
	n := newNetwork(t)
	n.join(oslo, berlin, math.MaxUint32-1, "dwdm-50", all)
	n.join(berlin, rome, 2, "dwdm-50", all)
	if found := n.want(n.request(), "Berlin Rome 191.35 THz / 50 GHz"); found.Metric != math.MaxUint32 {
		t.Errorf("metric %d", found.Metric)
	}
	n.join(oslo, rome, math.MaxUint32-1, "dwdm-50", all)
	n.want(n.request(), "Rome 191.35 THz / 50 GHz")
}

func TestEachCauseOfBlockingHasItsSentence(t *testing.T) {
	n := newNetwork(t)
	with := func(change func(*route.Request)) route.Request {
		r := n.request()
		change(&r)
		return r
	}
	n.want(with(func(r *route.Request) { r.To = 9 }), "no route from Oslo to 0.0.0.9: 0.0.0.9 is not a known node")
	n.want(with(func(r *route.Request) { r.To = oslo }), "no route from Oslo to Oslo: both ends are the same node")
	n.want(with(func(r *route.Request) { r.Traffic = nil }), "the request names no signal")
	n.want(n.request(), "Rome is unreachable over the control network")
	n.db.SetReachable(rome, true)
	n.want(n.request(), "no usable links lead there")

	first := n.join(oslo, berlin, 1, "dwdm-50", only(0, 1))
	n.join(berlin, rome, 1, "dwdm-100", all)
	n.want(n.request(), "no line carries that signal all the way (it cannot go on over Berlin-Rome)")
	n.want(with(func(r *route.Request) { r.Traffic = channels(t, 193.05) }),
		"no line carries 193.05 THz / 50 GHz all the way (it cannot go on over Berlin-Rome)")

	n.join(berlin, rome, 1, "dwdm-50", only(35))
	n.want(n.request(), "no channel is free end to end (Berlin-Rome has 1 of 96)")
	n.want(with(func(r *route.Request) { r.Only = map[gmpls.LinkEnd]gmpls.LabelSet{first: nil} }),
		"no channel is free end to end (Oslo-Berlin has 0 of 96)")
	n.want(with(func(r *route.Request) { r.Traffic = channels(t, 193.1) }),
		"193.10 THz / 50 GHz is taken on Oslo-Berlin, and no other route has it free")
	n.want(with(func(r *route.Request) { r.AvoidNodes = []gmpls.NodeID{berlin} }),
		"no usable links lead there, other than through links or nodes that must be avoided")
	n.want(with(func(r *route.Request) { r.AvoidNodes = []gmpls.NodeID{rome} }), "Rome is an end of the route, and cannot be avoided")
	n.db.SetReachable(berlin, false)
	n.want(n.request(), "no usable links lead there")
}

// counting counts the calls of Room.
type counting struct {
	technology.Traffic
	calls *int
}

func (c counting) Room(capability gmpls.Capability, p gmpls.Priority) (technology.Positions, int) {
	*c.calls++
	return c.Traffic.Room(capability, p)
}

func TestRoomIsReadOnceUntilTheLinkChanges(t *testing.T) {
	n := newNetwork(t)
	near := n.join(oslo, rome, 1, "dwdm-50", all)
	r, calls := n.request(), 0
	r.Priority = 7
	r.Traffic = []technology.Traffic{counting{r.Traffic[0], &calls}}
	n.want(r, "Rome 191.35 THz / 50 GHz")
	n.want(r, "Rome 191.35 THz / 50 GHz")
	n.advertise(near, gmpls.LinkEnd{Node: rome, Link: near.Link}, 1, "dwdm-50", only(1))
	n.want(r, "Rome 191.40 THz / 50 GHz")
	if calls != 3 {
		t.Errorf("%d calls, want one for each direction and one for the change", calls)
	}
}

func TestTrafficNeedNotBeComparable(t *testing.T) {
	type withSlice struct {
		technology.Traffic
		_ []byte
	}
	n := newNetwork(t)
	n.join(oslo, rome, 1, "dwdm-50", all)
	r := n.request()
	r.Traffic = []technology.Traffic{withSlice{Traffic: r.Traffic[0]}}
	for range 20 {
		n.want(r, "Rome 191.35 THz / 50 GHz")
	}
}
