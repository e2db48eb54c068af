package decode

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
)

// labelClasses are the objects in which a generalised label may stand.
var labelClasses = []rsvp.Class{
	rsvp.ClassLabel, rsvp.ClassUpstreamLabel, rsvp.ClassSuggestedLabel, rsvp.ClassRecoveryLabel,
	rsvp.ClassLabelSet, rsvp.ClassAcceptableLabelSet,
	rsvp.ClassExplicitRoute, rsvp.ClassRecordRoute, rsvp.ClassErrorSpec,
	rsvp.ClassPrimaryPathRoute, rsvp.ClassSecondaryExplicitRoute, rsvp.ClassSecondaryRecordRoute,
}

// maxSessions bounds what is remembered of a capture.
const maxSessions = 1 << 16

// sessions has the circuit that each session's Path asked for, by its SESSION
// object. A timeslot's or a port's label means nothing without it.
type sessions map[rsvp.Object]technology.Traffic

// circuit returns what the message's labels are for, or nil.
func (s sessions) circuit(m rsvp.Message) technology.Traffic {
	i := slices.IndexFunc(m.Objects, func(o rsvp.Object) bool { return o.Class == rsvp.ClassSession })
	if i < 0 {
		return nil
	}
	if _, body, err := rsvp.Parse(m); err == nil {
		if path, ok := body.(*rsvp.Path); ok {
			if len(s) == maxSessions {
				clear(s)
			}
			s[m.Objects[i]] = circuitOf(path.Request())
		}
	}
	return s[m.Objects[i]]
}

// circuitOf asks each kind of line but WDM, whose labels speak for themselves.
func circuitOf(request gmpls.Request) technology.Traffic {
	for _, name := range node.Technologies.Lines() {
		if line, err := node.Technologies.Line(technology.LineSpec{Name: name}); err == nil && line.Extent().Spectrum.Width() == 0 {
			if traffic, err := line.Accept(request); err == nil {
				return traffic
			}
		}
	}
	return nil
}

func (s sessions) describe(packet []byte) description {
	m, err := rsvp.Decode(packet)
	d := s.describeMessage(m)
	d.warning, d.err = rsvp.VerifyChecksum(packet), err
	return d
}

func (s sessions) describeMessage(m rsvp.Message) description {
	d := description{messageType: int(m.Type), name: m.Type.String()}
	if m.Flags&rsvp.RefreshReduction != 0 {
		d.summary = "refresh reduction"
	}
	circuit := s.circuit(m)
	for _, o := range m.Objects {
		text := o.String()
		if slices.Contains(labelClasses, o.Class) {
			text = withMeanings(text, circuit)
		}
		d.contents = append(d.contents, item{Text: text})
	}
	for _, inner := range m.Bundled {
		d.bundled = append(d.bundled, s.describeMessage(inner))
	}
	return d
}
