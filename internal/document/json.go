package document

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// parseJSON reads valid JSON, which programs write by the megabyte, several
// times faster than the YAML parser. It returns false for any other text.
func parseJSON(file textfile.File) (root *Value, ok bool, err error) {
	if !json.Valid([]byte(file.Text)) {
		return nil, false, nil
	}
	p := jsonParser{file: file.Name, cursor: cursor{text: file.Text, line: 1}}
	root, err = p.value("", 0)
	return root, true, err
}

// jsonFault says where a file stops being JSON.
func jsonFault(file textfile.File) error {
	text := strings.TrimRight(file.Text, " \t\n")
	fault, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), new(json.RawMessage)))
	if !ok || text == "" {
		return nil
	}
	line := 1 + strings.Count(text[:max(fault.Offset-1, 0)], "\n")
	return textfile.Position{File: file.Name, Line: line}.Errorf("not valid JSON: %v", fault)
}

type jsonParser struct {
	budget
	cursor
	file string
}

// skip passes over all that stands between values. The text is valid, so its
// punctuation says nothing.
func (p *jsonParser) skip() {
	p.takeWhile(func(b byte) bool { return isBlank(b) || b == ',' || b == ':' || b == '\r' })
}

// unquoted shares the file's text where it can.
func (p *jsonParser) unquoted() string {
	quoted, _ := p.quotation()
	if !strings.Contains(quoted, `\`) {
		return quoted[1 : len(quoted)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(quoted), &text) // It is valid.
	return text
}

func (p *jsonParser) value(key string, depth int) (*Value, error) {
	keyLine := p.line
	p.skip()
	v, err := p.newValue(textfile.Position{File: p.file, Line: p.line}, scalar, key)
	if err != nil {
		return nil, err
	}
	switch v.keyLine = keyLine; p.peek() {
	case '[':
		v.kind = list
		return v, p.parts(v, depth+1)
	case '{':
		v.kind = mapping
		return v, p.parts(v, depth+1)
	case '"':
		v.text = p.unquoted()
	default:
		if v.text = strings.TrimSpace(p.word()); v.text == "null" {
			v.kind, v.text = null, ""
		}
	}
	return v, nil
}

func (p *jsonParser) parts(v *Value, depth int) error {
	if depth > maxDepth {
		return tooDeep(v.Position)
	}
	p.offset++
	for p.skip(); p.peek() != ']' && p.peek() != '}'; p.skip() {
		key := v.key
		if v.kind == mapping {
			key = p.unquoted()
		}
		part, err := p.value(key, depth)
		if err != nil {
			return err
		}
		v.parts = append(v.parts, part)
	}
	p.offset++
	return nil
}
