package route

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/ted"
)

// A pair that shares no risk group is NP-hard to find. The search settles for
// the best that it has after the first amount of work, and gives up after the
// second if it has none.
const (
	maxPolishWork = 1 << 21
	maxPairWork   = 1 << 24
)

// FindPair returns two routes between the same ends that share no link, SRLG or
// transit node. Each meets its own request, and together they have the least
// metric. Where they could change places at no cost, the working route is the
// shorter.
//
// The answer is exact unless the search reaches its limit of work. It then
// returns the best pair that it has found, or an error that says it gave up.
// Through other areas or new adjacencies, one route is found after the other.
func (f *Finder) FindPair(working, protecting Request) (Route, Route, error) {
	find := f.anyPair
	if working.OneLaser {
		find, working.OneLaser, protecting.OneLaser = f.pairOnOneLaser, false, false
	}
	found, err := find(working, protecting)
	if err != nil {
		return Route{}, Route{}, fmt.Errorf("no disjoint routes from %s to %s: %w", f.Name(working.From), f.Name(working.To), err)
	}
	return found[0], found[1], nil
}

// anyPair lets each route have labels of its own.
func (f *Finder) anyPair(working, protecting Request) (_ routePair, err error) {
	leaves := f.leaves(working) || f.leaves(protecting)
	if !leaves {
		var found pair
		if found, err = f.findPair(&working, &protecting); err == nil {
			return routePair{found[0].route(), found[1].route()}, nil
		}
	}
	if leaves || f.adapts(working.Traffic) {
		first, second, err := f.pairInTurn(working, protecting)
		return routePair{first, second}, err
	}
	return routePair{}, err
}

var errPairWork = errors.New("the search reached its limit of work, so name nodes for one of the routes to pass")

// pair is a working path and a protecting one.
type pair [2]path

func (p pair) cost() cost { return p[0].cost.plus(p[1].cost) }

// branch is the pairs whose legs keep clear of some risks. Its paths are the
// best of each leg alone, so none of its pairs costs less than they do.
type branch struct {
	avoided [2][]risk
	paths   pair
}

// pairing is a search by branch and bound. Where the paths of a branch share a
// risk, one or other must avoid it, which makes two narrower branches.
type pairing struct {
	*Finder
	legs  [2]*query
	alike bool
	start int // the finder's work before this

	branches []branch
	open     queue
	best     pair
	// Only a pair below the ceiling is of use, and none is below the floor.
	floor, ceiling cost
}

func (f *Finder) findPair(working, protecting *Request) (pair, error) {
	if working.From != protecting.From || working.To != protecting.To {
		return pair{}, errors.New("the two requests have different ends")
	}
	s := pairing{Finder: f, alike: reflect.DeepEqual(working, protecting), start: f.search.work, ceiling: unlimited}
	var root branch
	var err error
	if root.paths[0], err = f.find(working); err != nil {
		return pair{}, err
	}
	if root.paths[1], err = f.find(protecting); err != nil {
		return pair{}, fmt.Errorf("for the protecting route, %w", err)
	}
	s.legs = [2]*query{root.paths[0].view.query, root.paths[1].view.query}
	if len(sharedRisks(root.paths[0], root.paths[1])) > 0 {
		s.seed()
	}
	if err := s.explore(root); err != nil {
		return pair{}, err
	}
	s.tryArcs(s.best[1].arcs, s.best[0].arcs)
	return s.best, nil
}

// seed starts from the pair that is best if labels and risk groups allow. That
// also gets round the trap in which the shortest route cuts off every other.
func (s *pairing) seed() {
	arcs, weight, ok := lightestPair(s.legs)
	if !ok {
		return
	}
	s.floor.weight = weight
	s.tryArcs(arcs[0], arcs[1])
	for _, one := range arcs {
		for leg := range s.legs {
			if p, ok := s.along(leg, one); ok && !s.proven() {
				s.complete(leg, p)
			}
		}
	}
}

func (s *pairing) proven() bool { return !s.floor.less(s.ceiling) }

func (s *pairing) exhausted() bool {
	work := s.search.work - s.start
	return work > maxPairWork || work > maxPolishWork && s.ceiling != unlimited
}

// explore works through the branches, the cheapest first.
func (s *pairing) explore(root branch) error {
	s.enqueue(root)
	for len(s.open) > 0 && !s.exhausted() {
		c := s.open.pop()
		if s.proven() || !c.cost.less(s.ceiling) {
			break
		}
		if r, dead := s.divide(s.branches[c.index], c.index == 0); dead && c.index == 0 && s.ceiling == unlimited && !s.search.gaveUp {
			return s.unavoidable(r)
		}
	}
	switch {
	case s.ceiling != unlimited:
		return nil
	case len(s.open) > 0 || s.search.gaveUp:
		return errPairWork
	}
	return fmt.Errorf("any two routes that have room share a link, a node or an SRLG%s", s.ducts())
}

// ducts names the risk groups on which the search foundered.
func (s *pairing) ducts() string {
	var groups []uint32
	for _, b := range s.branches {
		for _, r := range sharedRisks(b.paths[0], b.paths[1]) {
			if r.kind == groupRisk && !slices.Contains(groups, r.id) && len(groups) < 8 {
				groups = append(groups, r.id)
			}
		}
	}
	if groups == nil {
		return ""
	}
	slices.Sort(groups)
	return fmt.Sprintf(", such as one of %v", groups)
}

func (s *pairing) enqueue(b branch) {
	s.open.push(candidate{b.paths.cost().major(), int32(len(s.branches))})
	s.branches = append(s.branches, b)
}

// divide replaces a branch by narrower ones. Of the risks that its paths share
// it takes the dearest to avoid, which keeps the tree small. If neither leg can
// avoid that one for less than the ceiling, the branch is dead.
func (s *pairing) divide(b branch, root bool) (hardest risk, dead bool) {
	shared := sharedRisks(b.paths[0], b.paths[1])
	if len(shared) == 0 {
		s.consider(b.paths)
		return risk{}, false
	}
	s.complete(0, b.paths[0])
	s.complete(1, b.paths[1])
	var chosen []branch
	for _, r := range shared {
		narrower := s.narrow(b, r)
		if len(narrower) == 0 {
			return r, true
		}
		if chosen == nil || harder(narrower, chosen) {
			chosen = narrower
		}
	}
	if root && s.alike {
		chosen = chosen[:1] // the other is its mirror image
	}
	for _, narrower := range chosen {
		s.enqueue(narrower)
	}
	return risk{}, false
}

// harder prefers a risk that only one leg can avoid, and then the one whose
// cheaper branch costs more.
func harder(a, b []branch) bool {
	if len(a) != len(b) {
		return len(a) < len(b)
	}
	return b[0].paths.cost().less(a[0].paths.cost())
}

// narrow returns the branches in which one leg avoids a risk, the cheaper first.
func (s *pairing) narrow(b branch, r risk) (narrower []branch) {
	for leg, q := range s.legs {
		next := b
		next.avoided[leg] = append(slices.Clip(b.avoided[leg]), r)
		if p, ok := s.cheapest(q, q.avoiding(next.avoided[leg]), s.left(b.paths[1-leg])); ok {
			next.paths[leg] = p
			narrower = append(narrower, next)
		}
	}
	slices.SortStableFunc(narrower, func(a, b branch) int { return a.paths.cost().compare(b.paths.cost()) })
	return narrower
}

// left returns what the partner of a path must stay below to be of use.
func (s *pairing) left(p path) cost {
	if s.ceiling == unlimited {
		return unlimited
	}
	limit := cost{held: s.ceiling.held - p.cost.held}
	if s.ceiling.weight > p.cost.weight {
		limit.weight = s.ceiling.weight - p.cost.weight
	}
	return limit
}

// complete considers the path of one leg with the best partner that it has.
func (s *pairing) complete(leg int, p path) {
	other := s.legs[1-leg]
	if partner, ok := s.cheapest(other, other.avoiding(p.risks()), s.left(p)); ok {
		var found pair
		found[leg], found[1-leg] = p, partner
		s.consider(found)
	}
}

// along returns a leg's path over just these arcs, if they suit it.
func (s *pairing) along(leg int, arcs []ted.Arc) (path, bool) {
	return s.cheapest(s.legs[leg], func(arc ted.Arc) bool { return slices.Contains(arcs, arc) }, unlimited)
}

func (s *pairing) tryArcs(working, protecting []ted.Arc) {
	first, ok := s.along(0, working)
	if !ok {
		return
	}
	if second, ok := s.along(1, protecting); ok && len(sharedRisks(first, second)) == 0 {
		s.consider(pair{first, second})
	}
}

// consider keeps a disjoint pair if it is the best so far.
func (s *pairing) consider(p pair) {
	total := p.cost().major()
	if total.less(s.ceiling) || total == s.ceiling && p[0].shorter(s.best[0]) {
		s.best, s.ceiling = p, total
	}
}

func (p path) shorter(other path) bool {
	var difference int64
	for _, arc := range p.arcs {
		difference += int64(arc.Metric)
	}
	for _, arc := range other.arcs {
		difference -= int64(arc.Metric)
	}
	return difference < 0 || difference == 0 && p.cost.less(other.cost)
}
