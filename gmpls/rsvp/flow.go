package rsvp

import "github.com/gmplsd/gmplsd/gmpls"

// Style says whether the senders of a session share a reservation.
type Style uint8

// The styles of RFC 2205 §A.7. RSVP-TE has no use for the wildcard filter.
const (
	FixedFilter    Style = 0b01010
	SharedExplicit Style = 0b10010
	WildcardFilter Style = 0b10001
)

var styleNames = map[Style]string{FixedFilter: "fixed filter", SharedExplicit: "shared explicit", WildcardFilter: "wildcard filter"}

func (s Style) String() string { return nameOr(styleNames[s], "style", int(s)) }

// explicit reports whether the style names its senders, as labels need.
func (s Style) explicit() bool { return s == FixedFilter || s == SharedExplicit }

func parseStyle(o Object) (Style, error) {
	word, err := parseWord(o)
	return Style(word & 0b11111), err
}

// Flow is one LSP's entry in a flow descriptor list (RFC 3209 §3.2).
type Flow struct {
	// Traffic is the FLOWSPEC that applies to the LSP. The flows of a shared
	// explicit list all have the same one, and it is sent once.
	Traffic gmpls.TrafficParameters
	Bucket  TokenBucket
	// Sender is the FILTER_SPEC.
	Sender        Sender
	Label         Label
	LSPAttributes LSPAttributes
	Recorded      Route
	// SecondaryRecorded are the routes of recovery segments (RFC 4873 §5).
	SecondaryRecorded []Route
}

// readFlow takes in an object of a flow descriptor list. A FILTER_SPEC starts a
// flow, and what follows belongs to it.
func readFlow(p *parser, o Object, flows *[]Flow) bool {
	switch o.Class {
	case ClassFlowspec:
		into(p, o, &p.flowspec, parseTraffic)
	case ClassFilterSpec:
		flow := Flow{Traffic: p.flowspec.TrafficParameters, Bucket: p.flowspec.bucket}
		into(p, o, &flow.Sender, parseSender)
		*flows = append(*flows, flow)
	default:
		return len(*flows) > 0 && (*flows)[len(*flows)-1].read(p, o)
	}
	return true
}

func (f *Flow) read(p *parser, o Object) bool {
	switch {
	case o.Class == ClassLabel && f.Label.IsZero():
		into(p, o, &f.Label, parseLabel)
	case o.Class == ClassRecordRoute && f.Recorded == nil:
		into(p, o, &f.Recorded, parseRoute)
	case o.Class == ClassSecondaryRecordRoute:
		eachRoute(p, o, &f.SecondaryRecorded)
	case o.Class == ClassLSPAttributes && f.LSPAttributes == LSPAttributes{}:
		into(p, o, &f.LSPAttributes, parseLSPAttributes)
	default:
		return false
	}
	return true
}

func (w *writer) flows(style Style, flows []Flow) {
	for i := range flows {
		f := &flows[i]
		if i == 0 || style != SharedExplicit || f.Traffic != flows[i-1].Traffic {
			w.traffic(ClassFlowspec, traffic{f.Traffic, f.Bucket})
		}
		w.sender(ClassFilterSpec, f.Sender)
		w.label(ClassLabel, f.Label)
		w.lspAttributes(f.LSPAttributes)
		w.route(ClassRecordRoute, f.Recorded)
		w.routes(ClassSecondaryRecordRoute, f.SecondaryRecorded)
	}
}

// reservation writes a STYLE and its flow descriptor list.
func (w *writer) reservation(style Style, flows []Flow) {
	w.fixed(ClassStyle, 1, uint32(style))
	w.flows(style, flows)
}
