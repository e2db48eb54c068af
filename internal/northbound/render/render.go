// Package render translates between a node's own types and the bindings of
// package models, with a file for each part of the tree. Settings and state go
// in and bindings come out; the bindings of what a client has configured go in,
// and settings come out. A new leaf needs a line in each direction that it takes.
package render

import (
	"fmt"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Names gives a node's name, or its router ID if it has none.
type Names func(gmpls.NodeID) string

// optional returns a leaf that is absent for the zero value.
func optional[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

type namedValue interface {
	comparable
	fmt.Stringer
}

// optionalText is optional for a value that is shown as text.
func optionalText[T namedValue](value T) *string {
	if optional(value) == nil {
		return nil
	}
	return new(value.String())
}

// duration writes 5m where time.Duration writes 5m0s, and keeps to ASCII.
func duration(d time.Duration) *string {
	text := strings.Replace(d.String(), "µ", "u", 1)
	for _, round := range []string{"m0s", "h0m"} {
		if strings.HasSuffix(text, round) {
			text = text[:len(text)-2]
		}
	}
	return &text
}

func optionalDuration(d time.Duration) *string {
	if d == 0 {
		return nil
	}
	return duration(d)
}

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		return 0, fmt.Errorf("%.80q is too long a time", text) // The model has checked its form.
	}
	return d, nil
}

func timestamp(t time.Time) *uint64 {
	if t.IsZero() {
		return nil
	}
	return new(uint64(t.UnixNano()))
}

// channel puts a label as people say it, if it is one of any of the traffic's.
func channel(label gmpls.Label, forms ...technology.Traffic) *string {
	for _, traffic := range forms {
		if traffic == nil {
			continue
		}
		if _, ok := traffic.Position(label); ok {
			return new(traffic.Describe(label))
		}
	}
	return nil
}

// leaves keeps the first error in reading an entry, so that each leaf takes one line.
type leaves struct{ err error }

// read parses a leaf. One that is absent is zero.
func read[T any](l *leaves, name string, text *string, parse func(string) (T, error)) (value T) {
	if text == nil {
		return value
	}
	value, err := parse(*text)
	if err != nil && l.err == nil {
		l.err = fmt.Errorf("%s: %w", name, err)
	}
	return value
}
