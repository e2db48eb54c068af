// Package route computes routes and their labels over a traffic-engineering
// database. A request goes in; out comes the route of least metric among those
// that have room, or a sentence that tells an operator why there is none.
//
// Route and label are chosen together and exactly, so a request fails only if
// no route has a label free from end to end. The package knows no technology:
// it sees a link's room as a set of positions.
package route

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// Route is a way through the network that had room when it was found.
type Route struct {
	Hops    []Hop
	Traffic technology.Traffic
	// Labels has every label that is free along the whole route, or on its
	// first stretch if the label changes on the way. The best come first: those
	// that preempt least, that share and reuse most, and then the best packed.
	Labels gmpls.LabelSet
	// Metric is the sum of the links' metrics, or the greatest Metric if that
	// is less.
	Metric gmpls.Metric
	// Delay is the time that the signal takes one way.
	Delay time.Duration
	// SRLGs has the risks of every link in either direction, in rising order.
	SRLGs []gmpls.SRLG
}

// Hop is one link of a route. Its label is set only if the route converts a
// wavelength somewhere, and then on every hop.
type Hop = gmpls.Hop

// Finder computes routes. It keeps its memory between calls, and belongs to
// the loop that owns the database.
type Finder struct {
	db     *ted.Database
	graph  ted.Graph
	rooms  roomCache
	view   view
	search search
}

// New returns a finder that follows the database as it changes.
func New(db *ted.Database) *Finder { return &Finder{db: db, graph: db.Graph()} }

// Find returns the route of least metric that has room. Of equals it takes the
// one that reuses most, then the one of fewest hops; what the database holds
// settles any tie that is left, whatever the order in which it was learned.
func (f *Finder) Find(r Request) (Route, error) {
	route, err := f.find(&r)
	if err != nil {
		return Route{}, fmt.Errorf("no route from %s to %s: %w", f.db.Name(r.From), f.db.Name(r.To), err)
	}
	return route, nil
}

func (f *Finder) find(r *Request) (Route, error) {
	ends, err := f.ends(r)
	if err != nil {
		return Route{}, err
	}
	var best Route
	limit := unlimited
	for _, traffic := range r.Traffic {
		v := f.look(r, traffic)
		if p, ok := f.search.run(f.graph, ends, limit, v.cross); ok {
			best, limit = v.route(p), p.cost
		}
	}
	if limit == unlimited {
		return Route{}, f.explain(r, ends)
	}
	return best, nil
}
