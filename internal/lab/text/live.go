package text

import (
	"bufio"
	"io"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// Action says what a step does, in the words of the timeline.
func Action(action labfile.Action) string { return page{}.action(action) }

// Table prints all of the rows under a heading.
func Table(w io.Writer, heading []string, rows [][]string) error {
	p := page{Writer: bufio.NewWriter(w)}
	p.table(heading, rows, len(rows))
	return p.Flush()
}
