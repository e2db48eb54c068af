package document

import (
	"errors"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

const (
	// maxYAML is lower than the limit for any file, since the parser takes some
	// two hundred times a file's size in memory.
	maxYAML = 8 << 20
	// maxRepeated limits the values that aliases stand for, since a few lines of
	// aliases of aliases can stand for billions.
	maxRepeated = 1_000_000
)

type yamlReader struct {
	file    string
	anchors map[string]anchor
	// values counts those read so far, and repeated those that aliases added.
	values, repeated int
}

type anchor struct {
	value *Value
	size  int
}

func parseYAML(file textfile.File) (*Value, error) {
	r := yamlReader{file: file.Name, anchors: map[string]anchor{}}
	if len(file.Text) > maxYAML {
		return nil, r.at(nil).Errorf("YAML may be at most %d MiB long: write a larger file as JSON", maxYAML>>20)
	}
	tree, err := r.syntax(plainSpaces(file.Text))
	if err != nil {
		return nil, err
	}
	var body ast.Node
	for _, doc := range tree.Docs {
		switch {
		case doc.Body == nil || doc.Body.Type() == ast.DirectiveType:
		case body != nil:
			return nil, r.at(doc.Body.GetToken()).Errorf("a second document begins here, and the file may hold only one")
		default:
			body = doc.Body
		}
	}
	if body == nil {
		return nil, r.at(nil).Errorf("the file is empty")
	}
	return r.value(body, "", 0)
}

var lineStart = regexp.MustCompile(`(?m)^[ \xa0]*(-[ \xa0]+)*([\w-]+:[ \xa0]+)?`)

// plainSpaces mends the layout of text that was pasted from a web page or a
// mail, where non-breaking spaces indent a line or follow its key.
func plainSpaces(text string) string {
	if !strings.Contains(text, "\u00a0") {
		return text
	}
	return lineStart.ReplaceAllStringFunc(text, strings.NewReplacer("\u00a0", " ").Replace)
}

func (r *yamlReader) syntax(text string) (tree *ast.File, err error) {
	// No file may crash the process, even one that the library mishandles.
	defer func() {
		if recover() != nil {
			tree, err = nil, r.at(nil).Errorf("the file is not valid YAML")
		}
	}()
	tokens := lexer.Tokenize(text)
	if err := r.checkShape(tokens); err != nil {
		return nil, err
	}
	tree, err = parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if fault, ok := errors.AsType[yaml.Error](err); ok {
		cause := fault.GetMessage()
		if strings.Contains(cause, "\t") {
			cause = "indent with spaces, not tabs"
		}
		return nil, r.at(fault.GetToken()).Errorf("not valid YAML: %.200s", cause)
	}
	if err != nil {
		return nil, r.at(nil).Errorf("not valid YAML: %.200v", err)
	}
	return tree, nil
}

func (r *yamlReader) at(t *token.Token) textfile.Position {
	if t == nil || t.Position == nil {
		return textfile.Position{File: r.file}
	}
	return textfile.Position{File: r.file, Line: t.Position.Line}
}

func (r *yamlReader) value(node ast.Node, key string, depth int) (*Value, error) {
	if node == nil {
		return nil, r.at(nil).Errorf("not valid YAML: a value is missing")
	}
	v := &Value{Position: r.at(node.GetToken()), kind: scalar, key: key}
	if depth > maxDepth {
		return nil, tooDeep(v.Position)
	}
	r.values++
	switch n := node.(type) {
	case *ast.AnchorNode:
		before := r.values
		v, err := r.value(n.Value, key, depth)
		r.anchors[n.Name.GetToken().Value] = anchor{v, r.values - before}
		return v, err
	case *ast.AliasNode:
		return r.alias(n.Value.GetToken().Value, v)
	case *ast.TagNode:
		if !strings.HasPrefix(n.Start.Value, "!!") {
			return nil, v.Errorf("the tag %s has no meaning here: quote text that begins with \"!\"", textfile.Quote(n.Start.Value))
		}
		return r.value(n.Value, key, depth)
	case *ast.MappingKeyNode:
		return r.value(n.Value, key, depth)
	case *ast.SequenceNode:
		return v, r.items(v, n.Values, depth+1)
	case *ast.MappingNode:
		return v, r.pairs(v, n.Values, depth+1)
	case *ast.MappingValueNode:
		return v, r.pairs(v, []*ast.MappingValueNode{n}, depth+1)
	case *ast.LiteralNode:
		v.text = strings.TrimRight(n.Value.Value, "\n")
	case *ast.NullNode:
		if v.kind = null; n.Token.Type != token.ImplicitNullType {
			v.text = n.Token.Value
		}
	default:
		v.text = node.GetToken().Value
	}
	return v, nil
}

func (r *yamlReader) alias(name string, use *Value) (*Value, error) {
	a, ok := r.anchors[name]
	if !ok {
		return nil, use.Errorf("no anchor %s comes before this alias", textfile.Quote("&"+name))
	}
	r.values += a.size
	if r.repeated += a.size; r.repeated > maxRepeated {
		return nil, use.Errorf("aliases repeat more than %d values", maxRepeated)
	}
	use.kind, use.text, use.parts = a.value.kind, a.value.text, a.value.parts
	return use, nil
}

func (r *yamlReader) items(v *Value, items []ast.Node, depth int) error {
	v.kind = list
	for _, item := range items {
		part, err := r.value(item, v.key, depth)
		if err != nil {
			return err
		}
		v.parts = append(v.parts, part)
	}
	return nil
}

// splitNumber matches what YAML takes for a value and a key in {km: 1,200}.
var splitNumber = regexp.MustCompile(`^[-+]?\d+,\d`)

func (r *yamlReader) pairs(v *Value, pairs []*ast.MappingValueNode, depth int) error {
	v.kind = mapping
	var merged []*Value
	for _, pair := range pairs {
		key, err := r.value(pair.Key, "", depth)
		if err != nil {
			return err
		}
		part, err := r.value(pair.Value, key.text, depth)
		if err != nil {
			return err
		}
		part.keyLine = key.Line
		switch {
		case part.kind == null && len(v.parts) > 0 && splitNumber.MatchString(v.parts[len(v.parts)-1].text+","+key.text):
			last := v.parts[len(v.parts)-1]
			return ambiguousComma(&Value{Position: last.Position, kind: scalar, key: last.key, text: last.text + "," + key.text})
		case !pair.Key.IsMergeKey():
			v.parts = append(v.parts, part)
		case part.kind == list:
			merged = append(merged, part.parts...)
		default:
			merged = append(merged, part)
		}
	}
	return v.merge(merged)
}

// merge adds the keys of "<<: *anchor" that the mapping does not give itself.
func (v *Value) merge(sources []*Value) error {
	if len(sources) == 0 {
		return nil
	}
	given := map[string]bool{}
	for _, part := range v.parts {
		given[strings.ToLower(part.key)] = true
	}
	for _, source := range sources {
		if source.kind != mapping {
			return source.Errorf("<< needs a mapping, but this is %s", source.describe())
		}
		for _, part := range source.parts {
			if key := strings.ToLower(part.key); !given[key] {
				given[key] = true
				v.parts = append(v.parts, part)
			}
		}
	}
	return nil
}
