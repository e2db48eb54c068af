package profile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A profile is a page of text. The limits keep the parser's work small.
const largestFile, mostTokens = 64 << 10, 4000

// problem is what is wrong with a line of the file, or with zero the whole.
type problem struct {
	line  int
	cause string
}

func (p *problem) Error() string { return p.cause }

// value is a part of the file.
type value struct {
	key  string
	line int
	text string
	// parts are the members of a mapping, or the items of a list.
	parts  []*value
	isList bool
}

func (v *value) errorf(format string, args ...any) error {
	return &problem{v.line, fmt.Sprintf(format, args...)}
}

// decode takes UTF-8, and UTF-16 with a byte-order mark, with any line ends.
func decode(data []byte) (string, error) {
	if len(data) > largestFile {
		return "", &problem{cause: fmt.Sprintf("a profile has at most %d KiB", largestFile>>10)}
	}
	data, _, err := transform.Bytes(encoding.BOMOverride(transform.Nop), data)
	if err != nil {
		return "", &problem{cause: "the file cannot be decoded: save it as UTF-8"}
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(string(data))
	if i := strings.IndexFunc(text, func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) && r != '\n' && r != '\t' }); i >= 0 {
		return "", &problem{1 + strings.Count(text[:i], "\n"), "this is not UTF-8 text: save the file as UTF-8"}
	}
	return text, nil
}

func parseYAML(data []byte) (*value, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	tokens := slices.DeleteFunc(lexer.Tokenize(text), func(t *token.Token) bool { return t.Type == token.CommentType })
	if len(tokens) > mostTokens {
		return nil, &problem{cause: "the file is too long for a profile"}
	}
	file, err := parser.Parse(tokens, 0)
	if fault := yaml.Error(nil); errors.As(err, &fault) && fault.GetToken() != nil {
		return nil, &problem{fault.GetToken().Position.Line, fmt.Sprintf("this is not YAML: %q", fault.GetMessage())}
	} else if err != nil {
		return nil, &problem{cause: fmt.Sprintf("this is not YAML: %q", err)}
	}
	documents := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool { return d.Body == nil || d.Body.Type() == ast.DirectiveType })
	switch len(documents) {
	case 0:
		return nil, &problem{cause: "the file is empty"}
	case 1:
		root := &value{key: "a profile", line: 1}
		return root, root.take(documents[0].Body)
	}
	return nil, &problem{documents[1].Body.GetToken().Position.Line, "a profile is one YAML document, and this is a second"}
}

// take keeps each scalar as it was typed, so that NO or 007 can be a value.
func (v *value) take(node ast.Node) error {
	add := func(key string, at, node ast.Node) error {
		part := &value{key: key, line: at.GetToken().Position.Line}
		v.parts = append(v.parts, part)
		return part.take(node)
	}
	var err error
	switch n := node.(type) {
	case *ast.MappingNode:
		for _, member := range n.Values {
			err = cmp.Or(err, add(strings.TrimSpace(member.Key.GetToken().Value), member.Key, member.Value))
		}
	case *ast.SequenceNode:
		v.isList = true
		for _, item := range n.Values {
			err = cmp.Or(err, add(v.key, item, item))
		}
	case *ast.NullNode:
	case *ast.LiteralNode:
		v.text = strings.TrimSpace(n.Value.Value)
	case *ast.AnchorNode, *ast.AliasNode, *ast.TagNode:
		return v.errorf("a profile cannot have YAML anchors, aliases or tags")
	default:
		v.text = strings.TrimSpace(n.GetToken().Value)
	}
	return err
}

// members returns the members of a mapping. No value at all is an empty one.
func (v *value) members() ([]*value, error) {
	switch {
	case v == nil:
		return nil, nil
	case v.isList || v.text != "":
		return nil, v.errorf("%s must be lines of key: value, with a space after each colon", v.key)
	}
	return v.parts, nil
}

// mapping returns the members by their keys, which may be in any letter case.
func (v *value) mapping(needed []string, optional ...string) (map[string]*value, error) {
	members, err := v.members()
	found, known := map[string]*value{}, slices.Concat(needed, optional)
	for _, member := range members {
		member.key = strings.ToLower(member.key)
		if !slices.Contains(known, member.key) {
			return nil, member.errorf("unknown key %.60q in %s (known: %s)", member.key, v.key, strings.Join(known, ", "))
		}
		if first := found[member.key]; first != nil {
			return nil, member.errorf("%q is given twice, first on line %d", member.key, first.line)
		}
		found[member.key] = member
	}
	for _, key := range needed {
		if found[key] == nil && err == nil {
			err = v.errorf("%s needs %q", v.key, key)
		}
	}
	return found, err
}

// items returns the items of a list. Anything else is a list of one.
func (v *value) items() []*value {
	switch {
	case v == nil:
		return nil
	case v.isList:
		return v.parts
	}
	return []*value{v}
}

func (v *value) scalar() (string, error) {
	if v.text == "" {
		return "", v.errorf("%.60q needs a single value", v.key)
	}
	return v.text, nil
}
