package filekeys

import (
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// Link returns the keys that say the same at both ends of a link.
func Link(l *settings.Link) document.Keys {
	count := orZero(document.Whole(1, math.MaxUint16))
	return document.Keys{
		"line":            document.Into(&l.Line.Name, document.Keyword(node.Technologies.Lines())),
		"channels":        document.Into(&l.Line.Channels, count),
		"slots":           document.Into(&l.Line.Slots, count),
		"reserved":        document.Into(&l.Line.Reserved, listOf(readSpectrum)),
		"protection":      document.Into(&l.Protection, readSpanProtection),
		"spare":           document.Into(&l.Spare, count),
		"wait-to-restore": document.Into(&l.WaitToRestore, Wait),
		"supervisory":     document.Into(&l.Supervisory, document.Bool),
		"metric":          document.Into(&l.Metric, document.Whole(1, gmpls.MetricDrained-1)),
		"srlg":            document.Into(&l.SRLGs, setOf(SRLG)),
		"colours":         document.Into(&l.Colours, readColours),
	}
}

func readSpanProtection(v *document.Value) (gmpls.LinkProtection, error) {
	word, err := document.Word(v)
	if err != nil {
		return 0, err
	}
	protection, err := settings.ParseProtection(word)
	if err != nil {
		return 0, v.Errorf("%v", err)
	}
	return protection, nil
}
