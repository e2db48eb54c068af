package transport

import (
	"fmt"
	"net"
	"net/netip"
	"sync/atomic"

	"github.com/gmplsd/gmplsd/gmpls"
)

// A datagram begins with what the IP header would have said: a version, the IP
// protocol number (that of UDP for LMP), two reserved bytes, the source and the
// destination.
const (
	udpVersion = 1
	udpHeader  = 12
)

var (
	ipNumbers   = map[gmpls.Protocol]byte{gmpls.RSVP: 46, gmpls.OSPF: 89, gmpls.LMP: 17}
	ipProtocols = map[byte]gmpls.Protocol{46: gmpls.RSVP, 89: gmpls.OSPF, 17: gmpls.LMP}
)

// udp carries all three protocols on one socket.
type udp struct {
	conn *net.UDPConn
	plan atomic.Pointer[udpPlan]
	// datagram is the memory of the one being written.
	datagram []byte
}

type udpPlan struct {
	locals map[netip.Addr]bool
	peers  map[netip.Addr]netip.AddrPort
	// remotes has the far address of a control channel behind each socket.
	remotes map[netip.AddrPort]netip.Addr
}

// NewUDP returns a transport that owns the socket.
func NewUDP(conn *net.UDPConn) *Transport {
	_ = conn.SetReadBuffer(socketBuffer) // A small buffer costs only retransmissions.
	u := &udp{conn: conn}
	u.plan.Store(&udpPlan{})
	return newTransport(u)
}

func (u *udp) setPlan(plan Plan) error {
	remotes := map[netip.AddrPort]netip.Addr{}
	for _, c := range plan.Channels {
		if socket, ok := plan.Peers[c.Remote]; ok {
			remotes[socket] = c.Remote
		}
	}
	u.plan.Store(&udpPlan{plan.locals(), plan.Peers, remotes})
	return nil
}

func (u *udp) write(p gmpls.Packet) error {
	peer, ok := u.plan.Load().peers[p.To]
	if !ok {
		return fmt.Errorf("the configuration gives no UDP address for %v", p.To)
	}
	u.datagram = append(u.datagram[:0], udpVersion, ipNumbers[p.Protocol], 0, 0)
	u.datagram = append(append(append(u.datagram, p.From.AsSlice()...), p.To.AsSlice()...), p.Payload...)
	_, err := u.conn.WriteToUDPAddrPort(u.datagram, peer)
	return err
}

func (u *udp) listeners() []reader { return []reader{u.read} }

func (u *udp) read(buffer []byte) (gmpls.Packet, error) {
	n, source, err := u.conn.ReadFromUDPAddrPort(buffer)
	if err != nil {
		return gmpls.Packet{}, err
	}
	if n < udpHeader || buffer[0] != udpVersion {
		return gmpls.Packet{}, errStranger
	}
	p := gmpls.Packet{
		Protocol: ipProtocols[buffer[1]], Payload: buffer[udpHeader:n],
		From: netip.AddrFrom4([4]byte(buffer[4:8])), To: netip.AddrFrom4([4]byte(buffer[8:12])),
	}
	plan := u.plan.Load()
	socket := netip.AddrPortFrom(source.Addr().Unmap(), source.Port())
	if remote, ok := plan.remotes[socket]; ok && plan.peers[p.From] != socket {
		p.From = remote
		return p, errMisaddressed
	}
	if p.Protocol == 0 || !plan.locals[p.To] || plan.peers[p.From] != socket {
		return gmpls.Packet{}, errStranger
	}
	return p, nil
}

func (u *udp) close() error { return u.conn.Close() }
