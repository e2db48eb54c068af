package ospf

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// checkAge is CheckAge (RFC 2328 §B).
const checkAge = 5 * time.Minute

// audit verifies the checksum of every LSA held. Where RFC 2328 §14 would restart
// the router, it drops what is corrupt and exchanges the databases again.
func (e *Engine) audit() {
	e.auditTimer.StartIdle(checkAge)
	corrupt := 0
	for _, d := range e.databases() {
		corrupt += d.dropCorrupt()
	}
	if corrupt == 0 {
		return
	}
	e.counters.LSAsCorrupted += uint64(corrupt)
	for n := range e.neighbours {
		n.handle(seqNumberMismatch)
	}
}

// dropCorrupt returns how many LSAs it dropped.
func (d *database) dropCorrupt() int {
	var corrupt []wire.Key
	for key, l := range d.lsas {
		if l.raw.Validate() != nil {
			corrupt = append(corrupt, key)
		}
	}
	slices.SortFunc(corrupt, wire.Key.Compare)
	for _, key := range corrupt {
		entries := d.lsas[key].entries
		d.remove(key)
		if o := d.own[key]; o != nil {
			o.renew()
		} else if key.Advertiser != d.engine.id {
			d.publish(key, nil, entries)
		}
	}
	return len(corrupt)
}
