package route

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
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

	// Labels, if not nil, has the only labels that continuous traffic may have.
	Labels gmpls.LabelSet
	// Taken is in use, although the database may show it free. It overrules
	// Reusable. Traffic that is not continuous ignores it.
	Taken []Channel
	// Reusable is held by the same service, and so is free for a route that
	// crosses the link in the same direction, although advertised as used.
	Reusable []Channel
	// Only limits links to the labels that they reported as acceptable. Its
	// keys are read as Channel.Link is. Traffic that is not continuous heeds
	// only an empty set, which bars the link.
	Only map[gmpls.LinkEnd]gmpls.LabelSet
}

// Channel is a label on a link.
type Channel struct {
	// Link is the end that the service leaves by. In a bidirectional request
	// the channel covers both directions.
	Link  gmpls.LinkEnd
	Label gmpls.Label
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
