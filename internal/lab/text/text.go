// Package text tells people about a lab: a result goes in, and a timeline and
// tables come out. What would be too long to read is summed up.
package text

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Options say how much to tell.
type Options struct {
	// All asks for every line of the timeline and of each table.
	All bool
}

type page struct {
	*bufio.Writer
	Options
}

// linef prints a line, in which users' text cannot steer the terminal.
func (p page) linef(format string, args ...any) {
	fmt.Fprintln(p, textfile.Printable(fmt.Sprintf(format, args...)))
}

// table prints rows under a heading, at most so many unless all are wanted.
func (p page) table(heading []string, rows [][]string, most int) {
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	shown := rows
	if !p.All {
		shown = rows[:min(len(rows), most)]
	}
	for _, row := range append([][]string{heading}, shown...) {
		for _, cell := range row {
			fmt.Fprint(columns, textfile.Printable(cell), "\t")
		}
		fmt.Fprintln(columns)
	}
	_ = columns.Flush() // a Builder takes everything
	for line := range strings.Lines(aligned.String()) {
		p.linef("  %s", strings.TrimRight(line, " \n"))
	}
	p.leftOut(len(rows) - len(shown))
}

func (p page) leftOut(lines int) {
	if lines > 0 {
		p.linef("  … and %d more; --all shows them", lines)
	}
}

// Check describes a lab that has not been run.
func Check(w io.Writer, l *labfile.Lab, options Options) error {
	const most = 30
	p := page{bufio.NewWriter(w), options}
	network := report.Describe(l)
	p.linef("%s, %s, %s.", size(network), count(len(l.Demands), "demand"), count(len(l.Steps), "step"))
	var rows [][]string
	for _, link := range network.Links {
		line := link.Line + pick(link.Fibres > 1, "", fmt.Sprintf(" × %d", link.Fibres))
		rows = append(rows, []string{link.Name, link.Ends[0], link.Ends[1], fmt.Sprintf("%8.1f", link.KM), fmt.Sprintf("%6d", link.Metric), line})
	}
	if len(rows) > 0 {
		p.linef("")
		p.table([]string{"LINK", "FROM", "TO", "      KM", "METRIC", "LINE"}, rows, most)
	}
	return p.Flush()
}

// Run tells what a run found.
func Run(w io.Writer, result *lab.Result, options Options) error {
	p := page{bufio.NewWriter(w), options}
	end := result.Report.Snapshots[string(labfile.End)]
	p.linef("%s.", size(result.Report.Network))
	p.linef("")
	p.timeline(result)
	p.services(end.Services)
	p.cuts(result.Report.Cuts, result.Report.Recovery)
	p.alarms(end.Alarms)
	p.linef("")
	p.linef("%s of network time, %s. %s", seconds(result.Elapsed), count(result.Messages, "control message"), verdict(result))
	return p.Flush()
}

// Faults lists the failed expectations and the violations of a file's run.
func Faults(w io.Writer, file string, r *report.Report) error {
	const most = 20
	p := page{Writer: bufio.NewWriter(w)}
	for _, f := range r.Failures[:min(len(r.Failures), most)] {
		p.linef("%v: %s", textfile.Position{File: file, Line: f.Line}, f.Text)
	}
	for _, v := range r.Violations[:min(len(r.Violations), most)] {
		p.linef("%s: violation at %s: %s", file, seconds(v.At), v.Text)
	}
	if len(r.Failures) > most || len(r.Violations) > most {
		p.linef("%s: the report of --json has the rest", file)
	}
	return p.Flush()
}

func verdict(result *lab.Result) string {
	verdict := "No signal reached a wrong client."
	if n := len(result.Report.Violations); n > 0 {
		verdict = "FAILED with " + count(n, "violation") + "."
	}
	switch failed := len(result.Report.Failures); {
	case failed > 0:
		verdict += fmt.Sprintf(" FAILED %d of %s.", failed, count(result.Expectations, "expectation"))
	case result.Expectations > 0:
		verdict += " " + count(result.Expectations, "expectation") + " held."
	}
	return verdict
}

func size(network report.Network) string {
	var km float64
	for _, link := range network.Links {
		km += link.KM
	}
	return fmt.Sprintf("%s, %s, %.0f km of fibre", count(len(network.Nodes), "node"), count(len(network.Links), "link"), km)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func seconds(t report.Time) string { return fmt.Sprintf("%.3f s", t.MS()/1000) }

// brief gives a duration in milliseconds, unless it is long.
func brief(t report.Time) string {
	if t.MS() >= 10_000 {
		return fmt.Sprintf("%.1f s", t.MS()/1000)
	}
	return fmt.Sprintf("%.1f ms", t.MS())
}

func path(nodes []string) string { return strings.Join(nodes, " > ") }

// channel leaves the usual width out of "193.10 THz / 50 GHz".
func channel(label string) string { return strings.TrimSuffix(label, " / 50 GHz") }
