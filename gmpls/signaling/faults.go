package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// maxFaults bounds what is kept for a route that is not known in full.
const maxFaults = 512

// fault is what one node last said of one link of an LSP's route. Both ends of
// a link speak, so that the news survives the loss of either controller.
type fault struct {
	at gmpls.LinkEnd
	news
	// said is the message that said it, to tell an overtaken one.
	said *rsvp.MessageID
	// heard is when it came. It is inferred if the cuts come from a symptom.
	heard    time.Time
	inferred bool
}

func (f fault) isAt(at gmpls.LinkEnd, way gmpls.Way) bool { return f.at == at && f.Way == way }

func (f fault) on(hop gmpls.Hop) bool { return gmpls.Fault{At: f.at, Way: f.Way}.On(hop) }

type faults []fault

// faults returns those that this node hears of, as head-end or for its stretch.
func (l *lsp) faults() *faults {
	if l.head != nil {
		return &l.head.faults
	}
	return &l.stretch.faults
}

// at returns the entry for a link end, which it adds if need be. It returns nil
// if there are too many.
func (fs *faults) at(at gmpls.LinkEnd, way gmpls.Way) *fault {
	i := slices.IndexFunc(*fs, func(f fault) bool { return f.isAt(at, way) })
	if i < 0 && len(*fs) >= maxFaults {
		return nil
	} else if i < 0 {
		i, *fs = len(*fs), append(*fs, fault{at: at, news: news{Way: way}})
	}
	return &(*fs)[i]
}

func (fs *faults) record(at gmpls.LinkEnd, now news, m delivery.Message, heard time.Time) {
	if f := fs.at(at, now.Way); f != nil && (f.said == nil || m.Follows(*f.said)) {
		*f = fault{at: at, news: now, said: m.ID, heard: heard}
	}
}

func (fs *faults) cut(hop gmpls.Hop) bool { return slices.ContainsFunc(fs.cutLinks(), hop.Has) }

func (fs *faults) cutLinks() (links []gmpls.LinkEnd) {
	for _, f := range *fs {
		if f.Cuts != [2]bool{} {
			links = append(links, f.at)
		}
	}
	return links
}

// forget drops the faults of hops that the LSP has left, which nobody will tell
// of their repair.
func (fs *faults) forget(left, kept []gmpls.Hop) {
	*fs = slices.DeleteFunc(*fs, func(f fault) bool { return slices.ContainsFunc(left, f.on) && !slices.ContainsFunc(kept, f.on) })
}

func passes(hops []gmpls.Hop, at gmpls.LinkEnd) bool {
	return slices.ContainsFunc(hops, func(hop gmpls.Hop) bool { return hop.Has(at) })
}

// sum returns all the faults as news of one link.
func (fs *faults) sum() (all news) {
	for _, f := range *fs {
		all.Cuts = [2]bool{all.Cuts[0] || f.Cuts[0], all.Cuts[1] || f.Cuts[1]}
		all.Degraded = all.Degraded || f.Degraded
	}
	return all
}
