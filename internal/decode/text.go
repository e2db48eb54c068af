package decode

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/capture"
)

const indent = "    "

// textPrinter prints for people: a heading for each message, its contents
// indented below, and a tally at the end.
type textPrinter struct {
	w       io.Writer
	lmpPort int

	messages         map[gmpls.Protocol]int
	warned, unusable int
}

func newTextPrinter(w io.Writer, lmpPort int) *textPrinter {
	return &textPrinter{w: w, lmpPort: lmpPort, messages: map[gmpls.Protocol]int{}}
}

func (p *textPrinter) message(m capture.Message, d description) error {
	fmt.Fprintf(p.w, "Frame %d  %s  %v → %v  %s ", m.Frame, m.Time.UTC().Format("2006-01-02 15:04:05.000000Z"),
		m.From, m.To, strings.ToUpper(m.Protocol.String()))
	p.describe(m.Protocol, d, 0)
	_, err := fmt.Fprintln(p.w)
	return err
}

func (p *textPrinter) describe(protocol gmpls.Protocol, d description, depth int) {
	p.messages[protocol]++
	heading := d.name
	if d.summary != "" {
		heading += " (" + d.summary + ")"
	}
	p.line(depth, heading)
	if d.warning != nil {
		p.warned++
		p.line(depth+1, "warning: "+d.warning.Error())
	}
	p.items(depth+1, d.contents)
	for _, inner := range d.bundled {
		p.describe(protocol, inner, depth+1)
	}
	if d.err != nil {
		p.unusable++
		p.line(depth+1, "error: "+d.err.Error())
	}
}

func (p *textPrinter) items(depth int, items []item) {
	for _, i := range items {
		p.line(depth, i.Text)
		p.items(depth+1, i.Parts)
	}
}

func (p *textPrinter) line(depth int, text string) {
	fmt.Fprintln(p.w, strings.Repeat(indent, depth)+printable(text))
}

func (p *textPrinter) end(frames, skipped int) {
	fmt.Fprintf(p.w, "Frames: %d. Messages: %d RSVP, %d LMP, %d OSPF", frames,
		p.messages[gmpls.RSVP], p.messages[gmpls.LMP], p.messages[gmpls.OSPF])
	if p.warned > 0 {
		fmt.Fprintf(p.w, "; %d with a wrong checksum", p.warned)
	}
	if p.unusable > 0 {
		fmt.Fprintf(p.w, "; %d not decoded", p.unusable)
	}
	fmt.Fprintln(p.w, ".")
	if skipped > 0 {
		fmt.Fprintf(p.w, "Frames skipped because their link type is not supported: %d.\n", skipped)
	}
	if len(p.messages) == 0 && frames > 0 {
		fmt.Fprintf(p.w, "Only IPv4 is searched, and LMP on UDP port %d; --lmp-port names another.\n", p.lmpPort)
	}
}

// printable spells out whatever a terminal might act on instead of showing it.
func printable(text string) string {
	var safe strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r != utf8.RuneError && strconv.IsPrint(r) {
			safe.WriteString(text[:size])
		} else {
			safe.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return safe.String()
}
