package topology

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// builder applies the rules of import that are the same for every format.
type builder struct {
	Network
	nodes                  map[string]int // the index of each, by its ID in the file
	linkNames, demandNames Names
	// unpaired counts the SNDlib links that have not been listed the other way.
	unpaired map[[2]string]int
}

func newBuilder() *builder {
	return &builder{nodes: map[string]int{}, linkNames: Names{}, demandNames: Names{}, unpaired: map[[2]string]int{}}
}

func (b *builder) warn(at textfile.Position, format string, args ...any) {
	b.Warnings = append(b.Warnings, &textfile.Problem{Position: at, Cause: fmt.Sprintf(format, args...)})
}

func (b *builder) unique(at textfile.Position, kind string, names Names, name string) (string, error) {
	unique := names.Unique(name)
	if err := textfile.CheckName(unique); err != nil {
		return "", at.Errorf("%v", err)
	}
	if unique != name {
		b.warn(at, "there is already a %s %q, so this one is named %q", kind, name, unique)
	}
	return unique, nil
}

// site is a node as its file has it. Links and demands refer to its ID, which
// is also its name if it has no other.
type site struct {
	Node
	id string
}

// setNodes takes all nodes at once, so that a name which is made up never
// displaces one that was typed. An ID that is repeated means its first node.
func (b *builder) setNodes(sites []site) error {
	if len(sites) > maxNodes {
		return sites[maxNodes].At.Errorf("the network has more than %d nodes", maxNodes)
	}
	names, seen := Names{}, map[string]bool{}
	for i, s := range sites {
		sites[i].id, sites[i].Name = textfile.Name(s.id), textfile.Name(cmp.Or(s.Name, s.id))
		names[sites[i].Name] = 1
	}
	for i, s := range sites {
		err := cmp.Or(textfile.CheckName(s.id), textfile.CheckName(s.Name))
		if err != nil {
			return s.At.Errorf("%v", err)
		}
		if seen[s.Name] {
			if s.Name, err = b.unique(s.At, "node", names, s.Name); err != nil {
				return err
			}
		}
		if _, repeated := b.nodes[s.id]; !repeated {
			b.nodes[s.id] = i
		}
		seen[s.Name], b.Nodes = true, append(b.Nodes, s.Node)
	}
	for _, n := range b.Nodes {
		if n.Place != nil && (math.Abs(n.Place.Lat) > 90 || math.Abs(n.Place.Lon) > 180) {
			b.ignorePlaces(n.At)
			break
		}
	}
	return nil
}

func (b *builder) ignorePlaces(at textfile.Position) {
	b.warn(at, "these are not degrees of longitude and latitude, so all coordinates are ignored")
	for i := range b.Nodes {
		b.Nodes[i].Place = nil
	}
}

// place reads a pair of coordinates, of which either may be empty.
func (b *builder) place(at textfile.Position, lon, lat string) (*Place, error) {
	if lon == "" || lat == "" {
		if lon != lat {
			b.warn(at, "this node has only one coordinate, which is ignored")
		}
		return nil, nil
	}
	var degrees [2]float64
	for i, word := range []string{lon, lat} {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, at.Errorf("the coordinate %s is not a number such as -6.25", textfile.Quote(word))
		}
		degrees[i] = number
	}
	return &Place{Lon: degrees[0], Lat: degrees[1]}, nil
}

// length is how long a file says that a link is, if it does.
type length struct {
	km    float64
	given bool
}

// parseLength reads a number of km or m. It is in km if it has no unit.
func parseLength(at textfile.Position, text string) (length, error) {
	number, perKM := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "km"), 1.0
	if metres, ok := strings.CutSuffix(number, "m"); ok {
		number, perKM = metres, 1000
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || math.IsNaN(value) || value < 0 {
		return length{}, at.Errorf("the length %s is not a number of km or m, such as 80.5 km", textfile.Quote(text))
	}
	return length{math.Abs(value) / perKM, true}, nil
}

func (b *builder) ends(at textfile.Position, ids [2]string) (ends [2]Node, err error) {
	for i, id := range ids {
		index, ok := b.nodes[textfile.Name(id)]
		if !ok {
			return ends, at.Errorf("unknown node %s%s", textfile.Quote(id), suggest.Hint(id, slices.Collect(maps.Keys(b.nodes))))
		}
		ends[i] = b.Nodes[index]
	}
	return ends, nil
}

func (b *builder) addLink(at textfile.Position, ids [2]string, stated length) error {
	ends, err := b.ends(at, ids)
	if err != nil {
		return err
	}
	from, to := ends[0], ends[1]
	if from.Name == to.Name {
		b.warn(at, "the link from %s to itself is dropped", from.Name)
		return nil
	}
	link := Link{Ends: [2]string{from.Name, to.Name}, At: at}
	if link.Name, err = b.unique(at, "link", b.linkNames, from.Name+"-"+to.Name); err != nil {
		return err
	}
	switch {
	case stated.km > maxKM:
		return at.Errorf("link %s is %g km long, and the limit is %d: is that in metres?", link.Name, stated.km, maxKM)
	case stated.given:
		link.KM, link.Measured = toTenth(stated.km), true
	case from.Place != nil && to.Place != nil:
		link.KM, link.Measured = from.Place.KMTo(*to.Place), true
	default:
		b.warn(at, "link %s has the default length, since an end has no place on Earth", link.Name)
	}
	b.Links = append(b.Links, link)
	return nil
}

// addSNDlibLink takes a link that is listed once in each direction as one.
func (b *builder) addSNDlibLink(at textfile.Position, ids [2]string) error {
	ids = [2]string{textfile.Name(ids[0]), textfile.Name(ids[1])}
	if back := [2]string{ids[1], ids[0]}; back != ids && b.unpaired[back] > 0 {
		b.unpaired[back]--
		return nil
	}
	b.unpaired[ids]++
	return b.addLink(at, ids, length{})
}

func (b *builder) addDemand(at textfile.Position, name string, ids [2]string) error {
	ends, err := b.ends(at, ids)
	if err != nil {
		return err
	}
	from, to := ends[0].Name, ends[1].Name
	if from == to {
		b.warn(at, "the demand from %s to itself is dropped", from)
		return nil
	}
	name, err = b.unique(at, "demand", b.demandNames, cmp.Or(textfile.Name(name), from+"_"+to))
	b.Demands = append(b.Demands, Demand{Name: name, From: from, To: to, At: at})
	return err
}

func (b *builder) hasPlaces() bool {
	return slices.ContainsFunc(b.Nodes, func(n Node) bool { return n.Place != nil })
}
