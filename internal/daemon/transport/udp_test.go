package transport

import (
	"bytes"
	"errors"
	"net"
	"net/netip"
	"reflect"
	"testing"

	"go.uber.org/goleak"

	"github.com/gmplsd/gmplsd/gmpls"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var here, there = netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")

func loopback(t *testing.T) (*net.UDPConn, netip.AddrPort) {
	t.Helper()
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn, conn.LocalAddr().(*net.UDPAddr).AddrPort()
}

func TestUDPTalksToItsPeersAlone(t *testing.T) {
	own, address := loopback(t)
	peer, peerAddress := loopback(t)
	stranger, _ := loopback(t)
	transport := NewUDP(own)
	if err := transport.SetPlan(Plan{RouterID: gmpls.NodeIDFrom(here), Peers: map[netip.Addr]netip.AddrPort{there: peerAddress}}); err != nil {
		t.Fatal(err)
	}
	received, failed := make(chan gmpls.Packet, 10), make(chan error, 10)
	transport.Start(Handler{
		Received: func(p gmpls.Packet) { received <- p }, Sent: func(gmpls.Packet) {},
		Failed: func(_ gmpls.Packet, err error) { failed <- err },
	})
	defer func() { _ = transport.Close() }()

	const sound = "\x01\x2e\x00\x00\xc0\x00\x02\x02\xc0\x00\x02\x01"
	for _, d := range []struct {
		from *net.UDPConn
		text string
	}{
		{stranger, sound + "from another socket"},
		{peer, ""},
		{peer, sound[:11]},
		{peer, "\x02" + sound[1:] + "of another version"},
		{peer, "\x01\x06" + sound[2:] + "of another protocol"},
		{peer, sound[:7] + "\x03" + sound[8:] + "from another node"},
		{peer, sound[:11] + "\x03to another node"},
		{peer, sound + "welcome"},
	} {
		if _, err := d.from.WriteToUDPAddrPort([]byte(d.text), address); err != nil {
			t.Fatal(err)
		}
	}
	want := gmpls.Packet{Protocol: gmpls.RSVP, From: there, To: here, Payload: []byte("welcome")}
	if got := <-received; !reflect.DeepEqual(got, want) || transport.Refused() != 7 {
		t.Errorf("got %v after refusing %d", got, transport.Refused())
	}

	transport.Send(gmpls.Packet{Protocol: gmpls.RSVP, From: here, To: there.Next()})
	if err := <-failed; err.Error() != "the configuration gives no UDP address for 192.0.2.3" {
		t.Error(err)
	}
	transport.Send(gmpls.Packet{Protocol: gmpls.OSPF, From: here, To: there, Payload: []byte("hello")})
	buffer := make([]byte, 100)
	if n, _ := peer.Read(buffer); !bytes.Equal(buffer[:n], []byte("\x01\x59\x00\x00\xc0\x00\x02\x01\xc0\x00\x02\x02hello")) {
		t.Errorf("the peer got % x", buffer[:n])
	}
}

func TestSendDropsRatherThanWaits(t *testing.T) {
	own, _ := loopback(t)
	transport, dropped := NewUDP(own), 0
	transport.handler.Failed = func(_ gmpls.Packet, err error) {
		if errors.Is(err, ErrBacklog) {
			dropped++
		}
	}
	for range backlog + 3 {
		transport.Send(gmpls.Packet{})
	}
	if dropped != 3 {
		t.Errorf("%d were dropped", dropped)
	}
}
