package document

import (
	"encoding/json"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// streamReader reads YAML that is too large for the library, which holds every
// token of a file and takes some three hundred times its size in memory. This
// one keeps only the values. It reads all that the library does, but for keys
// that are marked with "?".
type streamReader struct {
	*yamlReader
	cursor
}

// place is where a value is expected.
type place struct {
	key   string
	depth int
	// indent is the column of the block that holds the value, or -1.
	indent int
	// afterKey is set for the value of a block mapping, and inFlow within brackets.
	afterKey, inFlow bool
}

func (r *streamReader) here() textfile.Position { return textfile.Position{File: r.file, Line: r.line} }

func (r *streamReader) invalid(cause string) error {
	if r.indentedByTab() {
		cause = tabAdvice
	}
	return r.here().Errorf("not valid YAML: %s", cause)
}

func (r *streamReader) document() (root *Value, err error) {
	for r.skipBlank(); r.rest() != ""; r.skipBlank() {
		switch {
		case r.atMarker():
			r.offset += len("---")
		case r.column() == 0 && r.peek() == '%':
			r.skipLine()
		case root == nil:
			if root, err = r.value(place{indent: -1}); err != nil {
				return nil, err
			}
			if r.skipBlank(); !r.atEnd() {
				return nil, r.invalid("this does not belong to what comes before it")
			}
		default:
			return nil, secondDocument(r.here())
		}
	}
	if root == nil {
		return nil, r.at(nil).Errorf("the file is empty")
	}
	return root, nil
}

func (r *streamReader) value(at place) (*Value, error) {
	before := r.here()
	if at.depth > maxDepth {
		return nil, tooDeep(before)
	}
	if r.skipBlank(); r.atAbsentValue(at) {
		return r.newValue(before, null, at.key)
	}
	if !at.inFlow && r.indentedByTab() {
		return nil, r.invalid(tabAdvice)
	}
	switch mayBeBlock := !at.inFlow && (!at.afterKey || r.firstOnLine()); {
	case mayBeBlock && r.atIndicator('-'):
		return r.blockList(at)
	case mayBeBlock && r.atKey():
		return r.blockMapping(at)
	}
	return r.inline(at)
}

func (r *streamReader) atAbsentValue(at place) bool {
	if r.atEnd() || at.inFlow {
		return r.atEnd() || strings.IndexByte(",]}", r.peek()) >= 0
	}
	// A list may stand in the column of its key.
	return r.firstOnLine() && r.column() <= at.indent && (!at.afterKey || r.column() < at.indent || !r.atIndicator('-'))
}

// inline reads any value but a block's list or mapping.
func (r *streamReader) inline(at place) (*Value, error) {
	if r.peek() == '&' || r.peek() == '!' {
		return r.withProperties(func() (*Value, error) { return r.value(at) })
	}
	v, err := r.newValue(r.here(), scalar, at.key)
	if err != nil {
		return nil, err
	}
	switch first := r.peek(); {
	case first == '[':
		return v, r.flowList(v, at.depth+1)
	case first == '{':
		return v, r.flowMapping(v, at.depth+1)
	case first == '*':
		return r.alias(r.word()[1:], v)
	case first == '"' || first == '\'':
		return v, r.quoted(v)
	case (first == '|' || first == '>') && !at.inFlow:
		return v, r.blockScalar(v, at.indent)
	case r.atIndicator('?'):
		return nil, v.Errorf(`a file of this size cannot mark a key with "?": write it as key: value`)
	case r.atIndicator('-') || r.atIndicator(':') || strings.IndexByte(",]}@`", first) >= 0:
		return nil, r.invalid("a value cannot begin with " + textfile.Quote(string(first)) + " here")
	}
	switch v.text = r.plain(at); v.text {
	case "null", "Null", "NULL", "~":
		v.kind = null
	}
	return v, nil
}

// withProperties takes an anchor and a tag, in either order, before a value.
func (r *streamReader) withProperties(read func() (*Value, error)) (*Value, error) {
	var name, tag string
	for ; r.peek() == '&' && name == "" || r.peek() == '!' && tag == ""; r.skipSpaces() {
		if word := r.word(); word[0] == '&' {
			name = word
		} else if tag = word; !strings.HasPrefix(tag, "!!") {
			return nil, unknownTag(r.here(), tag)
		}
	}
	if r.properties++; r.properties > 3*maxDepth {
		return nil, tooDeep(r.here())
	}
	v, err := read()
	if r.properties--; name != "" {
		r.anchors[name[1:]] = v
	}
	return v, err
}

func (r *streamReader) blockList(at place) (*Value, error) {
	v, err := r.newValue(r.here(), list, at.key)
	item := place{key: at.key, depth: at.depth + 1, indent: r.column()}
	for more := err == nil; more; more = r.nextInBlock(item.indent) && r.atIndicator('-') {
		r.offset++
		part, err := r.value(item)
		if err != nil {
			return nil, err
		}
		v.parts = append(v.parts, part)
	}
	return v, err
}

func (r *streamReader) blockMapping(at place) (*Value, error) {
	v, err := r.newValue(r.here(), mapping, at.key)
	if err != nil {
		return nil, err
	}
	pairs, entry := pairList{mapping: v}, place{depth: at.depth + 1, indent: r.column(), afterKey: true}
	for more := true; more; more = r.nextInBlock(entry.indent) {
		switch {
		case r.indentedByTab():
			return nil, r.invalid(tabAdvice)
		case !r.atKey():
			return nil, r.invalid("this must be written as key: value")
		case len(v.parts) == maxKeys:
			return nil, tooManyKeys(r.here())
		}
		if err := r.pair(&pairs, entry); err != nil {
			return nil, err
		}
	}
	return v, pairs.finish()
}

// pair reads a key, and its value if a colon follows.
func (r *streamReader) pair(pairs *pairList, at place) error {
	isMerge := strings.HasPrefix(r.rest(), "<<")
	key, err := r.key(at)
	if err != nil {
		return err
	}
	return r.valueOf(key, isMerge && key.text == "<<", pairs, at)
}

func (r *streamReader) key(at place) (*Value, error) {
	if r.peek() == '&' || r.peek() == '!' {
		return r.withProperties(func() (*Value, error) { return r.key(at) })
	}
	at.key = ""
	return r.inline(at)
}

func (r *streamReader) valueOf(key *Value, isMerge bool, pairs *pairList, at place) (err error) {
	if len(key.text) > maxKeyLength {
		return keyTooLong(key.Position)
	}
	r.kept-- // Of the key, only the text stays.
	var part *Value
	if r.skipBlank(); r.peek() == ':' {
		r.offset++
		at.key = key.text
		part, err = r.value(at)
	} else {
		part, err = r.newValue(key.Position, null, key.text)
	}
	if err != nil {
		return err
	}
	return pairs.add(key, part, isMerge)
}

func (r *streamReader) flowList(v *Value, depth int) error {
	v.kind = list
	at := place{key: v.key, depth: depth, inFlow: true}
	return r.flowEntries(v, ']', depth, func() error {
		part, err := r.inline(at)
		if r.skipSpaces(); err == nil && r.peek() == ':' { // [a: b] is [{a: b}].
			key := part
			if part, err = r.newValue(key.Position, mapping, v.key); err == nil {
				err = r.valueOf(key, false, &pairList{mapping: part}, place{depth: depth + 1, inFlow: true})
			}
		}
		v.parts = append(v.parts, part)
		return err
	})
}

func (r *streamReader) flowMapping(v *Value, depth int) error {
	v.kind = mapping
	pairs := pairList{mapping: v}
	if err := r.flowEntries(v, '}', depth, func() error { return r.pair(&pairs, place{depth: depth, inFlow: true}) }); err != nil {
		return err
	}
	return pairs.finish()
}

func (r *streamReader) flowEntries(v *Value, closing byte, depth int, entry func() error) error {
	if depth > maxDepth {
		return tooDeep(v.Position)
	}
	for r.offset++; ; r.offset++ {
		if r.skipBlank(); !r.atEnd() && r.peek() != closing {
			if err := entry(); err != nil {
				return err
			}
		}
		switch r.skipBlank(); {
		case r.atEnd():
			return v.Errorf("not valid YAML: the %q that should close this is missing", string(closing))
		case r.peek() == closing:
			r.offset++
			return nil
		case r.peek() != ',':
			return r.invalid(`a "," or a "` + string(closing) + `" must come here`)
		}
	}
}

// quoted leaves escapes and folded lines to the library.
func (r *streamReader) quoted(v *Value) error {
	quoted, closed := r.quotation()
	if !closed {
		return v.Errorf("not valid YAML: the quotation mark is never closed")
	}
	if v.text = quoted[1 : len(quoted)-1]; strings.ContainsAny(v.text, "\\\n"+quoted[:1]) {
		if json.Unmarshal([]byte(quoted), &v.text) != nil { // JSON's escapes are also YAML's.
			return r.decode(v, "- "+quoted)
		}
	}
	return nil
}

func (r *streamReader) blockScalar(v *Value, indent int) error {
	return r.decode(v, strings.Repeat(" ", max(indent, 0))+"- "+r.linesBeyond(indent))
}

// decode has the library read one scalar, given as a list of one.
func (r *streamReader) decode(v *Value, item string) error {
	read, err := newYAMLReader(r.file).withLibrary(item)
	if err != nil || read.Len() != 1 || read.parts[0].kind != scalar {
		return v.Errorf("not valid YAML: this text has a wrong escape or wrong indentation")
	}
	v.text = read.parts[0].text
	return nil
}
