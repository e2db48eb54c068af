package signaling

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// records reports whether the LSP's route is recorded (RFC 3209 §4.4.3).
func (l *lsp) records() bool { return l.head != nil || len(l.path.Recorded) > 0 }

// recordedUpstream puts the incoming link, and its labels if they are wanted,
// ahead of what the nodes downstream recorded (RFC 3473 §5.2.1).
func (l *lsp) recordedUpstream() rsvp.Route {
	if !l.records() {
		return nil
	}
	route := make(rsvp.Route, 1, 3+len(l.resv.recorded))
	route[0] = rsvp.LinkSubobject(l.engine.end(l.in.link))
	if l.attribute().Flags&rsvp.LabelRecordingDesired != 0 {
		route = appendLabels(route, l.in.labels[gmpls.Downstream], l.in.labels[gmpls.Upstream], l.bidirectional())
	}
	return append(route, l.resv.recorded...)
}

// readRecorded returns each hop's downstream label, and the tail-end's client
// port (RFC 4003 §2.2).
func readRecorded(route rsvp.Route) (labels []gmpls.Label, client gmpls.ClientPort) {
	for _, s := range route {
		if s.Type == rsvp.SubobjectLabel && !s.Upstream {
			labels = append(labels, s.Label.Value)
		} else if s.Type == rsvp.SubobjectUnnumbered {
			client, _ = s.Link.ClientPort()
		}
	}
	return labels, client
}
