package ctl

import (
	"testing"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

func TestWhereATraceLaysTheBlame(t *testing.T) {
	good, unlit, noisy := traceCrossConnect{DBm: new(-18.0)}, traceCrossConnect{DBm: new(-60.0)}, traceCrossConnect{DBm: new(-45.0), ErrorRatio: new(2e-4)}
	var unmetered traceCrossConnect
	hop := func(name string, down, up traceCrossConnect) traceHop {
		down.Direction, up.Direction = downstream, upstream
		return traceHop{nodeName: nodeName{Name: name}, CrossConnects: []traceCrossConnect{down, up}}
	}
	silent, broken, knowing := traceHop{nodeName: nodeName{Name: "B"}, Unasked: "stopped"}, hop("B", good, good), hop("C", noisy, unmetered)
	broken.within, knowing.before = "no cross-connect", "degraded"
	for want, hops := range map[traceFault][]traceHop{
		{1, "A", "B", "no downstream light reaches B"}: {hop("A", unmetered, good), hop("B", unlit, good), hop("C", unlit, unmetered)},
		{2, "B", "C", "no upstream light reaches B"}:   {hop("A", unmetered, unlit), hop("B", good, unlit), hop("C", good, unmetered)},
		{1, "A", "C", "no downstream light reaches C"}: {hop("A", unmetered, unlit), silent, hop("C", unlit, unmetered)},
		{2, "B", "B", "no cross-connect"}:              {hop("A", unmetered, unlit), broken, hop("C", good, unmetered)},
		{2, "B", "C", "degraded"}:                      {hop("A", unmetered, good), silent, knowing},
		{2, "B", "C", "the downstream signal reaches C with an error ratio of 2e-04"}: {
			hop("A", unmetered, good), hop("B", good, good), hop("C", noisy, unmetered),
		},
	} {
		report := traceReport{Hops: hops}
		if report.judge(model.Data{}); report.Fault == nil || *report.Fault != want || report.err() == nil {
			t.Errorf("got %+v, want %+v", report.Fault, want)
		}
	}
}
