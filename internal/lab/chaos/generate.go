package chaos

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// move is one kind of thing that may happen in a run. It adds no step if it
// makes no sense at present.
type move struct {
	weight int
	// share is that of the runs in which it happens at all. A run that leaves
	// most moves out goes deeper into the rest than one that has them all.
	share float64
	make  func(*generator)
}

var moves = []move{
	{12, 1, (*generator).add},
	{4, 0.8, (*generator).delete},
	{3, 0.4, (*generator).provide},
	{3, 0.5, (*generator).change},
	{4, 0.5, (*generator).command},
	{2, 0.3, (*generator).drain},
	{3, 0.8, (*generator).wait},
	{14, 1, (*generator).mend},

	{8, 0.7, (*generator).cut},
	{3, 0.3, (*generator).degrade},
	{2, 0.2, (*generator).powerOff},

	{4, 0.4, (*generator).crash},
	{4, 0.4, (*generator).restart},
	{2, 0.2, (*generator).restartNeighbours},
	{3, 0.3, (*generator).isolate},
	{2, 0.25, controlFault("control-loss", "0", "0.05", "0.2", "0.5", "1")},
	{2, 0.2, controlFault("control-delay", "0s", "5ms", "50ms", "400ms")},
	{2, 0.2, controlFault("control-jitter", "0s", "2ms", "30ms", "400ms")},
	{2, 0.2, controlFault("control-duplicates", "0", "0.1", "0.5", "1")},

	{3, 0.2, switchFault("refuse", "accept")},
	{3, 0.2, switchFault("disconnect", "reconnect")},
	{3, 0.2, switchSetting("lag", "by", "0s", "20ms", "300ms", "3s")},
	{3, 0.2, switchSetting("lose-replies", "count", "0", "1", "3")},
	{2, 0.2, (*generator).reboot},
	{2, 0.2, (*generator).removeByHand},
	{2, 0.2, (*generator).loopByHand},
}

// generator makes the steps of one seed, and knows enough of their effect to
// make only steps that a lab file may have.
type generator struct {
	*Network
	random *rand.Rand
	steps  []step
	// haste is the share of steps that the next does not wait for.
	haste float64
	// The run's orders draw on these alone.
	families []family
	traits   []trait
	schemes  []scheme

	orders  []*order
	ordered int
	// stopped has the nodes whose controllers are.
	stopped map[*labfile.Node]bool
	// losesDisks lets restarts do so.
	losesDisks bool
	// remedies has what ends each fault that stands.
	remedies []func()
}

func (n *Network) generate(seed uint64, length int) []step {
	g := &generator{Network: n, random: rand.New(rand.NewPCG(seed, 0)), stopped: map[*labfile.Node]bool{}}
	g.haste, g.losesDisks = oneOf(g, 0, 0.3, 0.7), g.chance(0.5)
	g.families, g.traits, g.schemes = someOf(g, n.signals), someOf(g, traits), someOf(g, schemes)
	var bag []move
	for _, m := range moves {
		if g.chance(m.share) {
			bag = append(bag, slices.Repeat([]move{m}, m.weight)...)
		}
	}
	// Faults are of little interest in an empty network.
	for range length / 6 {
		g.add()
	}
	for len(g.steps) < length {
		oneOf(g, bag...).make(g)
	}
	return g.steps[:length]
}

func (g *generator) chance(p float64) bool { return g.random.Float64() < p }

func oneOf[T any](g *generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// someOf returns at least one of the choices.
func someOf[T any](g *generator, choices []T) []T {
	some := []T{oneOf(g, choices...)}
	for _, choice := range choices {
		if g.chance(0.4) {
			some = append(some, choice)
		}
	}
	return some
}

// take adds a step. Most operations are over in a few switching times, so that
// is when the next step comes if it does not wait.
func (g *generator) take(s step) {
	if g.chance(g.haste) {
		const grain = 100 * time.Microsecond
		slowest := oneOf(g, g.lab.Nodes...).SwitchTime + time.Millisecond
		within := oneOf(g, 0, slowest/2, 2*slowest, 4*slowest, 30*slowest)
		s.nextIn = time.Duration(g.random.Int64N(int64(within) + 1)).Round(grain).String()
	}
	g.steps = append(g.steps, s)
}

// begin adds a fault, and notes the step that ends it.
func (g *generator) begin(fault, remedy step) {
	g.take(fault)
	g.remedies = append(g.remedies, func() { g.take(remedy) })
}

func (g *generator) mend() {
	if len(g.remedies) > 0 {
		i := g.random.IntN(len(g.remedies))
		remedy := g.remedies[i]
		g.remedies = slices.Delete(g.remedies, i, i+1)
		remedy()
	}
}

// wait passes a hold-off, a dead interval, a refresh or a recovery period.
func (g *generator) wait() {
	g.steps = append(g.steps, step{verb: "wait", value: oneOf(g, "100ms", "1s", "1s", "3s", "3s", "6s", "20s", "35s", "65s")})
}

// running returns a node whose controller runs, or nil by bad luck.
func (g *generator) running() *labfile.Node {
	if n := oneOf(g, g.lab.Nodes...); !g.stopped[n] {
		return n
	}
	return nil
}
