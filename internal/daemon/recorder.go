package daemon

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/capture"
)

const (
	// captureLimit is how many bytes of messages go into one file. The file
	// before is kept, with ".1" after its name.
	captureLimit   = 64 << 20
	captureBacklog = 4096
)

// recorder writes the daemon's own traffic to a file. A nil one does nothing.
type recorder struct {
	path    string
	journal *journal
	waiting chan sighting

	file    *os.File
	buffer  *bufio.Writer
	writer  *capture.Writer
	written int
}

type sighting struct {
	at     time.Time
	packet gmpls.Packet
}

func (d *Daemon) openCapture() error {
	if d.config.Capture == "" {
		return nil
	}
	r := &recorder{path: d.config.Capture, journal: d.journal, waiting: make(chan sighting, captureBacklog)}
	if err := r.rotate(); err != nil {
		return fmt.Errorf("opening the capture: %w", err)
	}
	d.capture = r
	d.spawn(r.run)
	return nil
}

func (r *recorder) record(p gmpls.Packet) {
	if r == nil {
		return
	}
	select {
	case r.waiting <- sighting{time.Now(), p}:
	default:
		r.journal.complain("the capture has missed packets")
	}
}

func (r *recorder) run(ctx context.Context) {
	drain(ctx, r.waiting, func(s sighting) {
		if err := r.write(s); err != nil {
			r.journal.complain("cannot write the capture", "error", err)
		}
	})
	_ = r.file.Close() // The last write has flushed it.
}

func (r *recorder) write(s sighting) error {
	if r.written += len(s.packet.Payload); r.written > captureLimit {
		if err := r.rotate(); err != nil {
			return err
		}
	}
	err := r.writer.Write(s.at, s.packet)
	if len(r.waiting) == 0 {
		err = errors.Join(err, r.buffer.Flush())
	}
	return err
}

// rotate begins a new file.
func (r *recorder) rotate() error {
	if info, err := os.Lstat(r.path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file", r.path)
	}
	if err := os.Rename(r.path, r.path+".1"); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(r.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	var former error
	if r.file != nil {
		former = errors.Join(r.buffer.Flush(), r.file.Close())
	}
	r.file, r.buffer, r.written = file, bufio.NewWriter(file), 0
	r.writer, err = capture.NewWriter(r.buffer)
	return errors.Join(former, err, r.buffer.Flush())
}
