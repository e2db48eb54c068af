package chaos

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

func at(verb string, n *labfile.Node) step { return step{verb: verb, value: quoted(n.Name)} }

// fibres picks a link or one fibre pair of it, and perhaps one direction.
func (g *generator) fibres() []string {
	link := oneOf(g, g.lab.Links...)
	port := string(oneOf(g, link.Ports...))
	keys := []string{"link: " + quoted(oneOf(g, link.Name, port, port))}
	if g.chance(0.3) {
		keys = append(keys, "from: "+quoted(oneOf(g, link.Ends[:]...).Name))
	}
	return keys
}

func (g *generator) cut() {
	keys := g.fibres()
	if risks := oneOf(g, g.lab.Links...).SRLGs; len(risks) > 0 && g.chance(0.3) {
		keys = []string{fmt.Sprint("srlg: ", oneOf(g, risks...))}
	}
	g.begin(step{verb: "cut", keys: keys}, step{verb: "repair", keys: keys})
	if g.chance(0.25) {
		g.checkpoint()
	}
}

func (g *generator) degrade() {
	keys := g.fibres()
	g.begin(step{verb: "degrade", keys: append(slices.Clip(keys), "db: "+oneOf(g, "6", "12", "12"))}, step{verb: "repair", keys: keys})
}

func (g *generator) drain() {
	link := oneOf(g, g.lab.Links...)
	n := oneOf(g, link.Ends[:]...)
	if g.stopped[n] {
		return
	}
	keys := []string{oneOf(g, "link: "+quoted(link.Name), "node: "+quoted(n.Name))}
	g.take(step{verb: "drain", keys: keys})
	g.remedies = append(g.remedies, func() {
		if !g.stopped[n] {
			g.take(step{verb: "undrain", keys: keys})
		}
	})
}

func (g *generator) stop(verb string, start func(*labfile.Node)) {
	if n := g.running(); n != nil && len(g.stopped) < len(g.lab.Nodes)-1 {
		g.stopped[n] = true
		g.take(at(verb, n))
		g.remedies = append(g.remedies, func() {
			delete(g.stopped, n)
			start(n)
		})
	}
}

func (g *generator) crash() { g.stop("crash", g.start) }

func (g *generator) powerOff() {
	g.stop("power-off", func(n *labfile.Node) { g.take(at("power-on", n)) })
}

func (g *generator) start(n *labfile.Node) {
	s := step{verb: "restart", keys: []string{"node: " + quoted(n.Name)}}
	if g.backedUp[n] && g.chance(0.7) {
		s.options = []string{"disk: old"}
	} else if g.losesDisks && g.chance(0.5) {
		s.options = []string{"disk: lost"}
	}
	if s.options != nil {
		for _, o := range g.orders {
			o.forgotten = o.forgotten || o.from == n
		}
	}
	g.take(s)
}

// backUp copies a head-end's disk, and leaves a restart to come later.
func (g *generator) backUp() {
	if o := g.reachable(); o != nil {
		g.backedUp[o.from] = true
		g.take(at("backup", o.from))
		g.remedies = append(g.remedies, func() {
			if !g.stopped[o.from] {
				g.start(o.from)
			}
		})
	}
}

func (g *generator) restart() {
	if n := g.running(); n != nil {
		g.start(n)
	}
}

// restartNeighbours restarts a node and most of its neighbours at one instant.
func (g *generator) restartNeighbours() {
	centre := g.running()
	if centre == nil {
		return
	}
	for _, link := range g.lab.Links {
		if i := slices.Index(link.Ends[:], centre); i >= 0 && !g.stopped[link.Ends[1-i]] && g.chance(0.7) {
			g.start(link.Ends[1-i])
			g.steps[len(g.steps)-1].nextIn = "0s"
		}
	}
	g.start(centre)
}

func (g *generator) isolate() { switchFault("isolate", "rejoin")(g) }

func controlFault(verb, none string, values ...string) func(*generator) {
	return func(g *generator) {
		g.begin(step{verb: verb, value: oneOf(g, values...)}, step{verb: verb, value: none})
	}
}

func switchFault(verb, remedy string) func(*generator) {
	return func(g *generator) {
		n := oneOf(g, g.lab.Nodes...)
		g.begin(at(verb, n), at(remedy, n))
	}
}

func switchSetting(verb, key, none string, values ...string) func(*generator) {
	return func(g *generator) {
		node := "node: " + quoted(oneOf(g, g.lab.Nodes...).Name)
		g.begin(step{verb: verb, keys: []string{node, key + ": " + oneOf(g, values...)}}, step{verb: verb, keys: []string{node, key + ": " + none}})
	}
}

func (g *generator) reboot() { g.take(at("reboot", oneOf(g, g.lab.Nodes...))) }

func (g *generator) port() (*labfile.Node, []string) {
	link := oneOf(g, g.lab.Links...)
	n := oneOf(g, link.Ends[:]...)
	return n, []string{"node: " + quoted(n.Name), "port: " + quoted(string(oneOf(g, link.Ports...)))}
}

func (g *generator) removeByHand() {
	_, keys := g.port()
	g.take(step{verb: "remove-by-hand", keys: keys})
}

func (g *generator) loopByHand() {
	n, keys := g.port()
	g.begin(step{verb: "loop-by-hand", keys: keys}, at("unloop", n))
}
