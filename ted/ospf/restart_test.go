package ospf

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

const testGrace = time.Minute

func (r *router) announceAndStop() {
	expect(r.net.tb, "error", r.AnnounceRestart(testGrace), nil)
	expect(r.net.tb, "announced at once", r.RestartAnnounced(), false)
	r.net.settle()
	expect(r.net.tb, "announced", r.RestartAnnounced(), true)
	r.crash()
}

func (r *router) restartGracefully() {
	r.build()
	expect(r.net.tb, "error", r.Restart(testGrace), nil)
}

// RFC 3623 §2, §3 and §5, in every place on a chain and every role on an Ethernet.
func TestNobodyNoticesAGracefulRestart(t *testing.T) {
	for k := range 16 {
		victim, planned, shared := k%4, k&4 != 0, k&8 != 0
		net, r := chain(t, 4)
		if shared {
			net, r = ethernet(t, 1, 1, 1, 1, 1)
			net.start()
			net.converge()
		}
		net.queue.Advance(time.Minute)
		roles, witness := net.roles(), r[(victim+1)%4]
		for _, r := range r {
			r.upsets = 0
		}
		if planned {
			r[victim].announceAndStop()
			net.queue.Advance(30 * time.Second) // past the dead interval
		}
		r[victim].crash()
		net.queue.Advance(time.Second)
		r[victim].restartGracefully()
		net.queue.Advance(time.Second)
		for _, r := range r {
			if r.upsets > 0 || r.Restarting() || r.Helping(1) || r.Helping(2) {
				t.Errorf("case %d: %v lost %d, restarting %v: %+v", k, r.id, r.upsets, r.Restarting(), r.Interfaces())
			}
		}
		expect(t, "roles", net.roles(), roles)
		r[victim].advertise(r[victim].link(9, 10))
		r[victim].DropOldLinks()
		net.converge()
		_, kept := witness.links[r[victim].tedKey(1)]
		expect(t, "old link after DropOldLinks", kept, false)
	}
}

// RFC 3623 §3.2, RFC 4203 §2.
func TestHelpEndsWithTheGracePeriodOrAChangeOfTopology(t *testing.T) {
	for name, end := range map[string]func(*network){
		"expiry": func(net *network) { net.queue.Advance(testGrace) },
		"change": func(net *network) { net.routers[3].RemoveInterface(1) },
	} {
		net, r := chain(t, 4)
		r[0].announceAndStop()
		r[2].Withdraw(1)
		net.queue.Advance(20 * time.Second)
		expect(t, "reachable while helped", r[2].reachable[nodeID(0)], true)
		end(net)
		net.settle()
		expect(t, "reachable after "+name, r[2].reachable[nodeID(0)], false)

		// RFC 3623 §2.2: the restart turns into an ordinary start.
		r[0].restartGracefully()
		net.queue.Advance(time.Second)
		expect(t, "restarting", r[0].Restarting(), false)
		expect(t, "reachable again", r[2].reachable[nodeID(0)], true)
		net.queue.Advance(testGrace)
		_, kept := r[2].links[r[0].tedKey(1)]
		expect(t, "old link after the grace period", kept, false)
	}
}

// RFC 3623 §3.1 check 2.
func TestNoHelpForANeighbourThatMissedAChange(t *testing.T) {
	net, r := chain(t, 3)
	r[0].crash()
	r[2].RemoveInterface(1)
	net.queue.Advance(time.Second)
	r[0].restartGracefully()
	net.settle()
	expect(t, "helped", r[1].Counters().RestartsHelped, 0)
	expect(t, "reachable", r[1].reachable[r[0].id], true)
}

func TestARestartDoesNotWaitLongForTheDead(t *testing.T) {
	net, r := chain(t, 3)
	r[1].announceAndStop()
	r[2].crash()
	r[1].restartGracefully()
	net.queue.Advance(10 * time.Second)
	expect(t, "restarting", r[1].Restarting(), true)
	net.queue.Advance(7 * time.Second)
	expect(t, "reachable", len(r[0].reachable), 2)
}

func TestAFirstStartMayBeARestart(t *testing.T) {
	net := mesh(t, 1, 5, 2)
	for _, r := range net.routers {
		r.restartGracefully()
	}
	net.converge()
}

func TestAChangeOverACrashGetsAHigherSequenceNumber(t *testing.T) {
	for metric := range gmpls.Metric(10) { // Some have the higher checksum.
		net, r := chain(t, 2)
		r[0].boot()
		r[0].advertise(r[0].link(1, metric))
		net.converge()
		expect(t, "sequence", r[1].versions()[r[0].teKey(1)], wire.InitialSequence+1)
	}
}

// RFC 3623 §2.1 item 2.
func TestAHelpedNeighbourMayLoseItsCryptographicSequence(t *testing.T) {
	keys := keychain.Chain{md5Key(1, "a")}
	net, r := keyed(t, keys, keys)
	net.queue.Advance(time.Minute)
	r[1].announceAndStop()
	hello := wire.Sign(marshal(t, wire.Packet{Router: nodeID(1), Body: goodHello()}), keys[0], 1)
	for _, want := range []NeighbourState{Full, Init} {
		r[0].Receive(1, nodeID(1).Addr(), hello)
		expect(t, "state", r[0].state(1), want)
		net.queue.Advance(17 * time.Second)
	}
}
