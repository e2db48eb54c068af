package ospf

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func TestFailedLinksAreFloodedBesideTheHostname(t *testing.T) {
	net, r := chain(t, 3)
	heard := map[gmpls.NodeID][]gmpls.Fault{}
	r[2].failuresChanged = func(from gmpls.NodeID, failures []gmpls.Fault) { heard[from] = failures }
	failures := []gmpls.Fault{{At: gmpls.LinkEnd{Node: r[0].id, Link: 258}, Cuts: [2]bool{gmpls.Upstream: true}}}
	r[0].AdvertiseFailures(failures)
	net.settle()
	expect(t, "TLV", r[0].failures, []wire.TLV{{Type: 32768, Value: []byte{0, 0, 1, 2, 0, 0, 0, 2}}})
	expect(t, "failures", heard[r[0].id], failures)
	expect(t, "name", r[2].names[r[0].id], "node0")
	r[0].AdvertiseFailures(nil)
	net.settle()
	expect(t, "failures after the repair", heard[r[0].id], nil)
}
