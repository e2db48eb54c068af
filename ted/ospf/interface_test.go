package ospf

import (
	"net/netip"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// RFC 2328 §10.5.
func TestInterfaceIsRemovedAndAddedAgain(t *testing.T) {
	net, r := chain(t, 2)
	r[0].RemoveInterface(1)
	net.queue.Advance(100 * time.Millisecond)
	expect(t, "interfaces", len(r[0].Interfaces()), 0)
	expect(t, "the far end's state", r[1].state(1), Init)
	expect(t, "reachable", r[0].reachable[r[1].id] || r[1].reachable[r[0].id], false)
	config := r[0].config.Interfaces[0]
	expect(t, "error", r[0].AddInterface(config), nil)
	expect(t, "added twice", r[0].AddInterface(config) == nil, false)
	net.converge()
	expect(t, "state", r[0].state(1), Full)
}

func TestReceiveBufferMayBeReused(t *testing.T) {
	_, r := chain(t, 2)
	timers := r[0].interfaces[0].Timers
	hello := &wire.Hello{
		Options: wire.OptionExternal, Priority: 1, Neighbours: []gmpls.NodeID{r[0].id},
		HelloSeconds: uint16(timers.Hello / time.Second), DeadSeconds: uint32(timers.Dead / time.Second),
	}
	buffer := marshal(t, wire.Packet{Router: r[1].id, Body: hello})
	r[0].Receive(1, netip.Addr{}, buffer)
	hello.Neighbours[0]++
	copy(buffer, marshal(t, wire.Packet{Router: r[1].id, Body: hello}))
	r[0].Receive(1, netip.Addr{}, buffer)
	expect(t, "state after a one-way Hello", r[0].state(1), Init)
}
