package textfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Position is a line of a file, from 1. Line zero means the whole file.
type Position struct {
	File string
	Line int
}

func (p Position) String() string {
	if p.Line == 0 {
		return Printable(p.File)
	}
	return Printable(p.File) + ":" + strconv.Itoa(p.Line)
}

// Errorf returns a *Problem at the position.
func (p Position) Errorf(format string, args ...any) error {
	return &Problem{p, fmt.Sprintf(format, args...)}
}

// Problem is an error in a file, or a warning about it.
type Problem struct {
	Position
	Cause string
}

func (p *Problem) Error() string { return fmt.Sprintf("%v: %s", p.Position, Printable(p.Cause)) }

// Warning returns the problem as a line for a terminal, where it is no error.
func (p *Problem) Warning() string {
	return fmt.Sprintf("%v: warning: %s", p.Position, Printable(p.Cause))
}

// Quote returns a user's text in quotes, shortened if it would swamp a message.
func Quote(text string) string {
	const most = 60
	if utf8.RuneCountInString(text) > most {
		text = string([]rune(text)[:most]) + "…"
	}
	return strconv.Quote(text)
}

// Printable replaces the characters that would steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return utf8.RuneError
		}
		return r
	}, text)
}

// Name returns text as a name: with no space round it, and with each accent
// joined to its letter, so that names which look the same are the same.
func Name(text string) string { return norm.NFC.String(strings.TrimSpace(text)) }

// CheckName says why the text cannot name a node, a link or the like.
func CheckName(name string) error {
	const most = 255 // what the protocols can carry (RFC 3209 §4.7, RFC 5642 §3.1)
	switch {
	case strings.TrimSpace(name) == "":
		return fmt.Errorf("the name %s is empty", Quote(name))
	case len(name) > most:
		return fmt.Errorf("the name %s is longer than %d bytes", Quote(name), most)
	case Printable(name) != name:
		return fmt.Errorf("the name %s has a control character", Quote(name))
	}
	return nil
}
