package store

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"
)

// The time for each row stays level, however many one commit has.
func BenchmarkCommit(b *testing.B) {
	for _, rows := range []int{6000, 60_000} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			change := Contents{}
			for i := range rows {
				change.Put(Services, fmt.Sprint("s", i), bytes.Repeat([]byte{'x'}, 150))
			}
			for b.Loop() {
				s, _, err := Open(Options{Path: filepath.Join(b.TempDir(), "store.db"), Owner: 1})
				if err != nil {
					b.Fatal(err)
				}
				s.Defer(change)
				if err := s.Close(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
		})
	}
}
