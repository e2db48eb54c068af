package config

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/suggest"
)

func (r *reader) remotePorts(v *document.Value) (err error) {
	if r.RemotePorts, err = filekeys.ClientPorts(v); err != nil {
		return err
	}
	if len(r.RemotePorts) == 0 {
		return v.Errorf("remote-ports needs a port: leave it out to open them all")
	}
	return filekeys.CheckClientPort(v, r.Name, r.Clients, slices.Max(r.RemotePorts))
}

func (r *reader) virtualAdjacency(v *document.Value) error {
	const what = "a virtual adjacency"
	a := node.VirtualAdjacency{Metric: 100}
	var here, there int
	err := v.Mapping(what, document.Keys{
		"to":             document.Into(&a.Neighbour, r.knownNode),
		"adapter":        document.Into(&here, document.Whole(1, node.MaxAdapters)),
		"remote-adapter": document.Into(&there, document.Whole(1, node.MaxAdapters)),
		"area":           document.Into(&a.Area, filekeys.Area),
		"metric":         document.Into(&a.Metric, document.Whole[gmpls.Metric](1, math.MaxUint32-1)),
	})
	if err = cmp.Or(err, v.Require(what, "to", "adapter", "remote-adapter")); err != nil {
		return err
	}
	if a.Neighbour == r.RouterID {
		return v.Errorf("a virtual adjacency cannot go from %s to itself", r.Name)
	}
	if r.Adapters.Count == 0 {
		return v.Errorf(`a virtual adjacency needs "adapters"`)
	}
	a.Adapter, a.RemoteAdapter = uint16(here), uint16(there)
	r.Adapters.Virtual = append(r.Adapters.Virtual, a)
	if err := r.Adapters.Validate(); err != nil {
		return v.Errorf("%v", err)
	}
	return nil
}

// mayCall is read once all neighbours are known, since it may name any of them.
func (r *reader) mayCall(v *document.Value) (err error) {
	list := v.Get("may-call")
	if list == nil {
		return nil
	}
	name, _ := document.Name(v.Get("name")) // It has been read before.
	n := r.Settings.Neighbours[name]
	if n.MayCall, err = document.ListOf(r.knownNode)(list); err != nil {
		return err
	}
	if len(n.MayCall) == 0 {
		return list.Errorf("may-call needs a node: leave it out to allow them all")
	}
	r.Settings.Neighbours[name] = n
	return r.checkNetwork(list)
}

// knownNode reads a router ID, or a name that the file gives one. A policy must
// not rest on the names that others advertise.
func (r *reader) knownNode(v *document.Value) (gmpls.NodeID, error) {
	name, err := document.Name(v)
	if err != nil {
		return 0, err
	}
	names := r.Names()
	names[r.Name] = r.RouterID
	id, known := names[name]
	if !known {
		id, err = readRouterID(v)
	}
	if err != nil {
		return 0, v.Errorf("%q is not a router ID, a neighbour or in the directory%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(names))))
	}
	return id, nil
}

func (c *Config) layerLines() lines {
	all := slices.Concat(roleLines(c.Overlay), row("remote-ports", c.RemotePorts, scalar))
	a := c.Adapters
	if a.Line == nil {
		return all
	}
	return slices.Concat(all,
		section("adapters", slices.Concat(pair("line", a.Line.Spec().Name), pair("count", a.Count), pair("over", a.Over))),
		items("virtual-adjacencies", a.Virtual, func(v node.VirtualAdjacency) lines {
			return slices.Concat(
				pair("to", v.Neighbour), pair("adapter", v.Adapter), pair("remote-adapter", v.RemoteAdapter), pair("area", v.Area), pair("metric", v.Metric))
		}))
}

func roleLines(client bool) lines { return when(client, pair("role", "client")) }
