package lmp

import "github.com/gmplsd/gmplsd/lmp/wire"

// Counters count an engine's messages since it was made.
type Counters struct {
	// Sent and Received count valid messages, repetitions included.
	Sent, Received  map[wire.Type]uint64
	Retransmissions uint64
	// Malformed messages broke the format or the grammar.
	Malformed uint64
	// Dropped messages were valid, but late, repeated, or from the wrong node.
	Dropped uint64
}

type byType [wire.TypeConfirmStatusNack + 1]uint64

type counters struct {
	sent, received                      byType
	retransmissions, malformed, dropped uint64
}

// Counters returns a copy of the counters.
func (e *Engine) Counters() Counters {
	c := &e.counters
	return Counters{
		Sent: c.sent.toMap(), Received: c.received.toMap(),
		Retransmissions: c.retransmissions, Malformed: c.malformed, Dropped: c.dropped,
	}
}

func (counts *byType) toMap() map[wire.Type]uint64 {
	m := map[wire.Type]uint64{}
	for t, n := range counts {
		if n > 0 {
			m[wire.Type(t)] = n
		}
	}
	return m
}

// count records a valid message, and whether it was used.
func (e *Engine) count(t wire.Type, used bool) {
	e.counters.received[t]++
	if !used {
		e.counters.dropped++
	}
}
