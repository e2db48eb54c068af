package route

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// Request asks for a route. Links, nodes and labels that the database or the
// traffic does not know have no effect, except in Via.
type Request struct {
	From, To gmpls.NodeID
	// FromPort and ToPort are the client ports, whose limits the route obeys.
	// Zero means any.
	FromPort, ToPort gmpls.ClientPort
	// Traffic lists the forms that the signal may take. The one with the best
	// route within its reach wins, and of equals the first.
	Traffic []technology.Traffic
	// Bidirectional asks for the same label in both directions of each link.
	// The metric is still that of the forward direction.
	Bidirectional bool
	// Priority is the setup priority. The route needs what lower priorities
	// hold on as few links as it can, whatever that adds to its metric.
	Priority gmpls.Priority
	Use      Use
	// LeastBlocking asks for the route and label that leave most room for later
	// requests, in place of the least metric.
	LeastBlocking bool

	// Reach, if not zero, is the most delay that the signal has left to travel.
	Reach time.Duration
	// StaysInside keeps the route to this node's areas.
	StaysInside bool

	// Via has nodes to pass, in order.
	Via []gmpls.NodeID
	// AvoidLinks names links by either end, and bars both directions.
	AvoidLinks []gmpls.LinkEnd
	AvoidNodes []gmpls.NodeID
	// AvoidSRLGs and AvoidColours bar a link that has any of them.
	AvoidSRLGs   []gmpls.SRLG
	AvoidColours gmpls.Colours
	// Protection, if not zero, bars a link that has none of these types.
	Protection gmpls.LinkProtection

	// Cover asks for detours, and Segments has the nodes of each for CoverGiven.
	Cover    gmpls.Cover
	Segments [][]gmpls.NodeID
	// DetoursReuse is to the detours what Reusable is to the route.
	DetoursReuse []Channel

	// Labels, if not nil, has the only labels that continuous traffic may have.
	Labels gmpls.LabelSet
	// LabelsAtFirst lets a converter on the way go beyond Labels.
	LabelsAtFirst bool
	// Lasers has the tuning that the first and the last link must suit.
	Lasers Lasers
	// OneLaser, in the working request of a pair, asks for two routes that need
	// the same tuning at each end. The working request's Lasers holds for both.
	OneLaser bool
	// Taken is in use, although the database may show it free. It overrules
	// Reusable. Traffic that is not continuous ignores it.
	Taken []Channel
	// Reusable is held by the same service, and so is free for a route that
	// crosses the link in the same direction, although advertised as used.
	Reusable []Channel
	// Known has the labelled routes of LSPs that could be preempted, in any order.
	Known [][]Hop
	// Only limits links to the labels that they reported as acceptable. Its
	// keys are read as Channel.Link is. Traffic that is not continuous heeds
	// only an empty set, which bars the link. A key with no link stands for all
	// that lies beyond a border node.
	Only map[gmpls.LinkEnd]gmpls.LabelSet

	// area, if not nil, is the only one whose links may be taken.
	area *ted.AreaID
	// unconverted keeps one label throughout.
	unconverted bool
	// quiet saves the work of finding why there is no route.
	quiet bool
	// depth counts the layers above the one that is being searched.
	depth int
}

// ApartFrom returns the request, kept off the links and transit nodes of a route
// and off its risks.
func (r Request) ApartFrom(hops []Hop, risks []gmpls.SRLG) Request {
	r.AvoidLinks, r.AvoidNodes, r.AvoidSRLGs = slices.Clip(r.AvoidLinks), slices.Clip(r.AvoidNodes), slices.Concat(r.AvoidSRLGs, risks)
	for i, hop := range hops {
		if !hop.Open() {
			r.AvoidLinks = append(r.AvoidLinks, hop.From)
		}
		if i > 0 && hop.From.Node != r.To && hop.From.Node != r.From {
			r.AvoidNodes = append(r.AvoidNodes, hop.From.Node)
		}
	}
	return r
}

// Exclusions returns what the request avoids.
func (r Request) Exclusions() gmpls.Exclusions {
	links := slices.DeleteFunc(slices.Clone(r.AvoidLinks), func(end gmpls.LinkEnd) bool { return end.Link == 0 })
	nodes := slices.DeleteFunc(slices.Clone(r.AvoidNodes), func(node gmpls.NodeID) bool { return node == 0 })
	return gmpls.Exclusions{Nodes: nodes, Links: links, SRLGs: r.AvoidSRLGs, Colours: r.AvoidColours}
}

// Channel is a label on a link.
type Channel struct {
	// Link is the end that the service leaves by. In a bidirectional request
	// the channel covers both directions.
	Link  gmpls.LinkEnd
	Label gmpls.Label
}

// AppendChannels adds the label of each hop, or the given one for a hop that has none.
func AppendChannels(channels []Channel, hops []Hop, label gmpls.Label) []Channel {
	for _, hop := range hops {
		channels = append(channels, Channel{hop.From, cmp.Or(hop.Label, label)})
	}
	return channels
}

// Use says what a route may do with resources that are reserved for protection.
type Use uint8

// The uses (RFC 4872 §7.2, §9).
const (
	// Ordinary traffic leaves them alone.
	Ordinary Use = iota
	// Extra traffic may borrow them.
	Extra
	// Secondary is an LSP that may share them, and prefers to.
	Secondary
)
