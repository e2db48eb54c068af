// Package topology imports networks from other people's file formats, which it
// tells apart by content. Text goes in. Out come nodes, links and demands with
// unique names, and a warning for whatever had to be dropped or made up.
package topology

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Limits on a file, besides textfile.MaxSize.
const (
	maxDepth = 32
	// maxItems bounds XML elements and attributes, GML keys, and the entries of
	// a section of SNDlib text.
	maxItems = 1_000_000
	// maxEquipment bounds the elements of a GNPy network.
	maxNodes, maxEquipment = 100_000, 400_000
	// maxLine is the longest line of SNDlib text, in bytes.
	maxLine = 1 << 20
	// maxKM is the length of the equator.
	maxKM = 40_000
)

// Network is what a topology file describes.
type Network struct {
	Nodes    []Node
	Links    []Link
	Demands  []Demand
	Warnings []*textfile.Problem
}

// Node is a site.
type Node struct {
	Name string
	// Place is nil if the file does not say where on Earth the node is.
	Place *Place
	At    textfile.Position
}

// Link is a fibre pair between two different nodes.
type Link struct {
	Name string
	Ends [2]string
	// KM is the length, if Measured.
	KM       float64
	Measured bool
	At       textfile.Position
}

// Demand is a wish for traffic between two different nodes.
type Demand struct {
	Name, From, To string
	At             textfile.Position
}

// Place is a position in degrees north and east.
type Place struct{ Lat, Lon float64 }

// KMTo returns the length of the great circle to another place, to 0.1 km.
func (p Place) KMTo(other Place) float64 {
	const earthRadius, radians = 6371.0, math.Pi / 180
	north, east := math.Sin((other.Lat-p.Lat)*radians/2), math.Sin((other.Lon-p.Lon)*radians/2)
	haversine := north*north + math.Cos(p.Lat*radians)*math.Cos(other.Lat*radians)*east*east
	return toTenth(2 * earthRadius * math.Asin(math.Sqrt(min(haversine, 1))))
}

func toTenth(km float64) float64 { return math.Round(km*10) / 10 }

// format is a kind of topology file.
type format struct {
	// opening matches the text from its first line that is not a comment.
	opening *regexp.Regexp
	read    func(textfile.File, *builder) error
}

var formats = []format{
	{regexp.MustCompile(`(?i)^(\?\s*SNDlib|(META|NODES)\s*\()`), readSNDlib},
	{regexp.MustCompile(`(?i)^<[?!a-z]`), readXML},
	{regexp.MustCompile(`(?i)^(\w+\s+("[^"]*"|[-+.\w]+)\s+|#.*\s+)*graph\s*\[`), readGML},
	// No lab file has such a key, which may come after any amount of metadata.
	{regexp.MustCompile(`(?is)^\{.*?"(elements|connections)"\s*:\s*\[`), readGNPy},
}

func recognise(text string) *format {
	for text = strings.TrimSpace(text); strings.HasPrefix(text, "#"); text = strings.TrimSpace(text) {
		_, text, _ = strings.Cut(text, "\n")
	}
	for i, f := range formats {
		if f.opening.MatchString(text) {
			return &formats[i]
		}
	}
	return nil
}

// Recognises reports whether the file is in a topology format, and so is not a
// lab file.
func Recognises(file textfile.File) bool { return recognise(file.Text) != nil }

// Parse reads a topology. Its error is a *textfile.Problem.
func Parse(file textfile.File) (*Network, error) {
	whole := textfile.Position{File: file.Name}
	f := recognise(file.Text)
	if f == nil {
		return nil, whole.Errorf("this is not a topology file: SNDlib text or XML, GML, GraphML and GNPy JSON can be read")
	}
	defer file.LimitGarbage()()
	b := newBuilder()
	if err := f.read(file, b); err != nil {
		return nil, err
	}
	if len(b.Nodes) == 0 {
		return nil, whole.Errorf("the network has no nodes")
	}
	return &b.Network, nil
}

// Names hands out unique names. It remembers how often each was asked for.
type Names map[string]int

// Unique returns the name itself at first, then name#2, name#3 and so on.
func (n Names) Unique(name string) string {
	unique := name
	for n[unique] > 0 {
		n[name]++
		unique = fmt.Sprintf("%s#%d", name, n[name])
	}
	n[unique] = 1
	return unique
}
