package network

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/node"
)

// maxWaiting is the room in each queue. Beyond it packets are lost, as they
// are when a socket's buffer is full.
const maxWaiting = 1 << 16

// inbox stands for a controller's processor. It spends the message time on one
// packet after another, the most urgent first, and then lets it take effect.
type inbox struct {
	messageTime time.Duration
	receive     func(gmpls.Packet)
	done        *timer.Timer
	current     gmpls.Packet
	waiting     [node.Urgencies]ring
}

func (b *inbox) open(clock *timer.Clock, messageTime time.Duration, receive func(gmpls.Packet)) {
	b.messageTime, b.receive, b.done = messageTime, receive, clock.NewTimer(b.finish)
}

// empty loses what a controller had not yet dealt with.
func (b *inbox) empty() {
	b.done.Stop()
	clear(b.waiting[:])
}

func (b *inbox) put(p gmpls.Packet) {
	switch {
	case b.messageTime == 0:
		b.receive(p)
	case b.done.Running():
		b.waiting[node.Urgency(p)].push(p)
	default:
		b.begin(p)
	}
}

func (b *inbox) begin(p gmpls.Packet) {
	b.current = p
	b.done.StartIdle(b.messageTime)
}

func (b *inbox) finish() {
	b.receive(b.current)
	for i := range b.waiting {
		if queue := &b.waiting[i]; queue.length > 0 {
			b.begin(queue.pop())
			return
		}
	}
}

// ring is a queue that allocates only to grow.
type ring struct {
	slots         []gmpls.Packet
	first, length int
}

func (r *ring) push(p gmpls.Packet) {
	if r.length == maxWaiting {
		return
	}
	if r.length == len(r.slots) {
		grown := make([]gmpls.Packet, max(8, 2*r.length))
		copied := copy(grown, r.slots[r.first:])
		copy(grown[copied:], r.slots[:r.first])
		r.slots, r.first = grown, 0
	}
	r.slots[(r.first+r.length)%len(r.slots)] = p
	r.length++
}

func (r *ring) pop() gmpls.Packet {
	p := r.slots[r.first]
	r.slots[r.first] = gmpls.Packet{}
	r.first, r.length = (r.first+1)%len(r.slots), r.length-1
	return p
}
