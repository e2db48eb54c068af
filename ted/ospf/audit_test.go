package ospf

import (
	"testing"
	"time"
)

// RFC 2328 §14.
func TestCorruptLSAsAreReplaced(t *testing.T) {
	net, r := chain(t, 3)
	r[0].advertise(r[0].link(7, 10))
	net.settle()
	net.queue.Advance(checkAge)
	expect(t, "corrupted while sound", r[1].Counters().LSAsCorrupted, 0)
	held := r[1].areas[0].database.lsas
	for _, l := range held {
		l.raw[len(l.raw)-1] ^= 1
	}
	spoilt := uint64(len(held))
	net.queue.Advance(checkAge + time.Second)
	net.converge()
	expect(t, "corrupted", r[1].Counters().LSAsCorrupted, spoilt)
	expect(t, "links", r[1].links, r[2].links)
	for key, l := range held {
		if err := l.raw.Validate(); err != nil {
			t.Errorf("%v: %v", key, err)
		}
	}
}
