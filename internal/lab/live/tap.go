package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/gmplsd/gmplsd/internal/capture"
)

const (
	tapInterval = 200 * time.Millisecond
	// formerCapture ends the name that a daemon gives its capture on beginning another.
	formerCapture = ".1"
)

func (m *member) captureFile() string { return m.stem + ".pcap" }

// askForCaptures adds a line to each member's configuration.
func (l *Lab) askForCaptures(files []file) error {
	for i, m := range l.members {
		files[i].data = fmt.Appendf(files[i].data, "capture: %q\n", m.captureFile())
		if err := l.folder.claim(m.captureFile(), m.captureFile()+formerCapture); err != nil {
			return err
		}
	}
	return nil
}

// tap reads what a daemon receives from its captures, whichever process it is
// in. A packet is captured before it is acted on, so no effect precedes its cause.
func (l *Lab) tap(m *member) {
	for l.life.Err() == nil {
		file := &tail{ctx: l.life, path: l.folder.path(m.captureFile())}
		messages, err := capture.NewReader(file, capture.ReaderOptions{})
		for err == nil {
			var message capture.Message
			if message, err = messages.Next(); err == nil && message.To == m.ID.Addr() {
				l.traffic.Record(message.Time, message.Packet)
			}
		}
		_, _ = io.Copy(io.Discard, file) // Nothing after damage can be trusted.
		_ = pause(l.life, pollInterval)
	}
}

// tail reads a file as it grows, until another has taken its name. It holds the
// file open only while it reads, since on Windows that keeps it from being renamed.
type tail struct {
	ctx  context.Context
	path string
	// file is nil until there has been one.
	file   fs.FileInfo
	offset int64
}

var errReplaced = errors.New("the file has been replaced")

func (t *tail) Read(buffer []byte) (int, error) {
	for {
		n, err := t.readFrom(t.path, buffer)
		if errors.Is(err, errReplaced) {
			if n, _ = t.readFrom(t.path+formerCapture, buffer); n == 0 {
				return 0, io.EOF
			}
		}
		if n > 0 {
			return n, nil
		}
		if err := pause(t.ctx, tapInterval); err != nil {
			return 0, err
		}
	}
}

func (t *tail) readFrom(path string, buffer []byte) (int, error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	if t.file != nil && (!os.SameFile(t.file, info) || info.Size() < t.offset) {
		return 0, errReplaced
	}
	n, err := f.ReadAt(buffer, t.offset)
	t.file, t.offset = info, t.offset+int64(n)
	return n, err
}
