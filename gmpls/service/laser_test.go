package service_test

import (
	"bytes"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// A record of the first release has no tuning, and its legs may differ.
func TestAReleasedPairOnTwoFrequenciesIsLeftAlone(t *testing.T) {
	b := newBench(t)
	b.add(func(o *service.Order) { o.Protection = gmpls.OnePlusOne })
	b.up(b.wantSetup(bern))
	b.up(b.wantSetup(wien))
	const first, second = `"label":"JAAAAA=="`, `"label":"JAAAAQ=="`
	record := regexp.MustCompile(`"lasers":\{.*?\}\},`).ReplaceAll(b.record, nil)
	standby := bytes.Index(record, []byte(`"lsp":2`))
	b.want(len(record) < len(b.record) && bytes.Contains(record[standby:], []byte(first)), "the record had its tuning, and the first label")
	b.record = slices.Concat(record[:standby], bytes.ReplaceAll(record[standby:], []byte(first), []byte(second)))

	b = b.restart()
	b.want(len(b.setups) == 2, "both legs are recovered")
	legs := b.setups
	b.setups = nil
	b.up(legs[0])
	b.up(legs[1])
	b.queue.Advance(time.Hour)
	b.wantDeleted()
	b.want(len(b.setups) == 0, "nothing new is signalled")
	status := b.wantState(service.Up, "the protecting route has another frequency")

	status.Order.Reoptimise++
	b.want(b.engine.Change(status.Order) == nil, "the change is taken")
	b.queue.Advance(0)
	b.want(b.wantSetup(wien).Labels[0] == labels[0], "the new standby has the working frequency")
}
