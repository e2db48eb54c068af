package document

import (
	"iter"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Syntax returns a file's layout and comments, unless it is not valid or the YAML
// library would take too much memory over it.
func Syntax(file textfile.File) (*ast.File, bool) {
	if len(file.Text) > maxForLibrary {
		return nil, false
	}
	tree, err := newYAMLReader(file.Name).syntax(plainSpaces(file.Text))
	return tree, err == nil
}

// Members yields the keys of a mapping with their values, in the file's order.
func (v *Value) Members() iter.Seq2[string, *Value] {
	return func(yield func(string, *Value) bool) {
		for _, part := range v.parts {
			if v.kind != mapping || !yield(part.key, part) {
				return
			}
		}
	}
}

// Flow writes the value as one line of YAML that reads back the same.
func (v *Value) Flow() string {
	var text strings.Builder
	v.writeFlow(&text)
	return text.String()
}

func (v *Value) writeFlow(text *strings.Builder) {
	switch v.kind {
	case null:
		text.WriteString("null")
	case scalar:
		text.WriteString(strconv.Quote(v.text))
	case list:
		v.writeParts(text, "[", "]")
	case mapping:
		v.writeParts(text, "{", "}")
	}
}

func (v *Value) writeParts(text *strings.Builder, opening, closing string) {
	text.WriteString(opening)
	for i, part := range v.parts {
		if i > 0 {
			text.WriteString(",")
		}
		if v.kind == mapping {
			text.WriteString(strconv.Quote(part.key) + ": ")
		}
		part.writeFlow(text)
	}
	text.WriteString(closing)
}
