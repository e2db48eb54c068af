package labfile

import (
	"math"
	"regexp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// maxKM is more than twice round the Earth.
const maxKM = 100_000

var plannedLines = regexp.MustCompile(`^(cwdm|flexgrid|fibre|stm-\d+|oc-\d+|otu\d)$`)

// linkSettings are the keys of a link that may also be defaults.
type linkSettings struct {
	km          float64
	metric      gmpls.Metric // zero to follow the length
	line        technology.LineSpec
	supervisory bool
	srlgs       []gmpls.SRLG
	colours     []int
}

var defaultLink = linkSettings{km: 100, line: technology.LineSpec{Name: "dwdm-50"}, supervisory: true}

var readSRLG = document.Whole[gmpls.SRLG](0, math.MaxUint32)

func (s *linkSettings) keys() document.Keys {
	return document.Keys{
		"km":          document.Into(&s.km, document.Number(0, maxKM, document.Units{"km": 1, "m": 0.001})),
		"metric":      document.Into(&s.metric, document.Whole[gmpls.Metric](1, math.MaxUint32)),
		"line":        document.Into(&s.line.Name, document.Keyword(node.Technologies.Lines(), plannedLines)),
		"channels":    document.Into(&s.line.Channels, document.Whole(1, math.MaxUint16)),
		"supervisory": document.Into(&s.supervisory, document.Bool),
		"srlg":        document.Into(&s.srlgs, document.ListOf(readSRLG)),
		"colours":     document.Into(&s.colours, document.ListOf(document.Whole(0, 31))),
		"slots":       nil, "reserved": nil, "fibres": nil, "protection": nil, "spare": nil, "area": nil,
	}
}

// apply gives the settings to a link, and checks what only then can be.
func (s *linkSettings) apply(link *Link, at textfile.Position) (err error) {
	const maxSRLGs = 256 // so that the link's LSA fits one packet
	if _, err := gmpls.ParseClientPort(link.Name); err == nil {
		return at.Errorf("a link cannot be named %q, which is the name of a client port", link.Name)
	}
	if link.Line, err = node.Technologies.Line(s.line); err != nil {
		return at.Errorf("%v", err)
	}
	link.KM, link.Metric, link.Supervisory, link.Colours = s.km, s.metric, s.supervisory, 0
	if link.Metric == 0 {
		link.Metric = gmpls.Metric(max(1, math.Ceil(s.km)))
	}
	if link.SRLGs = slices.Compact(slices.Sorted(slices.Values(s.srlgs))); len(link.SRLGs) > maxSRLGs {
		return at.Errorf("a link can be in at most %d SRLGs, not %d", maxSRLGs, len(link.SRLGs))
	}
	for _, bit := range s.colours {
		link.Colours |= 1 << bit
	}
	return nil
}

func (r *reader) addLink(name string, ends [2]string) *Link {
	link := &Link{Name: name, Ends: [2]*Node{r.ensureNode(ends[0]), r.ensureNode(ends[1])}}
	r.links[name] = link
	r.Links = append(r.Links, link)
	return link
}

// link reads a new link or, given a name alone, settings for an imported one.
func (r *reader) link(v *document.Value) error {
	var name string
	var ends [2]string
	settings := r.linkDefaults
	keys := settings.keys()
	keys["name"], keys["ends"] = document.Into(&name, document.Name), document.Into(&ends, readEnds)
	if err := v.Mapping("a link", keys); err != nil {
		return err
	}
	if name == "" {
		if err := v.Require("a link", "ends"); err != nil {
			return err
		}
		name = ends[0] + "-" + ends[1]
	}
	link, err := r.listLink(v, name, ends)
	if err != nil {
		return err
	}
	if km, known := r.length(link); known && v.Get("km") == nil {
		settings.km = km
	}
	return settings.apply(link, v.Position)
}

func (r *reader) listLink(v *document.Value, name string, ends [2]string) (*Link, error) {
	if line := r.listedLinks[name]; line != 0 {
		return nil, v.Errorf("link %q is already listed on line %d: give a parallel link a name of its own", name, line)
	}
	r.listedLinks[name] = v.Line
	imported, hasEnds := r.links[name], v.Get("ends") != nil
	switch {
	case imported != nil && hasEnds:
		return nil, v.Errorf("link %q is imported: give its name without ends to change it, or another name to add a parallel link", name)
	case imported != nil:
		return imported, nil
	case hasEnds:
		return r.addLink(name, ends), nil
	case len(r.imported) > 0:
		_, err := r.knownLink(v.Get("name"))
		return nil, err
	}
	return nil, v.Require("a link", "ends")
}

// length returns what the import or the coordinates say of a link's length.
func (r *reader) length(link *Link) (km float64, known bool) {
	if imported, ok := r.imported[link]; ok {
		return imported.KM, imported.Measured
	}
	if a, b := link.Ends[0].Place, link.Ends[1].Place; a != nil && b != nil {
		return a.KMTo(*b), true
	}
	return 0, false
}

func readEnds(v *document.Value) ([2]string, error) {
	ends, err := document.ListOf(document.Name)(v)
	switch {
	case err != nil:
		return [2]string{}, err
	case len(ends) != 2:
		return [2]string{}, v.Errorf("ends must be a list of two nodes, such as [A, B]")
	case ends[0] == ends[1]:
		return [2]string{}, v.Errorf("a link cannot join %s to itself", ends[0])
	}
	return [2]string(ends), nil
}
