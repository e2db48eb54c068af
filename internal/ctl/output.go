package ctl

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Output is where results go, and in which form.
type Output struct {
	Writer io.Writer
	JSON   bool
}

var printable = textfile.Printable

// lines is the only way out for text, so that none can steer the terminal.
func (o Output) lines(lines ...string) error {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(printable(line) + "\n")
	}
	_, err := io.WriteString(o.Writer, text.String())
	return err
}

// document writes JSON, with escapes for the control characters that JSON allows bare.
func (o Output) document(value any, indent string) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	var escaped []byte
	for _, r := range text.String() {
		if r > '~' && printable(string(r)) != string(r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = append(escaped, string(r)...)
		}
	}
	_, err := o.Writer.Write(escaped)
	return err
}

// result writes a value, or the lines that say the same to people.
func (o Output) result(value any, lines ...string) error {
	if o.JSON {
		return o.document(value, "  ")
	}
	return o.lines(lines...)
}

// layout has the width of each column of a table but the last.
type layout []int

// fit widens the columns for some rows, and reports whether it had to.
func (l *layout) fit(rows ...[]string) (widened bool) {
	for _, row := range rows {
		for i, cell := range row[:len(row)-1] {
			if i == len(*l) {
				*l = append(*l, 1)
			}
			if w := cellWidth(cell); w > (*l)[i] {
				(*l)[i], widened = w, true
			}
		}
	}
	return widened
}

// lines puts a dash in an empty cell, unless that ends its row.
func (l layout) lines(rows ...[]string) (lines []string) {
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row[:len(row)-1] {
			cell = cmp.Or(cell, "-")
			line.WriteString(cell + strings.Repeat(" ", l[i]-cellWidth(cell)+2))
		}
		lines = append(lines, strings.TrimRight(line.String()+row[len(row)-1], " "))
	}
	return lines
}

func aligned(rows ...[]string) []string {
	var l layout
	l.fit(rows...)
	return l.lines(rows...)
}

// cellWidth counts the places that text takes on a terminal.
func cellWidth(text string) (places int) {
	for _, r := range printable(text) {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			places += 2
		default:
			places++
		}
	}
	return places
}
