package ospf

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

const (
	never = time.Duration(math.MaxInt64)
	// flushHold is the least time for which a flushed LSA is kept. RFC 2328
	// §14 would remove it at once, but then a copy that a routed control
	// network had delayed or duplicated would bring it back for an hour.
	flushHold = time.Second
)

// lsa is one version of an LSA. Every router holds one for each LSA in the
// area, so it is kept to 48 bytes.
type lsa struct {
	raw       wire.LSA
	installed time.Duration
	// quietUntil is when it may next be sent in answer to an older version.
	quietUntil time.Duration
	listings   int32    // retransmission lists that hold it
	age        wire.Age // when it was installed
	entries    uint8    // what it has put in the TED; see publish
	flooded    bool     // whether it came by flooding, unasked
}

func (l *lsa) ageAt(now time.Duration) wire.Age {
	return wire.Age(min(time.Duration(l.age)+(now-l.installed)/time.Second, time.Duration(wire.MaxAge)))
}

func (l *lsa) header(now time.Duration) wire.Header {
	h := l.raw.Header()
	h.Age = l.ageAt(now)
	return h
}

func (l *lsa) expiry() time.Duration {
	return l.installed + time.Duration(wire.MaxAge-l.age)*time.Second
}

// isFlushed reports whether the LSA is on its way out of the database.
func (l *lsa) isFlushed() bool { return l.age == wire.MaxAge }

// liveBody returns the body, or nil if there is no LSA or it is flushed.
func (l *lsa) liveBody() []byte {
	if l == nil || l.isFlushed() {
		return nil
	}
	return l.raw.Body()
}

// database holds the LSAs of one flooding scope: a link, an area or the AS.
type database struct {
	engine     *Engine
	interfaces []*iface // over which it is flooded
	area       *area    // if that is its scope
	link       *iface   // if that is
	lsas       map[wire.Key]*lsa
	own        map[wire.Key]*origination
	flushed    []*lsa // not yet removed
	removal    *timer.Timer

	// One timer ages the whole database. It is due no later than the first
	// LSA to reach MaxAge.
	ageing    *timer.Timer
	ageingDue time.Duration
}

func newDatabase(e *Engine) *database {
	d := &database{engine: e, lsas: make(map[wire.Key]*lsa), own: make(map[wire.Key]*origination), ageingDue: never}
	d.ageing, d.removal = e.clock.NewTimer(d.expire), e.clock.NewTimer(d.removeFlushed)
	return d
}

func (d *database) keys() []wire.Key { return slices.SortedFunc(maps.Keys(d.lsas), wire.Key.Compare) }

// install puts l in the place of old, which may be nil, and floods it to every
// neighbour but the one that it came from (RFC 2328 §13 steps 5b to 5d). It
// reports whether the LSA goes back out of the interface that it came in by.
func (d *database) install(l, old *lsa, from *neighbour) (floodedBack bool) {
	h := l.header(l.installed)
	if old != nil {
		d.engine.usage.remove(old)
	}
	d.engine.usage.add(l)
	d.lsas[h.Key] = l
	if l.isFlushed() {
		d.flushed = append(d.flushed, l)
		d.awaitRemoval()
	} else {
		d.expireBy(l.expiry(), l.installed)
	}
	changed := !bytes.Equal(l.liveBody(), old.liveBody())
	for _, i := range d.interfaces {
		if i.flood(l, old, h, from, changed && !h.Key.Type.IsOpaque()) && from != nil && from.iface == i {
			floodedBack = true
		}
	}
	d.learn(l, old, changed)
	return floodedBack
}

func (d *database) remove(key wire.Key) {
	d.engine.usage.remove(d.lsas[key])
	delete(d.lsas, key)
}

// discard ends the database of an interface that is removed.
func (d *database) discard() {
	d.ageing.Stop()
	d.removal.Stop()
	for key := range d.lsas {
		d.remove(key)
	}
	for _, o := range d.own {
		o.pacing.Stop()
		o.refresh.Stop()
	}
}

// flush floods an LSA with MaxAge (RFC 2328 §14, §14.1).
func (d *database) flush(l *lsa) {
	if !l.isFlushed() {
		d.install(&lsa{raw: l.raw, installed: d.engine.now(), age: wire.MaxAge}, l, nil)
	}
}

func (d *database) expireBy(due, now time.Duration) {
	if due < d.ageingDue {
		d.ageingDue = due
		d.ageing.StartIdle(due - now)
	}
}

// expire flushes the LSAs that have reached MaxAge. It looks at them all, so it
// runs at most once a second: about twice an hour while they are refreshed.
func (d *database) expire() {
	now, next := d.engine.now(), never
	var expired []wire.Key
	for key, l := range d.lsas {
		switch {
		case l.isFlushed():
		case l.expiry() <= now:
			expired = append(expired, key)
		default:
			next = min(next, l.expiry())
		}
	}
	d.ageingDue = never
	d.expireBy(max(next, now+time.Second), now)
	slices.SortFunc(expired, wire.Key.Compare)
	for _, key := range expired {
		d.flush(d.lsas[key])
	}
	d.engine.continueLoading()
}

func (d *database) awaitRemoval() {
	if len(d.flushed) > 0 && !d.removal.Running() {
		d.removal.StartIdle(flushHold)
	}
}

// removeFlushed removes the flushed LSAs that every neighbour has acknowledged,
// unless one is in Exchange or Loading (RFC 2328 §14).
func (d *database) removeFlushed() {
	now, synchronising := d.engine.now(), d.engine.isSynchronising()
	d.flushed = slices.DeleteFunc(d.flushed, func(l *lsa) bool {
		key := l.raw.Key()
		if d.lsas[key] != l {
			return true
		}
		if synchronising || l.listings > 0 || now < l.installed+flushHold {
			return false
		}
		d.remove(key)
		// A sequence number that wraps has been waiting for this.
		if o := d.own[key]; o != nil && o.body != nil {
			o.schedule()
		}
		return true
	})
	d.engine.fetchRefused()
	d.awaitRemoval()
}
