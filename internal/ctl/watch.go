package ctl

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// What has happened to a row.
const (
	present = "present"
	added   = "added"
	changed = "changed"
	removed = "removed"
)

// Watch prints a subject, and then each change of it, until the context ends.
// If an entry is named it watches only that, which need not exist yet.
func (c *Client) Watch(ctx context.Context, s *Subject, name *string) error {
	w := &watch{subject: s, output: c.output, byLeaf: !s.IsList() || name != nil, shown: map[string][]record{}}
	paths := s.paths()
	if name != nil {
		if err := checkName(*name); err != nil {
			return err
		}
		paths = []*gnmi.Path{s.schema.Path(*name)}
	}
	err := c.follow(ctx, paths, func(tree *model.Tree, n *gnmi.Notification) (bool, error) { return false, w.update(tree, n) })
	if errors.Is(err, errInterrupted) {
		return nil
	}
	return err
}

// watch prints the rows that differ from those it printed before.
type watch struct {
	subject *Subject
	output  Output
	// byLeaf gives each leaf a row, in place of the subject's columns.
	byLeaf bool
	// shown has the rows of each entry. For JSON that is one row of one cell.
	shown  map[string][]record
	layout layout
}

type event struct {
	kind  string
	cells []string
}

// update takes a tree, with the notification that changed it unless it is the first.
func (w *watch) update(tree *model.Tree, n *gnmi.Notification) error {
	data, at := tree.At(w.subject.schema), time.Now()
	keys, narrow := w.subject.schema.Touched(n)
	switch {
	case !w.subject.IsList():
		keys = []string{""}
	case n == nil || !narrow:
		keys = slices.Compact(slices.SortedFunc(slices.Values(slices.AppendSeq(data.Keys(), maps.Keys(w.shown))), model.CompareKeys))
	}
	arrival := present
	if n != nil {
		arrival, at = added, time.Unix(0, n.GetTimestamp())
	}
	var events []event
	for _, key := range keys {
		entry := data
		if w.subject.IsList() {
			entry = data.Entry(key)
		}
		now, err := w.records(tree, entry)
		if err != nil {
			return err
		}
		events = append(events, differences(w.shown[key], now, arrival)...)
		if w.shown[key] = now; now == nil {
			delete(w.shown, key)
		}
	}
	if w.output.JSON {
		return w.printJSON(at, events)
	}
	return w.printRows(at, events, n == nil)
}

func (w *watch) records(tree *model.Tree, entry model.Data) ([]record, error) {
	switch {
	case !entry.Exists():
		return nil, nil
	case w.output.JSON:
		text, err := json.Marshal(entry)
		return []record{{cells: []string{string(text)}}}, err
	case w.byLeaf:
		return leafRecords(entry, ""), nil
	}
	return w.subject.rows(tree, entry), nil
}

func differences(before, after []record, arrival string) (events []event) {
	find := func(all []record, r record) int {
		return slices.IndexFunc(all, func(other record) bool { return other.id == r.id })
	}
	for _, r := range after {
		if i := find(before, r); i < 0 {
			events = append(events, event{arrival, r.cells})
		} else if !slices.Equal(before[i].cells, r.cells) {
			events = append(events, event{changed, r.cells})
		}
	}
	for _, r := range before {
		if find(after, r) < 0 {
			events = append(events, event{removed, r.cells})
		}
	}
	return events
}

func (w *watch) printJSON(at time.Time, events []event) error {
	type line struct {
		Time  time.Time       `json:"time"`
		Event string          `json:"event"`
		Value json.RawMessage `json:"value"`
	}
	for _, e := range events {
		if err := w.output.document(line{at.UTC(), e.kind, json.RawMessage(e.cells[0])}, ""); err != nil {
			return err
		}
	}
	return nil
}

// printRows repeats the heading whenever a column has had to grow.
func (w *watch) printRows(at time.Time, events []event, first bool) error {
	heading := append([]string{"TIME        ", "EVENT  "}, w.subject.headings()...)
	if w.byLeaf {
		heading = append(heading[:2], "KEY", "VALUE")
	}
	rows := [][]string{heading}
	for _, e := range events {
		rows = append(rows, append([]string{at.Format("15:04:05.000"), e.kind}, e.cells...))
	}
	if widened := w.layout.fit(rows...); !widened && !first {
		rows = rows[1:]
	}
	return w.output.lines(w.layout.lines(rows...)...)
}
