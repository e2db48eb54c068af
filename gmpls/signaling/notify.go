package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// maxNotified is the most LSPs in one Notify, to fit a frame.
const maxNotified = 16

// news is the whole of what a node has to say of one of an LSP's links or, at
// an end of a 1+1 LSP, of the signal there. It goes in the private object of a
// Notify, whose error code says the same in less detail.
type news struct {
	Cuts  [2]bool
	Taken bool

	End, Selected, Dark bool
	Degraded            bool
	// Busy is set while the shared resources are in use, be they Taken or not.
	Busy bool
	// Spared is that of gmpls.Fault.
	Spared bool
	// Way is given for a detour, since two may cross one link in opposite ways.
	Way gmpls.Way
}

// cause returns the error code for a change of a link's news (RFC 4872 §19,
// RFC 9270 §5.5).
func (n news) cause(before news) rsvp.Cause {
	switch {
	case n.Cuts != [2]bool{} || n.Degraded:
		return rsvp.LSPLocallyFailed
	case n.Taken:
		return rsvp.SharedResourcesUnavailable
	case before.Taken || before.Busy || n.Busy:
		return rsvp.SharedResourcesAvailable
	}
	return rsvp.LSPRecovered
}

// notice is the same news of several LSPs, for one node.
type notice struct {
	to    gmpls.NodeID
	cause rsvp.Cause
	news  news
	// downstream is set for the node that a Resv asked us to notify.
	downstream bool
	lsps       []*lsp
}

// topic is what a notice is about. A newer one on the same topic replaces it.
type topic uint8

const (
	aboutFaults topic = iota
	aboutMaintenance
	topics
)

func topicOf(cause rsvp.Cause) topic {
	if cause == rsvp.LinkMaintenance || cause == rsvp.NodeMaintenance {
		return aboutMaintenance
	}
	return aboutFaults
}

// reportFaults tells the head-end of each LSP that the link now fails it, or no
// longer does.
func (e *Engine) reportFaults(link *dataLink) {
	var notices []notice
	for _, l := range slices.Clone(link.lsps) {
		if now, cause, changed := l.observe(link); changed {
			notices = l.announce(notices, link, cause, now)
		}
	}
	for _, n := range notices {
		e.notify(n, link)
	}
}

// announce gets news of a link to whoever asked for it, or adds it to the
// notices that will: one Notify serves many LSPs (RFC 3473 §4.3.2).
func (l *lsp) announce(notices []notice, link *dataLink, cause rsvp.Cause, now news) []notice {
	e := l.engine
	l.sideOn(link).announced[topicOf(cause)]++
	spec := rsvp.ErrorSpec{Node: e.id, Cause: cause, Interface: e.end(link)}
	add := func(to gmpls.NodeID, downstream bool) {
		i := slices.IndexFunc(notices, func(n notice) bool {
			return n.to == to && n.cause == cause && n.news == now && n.downstream == downstream
		})
		if i < 0 {
			i, notices = len(notices), append(notices, notice{to: to, cause: cause, news: now, downstream: downstream})
		}
		notices[i].lsps = append(notices[i].lsps, l)
	}
	carrier := e.lsps[l.carrier()]
	inCore := l.hidesCore() && link != l.in.link
	if carrier != nil && carrier.listens() && (inCore || !l.hidesCore()) {
		carrier.notified(spec, newsExtras(now, link), delivery.Message{})
	}
	switch requests := l.path.NotifyRequests; {
	case inCore || carrier != nil && carrier.isOrigin():
	case len(requests) > 0:
		if l.own.cover != gmpls.CoverOnDemand {
			requests = requests[:1]
		}
		for _, to := range requests[:min(len(requests), 2)] {
			if to != e.id {
				add(to, false)
			}
		}
	case l.in.signalled():
		e.transport.Send(l.in.link.Neighbour, &rsvp.PathErr{Session: l.path.Session, Error: spec, SenderDescriptor: shortSender(l.path)})
	}
	if l.resv != nil && len(l.resv.notify) > 0 {
		add(l.resv.notify[0], true)
	}
	return notices
}

// notify sends a notice until it is acknowledged, or holds for none of its LSPs.
// A detour's news is given as that of the LSP which it protects.
func (e *Engine) notify(n notice, link *dataLink) {
	spec := rsvp.ErrorSpec{Node: e.id, Cause: n.cause}
	if link != nil {
		spec.Interface = e.end(link)
	}
	for lsps := range slices.Chunk(n.lsps, maxNotified) {
		message := &rsvp.Notify{Error: spec, Extras: newsExtras(n.news, link)}
		for _, l := range lsps {
			entry := rsvp.NotifySession{Session: l.path.Session}
			if n.downstream {
				entry.Flows = []rsvp.Flow{{Traffic: l.path.Traffic, Bucket: l.path.Bucket, Sender: l.path.Sender, Label: l.wire(l.links()[0].labels[gmpls.Downstream])}}
			} else {
				entry.SenderDescriptor = shortSender(l.path)
				entry.Session, entry.Sender = wireID(l.carrier())
			}
			message.Sessions = append(message.Sessions, entry)
		}
		n.lsps = lsps
		e.insist(n, link, message)
	}
}

func (e *Engine) insist(n notice, link *dataLink, message *rsvp.Notify) {
	count := func(l *lsp) uint8 { return l.sideOn(link).announced[topicOf(n.cause)] }
	counts := make([]uint8, len(n.lsps))
	for i, l := range n.lsps {
		counts[i] = count(l)
	}
	current := func(l *lsp) bool {
		return l.alive() && (link == nil || count(l) == counts[slices.Index(n.lsps, l)]) && n.stillHolds(l, link)
	}
	repetitions := 0
	e.transport.Insist(n.to, message, delivery.Watch{
		Wanted: func() bool { return slices.ContainsFunc(n.lsps, current) },
		Unanswered: func(id rsvp.MessageID) {
			repetitions++
			for _, l := range n.lsps {
				if isRelayed(repetitions) && current(l) {
					l.relay(message, relay{To: n.to, Epoch: id.Epoch, Number: id.Number, Downstream: n.downstream || n.to == l.id.Tunnel.Tail && n.news.End})
				}
			}
		},
	})
}

// newsExtras also says that the link, if there is one, is not drained.
func newsExtras(now news, link *dataLink) rsvp.Extras {
	extras := privateExtras(tlvNews, pack(now))
	if link != nil && !link.Drained {
		return withPrivate(extras, tlvInService, "")
	}
	return extras
}

// stillHolds keeps stale news from being repeated to a node that has restarted,
// and so cannot tell that it has been overtaken.
func (n notice) stillHolds(l *lsp, link *dataLink) bool {
	switch n.news.Way = 0; {
	case topicOf(n.cause) == aboutMaintenance:
		return link.Drained
	case n.cause == rsvp.RerouteRequest:
		return true
	case n.news.End:
		return l.near == n.news
	case link == nil:
		return l.faults().sum() == n.news
	}
	return l.sideOn(link).told == n.news
}

// observe looks at the fibres that the LSP uses on the link.
func (l *lsp) observe(link *dataLink) (now news, cause rsvp.Cause, changed bool) {
	s := l.sideOn(link)
	now = news{
		Cuts:     l.affected(s, link.InputFailed, link.OutputFailed),
		Degraded: l.affected(s, link.InputDegraded, link.OutputDegraded) != [2]bool{},
	}
	now.Spared = link.Spared && now.Cuts != [2]bool{}
	now.Busy, now.Taken = l.rivals(s)
	cause, changed, s.told = now.cause(s.told), now != s.told, now
	if s.inDoubt && (link.Usable || link.InputFailed || link.OutputFailed) {
		changed, s.inDoubt = true, false
	}
	if changed {
		l.changed()
	}
	if l.carrier() != l.id {
		if now.Way = gmpls.Entering; s == &l.out {
			now.Way = gmpls.Leaving
		}
	}
	return now, cause, changed && (!l.deleting() || now.Cuts != [2]bool{})
}

// affected says which directions of the LSP take the fibres named, on one side.
func (l *lsp) affected(s *side, input, output bool) [2]bool {
	if s == &l.out {
		input, output = output, input
	}
	return [2]bool{gmpls.Downstream: input, gmpls.Upstream: output && l.bidirectional}
}

// remind has the head-end told of the side's link, changed or not, as soon as
// its state is known.
func (s *side) remind() {
	s.inDoubt = true
	s.link.review()
}

func (l *lsp) remindAll() {
	for _, s := range l.links() {
		s.remind()
	}
}

func (link *dataLink) remindAll() {
	for _, l := range link.lsps {
		for _, s := range l.links() {
			if s.link == link {
				s.remind()
			}
		}
	}
}

// review has the link's LSPs looked at, after the notification interval of
// RFC 3473 §4.3.2.
func (link *dataLink) review() {
	if !link.reviewer.Running() {
		link.reviewer.Start(time.Millisecond)
	}
}

// Tell sends a neighbour's host a message of ours, once. It is for the host to
// repeat one that has no answer, which may then take another control channel.
func (e *Engine) Tell(neighbour gmpls.NodeID, message []byte) {
	session, sender := wireID(gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: neighbour, Extended: e.id}, Head: e.id})
	e.transport.SendOnce(neighbour, &rsvp.Notify{
		Error: rsvp.ErrorSpec{Node: e.id, Cause: rsvp.LocallyRepaired}, Extras: privateExtras(tlvNeighbour, string(message)),
		Sessions: []rsvp.NotifySession{{
			Session: session, SenderDescriptor: rsvp.SenderDescriptor{Sender: sender, Traffic: gmpls.TrafficParameters{Format: gmpls.IntServ}},
		}},
	})
}

// Told returns what a packet brings from a neighbour's Tell, for a host whose
// engine has not started.
func Told(packet []byte) ([]byte, bool) {
	message, err := rsvp.Decode(packet)
	if err != nil || rsvp.VerifyChecksum(packet) != nil {
		return nil, false
	}
	_, body, err := rsvp.Parse(message)
	notify, isNotify := body.(*rsvp.Notify)
	if err != nil || !isNotify {
		return nil, false
	}
	told, ok := findPrivate(notify.Extras, tlvNeighbour)
	return []byte(told), ok
}
