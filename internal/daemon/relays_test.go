package daemon

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/capture"
)

// relays is the baseline of a chain: UDP sockets in a row, each with a goroutine
// that passes a request on and its reply back, and looks at one byte of them.
type relays struct {
	sockets        []*net.UDPConn
	addresses      []netip.AddrPort
	request, reply []byte
	// answered has the time at which each reply came home.
	answered chan time.Time
}

const isReply = 1

// newRelays returns some whose datagrams are as long as a chain's Path and Resv.
func newRelays(tb testing.TB, length int) *relays {
	const udpHeader = 12 // that of package transport
	sizes := messageSizes(tb, length)
	r := &relays{
		request: make([]byte, udpHeader+sizes[rsvp.TypePath]), reply: make([]byte, udpHeader+sizes[rsvp.TypeResv]),
		answered: make(chan time.Time, channels),
	}
	r.reply[0] = isReply
	for range length {
		socket := listenUDP()
		check(socket.SetReadBuffer(4 << 20))
		r.sockets, r.addresses = append(r.sockets, socket), append(r.addresses, socket.LocalAddr().(*net.UDPAddr).AddrPort())
	}
	var running sync.WaitGroup
	tb.Cleanup(running.Wait)
	for i, socket := range r.sockets {
		tb.Cleanup(func() { _ = socket.Close() })
		running.Go(func() { r.relay(i) })
	}
	return r
}

func (r *relays) relay(i int) {
	buffer := make([]byte, 1<<16)
	for {
		switch n, err := r.sockets[i].Read(buffer); {
		case err != nil:
			return
		case i == 0:
			r.answered <- time.Now()
		case i == len(r.sockets)-1:
			r.send(i, i-1, r.reply)
		case buffer[0] == isReply:
			r.send(i, i-1, buffer[:n])
		default:
			r.send(i, i+1, buffer[:n])
		}
	}
}

func (r *relays) send(from, to int, datagram []byte) {
	must(r.sockets[from].WriteToUDPAddrPort(datagram, r.addresses[to]))
}

func (r *relays) ask(count int) {
	for range count {
		r.send(0, 1, r.request)
	}
}

// messageSizes returns the mean size of each type of RSVP message that the
// middle node of a chain sees while a fibre is filled.
func messageSizes(tb testing.TB, length int) map[rsvp.MessageType]int {
	c := newChain(tb, length, 1, "capture: own.pcap\n")
	c.set(c.ordering(0, channels))
	await(c, c.up, channels)
	for _, d := range c.daemons {
		check(d.Stop())
	}
	file := must(os.Open(c.path(length/2, "own.pcap")))
	defer func() { _ = file.Close() }()
	sizes, counts := map[rsvp.MessageType]int{}, map[rsvp.MessageType]int{}
	for reader := must(capture.NewReader(file, capture.ReaderOptions{})); ; {
		m, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if check(err); m.Protocol == gmpls.RSVP {
			sizes[rsvp.PeekType(m.Payload)] += len(m.Payload)
			counts[rsvp.PeekType(m.Payload)]++
		}
	}
	for kind, count := range counts {
		sizes[kind] /= count
	}
	return sizes
}
