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
	// maxYAML is lower than the limit for any file, since YAML can have a value
	// for each of its bytes.
	maxYAML = 8 << 20
	// maxForLibrary is the size from which a streamReader takes over.
	maxForLibrary = 256 << 10
	// maxRepeated and maxRepeatedText limit what aliases stand for, since a few
	// lines of aliases of aliases can stand for billions of values.
	maxRepeated, maxRepeatedText = 1_000_000, textfile.MaxSize
)

const tabAdvice = "indent with spaces, not tabs"

type yamlReader struct {
	budget
	file    string
	anchors map[string]*Value
	// repeated is what aliases have added.
	repeated size
	// properties counts the anchors and tags whose value is being read.
	properties int
}

// size counts the values of a tree, and the bytes of their text.
type size struct{ values, bytes int }

func (s *size) add(other size) { s.values, s.bytes = s.values+other.values, s.bytes+other.bytes }

// sizeOf takes no longer than the limits on a file and on its aliases allow.
func sizeOf(v *Value) size {
	total := size{1, len(v.text)}
	for _, part := range v.parts {
		if total.add(sizeOf(part)); v.kind == mapping {
			total.values++ // the key
		}
	}
	return total
}

func newYAMLReader(file string) *yamlReader {
	return &yamlReader{file: file, anchors: map[string]*Value{}}
}

func parseYAML(file textfile.File) (*Value, error) {
	r := newYAMLReader(file.Name)
	if len(file.Text) > maxYAML {
		return nil, r.at(nil).Errorf("YAML may be at most %d MiB long: write a larger file as JSON", maxYAML>>20)
	}
	text := plainSpaces(file.Text)
	if len(text) <= maxForLibrary {
		if root, err := r.withLibrary(text); !errors.Is(err, errTooCostly) {
			return root, err
		}
	}
	return r.asStream(text)
}

var errTooCostly = errors.New("the library would take too much memory")

func (r *yamlReader) asStream(text string) (*Value, error) {
	return (&streamReader{r, cursor{text: text, line: 1}}).document()
}

func (r *yamlReader) withLibrary(text string) (*Value, error) {
	tree, err := r.syntax(text)
	if err != nil {
		return nil, err
	}
	var body ast.Node
	for _, doc := range tree.Docs {
		switch {
		case doc.Body == nil || doc.Body.Type() == ast.DirectiveType:
		case body != nil:
			return nil, secondDocument(r.at(doc.Body.GetToken()))
		default:
			body = doc.Body
		}
	}
	if body == nil {
		return nil, r.at(nil).Errorf("the file is empty")
	}
	return r.value(body, "", 0)
}

func secondDocument(at textfile.Position) error {
	return at.Errorf("a second document begins here, and the file may hold only one")
}

func unknownTag(at textfile.Position, tag string) error {
	return at.Errorf("the tag %s has no meaning here: quote text that begins with \"!\"", textfile.Quote(tag))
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
	if !suitsLibrary(tokens) {
		return nil, errTooCostly
	}
	tree, err = parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if fault, ok := errors.AsType[yaml.Error](err); ok {
		cause := fault.GetMessage()
		if strings.Contains(cause, "\t") {
			cause = tabAdvice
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
	switch n := node.(type) {
	case *ast.AnchorNode:
		v, err := r.value(n.Value, key, depth)
		r.anchors[n.Name.GetToken().Value] = v
		return v, err
	case *ast.AliasNode:
		return r.alias(n.Value.GetToken().Value, v)
	case *ast.TagNode:
		if !strings.HasPrefix(n.Start.Value, "!!") {
			return nil, unknownTag(v.Position, n.Start.Value)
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
	if r.repeated.add(sizeOf(a)); r.repeated.values > maxRepeated || r.repeated.bytes > maxRepeatedText {
		return nil, use.Errorf("aliases repeat more than %d values, or %d MiB of text", maxRepeated, maxRepeatedText>>20)
	}
	use.kind, use.text, use.parts = a.kind, a.text, a.parts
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

func (r *yamlReader) pairs(v *Value, pairs []*ast.MappingValueNode, depth int) error {
	v.kind = mapping
	read := pairList{mapping: v}
	for _, pair := range pairs {
		key, err := r.value(pair.Key, "", depth)
		if err != nil {
			return err
		}
		part, err := r.value(pair.Value, key.text, depth)
		if err != nil {
			return err
		}
		if err := read.add(key, part, pair.Key.IsMergeKey()); err != nil {
			return err
		}
	}
	return read.finish()
}
