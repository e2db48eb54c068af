package config

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/suggest"
)

var (
	readLinkID      = document.Whole(1, gmpls.MaxLinkID)
	readInterfaceID = document.Whole(1, gmpls.InterfaceID(gmpls.MaxLinkID))
	readInterval    = document.Duration(math.MaxUint16 * time.Second)
)

// farNode reads the keys that a neighbour and an entry of the directory share.
func (r *reader) farNode(v *document.Value, kind string, keys document.Keys) (name string, id gmpls.NodeID, err error) {
	var udp string
	keys["name"], keys["router-id"] = document.Into(&name, document.Name), document.Into(&id, readRouterID)
	keys["udp"] = document.Into(&udp, readRemote)
	if err := v.Mapping("a "+kind, keys); err != nil {
		return "", 0, err
	}
	switch known, listed := r.Directory[name]; {
	case v.Get("name") == nil || v.Get("router-id") == nil:
		return "", 0, v.Require("a "+kind, "name", "router-id")
	case listed && known != id && kind == "neighbour":
		return "", 0, v.Errorf("the directory has %q as %v, not %v", name, known, id)
	case udp == "":
	case r.UDP == "":
		return "", 0, v.Get("udp").Errorf(`a UDP address needs the UDP transport: give this node its own "udp"`)
	case cmp.Or(r.Peers[id], udp) != udp:
		return "", 0, v.Get("udp").Errorf("%v already has the UDP address %s", id, r.Peers[id])
	default:
		r.Peers[id] = udp
	}
	return name, id, r.claim(v, kind, name)
}

func (r *reader) directoryEntry(v *document.Value) error {
	name, id, err := r.farNode(v, "directory entry", document.Keys{"links": readLater})
	r.Directory[name] = id
	if links := v.Get("links"); links != nil && err == nil {
		return links.Each(func(v *document.Value) error { return r.namedLink(v, id) })
	}
	return err
}

func (r *reader) namedLink(v *document.Value, owner gmpls.NodeID) error {
	const what = "a link of the directory"
	var name string
	end := gmpls.LinkEnd{Node: owner}
	err := v.Mapping(what, document.Keys{
		"name": document.Into(&name, document.Name),
		"id":   document.Into(&end.Link, document.Whole[gmpls.LinkID](1, math.MaxUint32)),
	})
	r.LinkNames[name] = end
	return cmp.Or(err, v.Require(what, "name", "id"), r.claim(v, "the directory's link", name))
}

func (r *reader) neighbour(v *document.Value) (err error) {
	var n settings.Neighbour
	n.Name, n.ID, err = r.farNode(v, "neighbour", document.Keys{
		"control-channels": document.Into(&n.Channels, document.ListOf(r.channel)),
		"area":             document.Into(&n.Area, filekeys.Area),
		"role":             document.Into(&n.Client, filekeys.Role),
		"max-lsps":         document.Into(&n.MaxLSPs, document.Whole(1, math.MaxInt32)),
		"message-rate":     document.Into(&n.MessageRate, document.Whole(1, settings.MaxMessageRate)),
		"may-call":         readLater,
		"authentication":   readLater,
	})
	if own := v.Get("authentication"); err == nil && own != nil {
		r.Security.Neighbours[n.ID], err = r.authentication(own)
	}
	if err != nil {
		return err
	}
	if n.ID == r.RouterID {
		return v.Get("router-id").Errorf("%v is this node's own router ID", n.ID)
	}
	if r.UDP != "" && r.Peers[n.ID] == "" {
		return v.Errorf(`neighbour %q needs "udp", here or in the directory, as this node is on the UDP transport`, n.Name)
	}
	if len(n.Channels) == 0 {
		n.Channels = []settings.Channel{{}}
	}
	for i, c := range n.Channels {
		c.Name, c.Local, c.Remote = cmp.Or(c.Name, strconv.Itoa(i+1)), cmp.Or(c.Local, r.RouterID.Addr()), cmp.Or(c.Remote, n.ID.Addr())
		n.Channels[i] = c
	}
	r.Settings.Neighbours[n.Name] = n
	return r.checkNetwork(v)
}

func (r *reader) channel(v *document.Value) (settings.Channel, error) {
	var c settings.Channel
	keys := paceKeys(&c)
	maps.Copy(keys, document.Keys{
		"name":           document.Into(&c.Name, document.Name),
		"local-address":  document.Into(&c.Local, readIPv4),
		"remote-address": document.Into(&c.Remote, readIPv4),
		"prefix-length":  document.Into(&c.PrefixLength, document.Whole(1, 32)),
		"interface":      document.Into(&c.Interface, document.Name),
		"no-ospf":        document.Into(&c.NoOSPF, document.Bool),
	})
	err := v.Mapping("a control channel", keys)
	if err == nil && c.Interface != "" && r.UDP != "" {
		err = v.Get("interface").Errorf("multicast on an interface needs raw IP, and this node is on the UDP transport")
	}
	return c, err
}

func (r *reader) link(v *document.Value) error {
	l := settings.NewLink("", "", 0)
	var fibres []settings.Fibre
	keys := filekeys.Link(&l)
	maps.Copy(keys, document.Keys{
		"name":      document.Into(&l.Name, document.Name),
		"neighbour": document.Into(&l.Neighbour, r.knownNeighbour),
		"id":        document.Into(&l.ID, readLinkID),
		"remote-id": document.Into(&l.RemoteID, document.Whole[gmpls.LinkID](1, math.MaxUint32)),
		"ports":     document.Into(&fibres, document.ListOf(readFibre)),
		"no-test":   document.Into(&l.NoTest, document.Bool),
		"delay":     document.Into(&l.Delay, document.Duration(time.Minute)),
		"drained":   document.Into(&l.Drained, document.Bool),
		"area":      document.Into(&l.Area, filekeys.Area),

		"local-address":  document.Into(&l.LocalAddress, readIPv4),
		"remote-address": document.Into(&l.RemoteAddress, readIPv4),
		"line-system":    document.Into(&l.LineSystem, r.lineSystem),
	})
	if err := cmp.Or(v.Mapping("a link", keys), v.Require("a link", "name", "neighbour", "id"), r.claim(v, "link", l.Name)); err != nil {
		return err
	}
	if v.Get("area") == nil {
		l.Area = r.Settings.Neighbours[l.Neighbour].Area
	}
	if l.Fibres = fibres; len(fibres) == 0 {
		l.Fibres = []settings.Fibre{{Port: gmpls.Port(l.Name)}}
	}
	r.Settings.Links[l.Name] = l
	if err := r.checkNetwork(v); err != nil {
		return err
	}
	if l.RemoteID == 0 || len(l.Fibres) > 1 && slices.ContainsFunc(l.Fibres, func(f settings.Fibre) bool { return f.RemoteID == 0 }) {
		return v.Errorf(`link %q needs "remote-id", and so does each port of a bundle: a switch driven over gNMI cannot send LMP Test messages`, l.Name)
	}
	return nil
}

func (r *reader) lineSystem(v *document.Value) (s settings.LineSystem, err error) {
	const what = "a line system"
	err = v.Mapping(what, document.Keys{
		"node-id":        document.Into(&s.ID, readRouterID),
		"local-address":  document.Into(&s.Local, readIPv4),
		"remote-address": document.Into(&s.Remote, readIPv4),
	})
	if err = cmp.Or(err, v.Require(what, "node-id")); err == nil && r.UDP != "" && r.Peers[s.ID] == "" {
		err = v.Errorf(`line system %v needs "udp" in the directory, as this node is on the UDP transport`, s.ID)
	}
	s.Local, s.Remote = cmp.Or(s.Local, r.RouterID.Addr()), cmp.Or(s.Remote, s.ID.Addr())
	return s, err
}

func (r *reader) knownNeighbour(v *document.Value) (string, error) {
	name, err := document.Name(v)
	if _, known := r.Settings.Neighbours[name]; err != nil || known {
		return name, err
	}
	return "", v.Errorf("unknown neighbour %q%s", name, suggest.Hint(name, slices.Collect(maps.Keys(r.Settings.Neighbours))))
}

func readFibre(v *document.Value) (f settings.Fibre, err error) {
	var name string
	if v.IsMapping() {
		err = cmp.Or(v.Mapping("a port", document.Keys{
			"name":      document.Into(&name, document.Name),
			"id":        document.Into(&f.ID, readInterfaceID),
			"remote-id": document.Into(&f.RemoteID, document.Whole[gmpls.InterfaceID](1, math.MaxUint32)),
		}), v.Require("a port", "name"))
	} else {
		name, err = document.Name(v)
	}
	f.Port = gmpls.Port(name)
	return f, err
}

// checkNetwork runs after each entry, so that any fault is that entry's.
func (r *reader) checkNetwork(entry *document.Value) error {
	if err := r.Settings.Network.Validate(r.RouterID); err != nil {
		return entry.Errorf("%v", err)
	}
	return nil
}
