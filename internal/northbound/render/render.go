// Package render translates between a node's own types and the bindings of
// package models, with a file for each part of the tree. Settings and state go
// in and bindings come out; the bindings of what a client has configured go in,
// and settings come out. A new leaf needs a line in each direction that it takes.
package render

import (
	"fmt"
	"slices"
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

// onlyIf returns the zero value, which leaves a leaf absent, unless a condition holds.
func onlyIf[T any](condition bool, value T) (result T) {
	if condition {
		return value
	}
	return result
}

// set drops any name that is repeated. It keeps the order, or else a Set of one
// leaf would seem to the node to change the others too.
func set[Name ~string](names []Name) (texts []string) {
	seen := map[Name]bool{}
	for _, name := range names {
		if !seen[name] {
			texts, seen[name] = append(texts, string(name)), true
		}
	}
	return texts
}

// flags names the bits that are set.
func flags[Bits ~uint8 | ~uint32](bits Bits, names map[Bits]string) (found []string) {
	for bit, name := range names {
		if bits&bit != 0 {
			found = append(found, name)
		}
	}
	slices.Sort(found)
	return found
}

func gigahertz(f gmpls.Frequency) float64 { return float64(f) / float64(gmpls.GHz) }

func spectra(ranges []gmpls.Spectrum) []string {
	texts := make([]string, len(ranges))
	for i, r := range ranges {
		texts[i] = fmt.Sprint(r.Low.THz(), "-", r.High.THz())
	}
	return set(texts)
}

func parseSpectrum(text string) (gmpls.Spectrum, error) {
	var low, high float64
	_, err := fmt.Sscanf(strings.Replace(text, "-", " ", 1), "%g %g", &low, &high)
	return gmpls.Spectrum{Low: gmpls.FromTHz(low), High: gmpls.FromTHz(high)}, err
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
