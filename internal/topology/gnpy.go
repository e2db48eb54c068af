package topology

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// gnpyTypes are the types of element. All that are not a ROADM or a
// transceiver pass light on in one direction.
var gnpyTypes = []string{"roadm", "transceiver", "fiber", "ramanfiber", "edfa", "multiband_amplifier", "fused"}

// equipment is an element of a GNPy network.
type equipment struct {
	*document.Value
	uid, kind string
	next      []*equipment
	// node is set on a ROADM, and on a transceiver that ends a line by itself.
	node, followed bool
}

type gnpyReader struct {
	*builder
	all    []*equipment
	byUID  map[string]*equipment
	joined map[[2]*equipment]bool
}

func readGNPy(file textfile.File, b *builder) error {
	root, err := document.Parse(file)
	if err != nil {
		return err
	}
	root = cmp.Or(root.Get("gnpy-network-topology:topology"), root)
	r := gnpyReader{builder: b, byUID: map[string]*equipment{}, joined: map[[2]*equipment]bool{}}
	elements, connections := root.Get("elements"), root.Get("connections")
	if elements == nil || connections == nil {
		return root.Errorf("a GNPy network needs both \"elements\" and \"connections\"")
	}
	if err := elements.Each(r.element); err != nil {
		return err
	}
	if err := connections.Each(r.connection); err != nil {
		return err
	}
	if err := r.readNodes(); err != nil {
		return err
	}
	lines, err := r.followLines()
	if err != nil {
		return err
	}
	return r.addLinks(lines)
}

// textAt returns the text under a series of keys, or nothing.
func textAt(v *document.Value, keys ...string) string {
	for _, key := range keys {
		if v = v.Get(key); v == nil {
			return ""
		}
	}
	// JSON with a comma too many is read as YAML, which keeps null as a word.
	if text, err := document.Text(v); err == nil && text != "null" {
		return textfile.Name(text)
	}
	return ""
}

func (r *gnpyReader) element(v *document.Value) error {
	if len(r.all) == maxEquipment {
		return v.Errorf("the network has more than %d elements", maxEquipment)
	}
	e := &equipment{Value: v, uid: textAt(v, "uid"), kind: strings.ToLower(textAt(v, "type"))}
	if err := textfile.CheckName(e.uid); err != nil {
		return v.Errorf("an element needs a uid: %v", err)
	}
	if other := r.byUID[e.uid]; other != nil {
		return v.Errorf("the element on line %d has the same uid, so a connection could mean either", other.Line)
	}
	if !slices.Contains(gnpyTypes, e.kind) {
		return v.Errorf("unknown type of element %s%s", textfile.Quote(textAt(v, "type")), suggest.Hint(e.kind, gnpyTypes))
	}
	e.node = e.kind == "roadm"
	r.all, r.byUID[e.uid] = append(r.all, e), e
	return nil
}

func (r *gnpyReader) connection(v *document.Value) error {
	var ends [2]*equipment
	for i, key := range []string{"from_node", "to_node"} {
		uid := textAt(v, key)
		if uid == "" {
			return v.Errorf("a connection needs a from_node and a to_node")
		}
		if ends[i] = r.byUID[uid]; ends[i] == nil {
			return v.Get(key).Errorf("unknown element %s%s", textfile.Quote(uid), suggest.Hint(uid, slices.Collect(maps.Keys(r.byUID))))
		}
	}
	from, to := ends[0], ends[1]
	isClient := from.kind == "transceiver" && to.kind == "roadm" || from.kind == "roadm" && to.kind == "transceiver"
	if isClient || r.joined[ends] {
		return nil
	}
	r.joined[ends], from.next = true, append(from.next, to)
	for _, end := range ends {
		end.node = end.node || end.kind == "transceiver"
	}
	return nil
}

// GNPy's converter puts this before each name in the planner's spreadsheet.
var roadmPrefix = regexp.MustCompile(`(?i)^roadm +`)

func (r *gnpyReader) readNodes() error {
	var sites []site
	for _, e := range r.all {
		if !e.node {
			continue
		}
		place, err := r.place(e.Position, textAt(e.Value, "metadata", "location", "longitude"), textAt(e.Value, "metadata", "location", "latitude"))
		if err != nil {
			return err
		}
		// The converter gives 0, 0 to a site whose place it was not told.
		if place != nil && *place == (Place{}) {
			place = nil
		}
		sites = append(sites, site{Node{Name: roadmPrefix.ReplaceAllString(e.uid, ""), Place: place, At: e.Position}, e.uid})
	}
	return r.setNodes(sites)
}

// line is one direction of a link: all that lies between two nodes.
type line struct {
	ends [2]string
	length
	at textfile.Position
}

func (r *gnpyReader) followLines() (lines []line, err error) {
	for _, from := range r.all {
		if !from.node {
			continue
		}
		for _, first := range from.next {
			l, err := r.follow(from, first)
			if err != nil {
				return nil, err
			}
			if l != nil {
				lines = append(lines, *l)
			}
		}
	}
	for _, e := range r.all {
		if e.isFibre() && !e.followed {
			r.warn(e.Position, "the fibre %q is dropped, since no ROADM feeds it", e.uid)
		}
	}
	return lines, nil
}

func (e *equipment) isFibre() bool { return strings.HasSuffix(e.kind, "fiber") }

// follow sums the fibres up to the next node. It returns nil for a dead end.
func (r *gnpyReader) follow(from, e *equipment) (*line, error) {
	l, complete := &line{at: e.Position}, true
	for ; !e.node; e = e.next[0] {
		if e.followed || len(e.next) > 1 {
			return nil, e.Errorf("lines split or meet at %q, which only a ROADM can do", e.uid)
		}
		if e.followed = true; len(e.next) == 0 {
			r.warn(e.Position, "the line from %q is dropped, since it ends at %q", from.uid, e.uid)
			return nil, nil
		}
		if e.isFibre() {
			span, err := r.fibreLength(e)
			if err != nil {
				return nil, err
			}
			l.length, complete = length{l.km + span.km, true}, complete && span.given
		}
	}
	if l.ends = [2]string{from.uid, e.uid}; !complete {
		l.length = length{}
	}
	return l, nil
}

func (r *gnpyReader) fibreLength(e *equipment) (length, error) {
	number, unit := textAt(e.Value, "params", "length"), textAt(e.Value, "params", "length_units")
	switch {
	case number == "":
		r.warn(e.Position, "the fibre %q has no length, so its line's is not known", e.uid)
		return length{}, nil
	case unit == "" && !strings.HasSuffix(strings.ToLower(number), "m"):
		r.warn(e.Position, "the fibre %q has no length_units, and is taken to be in km", e.uid)
	}
	return parseLength(e.Get("params").Get("length").Position, strings.TrimSpace(number+" "+unit))
}

// addLinks joins each line with one that runs the other way. Between two nodes
// the shortest go together, and so on up.
func (r *gnpyReader) addLinks(lines []line) error {
	waiting := map[[2]string][]line{}
	var order [][2]string
	for _, l := range lines {
		waiting[l.ends], order = append(waiting[l.ends], l), append(order, l.ends)
	}
	for _, parallel := range waiting {
		slices.SortStableFunc(parallel, func(a, b line) int { return cmp.Compare(a.km, b.km) })
	}
	take := func(ends [2]string) (l line, ok bool) {
		if ok = len(waiting[ends]) > 0; ok {
			l, waiting[ends] = waiting[ends][0], waiting[ends][1:]
		}
		return l, ok
	}
	for _, ends := range order {
		out, ok := take(ends)
		if !ok {
			continue
		}
		switch back, ok := take([2]string{ends[1], ends[0]}); {
		case ends[0] == ends[1]:
		case !ok:
			r.warn(out.at, "the line from %q to %q has none coming back, and is taken to run both ways", ends[0], ends[1])
		default:
			if out.given && back.given && math.Abs(out.km-back.km) >= 0.1 {
				r.warn(out.at, "the line from %q to %q is %g km one way and %g km back: the longer counts", ends[0], ends[1], toTenth(out.km), toTenth(back.km))
			}
			out.length = length{max(out.km, back.km), out.given || back.given}
		}
		if err := r.addLink(out.at, ends, out.length); err != nil {
			return err
		}
	}
	return nil
}
