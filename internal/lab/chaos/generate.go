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

// operations and plantFaults are in every kind of run.
var operations = []move{
	{10, 1, (*generator).add},
	{4, 0.8, (*generator).delete},
	{3, 0.4, (*generator).provide},
	{3, 0.5, (*generator).change},
	{3, 0.5, (*generator).makeMutual},
	{4, 0.5, (*generator).command},
	{2, 0.3, (*generator).drain},
	{3, 0.8, (*generator).wait},
	{3, 0.8, (*generator).checkpoint},
}

var plantFaults = []move{
	{10, 0.85, (*generator).cut},
	{3, 0.3, (*generator).degrade},
	{2, 0.2, (*generator).powerOff},
}

// controlFaults are left out of some runs, in which recovery is held to its tightest limits.
var controlFaults = []move{
	{4, 0.4, (*generator).crash},
	{4, 0.5, (*generator).restart},
	{2, 0.2, (*generator).restartNeighbours},
	{3, 0.25, (*generator).backUp},
	{3, 0.3, (*generator).isolate},
	{2, 0.25, controlFault("control-loss", "0", "0.05", "0.2", "0.5", "1")},
	{2, 0.2, controlFault("control-delay", "0s", "5ms", "50ms", "400ms")},
	{2, 0.2, controlFault("control-jitter", "0s", "2ms", "30ms", "400ms")},
	{2, 0.2, controlFault("control-duplicates", "0", "0.1", "0.5", "1")},
	{2, 0.15, controlFault("control-mtu", "0", "200", "300", "576")},
	{2, 0.2, controlFault("control-reach", "all", "neighbours")},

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
	// unprotected is the share of orders that have no scheme.
	unprotected float64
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
	// backedUp has the nodes that have an old copy of their disk.
	backedUp map[*labfile.Node]bool
	// lag is what every switch takes on top of its own time.
	lag time.Duration
	// remedies has what ends each fault that stands.
	remedies []func()
}

// generate returns the steps that set the scene, and then so many random ones.
func (n *Network) generate(seed uint64, length int) []step {
	g := &generator{Network: n, random: rand.New(rand.NewPCG(seed, 0)), stopped: map[*labfile.Node]bool{}, backedUp: map[*labfile.Node]bool{}}
	g.haste, g.losesDisks, g.unprotected = oneOf(g, 0, 0.3, 0.7), g.chance(0.5), oneOf(g, 0.1, 0.3, 0.7)
	g.families, g.traits, g.schemes = someOf(g, n.signals), someOf(g, commonTraits), someOf(g, n.schemes())
	for _, t := range rareTraits {
		if g.chance(0.08) {
			g.traits = append(g.traits, t)
		}
	}
	// The rarer repairs are, the more faults are present together.
	moves := slices.Concat(operations, plantFaults, []move{{oneOf(g, 2, 7, 14), 1, (*generator).mend}})
	if g.chance(0.7) {
		moves = append(moves, controlFaults...)
	}
	var bag []move
	for _, m := range moves {
		if g.chance(m.share) {
			bag = append(bag, slices.Repeat([]move{m}, m.weight)...)
		}
	}
	g.setScene()
	length += len(g.steps)
	for len(g.steps) < length {
		oneOf(g, bag...).make(g)
	}
	return g.steps[:length]
}

// setScene may slow every switch or shorten the IP routes for the whole run, and
// fills the network, since faults are of little interest in an empty one.
func (g *generator) setScene() {
	if g.chance(0.12) {
		g.lag = oneOf(g, time.Second, 2*time.Second, 4*time.Second)
		for _, n := range g.lab.Nodes {
			g.steps = append(g.steps, step{verb: "lag", keys: []string{"node: " + quoted(n.Name), "by: " + g.lag.String()}})
		}
	}
	if g.chance(0.12) {
		g.take(step{verb: "control-reach", value: string(labfile.ReachNeighbours)})
	}
	for range oneOf(g, 2, 3, 4) * len(g.lab.Links) / 4 {
		g.add()
	}
}

// checkpoint asks for light while the faults are still present.
func (g *generator) checkpoint() { g.steps = append(g.steps, checkpoint) }

func (g *generator) chance(p float64) bool { return g.random.Float64() < p }

func oneOf[T any](g *generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// someOf returns at least one of the choices.
func someOf[T any](g *generator, choices []T) []T {
	var some []T
	sure := g.random.IntN(len(choices))
	for i, choice := range choices {
		if g.chance(0.4) || i == sure {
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
		slowest := oneOf(g, g.lab.Nodes...).SwitchTime + g.lag + time.Millisecond
		within := min(oneOf(g, 0, slowest/2, 2*slowest, 4*slowest, 30*slowest), time.Minute)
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
