package decode

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// labelClasses are the objects in which a generalised label may stand.
var labelClasses = []rsvp.Class{
	rsvp.ClassLabel, rsvp.ClassUpstreamLabel, rsvp.ClassSuggestedLabel, rsvp.ClassRecoveryLabel,
	rsvp.ClassLabelSet, rsvp.ClassAcceptableLabelSet,
	rsvp.ClassExplicitRoute, rsvp.ClassRecordRoute, rsvp.ClassErrorSpec,
}

func describeRSVP(packet []byte) description {
	m, err := rsvp.Decode(packet)
	d := describeRSVPMessage(m)
	d.warning, d.err = rsvp.VerifyChecksum(packet), err
	return d
}

func describeRSVPMessage(m rsvp.Message) description {
	d := description{messageType: int(m.Type), name: m.Type.String()}
	if m.Flags&rsvp.RefreshReduction != 0 {
		d.summary = "refresh reduction"
	}
	for _, o := range m.Objects {
		text := o.String()
		if slices.Contains(labelClasses, o.Class) {
			text = withWavelengths(text)
		}
		d.contents = append(d.contents, item{Text: text})
	}
	for _, inner := range m.Bundled {
		d.bundled = append(d.bundled, describeRSVPMessage(inner))
	}
	return d
}
