package ctl

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// traceHop is what one node has of an LSP.
type traceHop struct {
	nodeName
	// Unasked says why the node could not be asked. All else is then absent.
	Unasked string `json:"unasked,omitempty"`
	// The label and the delay are those of the link to the next node.
	Label         string              `json:"label,omitempty"`
	Channel       string              `json:"channel,omitempty"`
	DelayMicros   *int64              `json:"delay-us,omitempty"`
	CrossConnects []traceCrossConnect `json:"cross-connects"`

	// What the node holds to be wrong with the link before it, with itself, and
	// with the link after it.
	before, within, after string
}

// traceCrossConnect is one that the switch has confirmed, with the meters at its input.
type traceCrossConnect struct {
	Direction  string   `json:"direction"`
	In         string   `json:"in"`
	Out        string   `json:"out"`
	DBm        *float64 `json:"power,omitempty"`
	ErrorRatio *float64 `json:"error-ratio,omitempty"`
	Errors     *uint64  `json:"errors,omitempty"`
}

const (
	downstream = "downstream"
	upstream   = "upstream"
)

// where returns the entries of a list in which a leaf of state has a value. It
// reads only that leaf of the others, of which there may be very many.
func (c *Client) where(ctx context.Context, list *model.Schema, leaf, value string) ([]model.Data, error) {
	path := list.Path(model.Wildcard)
	path.Elem = append(path.Elem, &gnmi.PathElem{Name: "state"}, &gnmi.PathElem{Name: leaf})
	tree, err := c.get(ctx, path)
	if err != nil {
		return nil, err
	}
	var paths []*gnmi.Path
	for _, entry := range tree.At(list).Entries() {
		if entry.Text(leaf) == value {
			paths = append(paths, list.Path(entry.Key))
		}
	}
	if tree, err = c.get(ctx, paths...); err != nil {
		return nil, err
	}
	return tree.At(list).Entries(), nil
}

// visit fills in a hop, and returns the LSP as that node has it.
func (t *tracer) visit(ctx context.Context, hop *traceHop, id string) (lsp model.Data, _ error) {
	client, self, err := t.reach(ctx, hop.nodeName)
	if err != nil {
		return lsp, err
	}
	tree, err := client.get(ctx, LSPs.schema.Path(id), Links.schema.Path(model.Wildcard), Adjacencies.schema.Path(model.Wildcard))
	if err != nil {
		return lsp, err
	}
	if lsp = tree.At(LSPs.schema).Entry(id); !lsp.Exists() {
		hop.within = "it does not have the LSP" + when(self.Text("recovering") == "true", " yet, after its restart")
		return lsp, nil
	}
	if err := hop.readCrossConnects(ctx, client, tree, lsp); err != nil {
		return lsp, err
	}
	hop.Label, hop.Channel, hop.DelayMicros = lsp.Text("out/label"), lsp.Text("out/channel"), delayOf(tree, lsp.Text("out/port"))
	both := lsp.Text("bidirectional") == "true"
	hop.before = linkFault(tree, lsp.At("in"), "receive", both)
	hop.after = linkFault(tree, lsp.At("out"), "transmit", both)
	switch {
	case self.Text("switch-connected") == "false":
		hop.within = "its controller is out of contact with the switch"
	case lsp.Text("status") != up:
		hop.within = "the LSP is " + lsp.Text("status")
	case !hop.has(downstream) || both && !hop.has(upstream):
		hop.within = "the switch has no cross-connect " + cmp.Or(when(hop.has(downstream), upstream), downstream)
	}
	return lsp, nil
}

func (h *traceHop) has(direction string) bool {
	return slices.ContainsFunc(h.CrossConnects, func(x traceCrossConnect) bool { return x.Direction == direction })
}

// readCrossConnects goes by the ports, since the LSPs of a tunnel may share a
// cross-connect, which names only one of them. Where a selector has taken another
// LSP's input, that shows in its place.
func (h *traceHop) readCrossConnects(ctx context.Context, client *Client, links *model.Tree, lsp model.Data) error {
	all, err := client.where(ctx, crossConnects, "service", lsp.Text("service"))
	if err != nil {
		return err
	}
	tunnel := strings.Join([]string{lsp.Text("source"), lsp.Text("destination"), lsp.Text("tunnel-id"), ""}, "-")
	for _, way := range []struct{ direction, leaves string }{{downstream, "out/port"}, {upstream, "in/port"}} {
		found := slices.DeleteFunc(slices.Clone(all), func(x model.Data) bool {
			return x.Text("direction") != way.direction || x.Text("out/port") != lsp.Text(way.leaves)
		})
		ofOthers := func(x model.Data) bool { return !strings.HasPrefix(x.Text("lsp"), tunnel) }
		if own := slices.DeleteFunc(slices.Clone(found), ofOthers); len(own) > 0 {
			found = own
		}
		for _, x := range found {
			measured, err := measure(ctx, client, links, x)
			if err != nil {
				return err
			}
			h.CrossConnects = append(h.CrossConnects, measured)
		}
	}
	return nil
}

// measure reads a cross-connect's input, on the fibre that now brings it.
func measure(ctx context.Context, client *Client, links *model.Tree, x model.Data) (traceCrossConnect, error) {
	port := x.Text("in/port")
	_, fibre := fibreOf(links, port)
	key := "input:" + cmp.Or(fibre.Key, port) + strings.TrimPrefix(x.Text("in/id"), port)
	tree, err := client.get(ctx, readings.Path(key))
	if err != nil {
		return traceCrossConnect{}, err
	}
	reading := tree.At(readings).Entry(key)
	measured := traceCrossConnect{
		Direction: x.Text("direction"), In: x.Text("in/id"), Out: x.Text("out/id"),
		DBm: number(reading.Text("power")), ErrorRatio: number(reading.Text("error-ratio")),
	}
	if count, err := strconv.ParseUint(reading.Text("errors"), 10, 64); err == nil {
		measured.Errors = &count
	}
	return measured, nil
}

func number(text string) *float64 {
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return &value
	}
	return nil
}

// fibreOf returns the link of a port, and the port that its signals are received
// from: itself, or a spare. They are absent for a client port or an adapter.
func fibreOf(tree *model.Tree, port string) (link, fibre model.Data) {
	for _, link := range tree.At(Links.schema).Entries() {
		if fibre = link.At("ports").Entry(port); !fibre.Exists() {
			continue
		}
		for _, other := range link.At("ports").Entries() {
			if other.Text("carries") == port && other.Text("selected") == "true" {
				fibre = other
			}
		}
		return link, fibre
	}
	return model.Data{}, model.Data{}
}

func delayOf(tree *model.Tree, port string) *int64 {
	link, _ := fibreOf(tree, port)
	if !link.Exists() {
		link = tree.At(Adjacencies.schema).Entry(port)
	}
	if delay, err := time.ParseDuration(link.Text("delay")); err == nil && delay > 0 {
		return new(delay.Microseconds())
	}
	return nil
}

// linkFault says what LMP has localised to one side of an LSP. The signal of
// one that runs one way is either received or transmitted there.
func linkFault(tree *model.Tree, side model.Data, way string, both bool) string {
	link, fibre := fibreOf(tree, side.Text("port"))
	if !link.Exists() {
		return when(side.Text("failed") == "true", "the link at "+side.Text("port")+" has failed")
	}
	is := func(state string) bool {
		return fibre.Text(way+state) == "true" || both && (fibre.Text("receive"+state) == "true" || fibre.Text("transmit"+state) == "true")
	}
	switch name := "link " + link.Key; {
	case fibre.Text("misconnected") == "true":
		return name + " is misconnected"
	case is("-fault") || side.Text("failed") == "true":
		return name + " has failed"
	case is("-degraded"):
		return name + " is degraded"
	}
	return ""
}
