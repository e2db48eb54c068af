package topology

import (
	"html"
	"regexp"
	"strings"
	"unicode"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

func readGML(file textfile.File, b *builder) error {
	whole, err := parseGML(file)
	if err != nil {
		return err
	}
	graph, err := onlyGraph(whole)
	if err != nil {
		return err
	}
	return readGraph(graph, b)
}

var (
	gmlKey = regexp.MustCompile(`^[\pL_][\pL\pN_.-]*$`)
	// GML writes what is not ASCII as HTML does. Any other "&" is itself.
	gmlEntity = regexp.MustCompile(`&#?\w+;`)
)

// parseGML reads a list of keys, each followed by a number, a string in quotes
// or another list in square brackets.
func parseGML(file textfile.File) (*element, error) {
	s, t := gmlScanner{rest: file.Text, at: textfile.Position{File: file.Name, Line: 1}}, newTree()
	for {
		key, at := s.next()
		switch {
		case key == "":
			return t.finish()
		case key == "]" && t.depth() == 0:
			return nil, at.Errorf("there is a \"]\" too many")
		case key == "]":
			t.close()
			continue
		case !gmlKey.MatchString(key):
			return nil, at.Errorf("%s stands where a key should: is a value or a quotation mark missing before it?", textfile.Quote(key))
		}
		var err error
		switch value, _ := s.next(); {
		case value == "" || value == "]":
			err = at.Errorf("%s has no value", textfile.Quote(key))
		case value == "[":
			err = t.begin(at, key)
		case value[0] != '"':
			err = t.add(at, key, value)
		case strings.Count(value, `"`) == 1:
			err = at.Errorf("the quotation mark after %s is never closed", textfile.Quote(key))
		default:
			err = t.add(at, key, gmlEntity.ReplaceAllStringFunc(value[1:len(value)-1], html.UnescapeString))
		}
		if err != nil {
			return nil, err
		}
	}
}

type gmlScanner struct {
	rest string
	at   textfile.Position
}

// next returns a word, a bracket or a string with its quotes, and nothing at
// the end of the file.
func (s *gmlScanner) next() (token string, at textfile.Position) {
	for {
		s.take(strings.IndexFunc(s.rest, func(r rune) bool { return !unicode.IsSpace(r) }))
		switch at = s.at; {
		case s.rest == "":
			return "", at
		case s.rest[0] == '#':
			s.take(strings.IndexByte(s.rest, '\n'))
		case s.rest[0] == '[' || s.rest[0] == ']':
			return s.take(1), at
		case s.rest[0] == '"':
			return s.take(strings.IndexByte(s.rest[1:], '"') + 2), at
		default:
			return s.take(strings.IndexFunc(s.rest, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`[]"`, r) })), at
		}
	}
}

// take consumes n bytes, or with a negative n all that is left.
func (s *gmlScanner) take(n int) (taken string) {
	if n < 0 {
		n = len(s.rest)
	}
	taken, s.rest = s.rest[:n], s.rest[n:]
	s.at.Line += strings.Count(taken, "\n")
	return taken
}
