// Package transport joins a node to the control network. Packets go in and
// come out, as the engines know them; between nodes they travel on raw IP as
// the RFCs say, or wrapped in UDP where there are no privileges.
package transport

import (
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"

	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	// backlog is how many packets may wait to be sent.
	backlog = 4096
	// socketBuffer takes a burst of flooding. The kernel may grant less.
	socketBuffer = 4 << 20
	maxDatagram  = 1 << 16
)

// ErrBacklog is the fate of a packet that found too many waiting to be sent.
var ErrBacklog = errors.New("too many packets are waiting to be sent")

// Plan says whom a node talks to. Nobody changes it once it is in use.
type Plan struct {
	RouterID gmpls.NodeID
	Channels []Channel
	// Peers has, for UDP, the socket behind each address of another node.
	Peers map[netip.Addr]netip.AddrPort
}

// Channel is a control channel. With no Remote it is an attachment to a broadcast
// network, on which OSPF names a group or a neighbour for each packet.
type Channel struct {
	Local, Remote netip.Addr
	// Interface, if set, is where raw IP multicasts the channel's OSPF packets.
	Interface string
}

// Handler hears what becomes of packets, on any goroutine. It must not block.
type Handler struct {
	Received, Sent func(gmpls.Packet)
	Failed         func(gmpls.Packet, error)
	// Misaddressed, if set, hears of a refused packet from a peer's socket. Its
	// From is the address that the peer should have given.
	Misaddressed func(gmpls.Packet)
}

// medium is a way for packets to travel.
type medium interface {
	// listeners returns a reader for each socket.
	listeners() []reader
	write(gmpls.Packet) error
	setPlan(Plan) error
	close() error
}

// reader waits for a packet, whose payload is a part of the buffer.
type reader func(buffer []byte) (gmpls.Packet, error)

// errStranger is a reader's answer to a datagram that is not for this node.
var errStranger = errors.New("not from a peer to this node")

// errMisaddressed is its answer to one in which a peer gives an unknown address.
var errMisaddressed = errors.New("not from the address that the peer should have")

// Transport is a node's sockets.
type Transport struct {
	medium  medium
	handler Handler
	outbox  chan gmpls.Packet
	refused atomic.Uint64
	running sync.WaitGroup
	closing sync.Once
}

func newTransport(m medium) *Transport {
	return &Transport{medium: m, outbox: make(chan gmpls.Packet, backlog)}
}

// SetPlan replaces the plan. With an error, the old one stands.
func (t *Transport) SetPlan(plan Plan) error { return t.medium.setPlan(plan) }

// Start reads and writes until Close.
func (t *Transport) Start(handler Handler) {
	t.handler = handler
	for _, read := range t.medium.listeners() {
		t.running.Go(func() { t.receive(read) })
	}
	t.running.Go(t.transmit)
}

// Send queues a packet, and never blocks. It must not be called after Close.
func (t *Transport) Send(p gmpls.Packet) {
	select {
	case t.outbox <- p:
	default:
		t.handler.Failed(p, ErrBacklog)
	}
}

// Refused counts the datagrams that were not from a peer to this node.
func (t *Transport) Refused() uint64 { return t.refused.Load() }

// Close closes the sockets, and returns once the handler will hear no more. It
// may be called again.
func (t *Transport) Close() (err error) {
	t.closing.Do(func() {
		err = t.medium.close()
		close(t.outbox)
		t.running.Wait()
	})
	return err
}

func (t *Transport) transmit() {
	for p := range t.outbox {
		switch err := t.medium.write(p); {
		case err == nil:
			t.handler.Sent(p)
		case !errors.Is(err, net.ErrClosed):
			t.handler.Failed(p, err)
		}
	}
}

func (t *Transport) receive(read reader) {
	buffer := make([]byte, maxDatagram)
	for {
		switch p, err := read(buffer); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			// No other error outlasts the datagram that caused it.
			t.refused.Add(1)
			if errors.Is(err, errMisaddressed) && t.handler.Misaddressed != nil {
				p.Payload = append([]byte(nil), p.Payload...)
				t.handler.Misaddressed(p)
			}
		default:
			p.Payload = append([]byte(nil), p.Payload...)
			t.handler.Received(p)
		}
	}
}

// locals returns the addresses at which the node may be reached.
func (p Plan) locals() map[netip.Addr]bool {
	locals := map[netip.Addr]bool{p.RouterID.Addr(): true}
	for _, c := range p.Channels {
		locals[c.Local] = true
	}
	return locals
}
