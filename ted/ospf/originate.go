package ospf

import (
	"bytes"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// refreshInterval is LSRefreshTime (RFC 2328 §B).
const refreshInterval = 30 * time.Minute

// origination keeps one of the router's own LSAs in step with what the router
// has to say (RFC 2328 §12.4). It outlives a flush for a while, so that an LSA
// that returns takes up its sequence numbers and supersedes any stray copy.
type origination struct {
	engine   *Engine
	database *database
	key      wire.Key
	body     []byte // nil when it is withdrawn
	entries  uint8  // what the body has put in the TED
	// sequence is the highest that the area has seen.
	sequence wire.Sequence
	// stale calls for a new version, even with the same body.
	stale bool
	// inherited is set while it is known only from before a restart.
	inherited bool
	notBefore time.Duration

	pacing, refresh *timer.Timer
}

// originate sets what one of the router's LSAs says. An empty body withdraws it.
func (d *database) originate(key wire.Key, body []byte) {
	if len(body) > 0 {
		d.origination(key).set(body)
	} else if o := d.own[key]; o != nil {
		o.set(nil)
	}
}

func (d *database) origination(key wire.Key) *origination {
	e, o := d.engine, d.own[key]
	if o == nil {
		o = &origination{engine: e, database: d, key: key, sequence: wire.InitialSequence - 1}
		o.pacing, o.refresh = e.clock.NewTimer(o.run), e.clock.NewTimer(o.renew)
		d.own[key] = o
	}
	return o
}

// set changes what the LSA should say. The TED hears at once, and the area as
// soon as MinLSInterval allows.
func (o *origination) set(body []byte) {
	if bytes.Equal(body, o.body) {
		return
	}
	o.body, o.inherited = body, false
	o.schedule()
	o.entries = o.database.publish(o.key, body, o.entries)
}

func (o *origination) schedule() {
	if !o.pacing.Running() {
		o.pacing.Start(o.notBefore - o.engine.now())
	}
}

func (o *origination) renew() {
	if o.body == nil && !o.pacing.Running() {
		delete(o.database.own, o.key)
		return
	}
	o.stale = true
	o.schedule()
}

func (o *origination) run() {
	e, d := o.engine, o.database
	current := d.lsas[o.key]
	switch {
	case o.isHeld(), o.body != nil && !o.stale && bytes.Equal(o.body, current.liveBody()):
		return
	case current != nil && (o.body == nil || o.sequence == wire.MaxSequence):
		// The last sequence number leaves the area before the first returns
		// (RFC 2328 §12.1.6).
		d.flush(current)
	case o.body != nil:
		o.issue(current)
	}
	o.notBefore = e.now() + e.timers.MinLSInterval
	o.refresh.StartIdle(e.jittered(refreshInterval))
	e.continueLoading()
}

func (o *origination) issue(current *lsa) {
	if o.sequence == wire.MaxSequence {
		o.sequence = wire.InitialSequence
	} else {
		o.sequence++
	}
	// New and Advertise have refused whatever would make a body too long.
	raw, _ := wire.NewLSA(wire.Header{Key: o.key, Options: wire.OptionExternal, Sequence: o.sequence}, o.body)
	o.stale = false
	o.engine.counters.LSAsOriginated++
	o.database.install(&lsa{raw: raw, installed: o.engine.now()}, current, nil)
}

// isSelfOriginated is the test of RFC 2328 §13.4.
func (e *Engine) isSelfOriginated(key wire.Key) bool {
	if key.Type == wire.NetworkLSA {
		for _, i := range e.interfaces {
			if i.Address.IsValid() && i.address() == key.ID {
				return true
			}
		}
	}
	return key.Advertiser == e.id
}

// reclaim answers one of the router's own LSAs from before a restart: it is
// superseded if the router still has it to say, and flushed if not (RFC 2328
// §13.4).
func (d *database) reclaim(l *lsa) {
	h := l.raw.Header()
	if h.Key.Advertiser != d.engine.id {
		d.flush(l)
		return
	}
	isNew := d.own[h.Key] == nil
	o := d.origination(h.Key)
	o.inherited = o.inherited || isNew
	paced := d.engine.duplicate.superseded(o, l)
	if o.sequence, o.stale = max(o.sequence, h.Sequence), true; !paced {
		o.schedule()
	}
}

// outnumber issues the router's own LSA again if a neighbour describes another
// with the same sequence number, from before a restart. Ours is the more recent
// by its checksum (RFC 2328 §13.1), but FRR 8.4 would not ask for it. Even equal
// checksums prove nothing of a bitmap of labels, as they take 0xff for zero.
func (d *database) outnumber(l *lsa, described wire.Header) {
	h := l.raw.Header()
	mayDiffer := h.Checksum != described.Checksum || d.engine.restart.keepsLinks && d.own[h.Key].hasLinks()
	if o := d.own[h.Key]; o != nil && o.body != nil && h.Sequence == described.Sequence && mayDiffer {
		o.renew()
	}
}

func (o *origination) hasLinks() bool { return o != nil && o.entries > 0 }
