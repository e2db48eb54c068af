package labfile

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// firstID is 10.0.0.1. Nodes are numbered from it in the order of the file.
const firstID gmpls.NodeID = 10<<24 | 1

var defaultNode = Node{SwitchTime: 10 * time.Millisecond, DetectTime: 3 * time.Millisecond, MessageTime: 50 * time.Microsecond}

// nodeKeys are those that may also be defaults.
func nodeKeys(n *Node) document.Keys {
	return document.Keys{
		"switch-time":  document.Into(&n.SwitchTime, document.Duration(10*time.Minute)),
		"detect-time":  document.Into(&n.DetectTime, document.Duration(time.Minute)),
		"message-time": document.Into(&n.MessageTime, document.Duration(100*time.Millisecond)),
		"clients":      document.Into(&n.Clients, document.Whole(1, math.MaxUint16)),
		"convert":      document.Into(&n.Fabric.Converts, document.Bool),
		"remote-ports": document.Into(&n.RemotePorts, filekeys.ClientPorts),
		"adapters":     document.Into(&n.Adapters, filekeys.Adapters),
		"role":         document.Into(&n.Overlay, filekeys.Role),
		"max-lsps":     document.Into(&n.MaxLSPs, document.Whole(1, math.MaxInt32)),
	}
}

func (r *reader) ensureNode(name string) *Node {
	if r.nodes[name] == nil {
		n := r.nodeDefaults
		n.Name, n.ID = name, firstID+gmpls.NodeID(len(r.Nodes))
		r.nodes[name] = &n
		r.Nodes = append(r.Nodes, &n)
	}
	return r.nodes[name]
}

// node reads a new node, or settings for an imported one.
func (r *reader) node(v *document.Value) error {
	if !v.IsMapping() {
		_, err := r.listNode(v)
		return err
	}
	// Without a name the keys are still read, in case one is a misspelling of it.
	n := &Node{}
	if name := v.Get("name"); name != nil {
		var err error
		if n, err = r.listNode(name); err != nil {
			return err
		}
	}
	var place topology.Place
	keys := nodeKeys(n)
	keys["name"] = document.Into(&n.Name, document.Name)
	keys["port-limits"] = func(*document.Value) error { return nil } // once the links are known
	keys["may-call"] = keys["port-limits"]
	keys["lat"] = document.Into(&place.Lat, document.Number(-90, 90, document.Units{"°": 1, "n": 1, "°n": 1, "s": -1, "°s": -1}))
	keys["lon"] = document.Into(&place.Lon, document.Number(-180, 180, document.Units{"°": 1, "e": 1, "°e": 1, "w": -1, "°w": -1}))
	if err := cmp.Or(v.Mapping("a node", keys), checkRole(v, n)); err != nil {
		return err
	}
	if v.Get("lat") != nil || v.Get("lon") != nil {
		n.Place = &place
		return v.Require("a node with coordinates", "name", "lat", "lon")
	}
	return v.Require("a node", "name")
}

// checkRole refuses adapters on a client, once the keys of v have been read.
func checkRole(v *document.Value, n *Node) error {
	const cause = "a node with role client cannot have adapters, since it advertises no links"
	switch own := v.Get("adapters"); {
	case !n.Overlay || n.Adapters.Line == nil:
		return nil
	case own != nil:
		return own.Errorf(cause)
	}
	return v.Errorf("%s: take back those of the defaults with adapters: null", cause)
}

// portLimits reads the key of a node that names its links.
func (r *reader) portLimits(v *document.Value) error {
	limits := v.Get("port-limits")
	if limits == nil {
		return nil
	}
	n, err := r.knownNode(v.Get("name"))
	if err != nil {
		return err
	}
	ports := filekeys.Ports{Node: n.Name, Clients: n.Clients}
	for _, link := range r.Links {
		if slices.Contains(link.Ends[:], n) {
			ports.AddLink(link.Name, link.Ports...)
		}
	}
	n.Fabric.Limits, err = ports.Limits(limits)
	return err
}

func (r *reader) listNode(v *document.Value) (*Node, error) {
	name, err := document.Name(v)
	if err != nil {
		return nil, err
	}
	if line := r.listedNodes[name]; line != 0 {
		return nil, v.Errorf("node %q is already listed on line %d", name, line)
	}
	r.listedNodes[name] = v.Line
	return r.ensureNode(name), r.checkSize(v.Position)
}
