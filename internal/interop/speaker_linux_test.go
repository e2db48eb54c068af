package interop

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon/transport"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

const grace = time.Minute

// speaker is the OSPF engine alone, on raw sockets, with one interface and one
// GMPLS link.
type speaker struct {
	*ted.Database
	t       testing.TB
	host    *Host
	iface   ospf.Interface
	link    ted.Link
	engine  *ospf.Engine
	loop    *loop.Loop
	sockets *transport.Transport
	stop    func()
	// losses counts the links and nodes that the TED has lost.
	losses int
	// tap, if set, sees each packet that arrives, on the loop.
	tap func(packet []byte)
}

func nodeID(address string) gmpls.NodeID { return gmpls.NodeIDFrom(netip.MustParseAddr(address)) }

func newSpeaker(t testing.TB, port Port, far *Host, iface ospf.Interface) *speaker {
	iface.ID, iface.Address, iface.Timers = 1, netip.MustParsePrefix(port.Address), ospf.FastTimers().Interface
	iface.Timers.Hello, iface.Timers.Dead = Hello, Dead
	return &speaker{t: t, host: port.Host, iface: iface, link: ted.Link{
		From: gmpls.LinkEnd{Node: nodeID(port.Host.RouterID), Link: 1}, To: gmpls.LinkEnd{Node: nodeID(far.RouterID), Link: 1},
		Area: iface.Area, Metric: 1, Capabilities: []gmpls.Capability{{Switching: gmpls.SwitchingLambda, Encoding: gmpls.EncodingLambda}},
	}}
}

func (s *speaker) check(err error) {
	if err != nil {
		s.t.Error(err)
	}
}

func (s *speaker) start(graceful bool) {
	id := s.link.From.Node
	s.Database, s.loop = ted.New(id), loop.New()
	config := ospf.Config{RouterID: id, Hostname: "node " + id.String(), Interfaces: []ospf.Interface{s.iface}}
	s.host.Inside(func() (err error) {
		if s.engine, err = ospf.New(config, s, s.loop.Queue().NewClock(), rand.New(rand.NewPCG(uint64(id), 0))); err != nil {
			return err
		}
		s.sockets, err = transport.NewRaw()
		// A process that another case has just forked holds the last run's
		// sockets until it executes.
		for deadline := time.Now().Add(patience); errors.Is(err, syscall.EADDRINUSE) && time.Now().Before(deadline); {
			s.sockets, err = transport.NewRaw()
		}
		if err != nil {
			return err
		}
		return s.sockets.SetPlan(transport.Plan{RouterID: id, Channels: []transport.Channel{{Local: s.iface.Address.Addr(), Interface: "eth0"}}})
	})
	s.sockets.Start(transport.Handler{
		Received: func(p gmpls.Packet) { s.loop.Post(func() { s.receive(p) }) },
		Sent:     func(gmpls.Packet) {},
		Failed:   func(_ gmpls.Packet, err error) { s.check(err) },
	})
	if graceful {
		s.check(s.engine.Restart(grace))
	} else {
		s.engine.Start()
	}
	s.check(s.engine.Advertise(s.link))
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { s.loop.Run(ctx) })
	s.stop = sync.OnceFunc(func() {
		cancel()
		running.Wait()
		s.check(s.sockets.Close())
		if s.t.Failed() {
			s.t.Logf("%v: %+v\n%+v\n%v", id, s.engine.Interfaces(), s.engine.Counters(), slices.Collect(s.Snapshot().Links()))
		}
	})
	s.t.Cleanup(s.stop)
}

func (s *speaker) receive(p gmpls.Packet) {
	if s.tap != nil {
		s.tap(p.Payload)
	}
	s.engine.Receive(1, p.From, p.Payload)
}

func (s *speaker) do(work func()) { s.check(s.loop.Call(work)) }

func (s *speaker) until(what string, holds func() bool) {
	s.t.Helper()
	Until(s.t, s.host.RouterID+" "+what, func() (ok bool) {
		s.do(func() { ok = holds() })
		return ok
	})
}

func (s *speaker) Send(_ ospf.InterfaceID, to netip.Addr, packet []byte) {
	s.sockets.Send(gmpls.Packet{Protocol: gmpls.OSPF, From: s.iface.Address.Addr(), To: to, Payload: packet})
}

func (s *speaker) NeighbourChanged(ospf.NeighbourStatus) {}

func (s *speaker) Remove(key ted.Key) {
	if key.Advertiser == s.link.To.Node {
		s.losses++
	}
	s.Database.Remove(key)
}

func (s *speaker) SetReachable(id gmpls.NodeID, reachable bool) {
	if !reachable {
		s.losses++
	}
	s.Database.SetReachable(id, reachable)
}
