package ctl

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

const (
	// dark is below the sensitivity of any receiver, in dBm.
	dark = -40
	// degraded is the bit error ratio from which a receiver reports signal degrade.
	degraded = 1e-6
)

// traceReport is the result of a trace.
type traceReport struct {
	Service string `json:"service"`
	// Status is unknown if the head-end could not be asked.
	Status  string      `json:"status"`
	Reason  string      `json:"reason,omitempty"`
	LSP     string      `json:"lsp,omitempty"`
	Hops    []traceHop  `json:"hops"`
	Fault   *traceFault `json:"fault"`
	Unasked []string    `json:"unasked"`

	hasDetours bool
}

// traceFault lies at a node or, if From and To differ, between two.
type traceFault struct {
	// Hop is the place of From in the route, from 1.
	Hop  int    `json:"hop"`
	From string `json:"from"`
	To   string `json:"to"`
	Text string `json:"text"`
}

// judge believes the controllers ahead of the meters, which show a fault at
// every node that lies beyond it.
func (r *traceReport) judge(service model.Data) {
	if r.Status = "unknown"; service.Exists() {
		r.Status, r.Reason = service.Text("status"), service.Text("reason")
		r.hasDetours = slices.ContainsFunc(service.At("spare-routes").Entries(), func(spare model.Data) bool { return spare.Text("role") == "detour" })
	}
	for _, hop := range r.Hops {
		if hop.Unasked != "" {
			r.Unasked = append(r.Unasked, hop.Name)
		}
	}
	r.Fault = cmp.Or(r.reportedFault(), r.measuredFault(downstream, slices.All(r.Hops), 0), r.measuredFault(upstream, slices.Backward(r.Hops), len(r.Hops)-1))
}

func (r *traceReport) fault(from, to int, text string) *traceFault {
	from, to = max(from, 0), min(to, len(r.Hops)-1)
	return &traceFault{Hop: from + 1, From: r.Hops[from].Name, To: r.Hops[to].Name, Text: text}
}

func (r *traceReport) reportedFault() *traceFault {
	for i, hop := range r.Hops {
		switch {
		case hop.before != "":
			return r.fault(i-1, i, hop.before)
		case hop.within != "":
			return r.fault(i, i, hop.within)
		case hop.after != "":
			return r.fault(i, i+1, hop.after)
		}
	}
	return nil
}

// measuredFault follows one direction from its source, and blames all that lies
// between the last good meter and the first bad one.
func (r *traceReport) measuredFault(direction string, hops iter.Seq2[int, traceHop], good int) *traceFault {
	for i, hop := range hops {
		for _, x := range hop.CrossConnects {
			switch {
			case x.Direction != direction:
			case x.ErrorRatio != nil && *x.ErrorRatio >= degraded:
				return r.fault(min(good, i), max(good, i), "the "+direction+" signal reaches "+hop.Name+" with an error ratio of "+x.errorRatio())
			case x.DBm != nil && *x.DBm <= dark:
				return r.fault(min(good, i), max(good, i), "no "+direction+" light reaches "+hop.Name)
			case x.DBm != nil || x.ErrorRatio != nil:
				good = i
			}
		}
	}
	return nil
}

func (x traceCrossConnect) errorRatio() string {
	return shown(x.ErrorRatio, func(ratio float64) string { return strconv.FormatFloat(ratio, 'e', -1, 64) })
}

func shown[T any](value *T, format func(T) string) string {
	if value == nil {
		return ""
	}
	return format(*value)
}

func (r *traceReport) lines() []string {
	lines := []string{join(": ", r.Service+" is "+cmp.Or(when(r.Status == "unknown", "of unknown status"), r.Status), r.Reason)}
	if len(r.Hops) == 0 {
		return lines
	}
	table := [][]string{{"HOP", "NODE", "LABEL OUT", "DELAY", "WAY", "CROSS-CONNECT", "POWER IN", "BER", "ERRORS", "NOTE"}}
	for i, hop := range r.Hops {
		rows := hop.rows(i + 1)
		if f := r.Fault; f != nil && f.Hop == i+1 {
			note := &rows[0][len(rows[0])-1]
			*note = join("; ", "<-- "+f.Text, *note)
		}
		table = append(table, rows...)
	}
	lines = append(lines, aligned(table...)...)
	if r.err() == nil {
		lines = append(lines, "No fault found.")
	}
	return lines
}

// rows has one for each cross-connect, and at least one.
func (h traceHop) rows(number int) (rows [][]string) {
	crossConnects := h.CrossConnects
	if len(crossConnects) == 0 {
		crossConnects = []traceCrossConnect{{}}
	}
	lead := []string{
		strconv.Itoa(number), h.Name, cmp.Or(h.Channel, h.Label),
		shown(h.DelayMicros, func(us int64) string { return (time.Duration(us) * time.Microsecond).String() }),
	}
	for _, x := range crossConnects {
		rows = append(rows, slices.Concat(lead, []string{
			x.Direction, join(" > ", x.In, x.Out), shown(x.DBm, func(dbm float64) string { return fmt.Sprintf("%.1f dBm", dbm) }),
			x.errorRatio(), shown(x.Errors, func(count uint64) string { return strconv.FormatUint(count, 10) }), when(h.Unasked != "", "not asked"),
		}))
		lead = slices.Repeat([]string{" "}, len(lead))
	}
	return rows
}

// err says where the service goes wrong, and what could not be seen.
func (r *traceReport) err() error {
	var lines []string
	switch f := r.Fault; {
	case f != nil && f.From == f.To:
		lines = append(lines, fmt.Sprintf("%s goes wrong at hop %d, in %s: %s", r.Service, f.Hop, f.From, f.Text))
	case f != nil:
		lines = append(lines, fmt.Sprintf("%s goes wrong at hop %d, between %s and %s: %s", r.Service, f.Hop, f.From, f.To, f.Text))
	case len(r.Hops) == 0:
		lines = append(lines, r.Service+" has no LSP to follow")
	case len(r.Unasked) > 0:
		lines = append(lines, "the trace is not whole, and shows no fault at the nodes that answered")
	case r.Status != up && !strings.HasPrefix(r.Service, service.AutomaticPrefix): // Those are not among the services.
		lines = append(lines, "no hop shows a fault, and yet "+r.Service+" is not known to be up")
	default:
		return nil
	}
	if r.Fault != nil && r.Status == up && r.hasDetours {
		lines = append(lines, "That is on its working route. It has detours, and is still up")
	}
	for _, hop := range r.Hops {
		if hop.Unasked != "" {
			lines = append(lines, hop.Name+" could not be asked: "+hop.Unasked)
		}
	}
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return errors.New(strings.Join(lines, "\n"))
}
