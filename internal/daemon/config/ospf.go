package config

import (
	"cmp"
	"maps"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// minLSAs keeps a slip from leaving no room even for a small network.
const minLSAs = 100

func (r *reader) ospf(v *document.Value) error {
	if r.Overlay {
		return v.Errorf("a node with role client runs no OSPF")
	}
	o := &r.Routing
	err := v.Mapping("ospf", document.Keys{
		"hostname-across-areas": document.Into(&o.HostnameAcrossAreas, document.Bool),
		"max-lsas":              document.Into(&o.MaxLSAs, document.Whole(minLSAs, 100*ospf.DefaultMaxLSAs)),
		"grace-period":          document.Into(&o.GracePeriod, document.Duration(ospf.MaxGracePeriod)),
		"interfaces":            func(v *document.Value) error { return v.Each(r.attachment) },
	})
	if grace := v.Get("grace-period"); err == nil && grace != nil && o.GracePeriod < time.Second {
		return grace.Errorf("the grace period is at least 1s")
	}
	return err
}

// paceKeys are those that an interface shares with a control channel.
func paceKeys(c *settings.Channel) document.Keys {
	return document.Keys{
		"mtu":                 document.Into(&c.MTU, document.Whole(576, math.MaxUint16)),
		"standard-ospf":       document.Into(&c.StandardOSPF, document.Bool),
		"hello-interval":      document.Into(&c.HelloInterval, readInterval),
		"dead-interval":       document.Into(&c.DeadInterval, readInterval),
		"retransmit-interval": document.Into(&c.RetransmitInterval, readInterval),
	}
}

// attachment has the defaults of other makes of router, as those are what it meets.
func (r *reader) attachment(v *document.Value) error {
	const what = "an OSPF interface"
	a, pace := node.Attachment{Priority: 1}, settings.Channel{StandardOSPF: true}
	var network, chain string
	var cost int
	keys := paceKeys(&pace)
	maps.Copy(keys, document.Keys{
		"name":           document.Into(&a.Name, document.Name),
		"address":        document.Into(&a.Address, readPrefix),
		"network":        document.Into(&network, document.Keyword([]string{"broadcast", "point-to-point"})),
		"priority":       document.Into(&a.Priority, document.Whole[uint8](0, math.MaxUint8)),
		"area":           document.Into(&a.Area, filekeys.Area),
		"cost":           document.Into(&cost, document.Whole(1, math.MaxUint16)),
		"authentication": document.Into(&chain, r.knownChain),
	})
	err := cmp.Or(v.Mapping(what, keys), v.Require(what, "name", "address"),
		r.claim(v, "interface", a.Name), r.claim(v, "the address", a.Address.Addr().String()))
	if err != nil {
		return err
	}
	a.Broadcast, a.Cost, a.MTU, a.OSPF = network != "point-to-point", uint16(cost), pace.MTU, pace.OSPFTimers()
	switch err := settings.ValidateTimers(a.OSPF); {
	case err != nil:
		return v.Errorf("%v", err)
	case r.UDP != "":
		return v.Errorf("an OSPF interface needs raw IP, and this node is on the UDP transport")
	case !a.Broadcast && v.Get("priority") != nil:
		return v.Get("priority").Errorf("a point-to-point network elects nobody, so it takes no priority")
	case !a.Broadcast:
		a.Priority = 0
	}
	if v.Get("authentication") != nil {
		r.Security.Interfaces[a.Name] = chain
	}
	r.Routing.Attachments = append(r.Routing.Attachments, a)
	return nil
}

func readPrefix(v *document.Value) (netip.Prefix, error) {
	word, err := document.Word(v)
	if err != nil {
		return netip.Prefix{}, err
	}
	prefix, err := netip.ParsePrefix(word)
	if a := prefix.Addr(); err != nil || !a.Is4() || a.IsUnspecified() || a.IsMulticast() || prefix.Bits() == 0 {
		return prefix, v.Errorf("%s is not an IPv4 address with its prefix length, such as 192.0.2.1/24", textfile.Quote(word))
	}
	return prefix, nil
}

func (c *Config) ospfLines() lines {
	o := c.Routing
	return section("ospf", slices.Concat(
		pair("hostname-across-areas", o.HostnameAcrossAreas), pair("max-lsas", o.MaxLSAs), pair("grace-period", o.GracePeriod),
		items("interfaces", o.Attachments, func(a node.Attachment) lines {
			chain, listed := c.Security.Interfaces[a.Name]
			return slices.Concat(
				pair("name", a.Name), pair("address", a.Address), when(!a.Broadcast, pair("network", "point-to-point")),
				when(a.Broadcast, always("priority", a.Priority)), pair("area", a.Area), pair("cost", a.Cost), pair("mtu", a.MTU),
				always("standard-ospf", a.OSPF.MinLSArrival > 0), pair("hello-interval", a.OSPF.Hello), pair("dead-interval", a.OSPF.Dead),
				pair("retransmit-interval", a.OSPF.Retransmit), when(listed, pair("authentication", cmp.Or(chain, noKeys))))
		})))
}
