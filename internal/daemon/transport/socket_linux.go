package transport

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"syscall"

	"golang.org/x/net/ipv4"
	"golang.org/x/sys/unix"

	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	lmpPort = 701 // RFC 4204 §12.1
	// unicastTTL is what RSVP's Send_TTL claims (RFC 2205 §3.1.1). A control
	// channel may cross routers, so LMP and unicast OSPF have it too.
	unicastTTL = 255
	// internetworkControl is the IP precedence of RFC 2328 §A.1.
	internetworkControl = 0xc0
)

// socket is that of one protocol, on all of the host's addresses.
type socket struct {
	*ipv4.PacketConn
	protocol gmpls.Protocol
	port     int
	system   syscall.RawConn
}

func openSocket(protocol gmpls.Protocol) (*socket, error) {
	s := &socket{protocol: protocol}
	network, address := fmt.Sprintf("ip4:%d", ipNumbers[protocol]), "0.0.0.0"
	what, capability := fmt.Sprintf("IP protocol %d", ipNumbers[protocol]), "CAP_NET_RAW"
	if protocol == gmpls.LMP {
		s.port, network, address = lmpPort, "udp4", fmt.Sprintf(":%d", lmpPort)
		what, capability = fmt.Sprintf("UDP port %d", lmpPort), "CAP_NET_BIND_SERVICE"
	}
	conn, err := net.ListenPacket(network, address)
	switch {
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("%v on %s needs the capability %s: grant it, as the systemd unit does, or use the UDP transport", protocol, what, capability)
	case err != nil:
		return nil, fmt.Errorf("opening %s for %v: %w", what, protocol, err)
	}
	s.PacketConn = ipv4.NewPacketConn(conn)
	if s.system, err = conn.(syscall.Conn).SyscallConn(); err == nil {
		err = s.tune()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("setting up %s for %v: %w", what, protocol, err), conn.Close())
	}
	return s, nil
}

func (s *socket) tune() (err error) {
	closed := s.system.Control(func(fd uintptr) {
		for _, option := range [][3]int{
			{unix.IPPROTO_IP, unix.IP_TTL, unicastTTL},
			{unix.IPPROTO_IP, unix.IP_MULTICAST_TTL, 1}, // RFC 2328 §A.1
			{unix.IPPROTO_IP, unix.IP_MULTICAST_LOOP, 0},
			{unix.IPPROTO_IP, unix.IP_TOS, internetworkControl},
			// RSVP and OSPF leave a large message for IP to fragment.
			{unix.IPPROTO_IP, unix.IP_MTU_DISCOVER, unix.IP_PMTUDISC_DONT},
			{unix.SOL_SOCKET, unix.SO_RCVBUF, socketBuffer},
			{unix.SOL_SOCKET, unix.SO_SNDBUF, socketBuffer},
		} {
			err = cmp.Or(err, unix.SetsockoptInt(int(fd), option[0], option[1], option[2]))
		}
	})
	return cmp.Or(closed, err, s.SetControlMessage(ipv4.FlagDst|ipv4.FlagInterface, true))
}

// send does not wait for room in the socket: packets that await a dead
// neighbour's ARP reply must not hold up the other protocols.
func (s *socket) send(from, to netip.Addr, index int, payload []byte) (err error) {
	source := unix.PktInfo4(&unix.Inet4Pktinfo{Ifindex: int32(index), Spec_dst: from.As4()})
	closed := s.system.Write(func(fd uintptr) bool {
		err = unix.Sendmsg(int(fd), payload, source, &unix.SockaddrInet4{Addr: to.As4(), Port: s.port}, unix.MSG_DONTWAIT)
		return true
	})
	if errors.Is(err, unix.ENETUNREACH) || errors.Is(err, unix.EINVAL) {
		err = fmt.Errorf("%w: this host needs the address %v, and a route to %v", err, from, to)
	}
	return cmp.Or(closed, err)
}

// receive returns a packet, and the index of the interface that it came in by.
func (s *socket) receive(buffer []byte) (p gmpls.Packet, index int, err error) {
	n, control, source, err := s.ReadFrom(buffer)
	if err != nil || control == nil {
		return p, 0, cmp.Or(err, errStranger)
	}
	p = gmpls.Packet{Protocol: s.protocol, To: addressOf(control.Dst), Payload: buffer[:n]}
	switch source := source.(type) {
	case *net.IPAddr:
		p.From = addressOf(source.IP)
	case *net.UDPAddr:
		p.From = addressOf(source.IP)
	}
	return p, control.IfIndex, nil
}

func addressOf(ip net.IP) netip.Addr {
	address, _ := netip.AddrFromSlice(ip)
	return address.Unmap()
}
