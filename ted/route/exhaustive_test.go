package route_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted/route"
)

// inPlay are the only channels that are ever free, in both words of a set.
var inPlay = []int{0, 63, 64, 95}

const randomNodes = 6

// direction is one direction of a link, as the oracle knows it.
type direction struct {
	route.Hop
	metric gmpls.Metric
	free   []int
}

// convertible is traffic that may change its label at each node.
type convertible struct{ technology.Traffic }

func (convertible) Continuous() bool { return false }

// oracle answers a request by trying every path with every channel.
type oracle struct {
	directions []direction // the reverse of i is i^1
	route.Request
}

func (o oracle) channel(end gmpls.LinkEnd, p int) route.Channel {
	return route.Channel{Link: end, Label: o.Traffic[0].Label(technology.Position(p))}
}

func (o oracle) reuses(i, p int) bool {
	return slices.Contains(o.Reusable, o.channel(o.directions[i].From, p))
}

func (o oracle) allows(i, p int) bool {
	d := o.directions[i]
	if slices.Contains(o.AvoidLinks, d.From) || slices.Contains(o.AvoidLinks, d.To) || slices.Contains(o.AvoidNodes, d.To.Node) {
		return false
	}
	ways := []direction{d}
	if o.Bidirectional {
		ways = append(ways, o.directions[i^1])
	}
	return !slices.ContainsFunc(ways, func(way direction) bool {
		c := o.channel(way.From, p)
		acceptable, limited := o.Only[way.From]
		return slices.Contains(o.Taken, c) || limited && !acceptable.Contains(c.Label) || !slices.Contains(way.free, p) && !o.reuses(i, p)
	})
}

// score returns a path's metric, reuse (negated) and hops, and its labels.
func (o oracle) score(path []int) (cost []int, labels gmpls.LabelSet) {
	cost = []int{0, 0, len(path)}
	stretches := [][]int{path}
	if !o.Traffic[0].Continuous() {
		stretches = slices.Collect(slices.Chunk(path, 1))
	}
	for _, stretch := range slices.Backward(stretches) {
		labels = nil
		most := 0
		for _, p := range inPlay {
			if slices.ContainsFunc(stretch, func(i int) bool { return !o.allows(i, p) }) {
				continue
			}
			labels = append(labels, o.Traffic[0].Label(technology.Position(p)))
			most = max(most, len(slices.DeleteFunc(slices.Clone(stretch), func(i int) bool {
				return !o.reuses(i, p) || o.directions[i].metric == 0
			})))
		}
		if labels == nil {
			return nil, nil
		}
		cost[1] -= most
	}
	for _, i := range path {
		cost[0] += int(o.directions[i].metric)
	}
	return cost, labels
}

// best returns the least cost of any way to complete the path, or nil.
func (o oracle) best(at gmpls.NodeID, path []int) (least []int) {
	if at == o.To {
		least, _ = o.score(path)
		return least
	}
	for i, d := range o.directions {
		if d.From.Node != at || slices.ContainsFunc(path, func(j int) bool { return o.directions[j].From.Node == d.To.Node }) {
			continue
		}
		if cost := o.best(d.To.Node, append(path, i)); cost != nil && (least == nil || slices.Compare(cost, least) < 0) {
			least = cost
		}
	}
	return least
}

func randomDirections(random *rand.Rand) []direction {
	var directions []direction
	for id := range gmpls.LinkID(5 + random.IntN(8)) {
		nodes := random.Perm(randomNodes)
		a, b := gmpls.LinkEnd{Node: gmpls.NodeID(1 + nodes[0]), Link: id + 1}, gmpls.LinkEnd{Node: gmpls.NodeID(1 + nodes[1]), Link: id + 1}
		for _, hop := range []route.Hop{{From: a, To: b}, {From: b, To: a}} {
			free := slices.DeleteFunc(slices.Clone(inPlay), func(int) bool { return random.IntN(3) == 0 })
			directions = append(directions, direction{hop, gmpls.Metric(random.IntN(3)), free})
		}
	}
	return directions
}

func randomRequest(random *rand.Rand, directions []direction, traffic technology.Traffic) oracle {
	nodes := random.Perm(randomNodes)
	if random.IntN(4) == 0 {
		traffic = convertible{traffic}
	}
	o := oracle{directions, route.Request{
		From: gmpls.NodeID(1 + nodes[0]), To: gmpls.NodeID(1 + nodes[1]),
		Traffic: []technology.Traffic{traffic}, Bidirectional: random.IntN(2) == 0,
	}}
	some := func() route.Channel {
		return o.channel(directions[random.IntN(len(directions))].From, inPlay[random.IntN(len(inPlay))])
	}
	for range random.IntN(4) {
		o.Taken = append(o.Taken, some())
	}
	for range random.IntN(20) {
		o.Reusable = append(o.Reusable, some())
	}
	if random.IntN(3) == 0 {
		o.AvoidLinks = []gmpls.LinkEnd{some().Link}
		o.AvoidNodes = []gmpls.NodeID{gmpls.NodeID(1 + nodes[2])}
	}
	if random.IntN(2) == 0 {
		o.Only = map[gmpls.LinkEnd]gmpls.LabelSet{some().Link: {some().Label, some().Label}}
	}
	return o
}

// learn replaces what the database holds, in a random order.
func (n *network) learn(random *rand.Rand, directions []direction) {
	for _, row := range slices.Collect(n.db.Snapshot().Links()) {
		n.db.Remove(row.Key)
	}
	for _, i := range random.Perm(len(directions)) {
		d := directions[i]
		n.advertise(d.From, d.To, d.metric, "dwdm-50", only(d.free...))
	}
}

func TestFindAgreesWithExhaustiveSearch(t *testing.T) {
	traffic := channels(t, 0)[0]
	// The veteran lives through every network, so its cache and numbering
	// carry a history that must not show.
	veteran, blocked := newNetwork(t), 0
	const networks, requests = 200, 20
	for seed := range uint64(networks) {
		random := rand.New(rand.NewPCG(seed, 0))
		directions, fresh := randomDirections(random), newNetwork(t)
		veteran.learn(random, directions)
		fresh.learn(random, directions)
		for range requests {
			o := randomRequest(random, directions, traffic)
			found, err := veteran.finder.Find(o.Request)
			if again, _ := fresh.finder.Find(o.Request); !reflect.DeepEqual(found, again) {
				t.Fatalf("seed %d: the same links gave %+v and %+v", seed, found, again)
			}
			want := o.best(o.From, nil)
			if (err != nil) != (want == nil) {
				t.Fatalf("seed %d: %+v: error %v, but the best cost is %v", seed, o.Request, err, want)
			}
			if err != nil {
				blocked++
			} else if !o.confirms(found, want) {
				t.Fatalf("seed %d: %+v: got %+v, want cost %v", seed, o.Request, found, want)
			}
		}
	}
	if share := 100 * blocked / (networks * requests); share < 5 || share > 60 {
		t.Errorf("%d%% were blocked: the networks no longer try both outcomes", share)
	}
}

// confirms reports whether a route is whole, and has the cost and its labels.
func (o oracle) confirms(found route.Route, want []int) bool {
	var path []int
	at := o.From
	for _, hop := range found.Hops {
		if hop.From.Node != at {
			return false
		}
		at = hop.To.Node
		path = append(path, slices.IndexFunc(o.directions, func(d direction) bool { return d.Hop == hop }))
	}
	cost, labels := o.score(path)
	sorted := func(s gmpls.LabelSet) []gmpls.Label { return slices.Sorted(slices.Values(s)) }
	return at == o.To && slices.Equal(cost, want) && int(found.Metric) == want[0] && slices.Equal(sorted(found.Labels), sorted(labels))
}
