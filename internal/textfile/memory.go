package textfile

import (
	"runtime/debug"
	"sync"
)

const (
	largeFile = 1 << 20
	// readingMemory is more than the contents of any file within the limits take.
	readingMemory = 700 << 20
)

var memoryLimit struct {
	sync.Mutex
	readers int
	former  int64
}

// LimitGarbage has the collector keep the heap near readingMemory while a large
// file is interpreted, until done is called. Left alone, it would let the heap
// grow to twice what is in use.
func (f File) LimitGarbage() (done func()) {
	if len(f.Text) < largeFile {
		return func() {}
	}
	memoryLimit.Lock()
	defer memoryLimit.Unlock()
	if memoryLimit.readers++; memoryLimit.readers == 1 {
		memoryLimit.former = debug.SetMemoryLimit(-1)
		debug.SetMemoryLimit(min(memoryLimit.former, readingMemory))
	}
	return func() {
		memoryLimit.Lock()
		defer memoryLimit.Unlock()
		if memoryLimit.readers--; memoryLimit.readers == 0 {
			debug.SetMemoryLimit(memoryLimit.former)
		}
	}
}
