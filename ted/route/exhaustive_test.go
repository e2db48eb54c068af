package route_test

import (
	"math/rand/v2"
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

const randomNodes = 7

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) label() gmpls.Label { return toy{}.Label(inPlay[d.IntN(len(inPlay))]) }

func (d dice) line() []gmpls.Capability {
	states := make([]byte, len(inPlay))
	for i := range states {
		states[i] = []byte{busy, idle, idle, idle, held}[d.IntN(5)]
	}
	return []gmpls.Capability{{Specific: states}}
}

func (d dice) restriction() ted.Restriction {
	return ted.Restriction{Passes: [][]gmpls.Spectrum{{{Low: 0, High: 64}}, {{Low: 63, High: 65}}, {{Low: 0, High: 1}}}[d.IntN(3)]}
}

func (d dice) link(from, to gmpls.LinkEnd) ted.Link {
	l := ted.Link{From: from, To: to, Metric: gmpls.Metric(d.IntN(4)), Delay: time.Duration(d.IntN(5)), Capabilities: d.line()}
	if other := d.line(); d.oneIn(2) && !reflect.DeepEqual(other, l.Capabilities) {
		l.Shareable, l.Lendable = other, d.line()
	}
	if d.oneIn(6) {
		l.SRLGs, l.Colours = []gmpls.SRLG{gmpls.SRLG(d.IntN(3))}, 1<<d.IntN(2)
	}
	if d.oneIn(20) {
		l.Restrictions = []ted.Restriction{d.restriction()}
	}
	if d.oneIn(60) {
		l.Metric = gmpls.MetricDrained
	}
	return l
}

func (d dice) fabric() *ted.Fabric {
	f := &ted.Fabric{Converts: d.oneIn(2)}
	ports := func() ted.LinkSet {
		first, client := gmpls.LinkID(d.IntN(8)), gmpls.ClientPort(1+d.IntN(2)).LinkID()
		return ted.LinkSet{{First: first, Last: first + 9}, {First: client, Last: client + gmpls.LinkID(d.IntN(2))}}
	}
	for range d.IntN(2) * 3 {
		f.Matrix = append(f.Matrix, ted.Junction{In: ports(), Out: ports()})
	}
	for port := range gmpls.ClientPort(d.IntN(4)) {
		f.Clients = append(f.Clients, ted.ClientRestriction{Port: port + 1, Restriction: d.restriction()})
	}
	return f
}

func (d dice) world(links int) world {
	w := world{fabrics: map[gmpls.NodeID]*ted.Fabric{}}
	for id := range gmpls.LinkID(links) {
		nodes := d.Perm(randomNodes)
		a, b := gmpls.LinkEnd{Node: gmpls.NodeID(1 + nodes[0]), Link: id + 1}, gmpls.LinkEnd{Node: gmpls.NodeID(1 + nodes[1]), Link: id + 1}
		w.links = append(w.links, d.link(a, b), d.link(b, a))
	}
	for range d.IntN(5) {
		w.fabrics[gmpls.NodeID(1+d.IntN(randomNodes))] = d.fabric()
	}
	return w
}

// request is between the first two of the nodes.
func (d dice) request(w world, nodes []int) oracle {
	traffic := toy{continuous: !d.oneIn(4)}
	if d.oneIn(3) {
		traffic.reach = time.Duration(3 + d.IntN(8))
	}
	node := func(i int) gmpls.NodeID { return gmpls.NodeID(1 + nodes[i]) }
	o := oracle{w, route.Request{
		From: node(0), To: node(1), Traffic: []technology.Traffic{traffic}, Bidirectional: d.oneIn(2),
		Priority: gmpls.Priority(6 + d.IntN(2)), Use: route.Use(d.IntN(3)),
	}}
	some := func() route.Channel { return route.Channel{Link: w.links[d.IntN(len(w.links))].From, Label: d.label()} }
	for range d.IntN(4) {
		o.Taken = append(o.Taken, some())
	}
	for range d.IntN(2) * 10 {
		o.Reusable = append(o.Reusable, some())
	}
	switch d.IntN(10) {
	case 0:
		o.AvoidLinks, o.AvoidNodes = []gmpls.LinkEnd{some().Link}, []gmpls.NodeID{node(2)}
	case 1:
		o.AvoidSRLGs, o.AvoidColours = []gmpls.SRLG{1}, 2
	case 2:
		o.Only = map[gmpls.LinkEnd]gmpls.LabelSet{some().Link: {d.label(), d.label()}, some().Link: nil}
	case 3:
		o.Labels = gmpls.LabelSet{d.label(), d.label()}
	case 4:
		o.FromPort, o.ToPort = gmpls.ClientPort(d.IntN(3)), gmpls.ClientPort(d.IntN(3))
	case 5:
		o.Via = []gmpls.NodeID{node(2), node(3)}
	case 6:
		o.Via = []gmpls.NodeID{node(2 + d.IntN(5))}
	}
	return o
}

// learn replaces what the database holds, in a random order.
func (n *network) learn(d dice, w world) {
	for _, row := range slices.Collect(n.db.Snapshot().Links()) {
		n.db.Remove(row.Key)
	}
	for _, i := range d.Perm(len(w.links)) {
		l := w.links[i]
		n.db.Update(ted.Key{Advertiser: l.From.Node, Instance: uint32(l.From.Link)}, l)
	}
	for id := gmpls.NodeID(1); id <= randomNodes; id++ {
		n.db.SetReachable(id, true)
		n.db.SetFabric(id, ted.Fabric{})
		if f := w.fabrics[id]; f != nil {
			n.db.SetFabric(id, *f)
		}
	}
}

// eachWorld checks that try meets both outcomes. The veteran lives through
// every world, so its caches and numbering carry a history that must not show.
func eachWorld(t *testing.T, links int, try func(d dice, w world, veteran, fresh *route.Finder) (blocked bool)) {
	const worlds, requests = 250, 12
	veteran, blocked := newNetwork(t), 0
	for seed := range uint64(worlds) {
		d, fresh := dice{rand.New(rand.NewPCG(seed, 0))}, newNetwork(t)
		w := d.world(links + d.IntN(6))
		veteran.learn(d, w)
		fresh.learn(d, w)
		for range requests {
			if try(d, w, veteran.finder, fresh.finder) {
				blocked++
			}
			if t.Failed() {
				t.Fatalf("seed %d", seed)
			}
		}
	}
	if share := 100 * blocked / (worlds * requests); share < 10 || share > 70 {
		t.Errorf("%d%% were blocked: the networks no longer try both outcomes", share)
	}
}

func TestFindAgreesWithExhaustiveSearch(t *testing.T) {
	eachWorld(t, 8, func(d dice, w world, veteran, fresh *route.Finder) bool {
		o, want := d.request(w, d.Perm(randomNodes)), impossible
		for _, path := range o.paths(o.From, nil) {
			if s := o.least(path, nil); s.less(want) {
				want = s
			}
		}
		found, err := veteran.Find(o.Request)
		if again, _ := fresh.Find(o.Request); !reflect.DeepEqual(found, again) {
			t.Errorf("the same links gave %+v and %+v", found, again)
		}
		if (err != nil) != (want == impossible) {
			t.Errorf("%+v: error %v, but the best score is %v", o.Request, err, want)
		} else if err == nil {
			if _, got := o.judge(found); got != want {
				t.Errorf("%+v: got %+v, which scores %v; want %v", o.Request, found, got, want)
			}
		}
		return err != nil
	})
}

// bestPair returns the links preempted and the metric of the best pair.
func bestPair(working, protecting oracle) score {
	best, paths := impossible, working.paths(working.From, nil)
	scores := make([]score, len(paths))
	for i, path := range paths {
		scores[i] = protecting.least(path, nil)
	}
	for _, a := range paths {
		first := working.least(a, nil)
		for i, b := range paths {
			if total := first.plus(scores[i]); total.less(best) && working.disjoint(a, b) {
				best = score{total[0], total[1]}
			}
		}
	}
	return best
}

func TestFindPairAgreesWithExhaustiveSearch(t *testing.T) {
	eachWorld(t, 12, func(d dice, w world, veteran, fresh *route.Finder) bool {
		nodes, alike := d.Perm(randomNodes), d.oneIn(2)
		working := d.request(w, nodes)
		protecting := working
		if !alike {
			protecting = d.request(w, nodes)
		}
		want := bestPair(working, protecting)
		first, second, err := veteran.FindPair(working.Request, protecting.Request)
		if a, b, _ := fresh.FindPair(working.Request, protecting.Request); !reflect.DeepEqual([]route.Route{a, b}, []route.Route{first, second}) {
			t.Errorf("the same links gave %+v and %+v", first, a)
		}
		if (err != nil) != (want == impossible) || err != nil && strings.Contains(err.Error(), "limit of work") {
			t.Errorf("error %v, but the best score is %v", err, want)
		}
		if err != nil {
			return true
		}
		a, scoreA := working.judge(first)
		b, scoreB := protecting.judge(second)
		if got := scoreA.plus(scoreB); (score{got[0], got[1]}) != want || !w.disjoint(a, b) || alike && first.Metric > second.Metric {
			t.Errorf("got %+v and %+v, which score %v; want %v", first, second, got, want)
		}
		return false
	})
}
