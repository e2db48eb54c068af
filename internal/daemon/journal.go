package daemon

import (
	"context"
	"io"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const (
	journalBacklog = 1024
	// complaintInterval is the least time between two complaints of one kind.
	complaintInterval = 10 * time.Second
)

// NewLogger returns the logger that a configuration asks for. No text of a
// user's or a neighbour's can break one of its lines, or steer a terminal.
func NewLogger(w io.Writer, c config.Log) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.Level}
	if !c.JSON {
		return slog.New(slog.NewTextHandler(w, options))
	}
	// JSON escapes only some control characters.
	options.ReplaceAttr = func(_ []string, a slog.Attr) slog.Attr {
		if err, ok := a.Value.Any().(error); ok {
			a.Value = slog.StringValue(err.Error())
		}
		if a.Value.Kind() == slog.KindString {
			a.Value = slog.StringValue(textfile.Printable(strings.ReplaceAll(a.Value.String(), "\n", "; ")))
		}
		return a
	}
	return slog.New(slog.NewJSONHandler(w, options))
}

// journal logs for those who cannot wait, so that a stalled terminal or disk
// never holds up the loop.
type journal struct {
	handler slog.Handler
	waiting chan slog.Record
	lost    atomic.Uint64

	mutex      sync.Mutex
	complained map[string]time.Time
}

func newJournal(log *slog.Logger) *journal {
	return &journal{handler: log.Handler(), waiting: make(chan slog.Record, journalBacklog), complained: map[string]time.Time{}}
}

func (j *journal) note(level slog.Level, message string, args ...any) {
	if !j.handler.Enabled(context.Background(), level) {
		return
	}
	record := slog.NewRecord(time.Now(), level, message, 0)
	record.Add(args...)
	select {
	case j.waiting <- record:
	default:
		j.lost.Add(1)
	}
}

// complain is for a fault that may recur with every packet.
func (j *journal) complain(message string, args ...any) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if time.Since(j.complained[message]) >= complaintInterval {
		j.complained[message] = time.Now()
		j.note(slog.LevelWarn, message, args...)
	}
}

func (j *journal) run(ctx context.Context) {
	drain(ctx, j.waiting, func(record slog.Record) {
		_ = j.handler.Handle(ctx, record) // There is nowhere else to tell.
		if len(j.waiting) == 0 && j.lost.Load() > 0 {
			j.note(slog.LevelWarn, "the log could not keep up", "lines-lost", j.lost.Swap(0))
		}
	})
}

// drain serves a queue until the context has ended and the queue is empty.
func drain[T any](ctx context.Context, queue <-chan T, serve func(T)) {
	for ctx.Err() == nil || len(queue) > 0 {
		select {
		case item := <-queue:
			serve(item)
		case <-ctx.Done():
		}
	}
}
