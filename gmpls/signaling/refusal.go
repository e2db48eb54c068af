package signaling

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// maxReason bounds the sentence in an error message, in characters.
const maxReason = 300

// refusal is why this node will not carry an LSP.
type refusal struct {
	cause  rsvp.Cause
	reason string
	// link is ours at fault, unless the fault lies elsewhere.
	link      *dataLink
	elsewhere gmpls.LinkEnd
	// tried is what refused the other ways out.
	tried gmpls.Exclusions
	// premature is set if the same Path may do once the node has recovered more.
	premature bool
	// awaited is set if it may once its link is there, even for a new LSP.
	awaited bool
	// acceptable has the labels free on the link, if a label was the trouble.
	aboutLabel bool
	acceptable gmpls.LabelSet
	sets       func(gmpls.LabelSet) rsvp.LabelSets
}

func refuse(cause rsvp.Cause, link *dataLink, format string, args ...any) *refusal {
	return &refusal{cause: cause, link: link, reason: printable(fmt.Sprintf(format, args...))}
}

// mergeRefusals makes one refusal of those of a bundle's components. If any had
// only the wrong labels free, all such labels are acceptable.
func mergeRefusals(refusals []*refusal) *refusal {
	merged := refusals[0]
	for _, r := range refusals[1:] {
		if !merged.aboutLabel {
			merged = r
		} else if r.link == merged.link || r.link != nil && merged.link != nil && r.link.Link == merged.link.Link {
			merged.acceptable = append(merged.acceptable, slices.DeleteFunc(r.acceptable, merged.acceptable.Contains)...)
		}
	}
	return merged
}

// causeOf gives a line's refusal its error code (RFC 3473 §2.1.1).
func causeOf(err error) rsvp.Cause {
	switch {
	case errors.Is(err, technology.ErrSwitching):
		return rsvp.UnsupportedSwitching
	case errors.Is(err, technology.ErrEncoding):
		return rsvp.UnsupportedEncoding
	case errors.Is(err, technology.ErrPayload):
		return rsvp.UnsupportedPayload
	case errors.Is(err, technology.ErrMalformed): // RFC 4606 §2.2, RFC 7139 §5.3
		return rsvp.BadTspec
	default:
		return rsvp.ServiceUnsupported
	}
}

// errorSpec locates the refusal for crankback (RFC 4920 §6.2).
func (e *Engine) errorSpec(r *refusal) rsvp.ErrorSpec {
	spec := rsvp.ErrorSpec{Node: e.id, Cause: r.cause, Interface: r.elsewhere, Text: r.reason, ExcludedNodes: r.tried.Nodes, ExcludedLinks: r.tried.Links}
	if r.link != nil {
		spec.Interface = e.end(r.link)
	}
	return spec
}

func (r *refusal) acceptableSets() rsvp.LabelSets {
	if len(r.acceptable) == 0 {
		return nil
	}
	return r.sets(r.acceptable)
}

// ownRefusal puts this node's refusal as its own head-end needs it.
func (e *Engine) ownRefusal(r *refusal) *gmpls.Refusal {
	at := cmp.Or(r.elsewhere, e.end(r.link))
	return &gmpls.Refusal{At: at, Cause: classify(r.cause, at, r.aboutLabel), Acceptable: r.acceptable, Reason: r.reason}
}

// readRefusal puts another node's PathErr as the head-end needs it.
func (l *lsp) readRefusal(message *rsvp.PathErr) *gmpls.Refusal {
	spec := message.Error
	at := spec.Interface
	if at == (gmpls.LinkEnd{}) {
		at.Node = spec.Node
	}
	r := &gmpls.Refusal{At: at, Cause: classify(spec.Cause, at, len(message.Acceptable) > 0), Reason: printable(spec.Text)}
	r.Tried = gmpls.Exclusions{Nodes: spec.ExcludedNodes, Links: spec.ExcludedLinks}
	if r.Reason == "" {
		r.Reason = spec.Cause.String()
	}
	if len(message.Acceptable) > 0 {
		candidates := l.out.link.Line.Free(l.traffic, technology.Unused)
		if first := message.Acceptable[0]; first.Action == rsvp.IncludeList {
			candidates = first.Labels(max(l.out.labels[gmpls.Downstream].Len(), 1))
		}
		r.Acceptable = message.Acceptable.Filter(candidates)
	}
	return r
}

func classify(cause rsvp.Cause, at gmpls.LinkEnd, aboutLabel bool) gmpls.Cause {
	switch {
	case cause == rsvp.FlowPreempted || cause == rsvp.HardPreempted || cause.Code() == rsvp.CodePreempted:
		return gmpls.CausePreempted
	case aboutLabel || cause == rsvp.UnacceptableLabel || cause == rsvp.LabelAllocationFailure || cause == rsvp.BadLabelSet:
		return gmpls.CauseLabel
	case at.Link != 0:
		return gmpls.CauseLink
	default:
		return gmpls.CauseNode
	}
}

// printable makes a stranger's text fit to show.
func printable(text string) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text))
	return string(runes[:min(len(runes), maxReason)])
}
