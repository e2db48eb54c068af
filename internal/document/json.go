package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// parseJSON reads valid JSON, which programs write by the megabyte, several
// times faster than the YAML parser. It returns false for any other text.
func parseJSON(file textfile.File) (root *Value, ok bool, err error) {
	if !json.Valid([]byte(file.Text)) {
		return nil, false, nil
	}
	p := jsonParser{file: file, tokens: json.NewDecoder(strings.NewReader(file.Text)), line: 1}
	p.tokens.UseNumber()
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
	file   textfile.File
	tokens *json.Decoder
	offset int64
	line   int
}

func (p *jsonParser) position() textfile.Position {
	return textfile.Position{File: p.file.Name, Line: p.line}
}

func (p *jsonParser) next() (json.Token, error) {
	token, err := p.tokens.Token()
	if err != nil {
		return nil, p.position().Errorf("%v", err)
	}
	end := p.tokens.InputOffset()
	p.line += strings.Count(p.file.Text[p.offset:end], "\n")
	p.offset = end
	return token, nil
}

func (p *jsonParser) value(key string, depth int) (*Value, error) {
	keyLine := p.line
	token, err := p.next()
	if err != nil {
		return nil, err
	}
	v := &Value{Position: p.position(), key: key, keyLine: keyLine}
	switch token {
	case nil:
		return v, nil
	case json.Delim('['):
		v.kind = list
	case json.Delim('{'):
		v.kind = mapping
	default:
		v.kind, v.text = scalar, fmt.Sprint(token)
		return v, nil
	}
	return v, p.parts(v, depth+1)
}

func (p *jsonParser) parts(v *Value, depth int) error {
	if depth > maxDepth {
		return tooDeep(v.Position)
	}
	for key := v.key; p.tokens.More(); {
		if v.kind == mapping {
			token, err := p.next()
			if err != nil {
				return err
			}
			key, _ = token.(string)
		}
		part, err := p.value(key, depth)
		if err != nil {
			return err
		}
		v.parts = append(v.parts, part)
	}
	_, err := p.next()
	return err
}
