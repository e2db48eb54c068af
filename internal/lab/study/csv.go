package study

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// CSVStart is how every table of WriteCSV begins.
const CSVStart = "network,routing,"

// WriteCSV writes a row for each point, with blocking as a share of one. The
// network's name is in each, so that several studies' rows can be joined.
func (r *Result) WriteCSV(w io.Writer, network string) error {
	rows := [][]string{strings.Split(CSVStart+"erlang,requests,blocked,blocking,low95,high95", ",")}
	share := func(x float64) string { return strconv.FormatFloat(x, 'f', 6, 64) }
	for _, p := range r.Points {
		rows = append(rows, []string{
			inert(network), string(p.Policy), strconv.FormatFloat(float64(p.Load), 'f', -1, 64),
			strconv.Itoa(p.Requests), strconv.Itoa(p.Blocked), share(p.Blocking()), share(p.Low), share(p.High),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// inert keeps a spreadsheet from reading a name as a formula, also one that
// splits cells at semicolons.
func inert(name string) string {
	parts := strings.Split(textfile.Printable(name), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
