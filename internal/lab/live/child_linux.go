package live

import (
	"net"
	"strconv"
	"syscall"
)

// sideLoopback is where the daemons' processes bind their UDP ports.
const sideLoopback = "127.0.0.2"

// childAttributes end a daemon with the lab, however that ends. In a group of
// its own it misses the terminal's Ctrl-C, and is stopped in its turn.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// reservePorts finds ports that a daemon's process can bind, again and again,
// and that the kernel hands to nobody else while the lab runs.
func (l *Lab) reservePorts(m *member) error {
	// A UDP port cannot be shared, so it is held on the address that others use.
	udp, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(loopback)})
	if err != nil {
		return err
	}
	l.release(udp.Close)
	m.udp = net.JoinHostPort(sideLoopback, strconv.Itoa(udp.LocalAddr().(*net.UDPAddr).Port))

	// A TCP port can be, with SO_REUSEADDR, by a socket that never listens.
	tcp, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	l.release(func() error { return syscall.Close(tcp) })
	if err := syscall.Bind(tcp, &syscall.SockaddrInet4{Addr: [4]byte(net.ParseIP(loopback).To4())}); err != nil {
		return err
	}
	bound, err := syscall.Getsockname(tcp)
	if err != nil {
		return err
	}
	m.GNMI = net.JoinHostPort(loopback, strconv.Itoa(bound.(*syscall.SockaddrInet4).Port))
	return syscall.SetsockoptInt(tcp, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1)
}
