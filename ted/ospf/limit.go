package ospf

import "github.com/gmplsd/gmplsd/ted/ospf/wire"

const (
	// DefaultMaxLSAs is the limit on the LSAs that a router holds, unless its
	// Config gives another.
	DefaultMaxLSAs = 200_000
	// meanLSASize turns that limit into one on bytes. A TE link takes a few
	// hundred, but an LSA can be 64 KB.
	meanLSASize = 1024
)

// usage is what all the databases hold together.
type usage struct{ lsas, bytes int }

func (u *usage) add(l *lsa) { u.lsas, u.bytes = u.lsas+1, u.bytes+len(l.raw) }

func (u *usage) remove(l *lsa) { u.lsas, u.bytes = u.lsas-1, u.bytes-len(l.raw) }

func (u usage) within(lsas int) bool {
	return u.lsas <= lsas && int64(u.bytes) <= int64(lsas)*meanLSASize
}

// hasRoom reports whether a neighbour's LSA may take the place of old, which
// may be nil. What is held can always be refreshed or flushed, and the router's
// own LSAs are never kept out.
func (d *database) hasRoom(raw wire.LSA, old *lsa) bool {
	after := d.engine.usage
	if after.add(&lsa{raw: raw}); old != nil {
		after.remove(old)
		return len(raw) <= len(old.raw) || usage{bytes: after.bytes}.within(d.engine.maxLSAs) || d.own[raw.Key()] != nil
	}
	return after.within(d.engine.maxLSAs) || d.own[raw.Key()] != nil
}

// refuse counts an LSA that found no room. The adjacency goes on without it.
func (n *neighbour) refuse(h wire.Header) {
	n.engine.counters.LSAsRefused++
	n.requests.offer(h)
	n.incomplete = true
}

// fetchRefused exchanges databases again once a tenth of the room is free.
func (e *Engine) fetchRefused() {
	if !e.usage.within(e.maxLSAs - e.maxLSAs/10) {
		return
	}
	for n := range e.neighbours {
		if n.incomplete {
			n.handle(seqNumberMismatch)
		}
	}
}
