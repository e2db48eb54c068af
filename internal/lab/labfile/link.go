package labfile

import (
	"cmp"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/ted"
)

// maxFibres is far more than any cable between two switches is lit with.
const maxFibres = 256

// linkSettings are the keys of a link that may also be defaults. A metric of
// zero follows the length.
type linkSettings struct {
	settings.Link
	km         float64
	fibres     int
	area       ted.AreaID
	lineSystem bool
}

func defaultLink() linkSettings {
	s := linkSettings{Link: settings.NewLink("", "", 0), km: 100, fibres: 1}
	s.Metric = 0
	return s
}

func (s *linkSettings) keys() document.Keys {
	keys := filekeys.Link(&s.Link)
	keys["km"], keys["fibres"] = document.Into(&s.km, filekeys.KM), document.Into(&s.fibres, document.Whole(1, maxFibres))
	keys["area"], keys["line-system"] = document.Into(&s.area, filekeys.Area), document.Into(&s.lineSystem, document.Bool)
	return keys
}

// apply gives the settings to a link, and checks what only then can be.
func (s *linkSettings) apply(link *Link, at textfile.Position) (err error) {
	if gmpls.Port(link.Name).Client() != 0 {
		return at.Errorf("a link cannot be named %q, which is the name of a client port or an adapter", link.Name)
	}
	if link.Ends[0].Overlay && link.Ends[1].Overlay {
		return at.Errorf("link %s joins two clients: a client's links lead to the core", link.Name)
	}
	if link.Line, err = node.Technologies.Line(s.Line); err != nil {
		return at.Errorf("%v", err)
	}
	link.KM, link.Metric = s.km, cmp.Or(s.Metric, gmpls.Metric(max(1, math.Ceil(s.km))))
	link.Supervisory, link.SRLGs, link.Colours, link.Area = s.Supervisory, s.SRLGs, s.Colours, s.area
	link.Protection, link.Spare, link.WaitToRestore = s.Protection, s.Spare, s.WaitToRestore
	link.LineSystem = s.lineSystem
	link.Ports = []gmpls.Port{gmpls.Port(link.Name)}
	if s.fibres > 1 {
		link.Ports = make([]gmpls.Port, s.fibres)
		for i := range link.Ports {
			link.Ports[i] = gmpls.Port(fmt.Sprintf("%s/%d", link.Name, i+1))
		}
	}
	if err := checkAsDaemon(s.Link, link); err != nil {
		return at.Errorf("%v", err)
	}
	return nil
}

// checkAsDaemon holds a link to the rules of a daemon that has no other.
func checkAsDaemon(l settings.Link, link *Link) error {
	near, far := link.Ends[0], link.Ends[1]
	l.Name, l.Neighbour, l.ID, l.Metric, l.Fibres = link.Name, far.Name, 1, link.Metric, nil
	for i, port := range link.Ports {
		l.Fibres = append(l.Fibres, settings.Fibre{Port: port, ID: gmpls.InterfaceID(i + 1)})
	}
	channel := settings.Channel{Name: "1", Local: near.ID.Addr(), Remote: far.ID.Addr()}
	return settings.Network{
		Neighbours: map[string]settings.Neighbour{far.Name: {Name: far.Name, ID: far.ID, Channels: []settings.Channel{channel}}},
		Links:      map[string]settings.Link{l.Name: l},
	}.Validate(near.ID)
}

// indexPorts runs once every link has its last settings.
func (r *reader) indexPorts(file string) error {
	for _, link := range r.Links {
		for _, port := range link.Ports {
			if other := r.links[string(port)]; other != nil && other != link {
				at := textfile.Position{File: file, Line: r.listedLinks[other.Name]}
				return at.Errorf("a link cannot be named %q, which is a fibre of the bundle %s", other.Name, link.Name)
			}
			r.ports[port] = link
		}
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
	own := r.linkDefaults
	keys := own.keys()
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
		own.km = km
	}
	own.dropForeignDefaults(v)
	return r.applySettings(&own, link, v.Position)
}

// dropForeignDefaults leaves out the defaults that mean nothing on the link's own
// kind of line, such as channels on an OTU2. What the link itself says stands.
func (s *linkSettings) dropForeignDefaults(own *document.Value) {
	foreign := func(key string, probe technology.LineSpec) bool {
		probe.Name = s.Line.Name
		_, err := node.Technologies.Line(probe)
		return err != nil && own.Get(key) == nil
	}
	if foreign("channels", technology.LineSpec{Channels: 1}) {
		s.Line.Channels = 0
	}
	if foreign("slots", technology.LineSpec{Slots: 1}) {
		s.Line.Slots = 0
	}
	if foreign("reserved", technology.LineSpec{Reserved: s.Line.Reserved}) {
		s.Line.Reserved = nil
	}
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
