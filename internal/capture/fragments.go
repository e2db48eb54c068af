package capture

import (
	"cmp"
	"errors"
	"slices"
	"time"
)

const (
	// maxPartials bounds the memory that fragments take, at 64 KiB each.
	maxPartials = 256
	// reassemblyTime keeps a lost datagram from being completed with the
	// fragments of a later one that has its ID (RFC 1122 §3.3.2).
	reassemblyTime = time.Minute
)

var errMissingFragment = errors.New("a fragment of the IP packet is missing from the capture")

// partial is a datagram of which some fragments have been seen.
type partial struct {
	id     datagramID
	latest frame
	data   []byte
	// held is the length of the unbroken run of bytes from the start, and
	// ahead lists the ranges beyond it, in order.
	held      int
	ahead     []byteRange
	length    int // zero until the last fragment is seen
	truncated error
}

type byteRange struct{ start, end int }

// add takes a fragment in, and reports whether the datagram is now whole.
func (p *partial) add(f frame, d datagram) bool {
	p.latest, p.latest.data = f, nil
	p.truncated = cmp.Or(p.truncated, d.incomplete)
	piece := byteRange{d.offset, d.offset + len(d.payload)}
	if piece.end > maxFrame {
		return false
	}
	if !d.more && d.incomplete == nil {
		p.length = piece.end
	}
	p.data = append(p.data, make([]byte, max(piece.end-len(p.data), 0))...)
	copy(p.data[piece.start:], d.payload)

	i, found := slices.BinarySearchFunc(p.ahead, piece.start, func(r byteRange, start int) int { return r.start - start })
	if found {
		p.ahead[i].end = max(p.ahead[i].end, piece.end)
	} else {
		p.ahead = slices.Insert(p.ahead, i, piece)
	}
	for len(p.ahead) > 0 && p.ahead[0].start <= p.held {
		p.held, p.ahead = max(p.held, p.ahead[0].end), p.ahead[1:]
	}
	return p.length > 0 && p.held >= p.length
}

// reassemble returns the datagram that a fragment completes, if it does.
func (r *Reader) reassemble(f frame, d datagram) (datagram, bool) {
	i := slices.IndexFunc(r.partials, func(p *partial) bool { return p.id == d.datagramID })
	if i < 0 {
		i, r.partials = len(r.partials), append(r.partials, &partial{id: d.datagramID})
	}
	p := r.partials[i]
	r.partials = slices.Delete(r.partials, i, i+1)
	if !p.add(f, d) {
		r.partials = append(r.partials, p)
		return datagram{}, false
	}
	return datagram{datagramID: p.id, payload: p.data[:p.length]}, true
}

// expire gives up on the datagrams that have waited too long, or are too many.
func (r *Reader) expire(now time.Time) {
	for len(r.partials) > maxPartials || len(r.partials) > 0 && now.Sub(r.partials[0].latest.at) > reassemblyTime {
		r.abandonOldest()
	}
}

// abandonOldest passes on as much of a datagram as there is.
func (r *Reader) abandonOldest() {
	p := r.partials[0]
	r.partials = slices.Delete(r.partials, 0, 1)
	r.unwrap(p.latest, datagram{datagramID: p.id, payload: p.data[:p.held], incomplete: cmp.Or(p.truncated, errMissingFragment)})
}
