package service_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
)

// restart returns a bench that resumes the service from its record.
func (b *bench) restart() *bench {
	next, order := newUnstartedBench(b.T), b.heard[len(b.heard)-1].Order
	if err := next.engine.Resume([]service.Order{order}, map[string][]byte{order.Name: b.record}); err != nil {
		b.Fatal(err)
	}
	next.engine.Start(true)
	next.engine.Recovered()
	next.queue.Advance(time.Minute)
	return next
}

func TestARestorationAfterLSPID32767IsStillTheNewer(t *testing.T) {
	b, _ := running(t, func(o *service.Order) { o.Restore, o.Revertive = true, true })
	b.record = bytes.Replace(b.record, []byte(`"lsp":1,`), []byte(`"lsp":32767,`), 1)
	b = b.restart()
	b.up(b.wantSetup(bern), cut)
	restoration := b.wantSetup(wien)
	b.want(restoration.ID.Instance == 2 && restoration.Wraps == 1, "the IDs have wrapped, past the one that marks a new tunnel")
	b.up(restoration)

	b = b.restart()
	b.want(len(b.setups) == 2 && b.setups[1].Wraps == 1, "both LSPs are recovered with their ages")
	b.up(b.setups[0], cut)
	b.up(b.setups[1])
	b.queue.Advance(time.Minute)
	b.wantDeleted()
	b.want(b.wantState(service.Up, "").Route[0].To.Node == wien, "the service is on the restoration LSP")
}
