package ted

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// maxWithdrawn bounds what is remembered of links that may never come back.
const maxWithdrawn = 1024

// withdrawn is what is kept of a link that is no longer advertised. A cut link
// is withdrawn just when its risks matter most, since whatever replaces a route
// over it should keep out of the same duct.
type withdrawn struct {
	from, to   gmpls.LinkEnd
	metric     gmpls.Metric
	delay      time.Duration
	srlgs      []gmpls.SRLG
	area       AreaID
	colours    gmpls.Colours
	protection gmpls.LinkProtection
}

// LastKnown is Link, but also gives all but the room and the limits of a link
// that is among the last thousand to have been withdrawn.
func (db *Database) LastKnown(end gmpls.LinkEnd) (Link, bool) {
	if link, ok := db.Link(end); ok {
		return link, true
	}
	for _, w := range db.withdrawn {
		if w.from == end {
			return Link{From: w.from, To: w.to, Metric: w.metric, Delay: w.delay, SRLGs: w.srlgs, Area: w.area, Colours: w.colours, Protection: w.protection}, true
		}
	}
	return Link{}, false
}

func (db *Database) remember(link *Link) {
	if link.From.Link == 0 {
		return
	}
	db.withdrawn = slices.DeleteFunc(db.withdrawn, func(w withdrawn) bool { return w.from == link.From })
	if len(db.withdrawn) == maxWithdrawn {
		db.withdrawn = db.withdrawn[1:]
	}
	db.withdrawn = append(db.withdrawn, withdrawn{link.From, link.To, link.Metric, link.Delay, link.SRLGs, link.Area, link.Colours, link.Protection})
}
