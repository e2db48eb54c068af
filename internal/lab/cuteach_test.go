package lab

import (
	"testing"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Two one-hop demands on opposite sides of a square never fail together. Their
// three-hop protecting routes have two links in common.
func TestSchemesCompareBySpareCapacity(t *testing.T) {
	const square = `
nodes: [{name: A, convert: true}, {name: B, convert: true}, {name: C, convert: true}, {name: D, convert: true}]
links: [ends: [A, B], ends: [B, C], ends: [C, D], ends: [D, A]]
demands: [{from: A, to: B}, {from: C, to: D}]
`
	const spans = "defaults: {link: {fibres: 3, protection: 'm:n', spare: 1}}"
	for recovery, want := range map[string]struct{ spare, restored int }{
		"none": {0, 0}, "restore": {0, 2}, "preplanned": {0, 2}, "span": {1, 0},
		"1+1": {6, 2}, "1+1-bidirectional": {6, 2}, "segment": {6, 2}, "1:n": {6, 2}, "shared-mesh": {4, 2},
	} {
		file := textfile.File{Text: square}
		if recovery == "span" {
			file.Text += spans
		}
		lab, err := labfile.Parse(file, labfile.Options{Demands: true, Recovery: recovery})
		if err != nil {
			t.Fatal(err)
		}
		result, err := Run(lab, Options{CutEach: true})
		if err != nil {
			t.Fatal(err)
		}
		got, restored := result.Report.Recovery, 0
		for _, cut := range result.Report.Cuts {
			restored += cut.Restored
		}
		if got.WorkingHops != 2 || got.SpareHops != want.spare || restored != want.restored || (got.MedianOutage > 0) != (restored > 0) || !result.Report.Passed() {
			t.Errorf("%s: got %+v with %d restored and %v, want %+v", recovery, *got, restored, result.Report.Violations, want)
		}
	}
}
