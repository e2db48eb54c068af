package signaling

import (
	"slices"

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
}

func (f fault) on(hop gmpls.Hop) bool { return gmpls.Fault{At: f.at, Way: f.Way}.On(hop) }

type faults []fault

// faults returns those that this node hears of, as head-end or for its stretch.
func (l *lsp) faults() *faults {
	if l.head != nil {
		return &l.head.faults
	}
	return &l.stretch.faults
}

func (fs *faults) record(at gmpls.LinkEnd, now news, m delivery.Message) {
	switch i := slices.IndexFunc(*fs, func(f fault) bool { return f.at == at && f.Way == now.Way }); {
	case i < 0 && len(*fs) < maxFaults:
		*fs = append(*fs, fault{at, now, m.ID})
	case i >= 0 && ((*fs)[i].said == nil || m.Follows(*(*fs)[i].said)):
		(*fs)[i] = fault{at, now, m.ID}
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
