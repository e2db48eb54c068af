package tdm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

// The module, and the paths of its lists of cross-connects and of trail traces.
const (
	Module      = "gmplsd-tdm-switch"
	Version     = "0.2.0"
	Connections = "tdm-switch/connections/connection"
	Traces      = "tdm-switch/traces/trace"
)

const (
	lines = "tdm-switch/lines/line"
	// owner begins the mark that tells our connections from others' after a restart, so
	// it must never change.
	owner = "gmplsd"
)

// positionLeaves are in the order of positionOf.
var positionLeaves = []string{"slots", "container", "group", "unit", "port-number"}

// Schema returns the schema of the module.
func Schema() *datatree.Schema {
	leaf := datatree.Leaf
	port := leaf("port", datatree.String)
	position := func(more ...*datatree.Schema) []*datatree.Schema {
		return append([]*datatree.Schema{
			leaf("slots", datatree.String), leaf("container", datatree.String),
			leaf("group", datatree.Uint32), leaf("unit", datatree.Uint32), leaf("port-number", datatree.Uint32),
		}, more...)
	}
	condition := []*datatree.Schema{
		leaf("signal-fail", datatree.Boolean), leaf("signal-degrade", datatree.Boolean),
		leaf("error-exponent", datatree.Decimal), leaf("errored-bits", datatree.Uint64),
	}
	line := slices.Concat([]*datatree.Schema{port}, condition, []*datatree.Schema{
		leaf("input-power", datatree.Decimal), leaf("received-trace", datatree.String), leaf("expected-trace", datatree.String),
		datatree.List("input", positionLeaves, position(condition...)...),
	})
	end := position(port, leaf("lower-frequency", datatree.Uint64), leaf("upper-frequency", datatree.Uint64))
	side := func(name string) *datatree.Schema {
		return datatree.Container(name, leaf("owner", datatree.String), datatree.Container("source", end...), datatree.Container("destination", end...))
	}
	return datatree.Container("", datatree.Container(Module+":tdm-switch",
		datatree.Container("connections",
			datatree.List("connection", []string{"index"}, leaf("index", datatree.Uint32), side("config"), datatree.ReadOnly(side("state")))),
		datatree.Container("traces",
			datatree.List("trace", []string{"port"}, port, leaf("sent", datatree.String), leaf("expected", datatree.String))),
		datatree.ReadOnly(datatree.Container("lines", datatree.List("line", []string{"port"}, line...)))))
}

// Connection is an entry of the list, with the device's names for its ports.
type Connection struct {
	gmpls.CrossConnect
	// Managed is set if its owner is gmplsd, and Owner is what that says of the node.
	Managed bool
	Owner   string
}

// ReadConnection reads the "config" or the "state" side of a list entry. Beside
// an error, an end that it cannot read is the whole port.
func ReadConnection(entry *datatree.Node, side string) (Connection, error) {
	in, errIn := readEnd(entry.Child(side + "/source"))
	out, errOut := readEnd(entry.Child(side + "/destination"))
	stem, node := device.CutOwner(ownerOf(entry))
	return Connection{gmpls.CrossConnect{In: in, Out: out}, stem == owner, node}, cmp.Or(errIn, errOut)
}

func ownerOf(entry *datatree.Node) string {
	return cmp.Or(entry.Text("config/owner"), entry.Text("state/owner"))
}

func readEnd(node *datatree.Node) (gmpls.Endpoint, error) {
	end := gmpls.Endpoint{Port: gmpls.Port(node.Text("port"))}
	resource, err := readPosition(node)
	resource.Spectrum = openconfig.ReadEdges(node)
	switch {
	case end.Port == "":
		err = errors.New("a connection needs a source port and a destination port")
	case resource.Spectrum.IsZero() && node.Text("lower-frequency")+node.Text("upper-frequency") != "":
		err = errors.New("a channel needs a lower-frequency below its upper-frequency")
	case err == nil:
		end.Resource = resource
	}
	return end, err
}

func readPosition(node *datatree.Node) (gmpls.Resource, error) {
	slots, err := parseSlots(node.Text("slots"))
	number := func(name string, bits int) uint64 {
		n, bad := strconv.ParseUint(cmp.Or(node.Text(name), "0"), 10, bits)
		if bad != nil {
			err = fmt.Errorf("%s %s is not a uint%d", name, node.Text(name), bits)
		}
		return n
	}
	resource := gmpls.Resource{
		Slots: slots, Container: gmpls.SignalType(node.Text("container")), PortNumber: uint16(number("port-number", 16)),
		Tributary: gmpls.Tributary{L: uint8(number("group", 8)), M: uint8(number("unit", 8))},
	}
	return resource, err
}

// parseSlots is the inverse of gmpls.Slots.String.
func parseSlots(text string) (gmpls.Slots, error) {
	if text == "" {
		return gmpls.Slots{}, nil
	}
	var slots []int
	for run := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(run, "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(from)
		last, errLast := strconv.Atoi(to)
		if errFirst != nil || errLast != nil || first < 1 || last < first || last > gmpls.MaxSlot || len(slots) >= gmpls.MaxSlot {
			return gmpls.Slots{}, fmt.Errorf("slots are written as 1-3,7, from 1 to %d, not as %.40q", gmpls.MaxSlot, text)
		}
		slots = slices.AppendSeq(slots, gmpls.SlotRange(first, last-first+1).All())
	}
	return gmpls.SlotsOf(slots...), nil
}

func positionOf(r gmpls.Resource) []string {
	return []string{r.Slots.String(), string(r.Container), fmt.Sprint(r.Tributary.L), fmt.Sprint(r.Tributary.M), fmt.Sprint(r.PortNumber)}
}

// AddTo configures the connection in a tree, with the lowest index that is free
// there, and returns its entry.
func (c Connection) AddTo(tree *datatree.Node) *datatree.Node {
	entry := tree.Make(Connections, tree.FreeIndex(Connections))
	if c.Managed {
		entry.Put("config/owner", device.WithOwner(owner, c.Owner))
	}
	putEnd(entry.Make("config/source"), c.In)
	putEnd(entry.Make("config/destination"), c.Out)
	return entry
}

// putEnd leaves out what has its default.
func putEnd(node *datatree.Node, end gmpls.Endpoint) {
	node.Put("port", string(end.Port))
	defaults := positionOf(gmpls.Resource{})
	for i, value := range positionOf(end.Resource) {
		if value != defaults[i] {
			node.Put(positionLeaves[i], value)
		}
	}
	if spectrum := end.Resource.Spectrum; !spectrum.IsZero() {
		openconfig.PutEdges(node, spectrum)
	}
}
