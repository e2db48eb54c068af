package text

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// ProgressBar shows on a terminal how far a run has come, once it has gone on
// for long enough that someone might wonder.
type ProgressBar struct {
	terminal io.Writer
	now      func() time.Time
	due      time.Time
	width    int // of what is on show
}

// NewProgressBar returns a bar that reads the real time from now.
func NewProgressBar(terminal io.Writer, now func() time.Time) *ProgressBar {
	return &ProgressBar{terminal: terminal, now: now, due: now().Add(time.Second)}
}

// Update is a lab.Options.Progress.
func (b *ProgressBar) Update(stage string, done, total int) {
	const cells, interval = 30, 100 * time.Millisecond
	now := b.now()
	if now.Before(b.due) {
		return
	}
	full := cells * done / total
	line := fmt.Sprintf("[%-*s] %d of %d %s", cells, strings.Repeat("#", full), done, total, stage)
	b.due, b.width = now.Add(interval), max(b.width, len(line))
	fmt.Fprintf(b.terminal, "\r%-*s", b.width, line)
}

// Clear takes the bar away, if it was ever shown.
func (b *ProgressBar) Clear() {
	if b.width > 0 {
		fmt.Fprintf(b.terminal, "\r%*s\r", b.width, "")
	}
}
