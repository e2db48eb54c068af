package route_test

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/route"
)

// inPlay are the only positions that are ever free, in both words of a set.
var inPlay = []technology.Position{0, 63, 64}

// The states of a position on a toy line.
const (
	busy byte = iota
	idle
	held // by the lowest priority
)

// toy is traffic for lines that advertise a state for each position in play.
// Position p is the spectrum from p to p+1.
type toy struct {
	technology.Traffic
	continuous bool
	reach      time.Duration
}

func (t toy) Continuous() bool                      { return t.continuous }
func (t toy) Reach() time.Duration                  { return t.reach }
func (toy) Label(p technology.Position) gmpls.Label { return gmpls.LabelOf(uint32(p)) }

func (toy) Position(label gmpls.Label) (technology.Position, bool) {
	return technology.Position(label.Word(0)), true
}

func (toy) Spectrum(label gmpls.Label) (gmpls.Spectrum, bool) {
	return gmpls.Spectrum{Low: gmpls.Frequency(label.Word(0)), High: gmpls.Frequency(label.Word(0) + 1)}, true
}

func (toy) Room(c gmpls.Capability, priority gmpls.Priority) (free technology.Positions, size int) {
	for i, state := range c.Specific {
		if state == idle || state == held && priority < 7 {
			free.Add(inPlay[i])
		}
	}
	return free, len(c.Specific)
}

// world is a network as the oracle knows it.
type world struct {
	links   []ted.Link // the reverse of i is i^1
	fabrics map[gmpls.NodeID]*ted.Fabric
}

// oracle answers a request by trying every path with every label on each link.
type oracle struct {
	world
	route.Request
}

// score is links preempted, sixteenths of metric, conversions, reuse (negated)
// and hops.
type score [5]int

func (s score) plus(other score) score {
	for i := range s {
		s[i] += other[i]
	}
	return s
}

func (s score) less(other score) bool { return slices.Compare(s[:], other[:]) < 0 }

var impossible = score{1000}

func (o oracle) toy() toy { return o.Traffic[0].(toy) }

func (o oracle) ways(i int) []ted.Link {
	if o.Bidirectional {
		return []ted.Link{o.links[i], o.links[i^1]}
	}
	return o.links[i : i+1]
}

func (o oracle) barred(i int) bool {
	return slices.ContainsFunc([]ted.Link{o.links[i], o.links[i^1]}, func(l ted.Link) bool {
		return slices.Contains(o.AvoidLinks, l.From) || slices.Contains(o.AvoidNodes, l.From.Node) ||
			l.Metric == gmpls.MetricDrained || l.Colours&o.AvoidColours != 0 ||
			len(l.SRLGs) > 0 && slices.Contains(o.AvoidSRLGs, l.SRLGs[0])
	})
}

// state returns what a link offers the request at inPlay[k].
func (o oracle) state(l ted.Link, k int) (free, preempts, shared bool) {
	state := l.Capabilities[0].Specific[k]
	if o.Use == route.Extra && l.Lendable != nil {
		state = l.Lendable[0].Specific[k]
	} else if o.Use == route.Secondary && l.Shareable != nil {
		shared = state != idle || !o.toy().continuous
		state = l.Shareable[0].Specific[k]
	}
	preempts = state == held && o.Priority < 7
	return state == idle || preempts, preempts, shared && state == idle
}

func (o oracle) price(i int, preempts, shared, reused bool) score {
	s := score{1: 16 * int(o.links[i].Metric), 4: 1}
	switch {
	case preempts:
		s[0] = 1
	case shared:
		s[1] /= 16
	case reused && s[1] > 0:
		s[3] = -1
	}
	return s
}

func passes(r ted.Restriction, k int) bool {
	signal, _ := toy{}.Spectrum(toy{}.Label(inPlay[k]))
	return slices.ContainsFunc(r.Passes, func(band gmpls.Spectrum) bool { return band.Contains(signal) })
}

// cross prices link i for continuous traffic at inPlay[k].
func (o oracle) cross(i, k int) score {
	label := o.toy().Label(inPlay[k])
	reused := slices.Contains(o.Reusable, route.Channel{Link: o.links[i].From, Label: label})
	var preempts, shared bool
	for _, l := range o.ways(i) {
		free, p, s := o.state(l, k)
		acceptable, limited := o.Only[l.From]
		if !free && !reused || limited && !acceptable.Contains(label) || slices.Contains(o.Taken, route.Channel{Link: l.From, Label: label}) {
			return impossible
		}
		preempts, shared = preempts || p, shared || s
	}
	for _, r := range slices.Concat(o.links[i].Restrictions, o.links[i^1].Restrictions) {
		if !passes(r, k) {
			return impossible
		}
	}
	if o.Labels != nil && !o.Labels.Contains(label) {
		return impossible
	}
	return o.price(i, preempts && !reused, shared, reused)
}

// crossAnyhow prices link i for traffic that is not continuous.
func (o oracle) crossAnyhow(i int) score {
	reused := slices.ContainsFunc(o.Reusable, func(c route.Channel) bool { return c.Link == o.links[i].From })
	fits, preempts, shared := true, false, false
	for _, l := range o.ways(i) {
		if acceptable, limited := o.Only[l.From]; limited && len(acceptable) == 0 {
			return impossible
		}
		var some, someIdle bool
		for k := range inPlay {
			free, p, s := o.state(l, k)
			some, someIdle, shared = some || free, someIdle || free && !p, shared || s
		}
		fits, preempts = fits && some, preempts || !someIdle
	}
	if !fits && !reused {
		return impossible
	}
	return o.price(i, preempts && !reused, shared && !preempts, reused)
}

func (o oracle) joins(node gmpls.NodeID, in, out gmpls.LinkID) bool {
	f := o.fabrics[node]
	return f == nil || f.Joins(in, out) && (!o.Bidirectional || f.Joins(out, in))
}

// hasClient reports whether some client port serves a line port at inPlay[k].
func (o oracle) hasClient(line gmpls.LinkEnd, wanted gmpls.ClientPort, k int) bool {
	for port := gmpls.ClientPort(1); port < 5; port++ {
		in, out := port.LinkID(), line.Link
		if line.Node == o.To {
			in, out = out, in
		}
		ok := (wanted == 0 || wanted == port) && o.joins(line.Node, in, out)
		if f := o.fabrics[line.Node]; f != nil && o.toy().continuous {
			ok = ok && !slices.ContainsFunc(f.Clients, func(c ted.ClientRestriction) bool { return c.Port == port && !passes(c.Restriction, k) })
		}
		if ok {
			return true
		}
	}
	return false
}

// allows checks all that does not depend on labels.
func (o oracle) allows(path []int) bool {
	via, delay := o.Via, time.Duration(0)
	for n, i := range path {
		l := o.links[i]
		if o.barred(i) || n > 0 && !o.joins(l.From.Node, o.links[path[n-1]].To.Link, l.From.Link) {
			return false
		}
		if len(via) > 0 && via[0] == l.To.Node {
			via = via[1:]
		}
		delay += l.Delay
	}
	return len(via) == 0 && (o.toy().reach == 0 || delay <= o.toy().reach)
}

// labelled scores a path with inPlay[ks[n]] on its link n.
func (o oracle) labelled(path, ks []int) (total score) {
	last := len(path) - 1
	if !o.allows(path) || !o.hasClient(o.links[path[0]].From, o.FromPort, ks[0]) || !o.hasClient(o.links[path[last]].To, o.ToPort, ks[last]) {
		return impossible
	}
	for n, i := range path {
		if !o.toy().continuous {
			total = total.plus(o.crossAnyhow(i))
			continue
		}
		if total = total.plus(o.cross(i, ks[n])); n > 0 && ks[n] != ks[n-1] {
			total[2]++
		}
	}
	return total
}

// least scores a path with the best labels that go on from ks.
func (o oracle) least(path, ks []int) score {
	if len(ks) == len(path) {
		return o.labelled(path, ks)
	}
	best, f := impossible, o.fabrics[o.links[path[len(ks)]].From.Node]
	for k := range inPlay {
		if len(ks) == 0 || k == ks[len(ks)-1] || f != nil && f.Converts {
			if s := o.least(path, append(ks, k)); s.less(best) {
				best = s
			}
		}
	}
	return best
}

// paths returns every loop-free way to complete a path.
func (o oracle) paths(at gmpls.NodeID, path []int) (all [][]int) {
	if at == o.To {
		return [][]int{slices.Clone(path)}
	}
	for i, l := range o.links {
		if l.From.Node == at && !slices.ContainsFunc(path, func(j int) bool { return o.links[j].From.Node == l.To.Node }) {
			all = append(all, o.paths(l.To.Node, append(path, i))...)
		}
	}
	return all
}

// judge scores a route with the labels that it puts first.
func (o oracle) judge(found route.Route) ([]int, score) {
	var path, ks []int
	for _, hop := range found.Hops {
		path = append(path, slices.IndexFunc(o.links, func(l ted.Link) bool { return l.From == hop.From && l.To == hop.To }))
		k := 0
		if o.toy().continuous {
			if hop.Label == "" {
				hop.Label = found.Labels[0]
			}
			k = slices.Index(inPlay, technology.Position(hop.Label.Word(0)))
		}
		ks = append(ks, k)
	}
	if !slices.ContainsFunc(o.paths(o.From, nil), func(p []int) bool { return slices.Equal(p, path) }) {
		return path, impossible
	}
	return path, o.labelled(path, ks)
}

func (w world) disjoint(a, b []int) bool {
	for n, i := range a {
		for _, j := range b {
			srlgs := slices.Concat(w.links[j].SRLGs, w.links[j^1].SRLGs)
			if i/2 == j/2 || n > 0 && w.links[i].From.Node == w.links[j].From.Node ||
				slices.ContainsFunc(slices.Concat(w.links[i].SRLGs, w.links[i^1].SRLGs), func(s gmpls.SRLG) bool { return slices.Contains(srlgs, s) }) {
				return false
			}
		}
	}
	return true
}
