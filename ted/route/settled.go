package route

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// trail is what a path has behind it that limits how it can go on. Each field
// stays zero unless the request or the node makes it matter, so that in a plain
// search all paths to a vertex compete.
type trail struct {
	stage   int32         // the stops passed
	entry   ted.ArcID     // the last arc, at a node with a connectivity matrix
	delay   time.Duration // for traffic of limited reach
	visited uint64        // a bit for each watched vertex
}

// covers reports whether a path can go on in every way that another can.
func (t trail) covers(other trail) bool {
	return t.stage == other.stage && t.entry == other.entry && t.delay <= other.delay && t.visited&^other.visited == 0
}

// settled records which positions have come to each vertex, and by what trails.
type settled struct {
	width    int
	latest   []int32 // for each vertex, an arrival, or zero
	arrivals []arrival
	sets     []uint64 // a set for each arrival
	compared int      // trails, as a measure of work
}

type arrival struct {
	trail
	earlier int32
}

func (s *settled) reset(vertices, width int) {
	s.width, s.compared = width, 0
	s.latest = append(s.latest[:0], make([]int32, vertices)...)
	s.arrivals = append(s.arrivals[:0], arrival{})
	s.sets = append(s.sets[:0], make([]uint64, width)...)
}

func (s *settled) set(i int32) technology.Positions { return s.sets[int(i)*s.width:][:s.width] }

// sift removes the positions that have come to the vertex by a trail at least
// as good, and reports whether any are left.
func (s *settled) sift(at ted.Vertex, t trail, set technology.Positions) bool {
	for i := s.latest[at]; i != 0; i = s.arrivals[i].earlier {
		s.compared++
		if s.arrivals[i].covers(t) {
			set.Subtract(s.set(i))
		}
	}
	return !set.IsEmpty()
}

func (s *settled) add(at ted.Vertex, t trail, set technology.Positions) {
	for i := s.latest[at]; i != 0; i = s.arrivals[i].earlier {
		if s.arrivals[i].trail == t {
			known := s.set(i)
			known.Unite(set)
			return
		}
	}
	s.arrivals = append(s.arrivals, arrival{t, s.latest[at]})
	s.sets = append(s.sets, set...)
	s.latest[at] = int32(len(s.arrivals) - 1)
}
