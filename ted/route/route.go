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

// Request asks for a route. Links, nodes and labels that the database or the
// traffic does not know have no effect.
type Request struct {
	From, To gmpls.NodeID
	// Traffic lists the forms that the signal may take. The one with the best
	// route wins, and of equals the first.
	Traffic []technology.Traffic
	// Bidirectional asks for the same label in both directions of each link.
	// The metric is still that of the forward direction.
	Bidirectional bool
	// Priority is the setup priority.
	Priority gmpls.Priority

	// AvoidLinks names links by either end, and bars both directions.
	AvoidLinks []gmpls.LinkEnd
	AvoidNodes []gmpls.NodeID
	// Taken is in use, although the database may show it free. It overrules
	// Reusable.
	Taken []Channel
	// Reusable is held by the same service, and so is free for a route that
	// crosses the link in the same direction, although advertised as used.
	Reusable []Channel
	// Only limits links to the labels that they reported as acceptable. Its
	// keys are read as Channel.Link is.
	Only map[gmpls.LinkEnd]gmpls.LabelSet
}

// Channel is a label on a link.
type Channel struct {
	// Link is the end that the service leaves by. In a bidirectional request
	// the channel covers both directions.
	Link  gmpls.LinkEnd
	Label gmpls.Label
}

// Route is a way through the network that had room when it was found.
type Route struct {
	Hops    []Hop
	Traffic technology.Traffic
	// Labels has every label that is free along the whole route, or on its
	// first link if the traffic need not be continuous. Those that reuse most
	// come first, and then the best packed.
	Labels gmpls.LabelSet
	// Metric is the sum of the links' metrics, or the greatest Metric if that
	// is less.
	Metric gmpls.Metric
	// Delay is the time that the signal takes one way.
	Delay time.Duration
}

// Hop is one link of a route.
type Hop struct{ From, To gmpls.LinkEnd }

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
