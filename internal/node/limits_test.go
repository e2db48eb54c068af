package node_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// RFC 7580 §2: the head-end learns that the tail-end's only client port is
// directional, and goes the long way at the first try.
func TestRoutingObeysAFarNodesFabric(t *testing.T) {
	n := newNetwork(t, 1)
	a, b, c := n.addSite(ms, ms), n.addSite(ms, ms), n.addSite(ms, ms)
	n.join(a, b, 4, true)
	n.join(b, c, 4, true)
	n.join(a, c, 4, true)
	c.config.Clients = 1
	c.config.Fabric.Limits = []gmpls.PortLimit{{Ports: []gmpls.Port{"c1"}, Reaches: []gmpls.Port{"B-C"}}}
	n.start()
	status, err := a.Preview(service.NewOrder("s1", "C"))
	if err != nil || len(status.Route) != 2 {
		t.Errorf("got %+v, %v; want a route through B", status, err)
	}
}
