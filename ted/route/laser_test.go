package route_test

import (
	"math/rand/v2"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
)

// A pair on one laser must be as good as the best that any one channel has.
func TestAPairOnOneLaserIsTheBestOfEveryChannel(t *testing.T) {
	const nodes, inPlay, seeds = 6, 4, 200
	traffic := channels(t, 0)
	blocked := 0
	for seed := range uint64(seeds) {
		random, n := rand.New(rand.NewPCG(seed, 0)), newNetwork(t)
		for range 12 {
			ends := random.Perm(nodes)
			n.join(gmpls.NodeID(1+ends[0]), gmpls.NodeID(1+ends[1]), gmpls.Metric(1+random.IntN(9)), "dwdm-50", only(random.Perm(inPlay)[:2]...))
		}
		best := func(oneLaser bool, labels gmpls.LabelSet) gmpls.Metric {
			r := n.request()
			r.OneLaser, r.Labels = oneLaser, labels
			working, protecting, _ := n.finder.FindPair(r, r)
			return working.Metric + protecting.Metric
		}
		var want gmpls.Metric
		for _, label := range firstLabels(t, traffic[0], inPlay) {
			if metric := best(false, gmpls.LabelSet{label}); metric != 0 && (want == 0 || metric < want) {
				want = metric
			}
		}
		if got := best(true, nil); got != want {
			t.Errorf("seed %d: the pair has the metric %d, want %d (0 is no pair)", seed, got, want)
		}
		if want == 0 {
			blocked++
		}
	}
	if blocked < seeds/10 || blocked > seeds*9/10 {
		t.Errorf("%d of %d networks have no pair, so one outcome is hardly tested", blocked, seeds)
	}
}

func firstLabels(t *testing.T, traffic technology.Traffic, count int) gmpls.LabelSet {
	t.Helper()
	line, err := wdm.Technology{}.Line(technology.LineSpec{Name: "dwdm-50"})
	if err != nil {
		t.Fatal(err)
	}
	return line.Free(traffic, nil)[:count]
}
