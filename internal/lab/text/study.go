package text

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/lab/study"
)

// Study tells what a study found.
func Study(w io.Writer, l *labfile.Lab, result *study.Result) error {
	p := page{Writer: bufio.NewWriter(w)}
	var services []string
	for _, s := range result.Services {
		services = append(services, s.Text)
	}
	p.linef("%s. Requests: %s.", size(report.Describe(l)), strings.Join(services, ", "))
	p.linef("")
	var rows [][]string
	heading := []string{"ROUTING", "ERLANG", "REQUESTS", "BLOCKED", "BLOCKING", "  95% CONFIDENCE", ""}
	first := map[study.Erlang]study.Point{}
	for _, point := range result.Points {
		difference := ""
		if other, ok := first[point.Load]; !ok {
			first[point.Load] = point
		} else if other.Blocked+point.Blocked > 0 {
			more, margin := point.Difference(other)
			difference = fmt.Sprintf("%+.2f ± %.2f points", 100*more, 100*margin)
			heading[len(heading)-1] = "AGAINST " + strings.ToUpper(string(other.Policy))
		}
		rows = append(rows, []string{
			string(point.Policy), fmt.Sprintf("%6g", point.Load), fmt.Sprintf("%8d", point.Requests), fmt.Sprintf("%7d", point.Blocked),
			fmt.Sprintf("%7.2f%%", 100*point.Blocking()), fmt.Sprintf("%5.2f%% to %5.2f%%", 100*point.Low, 100*point.High), difference,
		})
	}
	p.table(heading, rows, len(rows))
	p.linef("")
	p.linef("Intervals are from the means of %d batches. No signal reached a wrong client.", study.Batches)
	return p.Flush()
}
