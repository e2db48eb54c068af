package rsvp

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"
)

// writer builds a message. It keeps the first error, so that each object's
// layout reads straight through.
type writer struct {
	buf     []byte
	err     error
	written classSet
}

func (w *writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *writer) failf(format string, args ...any) { w.fail(fmt.Errorf(format, args...)) }

// result returns the bytes, or after a failure the buffer that it started with.
func (w *writer) result(original []byte, t MessageType) ([]byte, error) {
	if w.err != nil {
		return original, fmt.Errorf("encoding %v: %w", t, w.err)
	}
	return w.buf, nil
}

func (w *writer) bytes(b ...byte) { w.buf = append(w.buf, b...) }

func (w *writer) text(s string) { w.buf = append(w.buf, s...) }

func (w *writer) paddedText(s string) {
	w.text(s)
	w.text("\x00\x00\x00"[:padded(len(s))-len(s)])
}

func (w *writer) words(words ...uint32) {
	for _, word := range words {
		w.buf = binary.BigEndian.AppendUint32(w.buf, word)
	}
}

// milliseconds rounds up, so that a short time never becomes none.
func (w *writer) milliseconds(d time.Duration) uint32 {
	if d < 0 || d > math.MaxUint32*time.Millisecond {
		w.failf("%v does not fit 32 bits of milliseconds", d)
	}
	return uint32((d + time.Millisecond - 1) / time.Millisecond)
}

// setLength fills in the 16-bit length, at an offset from start, of all that
// has been written since start.
func (w *writer) setLength(start, offset int) {
	length := len(w.buf) - start
	if length > math.MaxUint16 {
		w.failf("%d bytes do not fit a 16-bit length", length)
	}
	binary.BigEndian.PutUint16(w.buf[start+offset:], uint16(length))
}

func (w *writer) beginMessage(t MessageType, flags Flags, ttl uint8) (start int) {
	if flags > 0x0f {
		w.failf("header flags %#x do not fit four bits", flags)
	}
	w.bytes(version<<4|byte(flags), byte(t), 0, 0, ttl, 0, 0, 0)
	return len(w.buf) - headerLen
}

func (w *writer) endMessage(start int) {
	w.setLength(start, 6)
	binary.BigEndian.PutUint16(w.buf[start+2:], checksum(w.buf[start:]))
}

func (w *writer) begin(class Class, cType uint8) (start int) {
	w.written.add(class)
	w.bytes(0, 0, byte(class), cType)
	return len(w.buf) - objectHeaderLen
}

func (w *writer) end(start int) {
	if length := len(w.buf) - start; length%4 != 0 {
		w.failf("%v has %d bytes, which are not whole words", Class(w.buf[start+2]), length)
	}
	w.setLength(start, 0)
}

// fixed writes an object that consists of the words.
func (w *writer) fixed(class Class, cType uint8, words ...uint32) {
	start := w.begin(class, cType)
	w.words(words...)
	w.end(start)
}

func (w *writer) object(o Object) {
	start := w.begin(o.Class, o.CType)
	w.text(o.Body)
	w.end(start)
}

func (w *writer) optional(o Object) {
	if o != (Object{}) {
		w.object(o)
	}
}

func (w *writer) objects(objects []Object) {
	for _, o := range objects {
		w.object(o)
	}
}
